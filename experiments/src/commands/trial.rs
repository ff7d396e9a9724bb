//! `trial`: one trial again, in full.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use lab::sweep::{Code, Replay, Wanted};
use lab::{Control, explanation};
use serde_json::json;

use super::destination::{AnyFormat, Destination, MatrixPicture, any_format};
use crate::flags::{Location, Series};

lab::choice!(
    /// How a trial is written.
    TrialFormat {
        /// For reading
        Text = "text",
        /// One object
        Json = "json",
    }
);

#[derive(clap::Args)]
#[command(mut_group("MatrixPicture", |group| group.requires("plot")))]
pub struct Trial {
    #[command(flatten)]
    location: Location,
    /// The trial's number in trials.csv
    #[arg(long, value_name = "N")]
    trial: Option<u64>,
    /// In a run on lines, the point of that trial's line: any residue modulo p [default: its worst]
    #[arg(long, requires = "trial", value_name = "R")]
    residue: Option<u64>,
    /// Take the trial with the greatest loss, or a failed one; this is the default
    #[arg(long, conflicts_with = "trial")]
    worst: bool,
    /// A tuple of degrees, such as 2,3,4
    #[arg(long)]
    degrees: Option<String>,
    /// Explain the loss even if the trial is large
    #[arg(long)]
    explain: bool,
    /// Explain this coefficient and not the worst, such as x^2:y*z for that of y*z in the element with lead x^2; for a
    /// function, the position of an output
    #[arg(long, value_name = "LEAD:MONOMIAL")]
    coefficient: Option<String>,
    /// How to print the trial, and the formats of the picture; a list [default: text, and svg,png,pdf]
    #[arg(long, value_delimiter = ',', value_parser = any_format::<TrialFormat>())]
    format: Vec<AnyFormat<TrialFormat>>,
    /// Draw its matrices: into STEM.svg and so on, into one file such as STEM.tex, or into a FOLDER/
    #[arg(long, value_name = "STEM")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    picture: MatrixPicture,
    #[command(flatten)]
    series: Series,
}

impl Trial {
    pub fn run(self) -> Result<()> {
        let destination = self.destination()?;
        let (text, replay) = self.render(Code::default(), &Control::default())?;
        destination.deliver(text, |formats| {
            self.picture.draw(replay.explanation.as_ref().ok(), formats)
        })
    }

    fn destination(&self) -> Result<Destination<TrialFormat>> {
        Destination::new(
            self.format.clone(),
            self.plot.clone(),
            "matrices",
            Path::new(""),
        )
    }

    pub fn render(&self, code: Code, control: &Control) -> Result<(String, Replay)> {
        let mut wanted = Wanted::default();
        wanted.code = code;
        wanted.trial = self.trial;
        wanted.residue = self.residue;
        wanted.degrees = self.degrees.clone();
        wanted.filter = self.series.clone().filter();
        wanted.explain = self.explain || self.plot.is_some();
        wanted.coefficient = self.coefficient.clone();
        let store = self.location.store()?;
        let plan = store.plan()?;
        ensure!(
            self.plot.is_none() || !plan.has_functions(),
            "--plot draws the matrices of a basis, and a function has none"
        );
        let replay = store.replay(&wanted, control)?;
        let text = match (self.destination()?.text, plan.has_functions()) {
            (TrialFormat::Json, false) => object(&replay),
            (TrialFormat::Json, true) => object_of_function(&replay),
            (TrialFormat::Text, false) => text(&replay, plan.basis()),
            (TrialFormat::Text, true) => text_of_function(&replay, &plan.quantity()),
        };
        // Such a point need not be one that was stored.
        let text = self
            .residue
            .map_or(text.clone(), |_| text.replacen("Stored: ", "Computed: ", 1));
        Ok((text, replay))
    }
}

