//! Timing a whole process.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{Read, Seek};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::Result;
use itertools::Itertools;
use wait_timeout::ChildExt;

/// A cell faster than this is run three times.
const REPEAT_BELOW_SECONDS: f64 = 10.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Timing {
    Finished {
        seconds: f64,
        /// That of the answer, such as the elements of a basis.
        size: usize,
    },
    TimedOut,
    /// A smaller system of the family already passed the limit.
    Skipped,
    Failed,
}

impl Timing {
    pub fn seconds(self) -> Option<f64> {
        if let Self::Finished { seconds, .. } = self {
            Some(seconds)
        } else {
            None
        }
    }

    /// The columns `status`, `seconds` and the size.
    pub fn columns(self) -> [String; 3] {
        match self {
            Self::Finished { seconds, size } => {
                ["finished".into(), format!("{seconds:.4}"), size.to_string()]
            }
            Self::TimedOut => ["timed-out", "", ""].map(Into::into),
            Self::Skipped => ["skipped", "", ""].map(Into::into),
            Self::Failed => ["failed", "", ""].map(Into::into),
        }
    }

    pub fn cell(self, limit: f64) -> String {
        match self {
            Self::Finished {
                seconds: seconds @ ..0.1,
                ..
            } => format!("{seconds:.3}"),
            Self::Finished {
                seconds: seconds @ ..10.0,
                ..
            } => format!("{seconds:.2}"),
            Self::Finished { seconds, .. } => format!("{seconds:.1}"),
            Self::TimedOut => format!(">{limit}"),
            Self::Skipped => "-".into(),
            Self::Failed => "error".into(),
        }
    }
}

pub fn command(program: impl AsRef<OsStr>, arguments: &[&str]) -> Command {
    let mut command = Command::new(program);
    command.args(arguments);
    command
}

pub fn this_program() -> Result<PathBuf> {
    let given = crate::program::PROGRAM.get().cloned();
    Ok(given.map_or_else(std::env::current_exe, Ok)?)
}

/// Singular, reading a script from its standard input.
pub fn singular() -> Command {
    command("Singular", &["-q", "--no-rc"])
}

/// The median of three runs, or one run if that is slow.
pub fn median(once: impl Fn() -> Result<Timing>) -> Result<Timing> {
    let first = once()?;
    if first
        .seconds()
        .is_none_or(|seconds| seconds >= REPEAT_BELOW_SECONDS)
    {
        return Ok(first);
    }
    let mut runs = [first, once()?, once()?];
    let seconds = |timing: &Timing| timing.seconds().unwrap_or(f64::INFINITY);
    runs.sort_by(|a, b| seconds(a).total_cmp(&seconds(b)));
    Ok(runs[1])
}

/// Kills the process at the limit. It has failed unless the size of its answer is found in its output.
pub fn time(
    mut command: Command,
    input: File,
    limit: Duration,
    size_in: impl Fn(&str) -> Option<usize>,
) -> Result<Timing> {
    let mut output = tempfile::tempfile()?;
    let start = Instant::now();
    let mut child = command
        .stdin(input)
        .stdout(output.try_clone()?)
        .stderr(Stdio::null())
        .spawn()?;
    let Some(status) = child.wait_timeout(limit)? else {
        child.kill()?;
        child.wait()?;
        return Ok(Timing::TimedOut);
    };
    let seconds = start.elapsed().as_secs_f64();
    let mut text = String::new();
    output.rewind()?;
    output.read_to_string(&mut text)?;
    // Singular reports an error with a question mark, and carries on.
    let size = size_in(&text).filter(|_| status.success() && !text.contains(" ? "));
    Ok(size.map_or(Timing::Failed, |size| Timing::Finished { seconds, size }))
}

/// The machine, the limit and the version of each program, as TOML.
pub fn manifest<'a>(limit: f64, versions: impl Iterator<Item = (String, &'a str)>) -> String {
    let cpu = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let cpu = cpu
        .lines()
        .find_map(|line| line.strip_prefix("model name")?.split_once(": "))
        .map_or("unknown", |(_, name)| name);
    let cores = rayon::current_num_threads();
    let versions = versions
        .map(|(name, version)| format!("{name} = {}\n", toml::Value::from(version)))
        .join("");
    format!(
        "format_version = 1\ntime_limit = {limit}\nprocessor = {}\ncores = {cores}\n\n[versions]\n{versions}",
        toml::Value::from(cpu)
    )
}
