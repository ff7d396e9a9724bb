//! A figure under the user's choices, with all that is decided before drawing: the points in range, the
//! axes, the grid and the key.

use anyhow::{Context, Result, ensure};
use itertools::Itertools;

use crate::appearance::{Appearance, Shared};
use crate::axis::{Axis, Limits, Scale};
use crate::curves::Laws;
use crate::direction::{Direction, Wishes};
use crate::fits::Fitted;
use crate::frame::Frame;
use crate::labels::Labels;
use crate::model::{Content, Figure, Grid, HeatMap, Lines, Panel, Point, Tile};
use crate::palette::Palette;
use crate::quantity::Quantity;
use crate::shapes::Scene;
use crate::style::Role;

/// Up to so many series have bands; more have error bars.
const MOST_BANDS: usize = 3;
/// In points: from the error bars of one series to those of the next, and of all series together.
const SHIFT: f64 = 2.2;
const WIDEST_SHIFT: f64 = 12.0;
/// The room for those shifts at each side, as a share of the panel.
const SHIFT_MARGIN: f64 = 0.04;
/// In points: the width that a panel should have, and the least that it can.
const ROOMY: f64 = 110.0;
const NARROWEST: f64 = 48.0;

#[derive(Clone)]
pub struct Words {
    pub text: String,
    pub source: Wording,
}

/// Who wrote a piece of text, which says how it is set.
#[derive(Clone, Copy, PartialEq)]
pub enum Wording {
    Ours,
    Users,
    /// A formula of the user's, which may have been fitted.
    Law {
        is_fitted: bool,
    },
}

/// What an entry of the legend shows beside its words.
#[derive(Clone, Copy, PartialEq)]
pub enum Symbol {
    Series(usize),
    /// With the series whose colour it has, if there is only one.
    Curve(Role, Option<usize>),
    SomeFailed,
    AllFailed,
}

pub struct Page {
    /// With only the points that are drawn, and its panels in their final order.
    pub figure: Figure,
    pub title: Option<Words>,
    pub labels: [Words; 2],
    pub legend: Vec<(Symbol, Words)>,
    /// The marks of failed trials.
    pub key: Vec<(Symbol, Words)>,
    pub frames: Vec<Frame>,
    pub columns: usize,
    /// Whether intervals are error bars and not bands, and whether the series are moved apart for them.
    pub has_bars: bool,
    is_crowded: bool,
    /// Whether a line joins the points of a series. It would be taken for their fit.
    pub joins_points: bool,
    /// All that is to be said of the figure: the reports of its fits, and its notes, hidden or not.
    pub remarks: Vec<String>,
    /// Each law with the number of its reports.
    laws: Vec<(String, usize)>,
    /// A row for each fitted constant.
    pub fits: Vec<Vec<String>>,
    /// The half sides of a heat map's tiles.
    pub tile: [f64; 2],
    pub colour_bar: Option<ColourBar>,
    pub palette: Palette,
    /// The lines of the key to a diagram's cells, if that stands beside them, and its width in points.
    pub cell_key: (Vec<String>, f64),
}

pub struct ColourBar {
    pub label: String,
    pub values: Axis,
}

fn ours(text: impl Into<String>) -> Words {
    Words {
        text: text.into(),
        source: Wording::Ours,
    }
}

fn chosen(users: Option<&String>, default: &str) -> Words {
    users.map_or(ours(default), |text| Words {
        text: text.clone(),
        source: Wording::Users,
    })
}

fn turn<T>(panels: &mut Vec<T>, length: usize) {
    let numbered = std::mem::take(panels).into_iter().enumerate();
    let by_column = numbered.sorted_by_key(|(i, _)| i % length);
    panels.extend(by_column.map(|(_, panel)| panel));
}

