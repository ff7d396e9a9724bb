//! The programs that are timed, each as a whole process.

use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result};
use itertools::Itertools;
use lab::choice;

use super::process::{self, Timing, command, this_program};
use super::systems::Problem;

/// What a method computes. Each task has its own table.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Task {
    ExactBasis,
    PadicBasis,
    Solutions,
}

impl Task {
    pub const ALL: [Self; 3] = [Self::ExactBasis, Self::PadicBasis, Self::Solutions];

    /// What its table adds to the prime.
    pub fn remark(self) -> &'static str {
        match self {
            Self::ExactBasis => "",
            Self::PadicBasis => ", N = 80",
            Self::Solutions => ", solutions",
        }
    }
}

/// A shell script, whose arguments are the prime and msolve's input. It evaluates the parametrization at each root.
/// PARI must stop at its first error, as when the solutions are infinitely many and there is no parametrization.
const MSOLVE_PARI: &str = r##"{
    echo 'default(recover, 0);'
    printf 'P = '; msolve -P 2 "$@" | tr -d "\n:'"; echo '[2][6][2];'
    echo "at(f, t) = subst(Polrev(f[2]), 'x, t);"
    echo "S = [[-at(g[1], t) / g[2] / at(P[2], t) | g <- P[3]] | t <- polrootspadic(Polrev(P[1][2]), $0, 50)];"
    echo 'print("# solutions in Qp: ", #S)'
} | gp -q -f -s 1000000000"##;

choice!(Method {
    /// `gb` as it runs by default
    Gb = "gb",
    /// `gb --certify`
    Certified = "gb-certify",
    /// The paper's F5 in plain fractions
    Fractions = "f5-fractions",
    /// Singular's classical grevlex basis over Q, an easier job
    Classical = "singular-std",
    /// The same by msolve
    Msolve = "msolve",
    /// Markwig and Ren's method in Singular
    MarkwigRen = "markwig-ren",
    /// `gfan _padic`, which breaks ties lexicographically
    Gfan = "gfan",
    /// `gb --order lex`, which is gfan's job
    Lex = "gb-lex",
    /// `gb` over Q_p at precision 80
    Padic = "gb-qp",
    /// The same with the paper's F5
    PadicF5 = "gb-qp-f5",
    /// The same with optimal tracking
    Optimal = "gb-qp-optimal",
    /// `solve` to 50 digits, on the affine system
    Solve = "solve",
    /// The same with `--integral`
    Integral = "solve-integral",
    /// `solve` over Q_p at precision 30
    SolvePadic = "solve-qp",
    /// The same with `--series`
    Series = "solve-series",
    /// msolve's parametrization and PARI's p-adic roots, which give no valuations
    MsolvePari = "msolve-pari",
});

