//! `complex` and `variety`: the tropical geometry of a user's own system.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use figures::{Appearance, Rendered};
use lab::gb::{self, Convention, GeometryFormat, Request};
use lab::{Control, Tracking};

use super::destination::{AnyFormat, Destination, any_format, for_a_diagram, render};
use super::system::SystemFlags;
use crate::flags::choice;
use crate::plots::Slice;
use crate::plots::geometry::{CellLook, Projection, of_complex, of_variety};
use crate::terminal::{Progress, print};

/// The flags that both commands have. `--extension` is taken only to be refused with its reason.
#[derive(clap::Args)]
#[command(mut_arg("extension", |flag| flag.hide(true)))]
struct Shared {
    #[command(flatten)]
    system: SystemFlags,
    /// How to read weights [default: min]
    #[arg(long, value_parser = choice::<Convention>())]
    convention: Option<Convention>,
    /// Stop with a message at more maximal cells than this [default: 100000]
    #[arg(long, value_name = "N")]
    max_cells: Option<usize>,
    /// Leave out the f-vector, for which every face must be counted
    #[arg(long)]
    no_faces: bool,
    /// How to print the result, and the formats of its picture; a list [default: text, and svg,png,pdf]
    #[arg(long, value_delimiter = ',', value_parser = any_format::<GeometryFormat>())]
    format: Vec<AnyFormat<GeometryFormat>>,
    /// Draw the picture: into STEM.svg and so on, into one file such as STEM.png, or into a FOLDER/
    #[arg(long, value_name = "STEM")]
    plot: Option<PathBuf>,
}

impl Shared {
    /// `None` if the input was only to be shown.
    fn open(
        self,
        name: &str,
        memory_limit: u64,
    ) -> Result<Option<(Request, Destination<GeometryFormat>)>> {
        let destination = Destination::new(self.format, self.plot, name, &self.system.file)?;
        let show_input = self.system.show_input;
        let mut request = self.system.request(memory_limit)?;
        request.convention = self.convention;
        request.max_cells = self.max_cells;
        request.no_faces = self.no_faces;
        if self.no_faces {
            destination.text.check_without_faces()?;
        }
        if show_input {
            return print(request.show_input_to_geometry()?).map(|()| None);
        }
        Ok(Some((request, destination)))
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "The picture")]
pub struct ComplexPicture {
    #[command(flatten)]
    slice: Slice,
    #[command(flatten)]
    look: CellLook,
    #[command(flatten)]
    appearance: Appearance,
}

#[derive(clap::Args)]
#[command(next_help_heading = "The picture")]
pub struct VarietyPicture {
    #[command(flatten)]
    projection: Projection,
    #[command(flatten)]
    look: CellLook,
    #[command(flatten)]
    appearance: Appearance,
}

impl ComplexPicture {
    pub fn draw(&self, complex: &gb::Complex, formats: Vec<figures::Format>) -> Result<Rendered> {
        let figure = of_complex(complex, &self.slice, &self.look, &self.appearance)?;
        render(figure, &self.appearance, formats)
    }
}

impl VarietyPicture {
    pub fn draw(
        &self,
        variety: &gb::Variety,
        under: Option<&gb::Complex>,
        formats: Vec<figures::Format>,
    ) -> Result<Rendered> {
        ensure!(
            under.is_some() || self.look.fill.is_none() && self.look.labels.is_none(),
            "--fill and --labels are for the cells of --complex"
        );
        let under = under.map(|complex| (complex, &self.look));
        let figure = of_variety(variety, &self.projection, under, &self.appearance)?;
        render(figure, &self.appearance, formats)
    }
}

#[derive(clap::Args)]
#[command(mut_args = for_a_diagram)]
#[command(mut_group("Slice", |group| group.requires("plot")))]
#[command(mut_group("CellLook", |group| group.requires("plot")))]
#[command(mut_group("Appearance", |group| group.requires("plot")))]
pub struct Complex {
    #[command(flatten)]
    shared: Shared,
    /// With optimal, each cell has the losses of its reduced basis
    #[arg(long, default_value = "interval", value_parser = choice::<Tracking>())]
    tracking: Tracking,
    /// Leave undecided the cells that would rest on a random test
    #[arg(long)]
    certify: bool,
    /// Also give the reduced basis of each cell
    #[arg(long)]
    bases: bool,
    #[command(flatten)]
    picture: ComplexPicture,
}

#[derive(clap::Args)]
#[command(mut_args = for_a_diagram)]
#[command(mut_group("Projection", |group| group.requires("plot")))]
#[command(mut_group("CellLook", |group| group.requires("plot")))]
#[command(mut_group("Appearance", |group| group.requires("plot")))]
pub struct Variety {
    #[command(flatten)]
    shared: Shared,
    /// A permutation of the variables that fixes the ideal, as images y,z,x or cycles (x,y,z); repeatable
    #[arg(long, value_name = "PERMUTATION")]
    symmetry: Vec<String>,
    /// Give only the intersection of the generators' tropical hypersurfaces
    #[arg(long)]
    prevariety: bool,
    /// Give that, and tell whether it is the variety; if not, give a weight that shows it
    #[arg(long)]
    tropical_basis: bool,
    /// Lay the picture of a plane variety over the Gröbner complex
    #[arg(long, requires = "plot")]
    complex: bool,
    /// With optimal, the cells of that complex are filled by their losses
    #[arg(long, requires = "complex", value_parser = choice::<Tracking>())]
    tracking: Option<Tracking>,
    #[command(flatten)]
    picture: VarietyPicture,
}

/// Shows progress while something is computed.
fn followed<T>(compute: impl FnOnce(&Control) -> lab::Result<T>) -> Result<T> {
    Ok(compute(&Progress::messages().control())?)
}

impl Complex {
    pub fn run(self, memory_limit: u64) -> Result<()> {
        let Some((mut request, destination)) = self.shared.open("complex", memory_limit)? else {
            return Ok(());
        };
        request.tracking = self.tracking;
        request.certify = self.certify;
        request.bases = self.bases;
        let complex = followed(|control| request.complex(control))?;
        if !complex.no_faces {
            followed(|control| complex.count_faces(control))?;
        }
        let text = complex.render(destination.text)?;
        destination.deliver(text, |formats| self.picture.draw(&complex, formats))
    }
}

impl Variety {
    pub fn run(self, memory_limit: u64) -> Result<()> {
        let Some((mut request, destination)) = self.shared.open("variety", memory_limit)? else {
            return Ok(());
        };
        request.symmetry = self.symmetry;
        request.prevariety = self.prevariety;
        request.tropical_basis = self.tropical_basis;
        let variety = followed(|control| request.variety(control))?;
        if !variety.no_faces {
            followed(|control| variety.count_faces(control))?;
        }
        let text = variety.render(destination.text)?;
        request.tracking = self.tracking.unwrap_or(Tracking::Interval);
        destination.deliver(text, |formats| {
            let under = self
                .complex
                .then(|| followed(|control| request.complex(control)));
            self.picture
                .draw(&variety, under.transpose()?.as_ref(), formats)
        })
    }
}