/// The number of columns for `count` panels in a width of `room`. A grid that is too wide may be turned.
fn arrange(figure: &mut Figure, count: usize, room: f64) -> usize {
    match (figure.grid, &mut figure.content) {
        (Grid::Flowing(most), _) => most
            .min(count)
            .min((room / if count > 4 { 0.7 * ROOMY } else { ROOMY }) as usize)
            .max(1),
        (
            Grid::Rows {
                length,
                may_turn: true,
            },
            content,
        ) if length as f64 * ROOMY > room && count / length < length => {
            match content {
                Content::Lines(lines) => turn(&mut lines.panels, length),
                Content::HeatMap(map) => turn(&mut map.panels, length),
                Content::Diagram(diagram) => turn(&mut diagram.scenes, length),
            }
            count / length
        }
        (Grid::Rows { length, .. }, _) => length,
    }
}

impl Page {
    /// For a page of this width in points, and perhaps of a fixed height.
    pub fn new(
        mut figure: Figure,
        appearance: &Appearance,
        width: f64,
        height: Option<f64>,
    ) -> Result<Self> {
        ensure!(
            !figure.is_empty(),
            "there is nothing to draw: no chosen trial has a coefficient"
        );
        figure.check()?;
        let count = figure.content.panel_count();
        let has_colours = match &figure.content {
            Content::Lines(_) => false,
            Content::HeatMap(_) => true,
            Content::Diagram(diagram) => diagram.values().next().is_some(),
        };
        let room = if has_colours { width - 40.0 } else { width };
        let columns = arrange(&mut figure, count, room);
        let mut panel = room / columns as f64;
        let mut labels = Labels::default();
        if let Content::Diagram(diagram) = &mut figure.content {
            let words =
                10.0 * (figure.notes.len() + usize::from(appearance.title.is_some())) as f64;
            labels = Labels::fit(diagram, room, height.map(|height| height - words));
            panel = panel.min(labels.panel.max(NARROWEST));
        }
        ensure!(
            panel >= NARROWEST,
            "a row of {columns} panels does not fit; choose a wider --size, other --panels, or fewer values"
        );

        let share = appearance.share.unwrap_or(Shared::None);
        let x_wishes = Wishes {
            spacing: appearance.x_scale,
            limits: appearance.x_range.unwrap_or_default(),
            is_shared: matches!(share, Shared::X | Shared::Both),
            ticks: (panel - 25.0) / 14.0,
        };
        let y_wishes = Wishes {
            spacing: appearance.y_scale,
            limits: appearance.y_range.unwrap_or_default(),
            is_shared: matches!(share, Shared::Y | Shared::Both),
            ticks: panel / 24.0 + 1.0,
        };
        let mut before = figure.origins().count();
        let mut entries = Vec::new();
        let mut fits = Vec::new();
        let mut remarks = Vec::new();
        let mut reports = Vec::new();
        let mut y_label = chosen(appearance.y_label.as_ref(), &figure.y_label);
        let mut tile = [0.0; 2];
        let mut colour_bar = None;
        let mut frames = match &mut figure.content {
            Content::Lines(lines) => {
                let x = x_wishes.direction(lines.x_scale.clone())?;
                entries = legend(lines, appearance)?;
                retain_points(lines, |point| x.holds(point.x));
                if let Some(formula) = &appearance.quantity {
                    let changed = Quantity::new(formula, &lines.y_word)
                        .and_then(|quantity| quantity.apply(lines));
                    changed.with_context(|| format!("--quantity {formula}"))?;
                    lines.y_scale = Scale::FromZero;
                    if appearance.y_label.is_none() {
                        let source = Wording::Law { is_fitted: false };
                        y_label = Words {
                            text: formula.clone(),
                            source,
                        };
                    }
                }
                // The vertical range must not choose the points of a fit.
                let mut laws = Laws::new(appearance, lines, &mut remarks)?;
                fits = laws.fits.iter().flat_map(Fitted::rows).collect();
                reports = laws
                    .fits
                    .iter()
                    .map(|fitted| (fitted.formula.clone(), fitted.reports))
                    .collect();
                if appearance.residuals {
                    let count = |lines: &Lines| {
                        lines
                            .panels
                            .iter()
                            .flat_map(|panel| &panel.items)
                            .flatten()
                            .count()
                    };
                    let all = count(lines);
                    laws = laws.into_residuals(lines)?;
                    let unfitted = all - count(lines);
                    before -= unfitted;
                    figure.notes.extend(
                        (unfitted > 0).then(|| format!("{unfitted} point(s) are in no fit")),
                    );
                    lines.y_scale = Scale::FromZero;
                    entries.retain(|(symbol, _)| matches!(symbol, Symbol::Series(_)));
                    y_label = chosen(appearance.y_label.as_ref(), "residual (standard errors)");
                }
                let y = y_wishes.direction(lines.y_scale.clone())?;
                retain_points(lines, |point| point.y.is_none_or(|value| y.holds(value)));
                line_frames([x, y], lines, &laws)?
            }
            Content::HeatMap(map) => {
                appearance.refuse_what_needs_lines("a heat map")?;
                let x = x_wishes.direction(Scale::Tight)?;
                let y = y_wishes.direction(Scale::Tight)?;
                let frames;
                let ticks = y.ticks;
                (frames, tile) = tile_frames([x, y], map);
                let tiles = map.panels.iter().flat_map(|panel| &panel.items);
                let values = tiles.filter_map(|tile| tile.value).chain([0.0]);
                colour_bar = Some(ColourBar::new(&map.label, values, ticks));
                frames
            }
            Content::Diagram(diagram) => {
                appearance.refuse_what_needs_lines("this picture")?;
                let ticks = x_wishes.direction(Scale::Tight)?.ticks;
                colour_bar =
                    has_colours.then(|| ColourBar::new(diagram.label, diagram.values(), ticks));
                figure.notes.append(&mut labels.notes);
                let frame = |scene| scene_frame(scene, ticks);
                diagram.scenes.iter().map(frame).collect()
            }
        };
        // Names that do not fit side by side are numbered, and listed below.
        if let Content::Lines(Lines {
            x_scale: Scale::Names(names),
            ..
        }) = &figure.content
            && names
                .iter()
                .any(|name| crate::latex::width(name) * 1.2 > (panel - 35.0) / names.len() as f64)
        {
            for frame in &mut frames {
                frame.x.number_ticks(((panel - 25.0) / 12.0) as usize);
            }
            figure.notes.push(
                names
                    .iter()
                    .zip(1..)
                    .map(|(name, i)| format!("{i}:\u{a0}{name}"))
                    .join("; "),
            );
        }
        if !matches!(figure.content, Content::Lines(_)) {
            for frame in &mut frames {
                frame.x.thin_ticks(panel - 46.0);
            }
        }
        let hidden = before - figure.origins().count();
        ensure!(
            hidden < before || before == 0,
            "every point lies outside the ranges of the axes"
        );
        if hidden > 0 {
            figure
                .notes
                .push(format!("{hidden} of {before} points lie outside the axes"));
        }
        remarks.extend(figure.notes.iter().cloned());
        let is_hidden =
            |note: &String| appearance.hide_notes.iter().any(|text| note.contains(text));
        figure.notes.retain(|note| !is_hidden(note));
        let is_crowded = matches!(&figure.content, Content::Lines(lines) if is_crowded(lines));
        Ok(Self {
            title: appearance
                .title
                .as_ref()
                .map(|title| chosen(Some(title), "")),
            labels: [
                chosen(appearance.x_label.as_ref(), &figure.x_label),
                y_label,
            ],
            has_bars: is_crowded || !fits.is_empty() || has_open_interval(&figure, &frames),
            is_crowded,
            joins_points: fits.is_empty(),
            remarks,
            laws: reports,
            fits,
            key: key(&figure),
            legend: entries,
            frames,
            columns,
            tile,
            colour_bar,
            palette: Palette::new(&appearance.colours, &figure.content, has_colours)?,
            cell_key: (labels.key, labels.key_width),
            figure,
        })
    }

