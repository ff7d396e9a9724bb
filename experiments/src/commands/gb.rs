//! `gb`: the tropical basis of a user's own system.

use std::path::PathBuf;

use anyhow::Result;
use lab::gb::{Convention, Format, Request, Route};
use lab::{Algorithm, Basis, Order, Tracking, Weight};

use super::destination::{AnyFormat, Destination, MatrixPicture, any_format};
use super::system::SystemFlags;
use crate::flags::{choice, choice_among};
use crate::terminal::{Progress, print};

#[derive(clap::Args)]
#[command(mut_group("MatrixPicture", |group| group.requires("plot")))]
pub struct Arguments {
    #[command(flatten)]
    system: SystemFlags,
    /// One rational for each variable [default: all 0]
    #[arg(long, allow_hyphen_values = true)]
    weight: Option<Weight>,
    /// How to read the weight [default: min]
    #[arg(long, value_parser = choice::<Convention>())]
    convention: Option<Convention>,
    /// The monomial order that breaks ties [default: grevlex]
    #[arg(long, value_parser = choice::<Order>())]
    order: Option<Order>,
    /// Which basis to print
    #[arg(long, default_value = "reduced", value_parser = choice::<Basis>())]
    basis: Basis,
    /// Homogenize with a new last variable, whose weight is 0 unless --weight gives it
    #[arg(long)]
    homogenize: bool,
    /// Stop after this degree
    #[arg(long, value_name = "D")]
    degree_bound: Option<u32>,
    /// For exact input, find the working precision that gives each coefficient this absolute precision
    #[arg(long, value_name = "K")]
    digits: Option<i64>,
    /// The algorithm [default: f5]
    #[arg(long, value_parser = choice::<Algorithm>())]
    algorithm: Option<Algorithm>,
    /// The rule by which F5 rewrites [default: latest]
    #[arg(long, value_parser = choice::<lab::Rewriting>())]
    rewriting: Option<lab::Rewriting>,
    /// How precision is tracked
    #[arg(long, default_value = "interval", value_parser = choice_among(&[Tracking::Interval, Tracking::Optimal]))]
    tracking: Tracking,
    /// How to compute
    #[arg(long, default_value = "auto", value_parser = choice::<Route>())]
    route: Route,
    /// Prove a modular result over Q
    #[arg(long)]
    certify: bool,
    /// Also give the initial ideal over the residue field
    #[arg(long)]
    initial_ideal: bool,
    /// Also give the Hilbert series, the dimension and the degree
    #[arg(long)]
    hilbert: bool,
    /// Also say whether the weight lies in the tropical variety
    #[arg(long)]
    tropical_variety: bool,
    /// Also say, step by step, where the worst coefficient lost its digits
    #[arg(long)]
    explain: bool,
    /// Explain this coefficient instead, such as x^2:y*z for that of y*z in the element with lead x^2
    #[arg(long, value_name = "LEAD:MONOMIAL")]
    coefficient: Option<String>,
    /// How to print the result, and the formats of the picture; a list [default: text, and svg,png,pdf]
    #[arg(long, value_delimiter = ',', value_parser = any_format::<Format>())]
    format: Vec<AnyFormat<Format>>,
    /// Explain, and draw the matrices: into STEM.svg and so on, into one file such as STEM.tex, or into a FOLDER/
    #[arg(long, value_name = "STEM")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    picture: MatrixPicture,
}

impl Arguments {
    pub fn run(mut self, memory_limit: u64) -> Result<()> {
        let formats = std::mem::take(&mut self.format);
        self.explain |= self.plot.is_some();
        let destination =
            Destination::new(formats, self.plot.take(), "matrices", &self.system.file)?;
        let show_input = self.system.show_input;
        let picture = std::mem::take(&mut self.picture);
        let request = self.request(memory_limit)?;
        if show_input {
            return print(request.show_input()?);
        }
        let answer = request.compute(&Progress::messages().control())?;
        let text = answer.render(destination.text)?;
        destination.deliver(text, |formats| {
            picture.draw(answer.explanation.as_ref(), formats)
        })
    }

    fn request(self, memory_limit: u64) -> Result<Request> {
        let mut request = self.system.request(memory_limit)?;
        request.weight = self.weight;
        request.convention = self.convention;
        request.order = self.order;
        request.basis = self.basis;
        request.rewriting = self.rewriting;
        request.homogenize = self.homogenize;
        request.degree_bound = self.degree_bound;
        request.digits = self.digits;
        request.algorithm = self.algorithm;
        request.tracking = self.tracking;
        request.route = self.route;
        request.explain = self.explain;
        request.coefficient = self.coefficient;
        request.certify = self.certify;
        request.initial_ideal = self.initial_ideal;
        request.hilbert = self.hilbert;
        request.tropical_variety = self.tropical_variety;
        Ok(request)
    }
}
