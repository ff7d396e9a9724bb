//! The commands that only read runs: `plot`, `table` and `coverage`.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use figures::{Appearance, Rendered, Stem, names_folder};
use lab::{Choice, Control, files};

use crate::flags::{Location, Runs, choice};
use crate::plots::losses::{Arrangement, Kind, Source};
use crate::tables::{self, Format, Layout, Title};
use crate::terminal::{print, remarks};

/// Whether an `--output` means a folder to write in.
fn is_folder(path: &Path) -> bool {
    path.is_dir() || names_folder(path)
}

/// Whether a file is one of those that a run cannot be made again from.
fn is_record(path: &Path) -> bool {
    let path = path.canonicalize().unwrap_or_default();
    let is_named = |name: &&str| path.file_name().is_some_and(|own| own == *name);
    let record = ["manifest.toml", "trials.csv", "tallies.jsonl"];
    record.iter().any(is_named) && path.with_file_name(record[0]).exists()
}

#[derive(clap::Args)]
pub struct Plot {
    /// The figures to draw [default: all that suit the run]
    #[arg(long, value_delimiter = ',', value_parser = choice::<Kind>())]
    kind: Vec<Kind>,
    /// A folder, or where one figure goes; an extension chooses its format [default: plots/NAME/]
    #[arg(long, value_name = "STEM")]
    output: Option<PathBuf>,
    /// The formats to write [default: svg,png,pdf]
    #[arg(long, value_delimiter = ',')]
    format: Vec<figures::Format>,
    #[command(flatten)]
    runs: Runs,
    #[command(flatten)]
    arrangement: Arrangement,
    #[command(flatten)]
    appearance: Appearance,
}

impl Plot {
    /// Each figure with its kind. None is written yet, so an error leaves the old ones.
    pub fn render(&self, control: &Control) -> Result<Vec<(Kind, Rendered)>> {
        let (runs, filter) = self.runs.open(control)?;
        let source = Source::new(&runs, &self.arrangement, &filter);
        ensure!(
            self.appearance.fit.is_empty() && self.appearance.quantity.is_none()
                || !self.kind.is_empty(),
            "--fit needs a --kind, such as primes or mean, and so does --quantity"
        );
        let kinds = if self.kind.is_empty() {
            source.suitable()
        } else {
            self.kind.clone()
        };
        let mut appearance = self.appearance.clone();
        appearance.format = self.format.clone();
        kinds
            .into_iter()
            .map(|kind| Ok((kind, source.figure(kind, &appearance)?.render(&appearance)?)))
            .collect()
    }

    /// Returns the paths of the figures.
    fn save(mut self, control: &Control) -> Result<Vec<PathBuf>> {
        let single = self.output.as_ref().filter(|path| !is_folder(path));
        let single = single.map(|path| Stem::new(path, "", &mut self.format));
        ensure!(
            single.is_none() || self.kind.len() == 1,
            "--output names one figure, so it needs one --kind"
        );
        let folder = self.output.clone().map_or_else(|| self.runs.plots(), Ok)?;
        let mut paths = Vec::new();
        for (kind, mut figure) in self.render(control)? {
            if figure.has_fits()
                || !self.appearance.hide_notes.is_empty() && !figure.notes().is_empty()
            {
                control.note(figure.notes().join("\n").replace('$', ""));
            }
            // A sweep's table of that name is in the same folder.
            let is_taken = kind == Kind::Compare && self.output.is_none();
            if let Some(position) = figure
                .files
                .iter()
                .position(|(format, _)| is_taken && *format == figures::Format::Tex)
            {
                paths.push(folder.join("compare-figure.tex"));
                files::write(&paths[paths.len() - 1], figure.files.remove(position).1)?;
            }
            let in_folder = if self.output.is_some() {
                Stem::chosen
            } else {
                Stem::ours
            };
            let stem = single
                .clone()
                .unwrap_or(in_folder(folder.join(kind.name())));
            paths.extend(figure.save(&stem)?);
        }
        Ok(paths)
    }

    pub fn run(self) -> Result<()> {
        for path in self.save(&remarks())? {
            print(path.display())?;
        }
        Ok(())
    }
}

#[derive(clap::Args)]
pub struct Table {
    /// What to tabulate [default: losses; along a ray, a row for each weight]
    #[arg(long, value_parser = choice::<Layout>())]
    kind: Option<Layout>,
    /// How to write it
    #[arg(long, default_value = "markdown", value_parser = choice::<Format>())]
    format: Format,
    /// Replaces the caption; it is text, not markup
    #[arg(long, visible_alias = "caption", allow_hyphen_values = true)]
    title: Option<String>,
    /// Pass the title to --format latex as LaTeX, not as text
    #[arg(long, requires = "title")]
    raw_latex: bool,
    /// The \label of the table in LaTeX
    #[arg(long)]
    label: Option<String>,
    /// A file, a folder or a pipe to write [default: standard output]
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    runs: Runs,
    #[command(flatten)]
    grid: tables::Grid,
}

impl Table {
    /// The table, which is also written if there is an `--output`.
    pub fn save(&self, control: &Control) -> Result<String> {
        ensure!(
            self.format == Format::Latex || self.label.is_none() && !self.raw_latex,
            "--label and --raw-latex need --format latex"
        );
        let title = Title {
            text: self.title.clone(),
            is_latex: self.raw_latex,
            label: self.label.clone(),
        };
        let (runs, _) = self.runs.open(control)?;
        let tables = match (self.kind, self.grid.is_given()) {
            (None, false) => tables::usual(&runs)?,
            (None, true) => self.grid.tables(&runs)?,
            (Some(kind), is_given) => {
                ensure!(
                    !is_given && runs[0].joined_as.is_none(),
                    "--kind {kind} has its own rows and columns for each run, so it takes no --rows, --columns, --quantity, --no-intervals or --join"
                );
                tables::of_runs(kind, &runs)?
            }
        };
        let text = tables.render(self.format, &title)?;
        if let Some(path) = self.file() {
            ensure!(
                !is_record(path),
                "--output: {} is the record of a run, and would be overwritten",
                path.display()
            );
            let within = is_folder(path).then(|| {
                path.join(self.kind.unwrap_or(Layout::Losses).name())
                    .with_extension(self.format.extension())
            });
            files::write(within.as_ref().unwrap_or(path), format!("{text}\n"))?;
        }
        Ok(text)
    }

    fn file(&self) -> Option<&PathBuf> {
        self.output.as_ref().filter(|path| path.as_os_str() != "-")
    }

    pub fn run(self) -> Result<()> {
        let text = self.save(&remarks())?;
        if self.file().is_none() {
            print(text)
        } else {
            Ok(())
        }
    }
}

#[derive(clap::Args)]
pub struct Coverage {
    #[command(flatten)]
    location: Location,
    /// The trials of each short run
    #[arg(long, default_value = "50", value_name = "N")]
    trials: u64,
    /// How to write it
    #[arg(long, default_value = "text", value_parser = choice::<Format>())]
    format: Format,
}

impl Coverage {
    pub fn render(&self) -> Result<String> {
        let store = self.location.store()?;
        tables::coverage(&store.plan()?, &store.coverage(self.trials)?, self.trials)?
            .render(self.format, &Title::default())
    }
}
