//! The flags that say how to read a system, which the commands on one system share.

use std::path::PathBuf;

use anyhow::{Context, Result};
use lab::Field;
use lab::f5::parse_variables;
use lab::f5::rug::Integer;
use lab::files::read_text;
use lab::gb::{InputFormat, Request};

use crate::flags::{choice, set_threads};

#[derive(clap::Args)]
pub struct SystemFlags {
    /// A list of polynomials, or a script or file of another system; - reads standard input
    pub file: PathBuf,
    /// By whose rules to read the file [default: decided from the whole file]
    #[arg(long, value_name = "FORMAT", value_parser = choice::<InputFormat>())]
    input_format: Option<InputFormat>,
    /// The variables, greatest first [default: those of the file]
    #[arg(long, value_name = "x,y,z")]
    vars: Option<String>,
    /// The field of the coefficients [default: that of the file, or Q]
    #[arg(long, value_parser = choice::<Field>())]
    field: Option<Field>,
    /// The prime [default: that of the file, or 2]
    #[arg(long, allow_hyphen_values = true)]
    p: Option<Integer>,
    /// Compute in this extension of Q_p, such as 'a^2 + a + 1' or 'a^2 - 2'; a tower is 'a^2 + a + 1, b^2 - 2'. Precisions
    /// and weights then count powers of its uniformizer
    #[arg(long, value_name = "POLYNOMIAL", allow_hyphen_values = true)]
    extension: Option<String>,
    /// Each coefficient without an O(..) of its own is known to O(p^N) or O(t^N)
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(i64).range(1..=100_000))]
    precision: Option<i64>,
    /// The name of the parameter of Laurent series [default: t]
    #[arg(long, value_name = "NAME")]
    parameter: Option<String>,
    /// Print the ring and the system as they were understood, and stop
    #[arg(long)]
    pub show_input: bool,
    /// Worker threads [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<String>,
}

impl SystemFlags {
    pub fn request(self, memory_limit: u64) -> Result<Request> {
        set_threads(self.threads.as_deref())?;
        let mut request = Request::new(read_text(&self.file)?);
        let is_piped = self.file.as_os_str() == "-";
        request.source = if is_piped {
            "standard input".into()
        } else {
            self.file.display().to_string()
        };
        request.vars = self
            .vars
            .as_deref()
            .map(parse_variables)
            .transpose()
            .context("--vars")?;
        request.input_format = self.input_format;
        request.field = self.field;
        request.p = self.p;
        request.extension = self.extension;
        request.precision = self.precision;
        request.parameter = self.parameter;
        request.memory_limit = Some(memory_limit);
        Ok(request)
    }
}
