//! `timings --geometry`: Gröbner complexes and tropical varieties, beside the peers.

mod ideals;
mod programs;

use std::time::Duration;

use anyhow::Result;
use ideals::{Grassmannian, random_forms};
use itertools::Itertools;
use lab::sweep::Store;
use lab::{Choice, files};
use programs::{Job, Object, PRECISION, Program};

use super::process::{self, Timing};
use crate::tables::{Format, Table, Tables, Title};
use crate::terminal::{Progress, note, print};

/// Each with its number of variables and its degrees, the easier first.
const FORMS: [(Object, usize, &[u32]); 9] = [
    (Object::Complex, 3, &[2, 2, 2]),
    (Object::Complex, 3, &[3, 3, 3]),
    (Object::Complex, 3, &[4, 4, 4]),
    (Object::Complex, 4, &[2, 3]),
    (Object::Variety, 4, &[2, 2]),
    (Object::Variety, 5, &[2, 2]),
    (Object::Variety, 4, &[3, 3]),
    (Object::Variety, 4, &[3, 4]),
    (Object::Variety, 4, &[4, 4]),
];

fn jobs(primes: &[u64]) -> Result<Vec<Job>> {
    let mut jobs = Vec::new();
    for ((object, variables, degrees), &prime) in FORMS.into_iter().cartesian_product(primes) {
        let problem = random_forms(variables, degrees, prime)?;
        jobs.push(Job {
            object,
            problem,
            prime,
            symmetries: Vec::new(),
        });
    }
    let variety = |problem, symmetries| Job {
        object: Object::Variety,
        problem,
        prime: 0,
        symmetries,
    };
    jobs.push(variety(Grassmannian::new(2, 6).problem()?, Vec::new()));
    let planes = Grassmannian::new(3, 6);
    jobs.push(variety(planes.problem()?, planes.symmetries()));
    Ok(jobs)
}

pub fn run(primes: &[u64], limit: f64, store: &Store) -> Result<()> {
    let mut programs = Vec::new();
    for &program in Program::ALL {
        match program.version() {
            Some(version) => programs.push((program, version)),
            None => note(format!("left out, as it is not installed: {program}")),
        }
    }
    let _lock = store.lock()?;
    let progress = Progress::messages();
    let mut results: Vec<(Job, Vec<Timing>)> = Vec::new();
    for job in jobs(primes)? {
        let time = |(column, (program, _)): (usize, &(Program, String))| {
            let is_alike = |other: &Job| (other.object, other.prime) == (job.object, job.prime);
            if results
                .iter()
                .any(|(other, timings)| is_alike(other) && timings[column] == Timing::TimedOut)
            {
                return Ok(Timing::Skipped);
            }
            let name = &job.problem.name;
            progress.bar.set_message(format!(
                "{program} on the {} of {name} at p = {}",
                job.object, job.prime
            ));
            program.time(&job, Duration::from_secs_f64(limit))
        };
        let timings = programs.iter().enumerate().map(time).try_collect()?;
        results.push((job, timings));
    }
    drop(progress);

    let names = programs
        .iter()
        .map(|(program, _)| program.to_string())
        .collect_vec();
    let header = [
        "object", "system", "p", "program", "status", "seconds", "cells",
    ];
    let rows = results.iter().flat_map(|(job, timings)| {
        let key = [
            job.object.to_string(),
            job.problem.name.clone(),
            job.prime.to_string(),
        ];
        let row = move |(name, timing): (&String, &Timing)| {
            [&key[..], std::slice::from_ref(name), &timing.columns()].concat()
        };
        names.iter().zip(timings).map(row)
    });
    files::write_csv(&store.data.join("geometry.csv"), &header, rows)?;
    let versions = programs
        .iter()
        .map(|(program, version)| (program.to_string(), version.as_str()));
    files::write(
        &store.data.join("geometry.toml"),
        process::manifest(limit, versions),
    )?;
    let tables = tables(&results, &names, limit);
    tables.save(&store.plots.join("geometry"))?;
    print(tables.render(Format::Text, &Title::default())?)
}

fn tables(results: &[(Job, Vec<Timing>)], names: &[String], limit: f64) -> Tables {
    let row = |(job, timings): &(Job, Vec<Timing>)| {
        let [_, _, cells] = timings[0].columns();
        let key = [job.problem.name.clone(), job.prime.to_string(), cells];
        key.into_iter()
            .chain(timings.iter().map(|timing| timing.cell(limit)))
            .collect()
    };
    let table = |object: &Object| {
        let header = [&[object.to_string(), "p".into(), "cells".into()], names].concat();
        let own = results.iter().filter(|(job, _)| job.object == *object);
        Table {
            rows: [header].into_iter().chain(own.map(row)).collect(),
            keys: 2,
        }
    };
    let caption = format!(
        "Seconds for the Gröbner complex or the tropical variety of random forms and of Grassmannians, whole process.\n\
         Ours is exact, or padic from {PRECISION} digits, and then a complex has its losses. We and gfan use the symmetry of G(3,6).\n\
         A dash marks what a program cannot do, or was not run on after an easier system passed the limit."
    );
    Tables {
        caption,
        remarks: Vec::new(),
        tables: Object::ALL.iter().map(table).collect(),
    }
}
