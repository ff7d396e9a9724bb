//! What the user chose of a geometric picture.

use anyhow::{Context, Result};
use figures::shapes::{Diagram, Scene};
use figures::{Content, Figure, Grid, Limits};
use lab::choice;

use crate::flags::choice;

choice!(Measure {
    /// The mean loss of the cell's basis
    Mean = "mean",
    /// Its greatest loss
    Greatest = "greatest" | "max",
});

choice!(Labels {
    /// The number of the cell in the text
    Number = "number",
    /// Its initial ideal
    Ideal = "ideal",
    /// The loss by which it is filled
    Loss = "loss",
});

/// How the cells of a complex are drawn.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct CellLook {
    /// The loss by which cells are filled under --tracking optimal [default: mean]
    #[arg(long, value_parser = choice::<Measure>())]
    pub fill: Option<Measure>,
    /// What to write in each cell; one without room gets its number, and an entry in a key
    #[arg(long, value_parser = choice::<Labels>())]
    pub labels: Option<Labels>,
}

/// How a variety is looked at.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct Projection {
    /// Up to three variables onto whose weights the variety is projected [default: the first ones]
    #[arg(long, value_delimiter = ',', value_name = "x,y,z")]
    pub axes: Vec<String>,
    /// In space, the angle of the eye around the vertical axis, in degrees [default: 25]
    #[arg(long, allow_hyphen_values = true, value_name = "DEGREES", value_parser = angle)]
    pub azimuth: Option<f64>,
    /// In space, the angle of the eye above the horizontal plane, in degrees [default: 20]
    #[arg(long, allow_hyphen_values = true, value_name = "DEGREES", value_parser = angle)]
    pub elevation: Option<f64>,
    /// In space, the ends of the third axis
    #[arg(long, allow_hyphen_values = true, value_name = "LOW..HIGH")]
    pub z_range: Option<Limits>,
    /// Draw the dual subdivision beside a plane curve
    #[arg(long)]
    pub dual: bool,
    /// Write the height of each term in that subdivision: its valuation, negated in the max convention
    #[arg(long, requires = "dual")]
    pub heights: bool,
    /// Name the vertices of a curve, as the text does
    #[arg(long)]
    pub vertex_names: bool,
    /// Write the lattice length of each bounded edge of a curve
    #[arg(long)]
    pub lengths: bool,
}

fn angle(text: &str) -> Result<f64> {
    let degrees = text
        .parse()
        .ok()
        .filter(|degrees: &f64| degrees.abs() <= 360.0);
    degrees.context("expected a number from -360 to 360")
}

/// Scenes side by side. The first has the axes with these labels, as far as it has axes.
pub(super) fn figure(
    scenes: Vec<Scene>,
    labels: &[String],
    colours: &'static str,
    notes: Vec<String>,
) -> Figure {
    let [x_label, y_label] = [0, 1].map(|i| {
        let label = labels.get(i).filter(|_| scenes[0].has_axis[i]);
        label.cloned().unwrap_or_default()
    });
    let grid = Grid::Rows {
        length: scenes.len(),
        may_turn: false,
    };
    let diagram = Diagram {
        label: colours,
        scenes,
    };
    let mut figure = Figure::new(&x_label, &y_label, Content::Diagram(diagram));
    figure.grid = grid;
    figure.notes = notes;
    figure
}

/// What a picture must say of an answer that is not certified.
pub(super) fn caveat(status: &str) -> Option<String> {
    matches!(status, "probable" | "conditional")
        .then(|| format!("the answer is {status}, not certified"))
}
