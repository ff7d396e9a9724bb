//! Solutions as text, as JSON and for Sage.

use itertools::Itertools;
use serde_json::json;

use super::{Format, sage};
use crate::Result;
use crate::error::{bail, ensure};
use crate::gb::answer::extension_name;
use crate::gb::{Coordinate, Solution, Solved};

impl Solved {
    /// The result as text, JSON or a Sage script, without a final newline.
    pub fn render(&self, format: Format) -> Result<String> {
        Ok(match format {
            Format::Text => self.text(),
            Format::Json => self.json(),
            Format::Sage => self.sage()?,
            _ => bail!("solutions are written as text, json or sage, not --format {format}"),
        })
    }

    fn field(&self) -> String {
        if let Some(field) = &self.extension {
            return field.to_string();
        }
        match &self.parameter {
            None => format!("Q_{}", self.prime),
            Some(t) => format!("F_{}(({t}))", self.prime),
        }
    }

    /// Where the solutions were sought.
    fn domain(&self) -> String {
        match &self.parameter {
            _ if !self.is_integral => self.field(),
            None => self.field().replacen('Q', "Z", 1),
            Some(t) => format!("F_{}[[{t}]]", self.prime),
        }
    }

    /// Each list of balls that are left open, with its name and its meaning.
    fn open_lists(&self) -> [(&str, &str, &[Vec<Coordinate>]); 2] {
        [
            (
                "undecided",
                "balls that may hold any number of further solutions",
                &self.undecided,
            ),
            (
                "candidates",
                "balls that no equation excludes, and that need not hold a solution",
                &self.candidates,
            ),
        ]
    }

    fn header(&self) -> String {
        let mut lines = vec![
            format!("variables: {}", self.variables.join(", ")),
            format!("status: {} ({})", self.status, self.notes[0]),
        ];
        if let Some(field) = &self.extension {
            lines.insert(1, format!("field: {}", extension_name(field)));
        }
        let notes = self.notes[1..].iter();
        lines.extend(notes.map(|note| format!("note: {}", note.replace('\n', " "))));
        lines.extend(self.is_counted.then(|| format!("degree: {}", self.degree)));
        lines.iter().map(|line| format!("# {line}\n")).join("")
    }

    fn text(&self) -> String {
        let tuple =
            |point: &[Coordinate]| format!("({})", point.iter().map(|c| &c.text).join(", "));
        let solution = |solution: &Solution| {
            let remark = match (solution.multiplicity, solution.precision_is_optimal) {
                (count, _) if solution.is_cluster => format!("  # a ball of {count} solutions"),
                (1, Some(false)) => "  # the precision is not proved to be the best".into(),
                (1, _) => String::new(),
                (count, _) => format!("  # multiplicity {count}"),
            };
            tuple(&solution.coordinates) + &remark
        };
        let (clusters, solutions): (Vec<_>, Vec<_>) =
            self.solutions.iter().partition(|s| s.is_cluster);
        let has_open_balls = self
            .open_lists()
            .iter()
            .any(|(_, _, balls)| !balls.is_empty());
        let is_open = has_open_balls || !clusters.is_empty() || self.far.is_some();
        let more = match is_open {
            true if self.status == "conditional" => ", and perhaps more",
            true => " proved, and perhaps more",
            false => "",
        };
        let mut lines = vec![format!(
            "# solutions in {}: {}{more}",
            self.domain(),
            solutions.len()
        )];
        lines.extend(solutions.into_iter().map(solution));
        if !clusters.is_empty() {
            lines.push(format!(
                "# clusters (balls of solutions over the algebraic closure, which need not hold one in {}): {}",
                self.domain(),
                clusters.len()
            ));
            lines.extend(clusters.into_iter().map(solution));
        }
        for (name, meaning, balls) in self.open_lists() {
            lines.extend(
                (!balls.is_empty()).then(|| format!("# {name} ({meaning}): {}", balls.len())),
            );
            lines.extend(balls.iter().map(|ball| tuple(ball)));
        }
        if self.is_counted {
            let none = if self.degree == 0 { " none" } else { "" };
            lines.push(format!(
                "# valuations over the algebraic closure, with their multiplicities:{none}"
            ));
            let valuations = self.valuations.iter();
            lines.extend(
                valuations.map(|v| format!("({}): {}", v.point.iter().join(", "), v.multiplicity)),
            );
        }
        self.header() + &lines.join("\n")
    }