    /// Its remarks as sentences, with our own words and the user's formulas each set in their way.
    pub fn caption(
        &self,
        words: fn(&str) -> Result<String>,
        formula: fn(&str) -> Result<String>,
    ) -> Result<String> {
        let mut remarks = self.remarks.iter().map(|remark| words(remark));
        let mut sentences = Vec::new();
        for (law, count) in &self.laws {
            let reports: Vec<String> = remarks.by_ref().take(*count).try_collect()?;
            sentences.push(format!("Fit of {}: {}.", formula(law)?, reports.join(". ")));
        }
        for remark in remarks {
            sentences.push(format!("Note: {}.", remark?));
        }
        Ok(sentences.join(" "))
    }

    pub fn rows(&self) -> usize {
        self.frames.len().div_ceil(self.columns)
    }

    /// The height over the width that a diagram's first panel must have.
    pub fn exact_aspect(&self) -> Option<f64> {
        match &self.figure.content {
            Content::Diagram(diagram) => Some(diagram.aspect()),
            _ => None,
        }
    }

    /// In points, how far a series is moved to the right, so that error bars do not print over one another.
    pub fn shift(&self, series: usize) -> f64 {
        match &self.figure.content {
            Content::Lines(lines) if self.is_crowded && lines.may_shift => {
                let count = lines.legend.len() as f64;
                (series as f64 - (count - 1.0) / 2.0) * (WIDEST_SHIFT / count).min(SHIFT)
            }
            _ => 0.0,
        }
    }