impl Method {
    pub fn label(self) -> &'static str {
        match self {
            Self::Gb => "gb",
            Self::Certified => "gb, certified",
            Self::Fractions => "F5 in fractions",
            Self::Classical => "Singular, classical std",
            Self::MarkwigRen => "Singular, Markwig-Ren",
            Self::Msolve => "msolve, classical",
            Self::Gfan => "gfan, lex ties",
            Self::Solve => "solve",
            Self::Integral => "solve, integral",
            Self::SolvePadic => "solve, N = 30",
            Self::Series => "solve, series, N = 30",
            Self::MsolvePari => "msolve and PARI",
            Self::Lex => "gb, lex ties",
            Self::Padic => "gb over Qp",
            Self::PadicF5 => "F5 over Qp",
            Self::Optimal => "gb over Qp, optimal",
        }
    }

    pub fn task(self) -> Task {
        match self {
            Self::Padic | Self::PadicF5 | Self::Optimal => Task::PadicBasis,
            Self::Solve | Self::Integral | Self::SolvePadic | Self::Series | Self::MsolvePari => {
                Task::Solutions
            }
            _ => Task::ExactBasis,
        }
    }

    /// The first line that the program prints of its version, or `None` if it is not installed.
    pub fn version(self) -> Option<String> {
        let (program, argument) = match self {
            Self::Classical | Self::MarkwigRen => ("Singular", "--dump-versiontuple"),
            Self::Gfan => ("gfan", "_version"),
            Self::Msolve => ("msolve", "-V"),
            Self::MsolvePari => Self::Msolve
                .version()
                .and(Some(("gp", "--version-short")))?,
            _ => return Some(env!("CARGO_PKG_VERSION").into()),
        };
        let output = Command::new(program)
            .arg(argument)
            .stdin(Stdio::null())
            .output()
            .ok()?;
        let text = String::from_utf8_lossy(&output.stdout);
        Some(
            text.lines()
                .find(|line| line.contains(|c: char| c.is_ascii_digit()))
                .unwrap_or("unknown")
                .trim()
                .to_owned(),
        )
    }

    /// The command and its standard input. Only `gb` and Singular's `std` take a weight.
    fn job(self, problem: &Problem, prime: u64) -> Result<(Command, String)> {
        let variables = problem.variables.join(",");
        let polynomials = &problem.polynomials;
        let prime = prime.to_string();
        let weight = format!("--weight={}", problem.weight.iter().join(","));
        let (h, unknowns) = problem
            .variables
            .split_last()
            .context("a system has variables")?;
        let affine = polynomials
            .replace(&format!("*{h}"), "")
            .replace(&format!("{h}^{}", unknowns.len()), "1")
            .replace(h, "1");
        let unknowns = unknowns.join(",");
        let padic = ["--field", "Qp", "--precision", "80"];
        let program = this_program()?;
        let ours = |flags: &[&str]| -> Result<_> {
            let arguments = [
                &["gb", "-", "--vars", &variables, "--p", &prime, &weight],
                flags,
            ]
            .concat();
            Ok((command(&program, &arguments), polynomials.clone()))
        };
        let solve = |flags: &[&str]| {
            let arguments = [&["solve", "-", "--vars", &unknowns, "--p", &prime], flags].concat();
            (command(&program, &arguments), affine.clone())
        };
        let singular = |script: String| {
            (
                process::singular(),
                script + "\nprint(\"basis of size \" + string(size(G)) + \":\");\nquit;\n",
            )
        };
        let repeated = |entry: &str| problem.variables.iter().map(|_| entry).join(",");
        Ok(match self {
            Self::Gb => ours(&[])?,
            Self::Certified => ours(&["--certify"])?,
            Self::Fractions => ours(&["--route", "fractions"])?,
            Self::Classical => {
                let top = problem.weight.iter().max().map_or(1, |top| top + 1);
                let first = problem.weight.iter().map(|w| top - w).join(",");
                let order = if problem.weight.iter().all_equal() {
                    "dp".into()
                } else {
                    format!("(a({first}),dp)")
                };
                singular(format!(
                    "ring r = 0,({variables}),{order};\nideal I = {polynomials};\nideal G = std(I);"
                ))
            }
            Self::Msolve => (
                command("msolve", &["-g", "2"]),
                format!("{variables}\n0\n{polynomials}\n"),
            ),
            Self::Solve => solve(&["--digits", "50"]),
            Self::Integral => solve(&["--digits", "50", "--integral"]),
            Self::SolvePadic => solve(&["--precision", "30"]),
            Self::Series => solve(&["--precision", "30", "--series"]),
            Self::MsolvePari => (
                command("sh", &["-c", MSOLVE_PARI, &prime]),
                format!("{unknowns}\n0\n{affine}\n"),
            ),
            Self::Lex => ours(&["--order", "lex"])?,
            Self::Padic => ours(&padic)?,
            Self::PadicF5 => ours(&[&padic[..], &["--algorithm", "f5"]].concat())?,
            Self::Optimal => ours(&[&padic[..], &["--tracking", "optimal"]].concat())?,
            Self::MarkwigRen => singular(format!(
                "LIB \"customstd.so\";\nring r = integer,(t,{variables}),(a(0,{}),a(-1,{}),dp);\nideal I = {prime}-t,{polynomials};\nideal G = satstd(I, ideal(t));",
                repeated("1"),
                repeated("0"),
            )),
            Self::Gfan => (
                command("gfan", &["_padic", "--groebnerBasis", "-p", &prime]),
                format!("Q[{variables}]\n{{{polynomials}}}\n(1,{})\n", repeated("0")),
            ),
        })
    }

    pub fn time(self, problem: &Problem, prime: u64, limit: Duration) -> Result<Timing> {
        let once = || {
            let (mut command, script) = self.job(problem, prime)?;
            let mut input = tempfile::NamedTempFile::new()?;
            input.write_all(script.as_bytes())?;
            if matches!(self, Self::Msolve | Self::MsolvePari) {
                command.arg("-f").arg(input.path());
            }
            process::time(command, input.reopen()?, limit, |text| self.size_in(text))
        };
        process::median(once).with_context(|| format!("cannot run {}", self.label()))
    }

    /// The number of elements or of solutions, from the output.
    fn size_in(self, text: &str) -> Option<usize> {
        match self {
            Self::Gfan => Some(text.split_once('{')?.1.split(',').count()),
            Self::Msolve => Some(text.rsplit_once('[')?.1.split(',').count()),
            _ if self.task() == Task::Solutions => {
                let line = text.split_once("# solutions in")?.1.lines().next()?;
                line.rsplit(' ').next()?.parse().ok()
            }
            _ => text
                .split_once("basis of size ")?
                .1
                .split(':')
                .next()?
                .parse()
                .ok(),
        }
    }
}
