//! The statistics of a stored run, from its trials or from the sums that it keeps in their place.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::Statistics;
use super::tally::Stratum;
use crate::design::Design;
use crate::files;
use crate::record::Outcome;
use crate::store::{Reader, Store};

/// A line of `tallies.jsonl`. The last is a check of all the others.
#[derive(Serialize, Deserialize)]
struct Entry<S> {
    case: Vec<String>,
    sums: S,
}

fn check_line(design: &Design, lines: &[u8]) -> String {
    let mut check = crc32fast::Hasher::new();
    check.update(&design.seed.to_le_bytes());
    check.update(lines);
    format!("{{\"check\":\"h{:08x}\"}}\n", check.finalize())
}

impl Statistics {
    /// Writes the file whole or not at all.
    pub(crate) fn save(&self, path: &Path) -> Result<()> {
        let mut text = Vec::new();
        for (case, sums) in self.strata.iter().enumerate() {
            let case = self.design.key(case);
            serde_json::to_writer(&mut text, &Entry { case, sums })?;
            text.push(b'\n');
        }
        text.extend(check_line(&self.design, &text).bytes());
        files::write(path, text)
    }

    /// Adds the trials that such a file stands for. It may lack some cases.
    pub(crate) fn load(&mut self, path: &Path) -> Result<()> {
        let mut load = || {
            let text = fs::read_to_string(path)?.replace("\r\n", "\n");
            let end = text.trim_end().rfind('\n').map_or(0, |end| end + 1);
            let (lines, check) = text.split_at(end);
            ensure!(
                check.trim_end() == check_line(&self.design, lines.as_bytes()).trim_end(),
                "it does not match its check: it was changed, or comes from another run"
            );
            let cases = self.design.cases_by_key();
            for (line, number) in lines.lines().zip(1..) {
                let Entry::<Stratum> { case, sums } = serde_json::from_str(line)?;
                let is_ours = |_: &&usize| sums.variants.len() == self.design.variants.count();
                let Some(&case) = cases.get(&case).filter(is_ours) else {
                    bail!("line {number} is of no case of the manifest");
                };
                ensure!(
                    sums.next <= self.design.trials,
                    "it sums up {} trials of a case, so --trials cannot be lower",
                    sums.next
                );
                self.strata[case].merge(&sums);
            }
            Ok(())
        };
        load().with_context(|| format!("cannot use {}", path.display()))
    }
}

impl Store {
    /// The statistics of the stored run, which must have this design but for the number of trials. If the run is
    /// unfinished, they cover the trials that every case has completed.
    pub fn statistics(&self, design: &Design) -> Result<Statistics> {
        let design = self.same_as(design)?;
        let mut statistics = Statistics::new(design.clone());
        if !design.keeps_trials {
            self.check_whole(&design)?;
            statistics.load(&self.tallies())?;
            return Ok(statistics);
        }
        self.rounds(&design, design.trials, &mut |round| {
            round.iter().for_each(|outcome| statistics.add(outcome));
        })?;
        Ok(statistics)
    }

    /// Fails if this design could not be run here, or merged into here. It leaves nothing behind.
    #[doc(hidden)]
    pub fn check(&self, design: &Design) -> Result<()> {
        self.check_writable()?;
        self.holds_no_more_than(design)
    }

    /// Replacing the stored trials by those of this design would drop none.
    pub(crate) fn holds_no_more_than(&self, design: &Design) -> Result<()> {
        let Some(stored) = self.continued_by(design)? else {
            return Ok(());
        };
        if self.tallies().exists() {
            return Statistics::new(design.clone()).load(&self.tallies());
        }
        let mut reached = 0;
        self.scan(&stored, &mut |outcome| {
            reached = outcome.slot.number + 1;
            Ok(())
        })?;
        ensure!(
            reached <= design.trials,
            "{} holds {reached} trials of a case, more than the {} of this run; choose another --name or --out",
            self.folder.display(),
            design.trials
        );
        Ok(())
    }

    fn check_whole(&self, design: &Design) -> Result<()> {
        if let Some(shard) = design.shard {
            bail!(
                "{} holds only shard {shard}; join the shards with `merge` first",
                self.folder.display()
            );
        }
        Ok(())
    }

    /// Visits at most so many of the rounds that are complete, each as one trial of every case that has not stopped. Returns
    /// their number, which is not zero, and whether the run has no other.
    #[doc(hidden)]
    pub fn rounds(
        &self,
        design: &Design,
        most: u64,
        visit: &mut dyn FnMut(&[Outcome]),
    ) -> Result<(u64, bool)> {
        self.check_whole(design)?;
        let design = self.with_stops(design)?;
        let mut reader = Reader::open(&design, &self.trials())?;
        let mut round = Vec::new();
        let mut rounds = 0;
        while rounds < most
            && let Some(outcome) = reader.read()?
        {
            round.push(outcome);
            if reader.next_number() != Some(rounds) {
                visit(&round);
                round.clear();
                rounds += 1;
            }
        }
        ensure!(
            rounds > 0,
            "{} is unfinished or cut short: it lacks the first trial of some case; run its sweep again to resume it",
            self.trials().display()
        );
        Ok((rounds, round.is_empty() && reader.is_finished()))
    }
}