    /// How many columns, from the left, the label of the horizontal axis belongs to.
    pub fn labelled_columns(&self) -> usize {
        let first_row = self.frames[..self.columns].iter();
        first_row.filter(|frame| frame.has_axis[0]).count().max(1)
    }

    /// The lines of each panel's title, in which what `fits` stays together.
    pub fn title_lines(&self, fits: impl Fn(&str) -> bool) -> Vec<Vec<String>> {
        let join = |a: String, b: String| {
            if fits(&format!("{a}, {b}")) {
                Ok(format!("{a}, {b}"))
            } else {
                Err((a, b))
            }
        };
        self.frames
            .iter()
            .map(|frame| frame.title.iter().cloned().coalesce(join).collect())
            .collect()
    }
}

fn legend(lines: &mut Lines, appearance: &Appearance) -> Result<Vec<(Symbol, Words)>> {
    let names = &appearance.series_name;
    let count = lines.legend.len();
    ensure!(
        names.is_empty() || names.len() == count,
        "--series-name is given {} time(s), but the figure has {count} series: {}",
        names.len(),
        lines.legend.join("; ")
    );
    let series = (0..count)
        .map(|i| (Symbol::Series(i), chosen(names.get(i), &lines.legend[i])))
        .collect_vec();
    lines.legend = series.iter().map(|(_, words)| words.text.clone()).collect();
    let law = |role: Role, formula: &String| {
        let is_fitted = matches!(role, Role::Fit(_));
        let words = Words {
            text: formula.clone(),
            source: Wording::Law { is_fitted },
        };
        (
            Symbol::Curve(role, (is_fitted && count == 1).then_some(0)),
            words,
        )
    };
    let references = appearance.reference.iter().enumerate();
    let references = references.map(|(i, formula)| law(Role::Reference(i), formula));
    let fits = appearance.fit.iter().enumerate();
    let fits = fits.map(|(i, formula)| law(Role::Fit(i), formula));
    Ok(series
        .into_iter()
        .filter(|(_, words)| !words.text.is_empty())
        .chain(references)
        .chain(fits)
        .collect())
}

fn key(figure: &Figure) -> Vec<(Symbol, Words)> {
    let partly = figure
        .origins()
        .filter(|(origin, is_lost)| origin.is_biased && !is_lost);
    let worst = partly
        .filter_map(|(origin, _)| Some((100 * origin.failed).div_ceil(origin.trials?).min(99)))
        .max();
    let mut key = Vec::new();
    if let Some(percent) = worst {
        key.push((
            Symbol::SomeFailed,
            ours(format!("leaves out failed trials (up to {percent}%)")),
        ));
    }
    if figure.origins().any(|(_, is_lost)| is_lost) {
        key.push((Symbol::AllFailed, ours("every trial failed")));
    }
    key
}

