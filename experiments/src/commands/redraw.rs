//! The commands that only read a run: `plot` and `table`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use lab::statistics::published;
use lab::{Choice, files};

use crate::figures::losses::{self, Kind};
use crate::figures::{self, Appearance, Size};
use crate::flags::{Location, Series, choice};
use crate::tables::{self, Format};
use crate::terminal::print;

#[derive(clap::Args)]
pub struct Plot {
    #[command(flatten)]
    location: Location,
    /// The figures to draw [default: all that suit the run]
    #[arg(long, value_delimiter = ',', value_parser = choice::<Kind>())]
    kind: Vec<Kind>,
    /// Where one figure goes, without the extension [default: plots/NAME/KIND]
    #[arg(long, value_name = "STEM")]
    output: Option<PathBuf>,
    /// one-column (85 mm), two-column (178 mm), or WIDTHxHEIGHT in mm [default: by the number of panels]
    #[arg(long)]
    size: Option<Size>,
    /// A title above the figure
    #[arg(long, allow_hyphen_values = true)]
    title: Option<String>,
    /// The formats to write [default: all]
    #[arg(long, value_delimiter = ',', value_parser = choice::<figures::Format>())]
    format: Vec<figures::Format>,
    #[command(flatten)]
    series: Series,
}

impl Plot {
    pub fn run(self) -> Result<()> {
        ensure!(self.output.is_none() || self.kind.len() == 1, "--output names one figure, so it needs one --kind");
        let store = self.location.store()?;
        let statistics = store.statistics()?;
        let selection = self.series.filter().select(statistics.plan())?;
        let kinds = if self.kind.is_empty() { losses::suitable(&statistics, &selection) } else { self.kind };
        let appearance = Appearance { size: self.size, title: self.title, formats: self.format };
        for kind in kinds {
            let stem = self.output.clone().unwrap_or_else(|| store.plots.join(kind.name()));
            let paths = losses::figure(kind, &statistics, &selection)?.save(&stem, &appearance)?;
            paths.iter().try_for_each(|path| print(path.display()))?;
        }
        Ok(())
    }
}

lab::choice!(Layout {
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
    #[arg(long, default_value = "losses", value_parser = choice::<Layout>())]
    kind: Layout,
    /// How to write it
    #[arg(long, default_value = "markdown", value_parser = choice::<Format>())]
    format: Format,
    /// Replaces the caption
    #[arg(long, visible_alias = "caption", allow_hyphen_values = true)]
    title: Option<String>,
    /// A file to write [default: standard output]
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    series: Series,
}

impl Table {
    pub fn run(self) -> Result<()> {
        let statistics = self.location.store()?.statistics()?;
        let selection = self.series.filter().select(statistics.plan())?;
        ensure!(
            self.kind != Layout::Paper || published::applies_to(statistics.plan()),
            "--kind paper needs the paper's experiment, as `reproduce` runs it"
        );
        let mut tables = match self.kind {
            Layout::Compare => tables::comparison(&statistics, &selection),
            kind => tables::losses(&statistics, &selection, kind == Layout::Paper),
        };
        tables.caption = self.title.unwrap_or(tables.caption);
        let text = tables.render(self.format);
        self.output.map_or_else(|| print(&text), |path| Ok(files::write(&path, format!("{text}\n"))?))
    }
}
