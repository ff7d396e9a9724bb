//! The commands that only read a run: `plot` and `table`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::ValueEnum;

use super::Location;
use crate::choices::choice;
use crate::figures::Appearance;
use crate::figures::losses::{self, Kind};
use crate::files::{self, print};
use crate::published;
use crate::selection::Filter;
use crate::tables::{self, Format};

#[derive(clap::Args)]
pub struct Plot {
    #[command(flatten)]
    location: Location,
    /// The figures to draw [default: all that suit the run]
    #[arg(long, value_delimiter = ',')]
    kind: Vec<Kind>,
    /// Where one figure goes, without the extension [default: plots/NAME/KIND]
    #[arg(long, value_name = "STEM")]
    output: Option<PathBuf>,
    #[command(flatten)]
    appearance: Appearance,
    #[command(flatten)]
    filter: Filter,
}

impl Plot {
    pub fn run(self) -> Result<()> {
        ensure!(self.output.is_none() || self.kind.len() == 1, "--output names one figure, so it needs one --kind");
        let store = self.location.store()?;
        let statistics = store.statistics()?;
        let selection = self.filter.select(&statistics.plan)?;
        let kinds = if self.kind.is_empty() { losses::suitable(&statistics, &selection) } else { self.kind };
        for kind in kinds {
            let stem = self.output.clone().unwrap_or_else(|| store.plots.join(kind.name()));
            let paths = losses::figure(kind, &statistics, &selection)?.save(&stem, &self.appearance)?;
            paths.iter().try_for_each(|path| print(path.display()))?;
        }
        Ok(())
    }
}

choice!(Layout {
    /// The paper's layout: (mean, max) by prime and Macaulay bound
    Losses = "losses",
    /// The same, with the published figures below ours
    Paper = "paper",
    /// Algorithms, trackings and fields side by side, with confidence intervals
    Compare = "compare",
});

#[derive(clap::Args)]
pub struct Table {
    #[command(flatten)]
    location: Location,
    /// What to tabulate
    #[arg(long, default_value = "losses")]
    kind: Layout,
    /// How to write it
    #[arg(long, default_value = "markdown")]
    format: Format,
    /// Replaces the caption
    #[arg(long, visible_alias = "caption", allow_hyphen_values = true)]
    title: Option<String>,
    /// A file to write [default: standard output]
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    filter: Filter,
}

impl Table {
    pub fn run(self) -> Result<()> {
        let statistics = self.location.store()?.statistics()?;
        let selection = self.filter.select(&statistics.plan)?;
        ensure!(
            self.kind != Layout::Paper || published::applies_to(&statistics.plan),
            "--kind paper needs the paper's experiment, as `reproduce` runs it"
        );
        let mut tables = match self.kind {
            Layout::Compare => tables::comparison(&statistics, &selection),
            kind => tables::losses(&statistics, &selection, kind == Layout::Paper),
        };
        tables.caption = self.title.unwrap_or(tables.caption);
        let text = tables.render(self.format);
        self.output.map_or_else(|| print(&text), |path| files::write(&path, format!("{text}\n")))
    }
}
