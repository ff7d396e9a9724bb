//! `gb`: the tropical basis of a user's own system.

use std::path::PathBuf;

use anyhow::{Context, Result};
use lab::f5::parse_variables;
use lab::f5::rug::Integer;
use lab::files::read_text;
use lab::gb::{Convention, Format, InputFormat, Request, Route, parse_size};
use lab::{Algorithm, Basis, Field, Order, Tracking, Weight};

use crate::flags::{choice, set_threads};
use crate::terminal::{Progress, print};

#[derive(clap::Args)]
pub struct Arguments {
    /// A list of polynomials, or a script or file of another system; - reads standard input
    file: PathBuf,
    /// By whose rules to read the file [default: decided from the whole file]
    #[arg(long, value_name = "FORMAT", value_parser = choice::<InputFormat>())]
    input_format: Option<InputFormat>,
    /// The variables, greatest first [default: those of the file]
    #[arg(long, value_name = "x,y,z")]
    vars: Option<String>,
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
    /// The field of the coefficients [default: that of the file, or Q]
    #[arg(long, value_parser = choice::<Field>())]
    field: Option<Field>,
    /// The prime [default: that of the file, or 2]
    #[arg(long, allow_hyphen_values = true)]
    p: Option<Integer>,
    /// Each coefficient without an O(..) of its own is known to O(p^N) or O(t^N)
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(i64).range(1..=100_000))]
    precision: Option<i64>,
    /// The name of the parameter of Laurent series [default: t]
    #[arg(long, value_name = "NAME")]
    parameter: Option<String>,
    /// The algorithm [default: f5]
    #[arg(long, value_parser = choice::<Algorithm>())]
    algorithm: Option<Algorithm>,
    /// How precision is tracked
    #[arg(long, default_value = "interval", value_parser = choice::<Tracking>())]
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
    /// How to print the result
    #[arg(long, default_value = "text", value_parser = choice::<Format>())]
    format: Format,
    /// Stop with a message before taking more memory than this, such as 500M or 4G [default: from the machine]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    memory_limit: Option<u64>,
    /// Worker threads [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<String>,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        set_threads(self.threads.as_deref())?;
        let (format, request) = (self.format, self.request()?);
        let answer = request.compute(&Progress::messages().control())?;
        print(answer.render(format)?)
    }

    fn request(self) -> Result<Request> {
        let mut request = Request::new(read_text(&self.file)?);
        let is_piped = self.file.as_os_str() == "-";
        request.source = if is_piped { "standard input".into() } else { self.file.display().to_string() };
        request.vars = self.vars.as_deref().map(parse_variables).transpose().context("--vars")?;
        request.input_format = self.input_format;
        request.weight = self.weight;
        request.convention = self.convention;
        request.order = self.order;
        request.basis = self.basis;
        request.homogenize = self.homogenize;
        request.degree_bound = self.degree_bound;
        request.field = self.field;
        request.p = self.p;
        request.precision = self.precision;
        request.parameter = self.parameter;
        request.algorithm = self.algorithm;
        request.tracking = self.tracking;
        request.route = self.route;
        request.memory_limit = self.memory_limit;
        request.certify = self.certify;
        request.initial_ideal = self.initial_ideal;
        request.hilbert = self.hilbert;
        request.tropical_variety = self.tropical_variety;
        Ok(request)
    }
}
