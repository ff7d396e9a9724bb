//! The flags that describe a sweep.

use lab::sweep::Settings;

#[derive(clap::Args)]
#[command(next_help_heading = "The experiment (defaults are the paper's)")]
pub struct Axes {
    /// The run's name: it goes to data/NAME and plots/NAME
    #[arg(long)]
    name: Option<String>,
    /// Primes, such as 2,3,5 or 2..100 [default: 2,3,101,65519]
    #[arg(long, allow_hyphen_values = true)]
    p: Vec<String>,
    /// A weight such as 1,-3,2 or -1/2,0,1; repeatable [default: 0,0,0 and 1,-3,2]
    #[arg(long, allow_hyphen_values = true)]
    weight: Vec<String>,
    /// A grid of weights, such as 0,-4..4,-2..2:1/2; repeatable
    #[arg(long, allow_hyphen_values = true, value_name = "GRID")]
    weight_grid: Vec<String>,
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
    /// Whose coefficients count: signature, minimal or reduced [default: signature; reduced with optimal tracking]
    #[arg(long)]
    basis: Option<String>,
    /// The input's precision N, or auto to raise it until each trial is decided [default: auto]
    #[arg(long, value_name = "auto|N")]
    precision: Option<String>,
    /// A list from Qp and Fpt, which is F_p((t)) [default: Qp]
    #[arg(long)]
    field: Vec<String>,
    /// A list from f5, matrix-f5 and f4 [default: f5]
    #[arg(long)]
    algorithm: Vec<String>,
    /// A list from interval and optimal [default: interval]
    #[arg(long)]
    tracking: Vec<String>,
    /// Trials for each weight, prime and tuple of degrees [default: 50]
    #[arg(long, value_name = "N")]
    trials: Option<String>,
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
    pub fn settings(self) -> Settings {
        let mut settings = Settings::default();
        settings.name = self.name;
        settings.p = self.p;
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
        settings
    }
}
