//! The flags that describe a sweep.

use std::path::PathBuf;

use lab::sweep::{Problem, Settings};

use crate::flags::choice;

#[derive(clap::Args)]
#[command(next_help_heading = "The experiment (defaults are the paper's)")]
pub struct Axes {
    /// The run's name: it goes to data/NAME and plots/NAME
    #[arg(long)]
    name: Option<String>,
    /// Primes, such as 2,3,5 or 2..100 [default: 2,3,101,65519]
    #[arg(long, allow_hyphen_values = true)]
    p: Vec<String>,
    /// Sweep extensions of Q_p with these residue degrees f, such as 1..4; figures and tables then have q = p^f for p
    #[arg(long, value_name = "F", allow_hyphen_values = true)]
    residue_degree: Vec<String>,
    /// Sweep extensions with these ramification indices e, such as 1,2; losses and weights count powers of a root of pi^e - p
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    ramification: Vec<String>,
    /// A weight such as 1,-3,2 or -1/2,0,1; repeatable [default: 0,0,0 and 1,-3,2]
    #[arg(long, allow_hyphen_values = true)]
    weight: Vec<String>,
    /// A grid of weights, such as 0,-4..4,-2..2:1/2; repeatable
    #[arg(long, allow_hyphen_values = true, value_name = "GRID")]
    weight_grid: Vec<String>,
    /// The multiples of a weight, such as 1,-3,2:0..10 or 0,1,2:0..2:1/4; repeatable
    #[arg(long, allow_hyphen_values = true, value_name = "RAY")]
    weight_ray: Vec<String>,
    /// Compute each trial's Gröbner complex, and so its optimal loss at every weight
    #[arg(long)]
    all_weights: bool,
    /// Sweep this system, in which ? is a random coefficient, and so is each ?[name]; - reads standard input
    #[arg(long, value_name = "FILE")]
    system: Option<PathBuf>,
    /// The variables of that system, greatest first [default: those of the file]
    #[arg(long, value_name = "x,y,z")]
    vars: Option<String>,
    /// A name in that system that stands for the prime; over series for t, and in an extension for its uniformizer
    #[arg(long, value_name = "NAME")]
    parameter: Option<String>,
    /// Sweep a standard problem, and no Gröbner basis
    #[arg(long, value_parser = choice::<Problem>())]
    problem: Option<Problem>,
    /// Its sizes, such as 2..10 or 10,100 [default: the problem's own]
    #[arg(long, value_name = "N")]
    size: Option<String>,
    /// Another of its axes, such as dimension=2,3 or 'modulus=X^5+1,X^5+2'; repeatable
    #[arg(long, value_name = "NAME=VALUES")]
    axes: Vec<String>,
    /// What counts of each of its outputs: absolute, relative or valuation [default: absolute]
    #[arg(long)]
    loss: Option<String>,
    /// Draw inhomogeneous systems
    #[arg(long)]
    affine: bool,
    /// exact, or inexact to keep and count leading coefficients as 1 + O(p^k) [default: exact]
    #[arg(long)]
    leads: Option<String>,
    /// All sorted tuples from a range such as 2..4, or one tuple such as 2,2,3; repeatable [default: 2..4]
    #[arg(long)]
    degrees: Vec<String>,
    /// The number of variables [default: 3]
    #[arg(long, value_name = "N")]
    variables: Option<String>,
    /// The number of polynomials [default: the length of a given tuple, or else the number of variables]
    #[arg(long, value_name = "N")]
    polynomials: Option<String>,
    /// The tie-breaking order: grevlex or lex [default: grevlex]
    #[arg(long)]
    order: Option<String>,
    /// Whose coefficients count: signature, minimal, reduced, lex or solutions [default: signature; reduced with optimal tracking]
    #[arg(long)]
    basis: Option<String>,
    /// The input's precision N, as a list or a range such as 5..40:5; auto raises it until each trial is decided, and least
    /// also records the least N that decides [default: auto]
    #[arg(long, value_name = "auto|least|N")]
    precision: Option<String>,
    /// A list from Qp and Fpt, which is F_p((t)) [default: Qp]
    #[arg(long)]
    field: Vec<String>,
    /// A list from f5, matrix-f5 and f4 [default: f5]
    #[arg(long)]
    algorithm: Vec<String>,
    /// The rules by which F5 rewrites: a list from latest, earliest, none and most-digits [default: latest]
    #[arg(long)]
    rewriting: Vec<String>,
    /// A list from interval and optimal, and for a --problem also float and lattice [default: interval]
    #[arg(long)]
    tracking: Vec<String>,
    /// Trials for each weight, prime and tuple of degrees; with --until, the most [default: 50, or 1000000]
    #[arg(long, value_name = "N")]
    trials: Option<String>,
    /// plain, or lines: each trial is a line of systems, of which those that lose digits are found by algebra [default: plain]
    #[arg(long, value_name = "plain|lines")]
    sampling: Option<String>,
    /// Run each cell until half the width of its interval is this share of its mean, such as 5%
    #[arg(long, value_name = "SHARE")]
    until: Option<String>,
    /// Store every trial, or only exact summaries and the worst trials [default: trials]
    #[arg(long, value_name = "trials|summaries")]
    keep: Option<String>,
    /// The seed of the random systems [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<String>,
    /// Run one part of the trials, such as 1/3; `merge` joins the parts
    #[arg(long, value_name = "I/N")]
    shard: Option<String>,
    /// Worker threads [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<String>,
}

impl Axes {
    pub fn settings(self) -> lab::Result<Settings> {
        let mut settings = Settings::default();
        settings.system = self
            .system
            .as_deref()
            .map(lab::files::read_text)
            .transpose()?;
        settings.source = self.system.map(|path| path.display().to_string());
        settings.vars = self.vars;
        settings.parameter = self.parameter;
        settings.problem = self.problem.map(|problem| problem.to_string());
        settings
            .axes
            .extend(self.size.map(|sizes| format!("size={sizes}")));
        settings.axes.extend(self.axes);
        settings.loss = self.loss;
        settings.sampling = self.sampling;
        settings.until = self.until;
        settings.keep = self.keep;
        settings.rewriting = self.rewriting;
        settings.affine = self.affine;
        settings.leads = self.leads;
        settings.weight_ray = self.weight_ray;
        settings.all_weights = self.all_weights;
        settings.name = self.name;
        settings.p = self.p;
        settings.residue_degree = self.residue_degree;
        settings.ramification = self.ramification;
        settings.weight = self.weight;
        settings.weight_grid = self.weight_grid;
        settings.degrees = self.degrees;
        settings.variables = self.variables;
        settings.polynomials = self.polynomials;
        settings.order = self.order;
        settings.basis = self.basis;
        settings.precision = self.precision;
        settings.field = self.field;
        settings.algorithm = self.algorithm;
        settings.tracking = self.tracking;
        settings.trials = self.trials;
        settings.seed = self.seed;
        settings.shard = self.shard;
        settings.threads = self.threads;
        Ok(settings)
    }
}
