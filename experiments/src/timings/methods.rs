//! The programs that are timed, each as a whole process.

use std::io::{Read, Seek, Write};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::Result;
use itertools::Itertools;
use lab::choice;
use wait_timeout::ChildExt;

use super::systems::System;

choice!(Method {
    /// `gb` as it runs by default
    Gb = "gb",
    /// `gb --certify`
    Certified = "gb-certify",
    /// The paper's F5 in plain fractions
    Fractions = "f5-fractions",
    /// Singular's classical grevlex basis over Q, an easier job
    Classical = "singular-std",
    /// Markwig and Ren's method in Singular
    MarkwigRen = "markwig-ren",
    /// `gfan _padic`
    Gfan = "gfan",
});

#[derive(Clone, Copy, PartialEq)]
pub enum Timing {
    Finished {
        seconds: f64,
        basis_size: usize,
    },
    TimedOut,
    /// A smaller system of the family already passed the limit.
    Skipped,
    Failed,
}

impl Method {
    pub fn label(self) -> &'static str {
        match self {
            Self::Gb => "gb",
            Self::Certified => "gb, certified",
            Self::Fractions => "F5 in fractions",
            Self::Classical => "Singular, classical std",
            Self::MarkwigRen => "Singular, Markwig-Ren",
            Self::Gfan => "gfan",
        }
    }

    /// The first line that the program prints of its version, or `None` if it is not installed.
    pub fn version(self) -> Option<String> {
        let (program, argument) = match self {
            Self::Classical | Self::MarkwigRen => ("Singular", "--dump-versiontuple"),
            Self::Gfan => ("gfan", "_version"),
            _ => return Some(env!("CARGO_PKG_VERSION").into()),
        };
        let output = Command::new(program).arg(argument).stdin(Stdio::null()).output().ok()?;
        let text = String::from_utf8_lossy(&output.stdout);
        Some(
            text.lines()
                .find(|line| line.contains(|c: char| c.is_ascii_digit()))
                .unwrap_or("unknown")
                .trim()
                .to_owned(),
        )
    }

    /// The command and its standard input, for the weight zero.
    fn job(self, system: System, prime: u64) -> Result<(Command, String)> {
        let (variables, polynomials, prime) = (system.variables(), system.polynomials(), prime.to_string());
        let command = |program: &std::ffi::OsStr, arguments: &[&str]| {
            let mut command = Command::new(program);
            command.args(arguments);
            command
        };
        let ours = |flags: &[&str]| -> Result<_> {
            let arguments = [&["gb", "-", "--vars", &variables, "--p", &prime], flags].concat();
            Ok((command(std::env::current_exe()?.as_os_str(), &arguments), polynomials.clone()))
        };
        let singular = |script: String| {
            (
                command("Singular".as_ref(), &["-q", "--no-rc"]),
                script + "\nprint(\"basis of size \" + string(size(G)) + \":\");\nquit;\n",
            )
        };
        let repeated = |entry: &str| (0..=system.size).map(|_| entry).join(",");
        Ok(match self {
            Self::Gb => ours(&[])?,
            Self::Certified => ours(&["--certify"])?,
            Self::Fractions => ours(&["--route", "fractions"])?,
            Self::Classical => {
                singular(format!("ring r = 0,({variables}),dp;\nideal I = {polynomials};\nideal G = std(I);"))
            }
            Self::MarkwigRen => singular(format!(
                "LIB \"customstd.so\";\nring r = integer,(t,{variables}),(a(0,{}),a(-1,{}),dp);\nideal I = {prime}-t,{polynomials};\nideal G = satstd(I, ideal(t));",
                repeated("1"),
                repeated("0"),
            )),
            Self::Gfan => (
                command("gfan".as_ref(), &["_padic", "--groebnerBasis", "-p", &prime]),
                format!("Q[{variables}]\n{{{polynomials}}}\n(1,{})\n", repeated("0")),
            ),
        })
    }

    /// Runs once, and kills the process at the limit.
    pub fn time(self, system: System, prime: u64, limit: Duration) -> Result<Timing> {
        let (mut command, script) = self.job(system, prime)?;
        let (mut input, mut output) = (tempfile::tempfile()?, tempfile::tempfile()?);
        input.write_all(script.as_bytes())?;
        input.rewind()?;
        let start = Instant::now();
        let mut child = command.stdin(input).stdout(output.try_clone()?).stderr(Stdio::null()).spawn()?;
        let Some(status) = child.wait_timeout(limit)? else {
            child.kill()?;
            child.wait()?;
            return Ok(Timing::TimedOut);
        };
        let (seconds, mut text) = (start.elapsed().as_secs_f64(), String::new());
        output.rewind()?;
        output.read_to_string(&mut text)?;
        let basis_size = if self == Self::Gfan {
            text.split_once('{').map(|(_, list)| list.split(',').count())
        } else {
            text.split_once("basis of size ").and_then(|(_, rest)| rest.split(':').next()?.parse().ok())
        };
        // Singular reports an error with a question mark, and carries on.
        Ok(basis_size
            .filter(|_| status.success() && !text.contains(" ? "))
            .map_or(Timing::Failed, |basis_size| Timing::Finished { seconds, basis_size }))
    }
}
