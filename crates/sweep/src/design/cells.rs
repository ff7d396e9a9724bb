//! The cells of a run, and the trials that each has. A cell is the cases that one row of the summary pools.

use itertools::{Itertools, iproduct};

use super::{Design, Schedule, Slot};

impl Design {
    /// The shapes that are pooled, by increasing number if that is what they share.
    pub(crate) fn pools_of_shapes(&self) -> Vec<Vec<usize>> {
        let shapes = 0..self.shapes.count();
        let Some(k) = self.pooled_by else {
            return shapes.map(|shape| vec![shape]).collect();
        };
        let number = |&shape: &usize| self.shapes.values[shape][k].parse::<u64>().ok();
        let sorted = shapes.sorted_by_key(number).collect_vec();
        let pools = sorted.chunk_by(|a, b| number(a) == number(b));
        pools.map(<[usize]>::to_vec).collect()
    }

    /// The cases of each cell.
    pub(crate) fn cells(&self) -> Vec<Vec<usize>> {
        let grid = self.grid();
        let firsts = (0..grid.cases()).step_by(grid.shapes);
        let cases =
            |(first, shapes): (usize, Vec<usize>)| shapes.iter().map(|k| first + k).collect();
        iproduct!(firsts, self.pools_of_shapes())
            .map(cases)
            .collect()
    }

    /// The number of trials at which a cell ends, as far as is known. A shard cannot tell when a cell of which it has only a
    /// part should stop, so with [`Self::until`] it has whole cells.
    pub(crate) fn end_of(&self, cell: usize) -> u64 {
        let shard = self.shard.filter(|_| self.until.is_some());
        match self.stops.get(cell) {
            _ if shard.is_some_and(|shard| cell as u64 % shard.count + 1 != shard.index) => 0,
            Some(&stop) if stop > 0 => stop.min(self.trials),
            _ => self.trials,
        }
    }

    pub(crate) fn schedule(&self) -> Schedule {
        let mut numbers = vec![0..0; self.grid().cases()];
        for (cell, cases) in self.cells().into_iter().enumerate() {
            cases
                .into_iter()
                .for_each(|case| numbers[case] = 0..self.end_of(cell));
        }
        Schedule {
            numbers,
            shard: self.shard.filter(|_| self.until.is_none()),
        }
    }

    /// The trials of the run or shard, if no further cell stops.
    #[doc(hidden)]
    pub fn total(&self) -> u64 {
        self.schedule().total()
    }

    /// Gives the position of the shard, among so many, that runs a trial.
    pub(crate) fn shard_of(&self, count: usize) -> impl Fn(Slot) -> usize {
        let mut cell_of = vec![0; self.grid().cases()];
        for (cell, cases) in self.cells().into_iter().enumerate() {
            cases.into_iter().for_each(|case| cell_of[case] = cell);
        }
        move |slot| match self.until {
            Some(_) => cell_of[slot.case] % count,
            None => (slot.number as usize + slot.case) % count,
        }
    }
}
