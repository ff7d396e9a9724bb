//! Sparse systems: the classical basis beside the peers, and the tropical one.

use std::time::Duration;

use anyhow::Result;
use itertools::{Itertools, iproduct};

use super::methods::Method;
use super::process::Timing;
use super::systems::Problem;
use crate::tables::{Table, Tables};
use crate::terminal::Progress;

pub struct Comparison {
    problems: Vec<Problem>,
    /// Each method with its prime.
    columns: Vec<(Method, u64)>,
    /// By problem, then column.
    timings: Vec<Vec<Timing>>,
    limit: f64,
}

impl Comparison {
    pub fn new(
        problems: Vec<Problem>,
        methods: &[Method],
        primes: &[u64],
        limit: f64,
        progress: &Progress,
    ) -> Result<Self> {
        let classical = [Method::Gb, Method::Classical, Method::Msolve].map(|method| (method, 0));
        let columns = classical
            .into_iter()
            .chain(primes.iter().map(|&prime| (Method::Gb, prime)));
        let columns = columns
            .filter(|(method, _)| methods.contains(method))
            .collect_vec();
        let time = |problem: &Problem, (method, prime): (Method, u64)| {
            progress.bar.set_message(format!(
                "{} on {} at p = {prime}",
                method.label(),
                problem.name
            ));
            if method == Method::Msolve && !problem.weight.iter().all_equal() {
                return Ok(Timing::Skipped);
            }
            method.time(problem, prime, Duration::from_secs_f64(limit))
        };
        let row = |problem| {
            columns
                .iter()
                .map(|&column| time(problem, column))
                .collect()
        };
        Ok(Self {
            timings: problems.iter().map(row).collect::<Result<_>>()?,
            problems,
            columns,
            limit,
        })
    }

    pub fn is_empty(&self) -> bool {
        self.problems.is_empty() || self.columns.is_empty()
    }

    /// The system, the prime, the method, and the columns of its timing.
    pub fn rows(&self) -> impl Iterator<Item = Vec<String>> {
        iproduct!(0..self.problems.len(), self.columns.iter().enumerate()).map(
            |(i, (j, (method, prime)))| {
                let key = [
                    self.problems[i].name.clone(),
                    prime.to_string(),
                    method.to_string(),
                ];
                key.into_iter()
                    .chain(self.timings[i][j].columns())
                    .collect()
            },
        )
    }

    pub fn tables(&self) -> Tables {
        let name = |&(method, prime): &(Method, u64)| match method {
            Method::Gb => format!("gb, p = {prime}"),
            Method::Classical => "Singular".into(),
            _ => method.to_string(),
        };
        let mut rows = vec![
            ["system".into()]
                .into_iter()
                .chain(self.columns.iter().map(name))
                .collect_vec(),
        ];
        for (problem, timings) in self.problems.iter().zip(&self.timings) {
            rows.push(
                [problem.name.clone()]
                    .into_iter()
                    .chain(timings.iter().map(|timing| timing.cell(self.limit)))
                    .collect(),
            );
        }
        let mut caption = "Seconds for the basis of a sparse system over Q, whole process. Singular and msolve compute that of p = 0;\n\
                           msolve has no weights, and a dash marks the systems that do.".to_owned();
        if self
            .columns
            .starts_with(&[(Method::Gb, 0), (Method::Classical, 0)])
        {
            let logs = self
                .timings
                .iter()
                .filter_map(|row| Some((row[0].seconds()? / row[1].seconds()?).ln()))
                .collect_vec();
            if !logs.is_empty() {
                let mean = (logs.iter().sum::<f64>() / logs.len() as f64).exp();
                caption += &format!(
                    "\nOn the {} that both finish, gb at p = 0 takes {mean:.2} times as long as Singular, by the geometric mean.",
                    logs.len()
                );
            }
        }
        Tables {
            caption,
            remarks: Vec::new(),
            tables: vec![Table { rows, keys: 1 }],
        }
    }
}
