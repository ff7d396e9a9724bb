//! The mean loss over a plane of weights.

use anyhow::{Context, Result, ensure};
use itertools::Itertools;
use lab::statistics::LossMap;

use super::plane::{Plane, weight_plane};
use super::roles::Roles;
use super::{Kind, MEAN, Source};
use crate::figures::Appearance;
use crate::figures::cube::{KEY_NAMES, Place, Swept};
use crate::figures::model::{Content, Figure, HeatMap, Panel, Tile};
use crate::runs::Chosen;

impl Source<'_> {
    pub(super) fn heat_map(&self, appearance: &Appearance) -> Result<Figure> {
        ensure!(
            self.arrangement.x.is_none() && self.arrangement.series.is_empty(),
            "a heat map takes no --x or --series"
        );
        if !self.has_all_weights() {
            let plane = weight_plane(&self.cube).context(
                "a heat map needs a sweep with --all-weights, or weights that vary in two coordinates, such as those of \
                 --weight-grid 0,-4..4,-4..4",
            )?;
            return self.tiled(&plane, |place| self.swept_tiles(place, &plane));
        }
        let variables = self.cube.runs[0].statistics.plan().variable_names();
        let plane = self
            .arrangement
            .sampling
            .plane(&variables, [appearance.x_range, appearance.y_range])?;
        let map = |run: &Chosen| {
            run.store
                .loss_map(&plane.weights, run.statistics.plan().trials())
        };
        let maps: Vec<LossMap> = self.cube.runs.iter().map(map).try_collect()?;
        self.tiled(&plane, |place| self.sampled_tiles(place, &plane, &maps))
    }

    fn tiled(&self, plane: &Plane, tiles: impl Fn(Place) -> Vec<Tile>) -> Result<Figure> {
        let roles = Roles::new(
            &self.cube,
            &[Swept::Weight],
            &[],
            self.arrangement,
            self.filter,
        )?;
        let panel = |place: Place| Panel {
            title: roles.title(&self.cube, &place, &[Swept::Weight]),
            items: tiles(place),
        };
        let panels = roles.panels().into_iter().map(panel).collect();
        let [x_label, y_label] = plane.labels.clone();
        let fixed = (!plane.fixed.is_empty()).then(|| plane.fixed.join(", "));
        Ok(Figure {
            x_label,
            y_label,
            grid: roles.grid(),
            content: Content::HeatMap(HeatMap {
                label: MEAN.into(),
                panels,
            }),
            notes: fixed.into_iter().chain(roles.notes).collect(),
            key_names: KEY_NAMES.into(),
        })
    }

    /// One for each weight of the sweep.
    fn swept_tiles(&self, mut place: Place, plane: &Plane) -> Vec<Tile> {
        let tile = |(weight, &[x, y]): (usize, &[f64; 2])| {
            place[Swept::Weight as usize] = Some(weight);
            let point = self.cube.cell(&place)?.value(Kind::Mean, x)?;
            Some(Tile {
                x,
                y,
                value: point.y,
                origin: point.origin,
            })
        };
        plane.points.iter().enumerate().filter_map(tile).collect()
    }

    /// All from the same trials. There is a map for each run.
    fn sampled_tiles(&self, place: Place, plane: &Plane, maps: &[LossMap]) -> Vec<Tile> {
        let Some(cell) = self.cube.cell(&place) else {
            return Vec::new();
        };
        let means = maps[cell.run].means(cell.prime, cell.precision, &cell.bounds, cell.variant);
        let tile = |(i, mean): (usize, Option<f64>)| {
            let [x, y] = plane.points[i];
            let mut origin = cell.point(x, mean, None)?.origin;
            origin.keys[Swept::Weight as usize] = plane.weights[i].to_string();
            Some(Tile {
                x,
                y,
                value: mean,
                origin,
            })
        };
        means.into_iter().enumerate().filter_map(tile).collect()
    }
}