    fn json(&self) -> String {
        let valuation = |v: &f5::TropicalPoint| {
            let point = v.point.iter().map(ToString::to_string).collect_vec();
            json!({"point": point, "multiplicity": v.multiplicity})
        };
        let mut object = json!({"variables": self.variables, "status": self.status});
        if self.is_counted {
            object["degree"] = self.degree.into();
        }
        object["solutions"] = json!(self.solutions);
        for (name, _, balls) in self.open_lists() {
            if self.is_integral || !balls.is_empty() {
                object[name] = balls
                    .iter()
                    .map(|ball| json!({"coordinates": ball}))
                    .collect();
            }
        }
        if let Some(far) = self.far {
            object["not_searched_from_valuation"] = far.into();
        }
        if self.is_counted {
            object["valuations"] = self.valuations.iter().map(valuation).collect();
        }
        object["field"] = self.field().into();
        object["notes"] = json!(self.notes);
        object.to_string()
    }

    fn sage(&self) -> Result<String> {
        let solutions = self.solutions.iter().map(|solution| &solution.coordinates);
        let coordinates = solutions
            .chain(&self.undecided)
            .chain(&self.candidates)
            .flatten();
        // A denominator has fewer factors p than four times its length.
        let e = self
            .extension
            .as_ref()
            .map_or(1, |field| field.ramification_index().into());
        let needed = |c: &Coordinate| {
            let below = c
                .digits
                .iter()
                .map(|(_, c)| c.denom())
                .filter(|below| **below != 1)
                .max();
            Some(c.precision? + below.map_or(0, |below| 4 * e * below.to_string().len() as i64))
        };
        let digits = coordinates.filter_map(needed).fold(20, i64::max);
        // No generator may be hidden by these two names.
        let generators = self
            .extension
            .as_ref()
            .map(|field| field.names())
            .unwrap_or_default();
        ensure!(
            generators.iter().all(|name| name.is_ascii()
                && !["K", "R"].contains(name)
                && !sage::is_reserved(name)),
            "{} cannot name generators in this script; rename them in --extension",
            generators.join(" and ")
        );
        let field = match (&self.extension, &self.parameter) {
            (Some(field), _) => sage::extension(field, digits, "K", "R"),
            (_, None) => format!("K = Qp({}, {digits})", self.prime),
            (_, Some(t)) => format!("K.<{t}> = LaurentSeriesRing(GF({}))", self.prime),
        };
        let number = |c: &Coordinate| match c.precision.filter(|_| self.parameter.is_none()) {
            Some(precision) => format!("K({}, {precision})", c.value),
            None => format!("K({})", c.text),
        };
        let solution = |s: &Solution| {
            format!(
                "\n  ([{}], {}),{}",
                s.coordinates.iter().map(number).join(", "),
                s.multiplicity,
                if s.is_cluster {
                    "  # a cluster, which need not hold a solution in K"
                } else {
                    ""
                }
            )
        };
        let slope = |slope: &f5::Slope| match slope {
            f5::Slope::Exactly(value) => value.to_string(),
            f5::Slope::AtLeast(bound) => format!("({bound}, Infinity)"),
            f5::Slope::Infinite => "Infinity".into(),
        };
        let valuations = self.valuations.iter().map(|v| {
            format!(
                "\n  ([{}], {}),",
                v.point.iter().map(slope).join(", "),
                v.multiplicity
            )
        });
        let mut script = format!(
            "{}# Each entry has its multiplicity; a valuation that is only bounded is a pair.\n{field}\nsolutions = [{}\n]",
            self.header(),
            self.solutions.iter().map(solution).join(""),
        );
        for (name, meaning, balls) in self.open_lists() {
            if self.is_integral || !balls.is_empty() {
                let ball = |ball: &Vec<Coordinate>| {
                    format!("\n  [{}],", ball.iter().map(number).join(", "))
                };
                script += &format!(
                    "\n# These are {meaning}.\n{name} = [{}\n]",
                    balls.iter().map(ball).join("")
                );
            }
        }
        if self.is_counted {
            script += &format!("\nvaluations = [{}\n]", valuations.format(""));
        }
        Ok(script)
    }
}