/// The vertical axis holds the points, their intervals, and the reference curves above or below the points.
fn line_frames([x, y]: [Direction; 2], lines: &Lines, laws: &Laws) -> Result<Vec<Frame>> {
    let mut curves = Vec::new();
    let mut places = Vec::new();
    let mut heights = Vec::new();
    for panel in &lines.panels {
        let points = || panel.items.iter().flatten();
        let own_places = points().map(|point| point.x).collect_vec();
        let own_curves = laws.in_panel(panel)?;
        let mut own_heights = own_curves.heights(&own_places);
        own_heights.extend(points().filter_map(|point| point.y));
        own_heights.extend(
            points()
                .filter_map(|point| point.band)
                .flat_map(<[f64; 2]>::from),
        );
        curves.push(own_curves);
        places.push(own_places);
        heights.push(own_heights);
    }
    let mut x_axes = x.axes(places.clone());
    if is_crowded(lines) {
        for axis in &mut x_axes {
            axis.widen(SHIFT_MARGIN, x.limits);
        }
    }
    let axes = x_axes.into_iter().zip(y.axes(heights));
    let frame = |(i, (x, y)): (usize, (Axis, Axis))| Frame {
        title: lines.panels[i].title.clone(),
        curves: curves[i].stretches(&places[i], &x, &y),
        x,
        y,
        has_axis: [true; 2],
    };
    Ok(axes.enumerate().map(frame).collect())
}

fn retain_points(lines: &mut Lines, is_kept: impl Fn(&Point) -> bool) {
    for points in lines.panels.iter_mut().flat_map(|panel| &mut panel.items) {
        points.retain(&is_kept);
    }
}

/// Bands over one another could not be told apart, and a single point has none.
fn is_crowded(lines: &Lines) -> bool {
    let series = || lines.panels.iter().flat_map(|panel| &panel.items);
    let has_intervals = series().flatten().any(|point| point.band.is_some());
    has_intervals && (lines.legend.len() > MOST_BANDS || series().all(|points| points.len() < 2))
}

/// On a log scale, a band around an interval that reaches zero would be a wedge.
fn has_open_interval(figure: &Figure, frames: &[Frame]) -> bool {
    let Content::Lines(lines) = &figure.content else {
        return false;
    };
    let points = lines.panels.iter().flat_map(|panel| &panel.items).flatten();
    frames[0].y.is_log()
        && points
            .filter_map(|point| point.band)
            .any(|(low, _)| low <= 0.0)
}

fn tile_frames([x, y]: [Direction; 2], map: &mut HeatMap) -> (Vec<Frame>, [f64; 2]) {
    for panel in &mut map.panels {
        panel
            .items
            .retain(|tile| x.holds(tile.x) && y.holds(tile.y));
    }
    let tiles = || map.panels.iter().flat_map(|panel| &panel.items);
    let axis = |coordinate: fn(&Tile) -> f64, ticks: usize| {
        let gaps = tiles()
            .map(coordinate)
            .unique_by(|place| (place + 0.0).to_bits())
            .sorted_by(f64::total_cmp)
            .tuple_windows()
            .map(|(a, b)| b - a);
        let half = gaps.min_by(f64::total_cmp).unwrap_or(1.0) / 2.0;
        (
            half,
            Axis::new(
                &Scale::Tight,
                tiles().flat_map(|tile| [coordinate(tile) - half, coordinate(tile) + half]),
                Limits::default(),
                ticks,
            ),
        )
    };
    let (dx, x_axis) = axis(|tile| tile.x, x.ticks);
    let (dy, y_axis) = axis(|tile| tile.y, y.ticks);
    let frame = |panel: &Panel<Tile>| Frame {
        title: panel.title.clone(),
        x: x_axis.clone(),
        y: y_axis.clone(),
        has_axis: [true; 2],
        curves: Vec::new(),
    };
    (map.panels.iter().map(frame).collect(), [dx, dy])
}

impl ColourBar {
    fn new(label: &str, values: impl Iterator<Item = f64>, ticks: usize) -> Self {
        Self {
            label: label.to_owned(),
            values: Axis::new(&Scale::Tight, values, Limits::default(), ticks),
        }
    }
}

fn scene_frame(scene: &Scene, ticks: usize) -> Frame {
    let [x, y] = [0, 1].map(|i| {
        let axis = Axis::between(scene.window[i], ticks);
        if scene.has_axis[i] {
            axis
        } else {
            axis.without_ticks()
        }
    });
    Frame {
        title: scene.title.clone(),
        x,
        y,
        has_axis: scene.has_axis,
        curves: Vec::new(),
    }
}
