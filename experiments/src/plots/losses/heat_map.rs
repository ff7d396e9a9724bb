//! The mean loss over a plane of weights.

use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use figures::{Appearance, Content, Figure, HeatMap, Panel, Tile};
use itertools::Itertools;
use lab::statistics::LossMap;

use super::plane::{Plane, weight_plane};
use super::roles::Roles;
use super::{Kind, Source};
use crate::cube::{Case, Place, Swept};
use crate::runs::Chosen;

/// A run over all weights is read once for each batch of weights. A batch has about so many sums, and no more weights than this.
const SUMS_OF_BATCH: usize = 1_000_000;
const LARGEST_BATCH: usize = 30_000;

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
            let swept = |&place: &Place| self.swept_tiles(place, &plane);
            return self.tiled(&plane, |places| Ok(places.iter().map(swept).collect()));
        }
        let variables = self.cube.runs[0].statistics.plan().variable_names();
        let plane = self
            .arrangement
            .sampling
            .plane(&variables, [appearance.x_range, appearance.y_range])?;
        self.tiled(&plane, |places| self.sampled_tiles(places, &plane))
    }

    /// `tiles` gives those of each panel.
    fn tiled(
        &self,
        plane: &Plane,
        tiles: impl Fn(&[Place]) -> Result<Vec<Vec<Tile>>>,
    ) -> Result<Figure> {
        let roles = Roles::new(
            &self.cube,
            &[Swept::Weight],
            &[],
            self.arrangement,
            self.filter,
        )?;
        let panel = |(place, items)| Panel {
            title: roles.title(&self.cube, place, &[Swept::Weight]),
            items,
        };
        let places = roles.panels();
        let panels = places.iter().zip(tiles(&places)?).map(panel).collect();
        let weight = plane.weight.clone();
        let keys = self
            .cube
            .values(Swept::Weight)
            .iter()
            .map(|value| value.key.clone())
            .collect_vec();
        let is_sampled = self.has_all_weights();
        let key_of_site = move |site: usize| {
            if is_sampled {
                weight(site).to_string()
            } else {
                keys[site].clone()
            }
        };
        let map = HeatMap {
            label: "mean loss (digits)".into(),
            panels,
            key: Swept::Weight as usize,
            key_of_site: Arc::new(key_of_site),
        };
        let [x_label, y_label] = &plane.labels;
        let mut figure = Figure::new(x_label, y_label, Content::HeatMap(map));
        figure
            .notes
            .extend((!plane.fixed.is_empty()).then(|| plane.fixed.join(", ")));
        Ok(roles.arranged(&self.cube, figure))
    }

    /// One for each weight of the sweep.
    fn swept_tiles(&self, mut place: Place, plane: &Plane) -> Vec<Tile> {
        let tile = |(weight, &[x, y]): (usize, &[f64; 2])| {
            place[Swept::Weight as usize] = Some(weight);
            let point = self.cube.case(&place)?.value(Kind::Mean, x)?;
            Some(Tile {
                x,
                y,
                value: point.y,
                site: weight,
                origin: Arc::new(point.origin),
            })
        };
        plane.points.iter().enumerate().filter_map(tile).collect()
    }

    /// Those of a panel are all from the same trials.
    fn sampled_tiles(&self, places: &[Place], plane: &Plane) -> Result<Vec<Vec<Tile>>> {
        let cases = places
            .iter()
            .map(|place| self.cube.case(place))
            .collect_vec();
        let sums_of_weight = |run: &Chosen| {
            let plan = run.statistics.plan();
            (plan.total() / plan.trials()) as usize * plan.variant_count()
        };
        let sums: usize = self.cube.runs.iter().map(sums_of_weight).sum();
        let batch = (SUMS_OF_BATCH / sums).clamp(1, LARGEST_BATCH);
        let count = plane.points.len();
        let mut panels = cases
            .iter()
            .map(|_| Vec::with_capacity(count))
            .collect_vec();
        for start in (0..count).step_by(batch) {
            let weights = (start..count.min(start + batch))
                .map(&*plane.weight)
                .collect_vec();
            let map = |run: &Chosen| run.store.loss_map(&weights, run.statistics.plan().trials());
            let maps: Vec<LossMap> = self.cube.runs.iter().map(map).try_collect()?;
            for (tiles, case) in panels.iter_mut().zip(&cases) {
                tiles.extend(
                    case.iter()
                        .flat_map(|case| case.tiles(&maps[case.run], start, plane)),
                );
            }
        }
        Ok(panels)
    }
}

impl Case<'_> {
    /// From the map of the weights of a plane from this position on.
    fn tiles(&self, map: &LossMap, start: usize, plane: &Plane) -> Vec<Tile> {
        let origin = Arc::new(self.origin.clone());
        let tile = |(value, site): (Option<f64>, usize)| {
            let [x, y] = plane.points[site];
            let origin = origin.clone();
            self.has_point(value).then_some(Tile {
                x,
                y,
                value,
                site,
                origin,
            })
        };
        let means = map.means(self.prime, self.precision, &self.bounds, self.variant);
        means.into_iter().zip(start..).filter_map(tile).collect()
    }
}