fn object_of_function(replay: &Replay) -> String {
    let output = |output: &lab::sweep::Element| json!({"value": output.polynomial, "loss": output.greatest_loss});
    let object = json!({
        "title": replay.title,
        "precision": replay.record.precision,
        "status": replay.record.status.to_string(),
        "greatest_loss": replay.record.losses.max(),
        "input": replay.input,
        "outputs": replay.basis.as_ref().ok().map(|outputs| Vec::from_iter(outputs.iter().map(output))),
        "error": replay.basis.as_ref().err().map(ToString::to_string),
        "explanation": replay.of_function.as_ref().map(explanation::json_of_function),
    });
    object.to_string()
}

/// The title, what was stored, and the input.
fn heading(
    Replay {
        title,
        record,
        input,
        ..
    }: &Replay,
) -> Vec<String> {
    vec![
        format!("{title}, N = {}", record.precision),
        format!(
            "Stored: {}, losses as [loss:count] {}",
            record.status, record.losses
        ),
        format!("\nInput:\n[{}]", input.join(",\n ")),
    ]
}

fn text_of_function(replay: &Replay, quantity: &str) -> String {
    let mut lines = heading(replay);
    lines.push(replay.basis.as_ref().map_or_else(
        |error| format!("\nNo outputs: {error}"),
        |_| "\nThe outputs:".into(),
    ));
    for (position, output) in replay.basis.iter().flatten().enumerate() {
        let loss = output
            .greatest_loss
            .map(|loss| format!(", {quantity} {loss}"));
        lines.push(format!(
            "  {position}{}: {}",
            loss.unwrap_or_default(),
            output.polynomial
        ));
    }
    lines.extend(
        replay
            .of_function
            .as_ref()
            .map(|explanation| format!("\n{explanation}")),
    );
    lines.join("\n")
}

fn object(replay: &Replay) -> String {
    let Replay {
        title,
        record,
        input,
        basis,
        explanation,
        ..
    } = replay;
    let element = |element: &lab::sweep::Element| json!({"polynomial": element.polynomial, "greatest_loss": element.greatest_loss});
    let object = json!({
        "title": title,
        "precision": record.precision,
        "status": record.status.to_string(),
        "greatest_loss": record.losses.max(),
        "input": input,
        "basis": basis.as_ref().ok().map(|elements| Vec::from_iter(elements.iter().map(element))),
        "error": basis.as_ref().err().map(ToString::to_string),
        "explanation": explanation.as_ref().ok().map(explanation::json),
    });
    object.to_string()
}

fn text(replay: &Replay, kind: lab::Basis) -> String {
    let Replay {
        basis,
        pivots,
        explanation,
        ..
    } = replay;
    let mut lines = heading(replay);
    let elements = match basis {
        Ok(elements) => elements,
        Err(error) => return format!("{}\n\nNo basis: {error}", lines.join("\n")),
    };
    lines.push(if kind == lab::Basis::Solutions {
        "\nThe solutions:".into()
    } else {
        format!("\nThe {kind} basis:")
    });
    for element in elements {
        let loss = element
            .greatest_loss
            .map_or("exact".into(), |loss| format!("greatest loss {loss}"));
        lines.push(format!("  {loss}: {}", element.polynomial));
    }
    lines.push(match &pivots {
        None => "\nThe optimal loss belongs to the system, and not to any pivot.".into(),
        Some(pivots) => {
            format!(
                "\nPivots where digits were lost:{}",
                if pivots.is_empty() { "\n  none" } else { "" }
            )
        }
    });
    for pivot in pivots.iter().flatten() {
        let degree = pivot.loss.monomial.degree();
        let monomial = &pivot.monomial;
        let valuation = pivot.loss.valuation;
        let (before, after) = (pivot.loss.precision_before, pivot.loss.precision_after);
        lines.push(format!(
                "  degree {degree}, {monomial}: valuation {valuation}, least precision of the row {before} -> {after}"
            ));
    }
    match explanation {
        Ok(own) => lines.push(format!("\nStep by step, {}", explanation::text(own))),
        Err(reason) if kind != lab::Basis::Solutions => {
            lines.push(format!("\nNo explanation: {reason}"))
        }
        Err(_) => {}
    }
    lines.join("\n")
}
