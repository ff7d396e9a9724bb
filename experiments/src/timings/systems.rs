//! The benchmark systems, homogenized by their last variable.

use anyhow::{Context, Result, ensure};
use itertools::Itertools;
use lab::choice;
use lab::f5::rug::{Integer, Rational};
use lab::f5::{Polynomial, Rationals, Ring, SystemText, TermOrder};

choice!(Family {
    Katsura = "Katsura",
    Cyclic = "Cyclic",
});

/// A system as the timed programs read it.
pub struct Problem {
    pub name: String,
    pub variables: Vec<String>,
    /// Between commas, with integer coefficients.
    pub polynomials: String,
    /// In the min convention.
    pub weight: Vec<i64>,
}

impl Problem {
    /// A homogeneous system over Q in any of `gb`'s formats. Its weight, if it has one, must be whole.
    pub fn read(name: &str, text: &str) -> Result<Self> {
        let text = SystemText::new(text)?;
        let names = text.variables(&Rationals::trivial())?;
        let count = names.len();
        let polynomials = text.read(&Ring::new(
            Rationals::trivial(),
            names,
            TermOrder::grevlex(count),
        )?)?;
        ensure!(
            polynomials.iter().all(Polynomial::is_homogeneous),
            "the system is not homogeneous"
        );
        // In gfan no name may be the start of another.
        let width = count.saturating_sub(1).to_string().len();
        let variables: Vec<String> = (0..count).map(|i| format!("x{i:0width$}")).collect();
        let ring = Ring::new(Rationals::trivial(), &variables, TermOrder::grevlex(count))?;
        let integral = |f: &Polynomial<Rational>| {
            let scale = f
                .terms()
                .iter()
                .fold(Integer::from(1), |scale, (_, c)| scale.lcm(c.denom()));
            Ok(ring.format(
                &ring.polynomial(
                    f.terms()
                        .iter()
                        .map(|(m, c)| (m.clone(), c.clone() * &scale)),
                )?,
            ))
        };
        let polynomials = polynomials
            .iter()
            .map(integral)
            .collect::<Result<Vec<_>>>()?
            .join(",\n")
            .replace(' ', "");
        let weight = match text.header() {
            Some(header) => {
                let whole =
                    |w: &Rational| w.numer().to_i32().filter(|_| w.is_integer()).map(i64::from);
                let signed = header
                    .weight
                    .iter()
                    .map(|w| Some(if header.is_max { -whole(w)? } else { whole(w)? }));
                signed
                    .collect::<Option<_>>()
                    .context("the peers need a weight of small integers")?
            }
            None => vec![0; count],
        };
        Ok(Self {
            name: name.into(),
            variables,
            polynomials,
            weight,
        })
    }

    /// The sparse systems that are timed by default.
    pub fn sparse() -> Result<Vec<Self>> {
        let eco = |n: i64| {
            let sum = |k: i64| (1..n - k).map(|i| format!("+x{i}*x{}", i + k)).join("");
            let polynomials = (1..n).map(|k| format!("(x{k}*x0{})*x{n}-{k}*x0^3", sum(k)));
            let variables = (1..=n).chain([0]).map(|i| format!("x{i}")).join(",");
            let linear = (0..n).map(|i| format!("x{i}")).join("+");
            Self::read(
                &format!("eco-{n}"),
                &format!(
                    "Q[{variables}]\n{{{}}}",
                    polynomials.chain([linear]).join(",")
                ),
            )
        };
        Ok(vec![
            Self::read(
                "three-sparse-forms",
                include_str!("sparse/three-sparse-forms.txt"),
            )?,
            Self::read(
                "grassmannian-3-7",
                include_str!("sparse/grassmannian-3-7.txt"),
            )?,
            eco(8)?,
            eco(9)?,
        ])
    }
}

/// The system of a family in `size` unknowns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct System {
    pub family: Family,
    pub size: i64,
}

impl System {
    pub fn problem(self) -> Problem {
        let variables = (0..=self.size).map(|i| format!("x{i}")).collect_vec();
        let name = format!("{} {}", self.family, self.size);
        Problem {
            name,
            weight: vec![0; variables.len()],
            variables,
            polynomials: self.polynomials(),
        }
    }

    /// The polynomials between commas, in a form that all the timed programs read.
    fn polynomials(self) -> String {
        let n = self.size;
        let polynomials = match self.family {
            Family::Katsura => {
                let linear = format!("x0+{}-x{n}", (1..n).map(|i| format!("2*x{i}")).join("+"));
                let quadric = |m: i64| {
                    let products = (1 - n..n)
                        .filter(|l| (m - l).abs() < n)
                        .map(|l| (l.abs().min((m - l).abs()), l.abs().max((m - l).abs())));
                    format!(
                        "{}-x{m}*x{n}",
                        products
                            .sorted()
                            .dedup_with_count()
                            // msolve does not read `x*x` as a square.
                            .map(|(count, (i, j))| if i == j {
                                format!("{count}*x{i}^2")
                            } else {
                                format!("{count}*x{i}*x{j}")
                            })
                            .join("+")
                    )
                };
                [linear]
                    .into_iter()
                    .chain((0..n - 1).map(quadric))
                    .collect_vec()
            }
            Family::Cyclic => {
                let product = |start: i64, length: i64| {
                    (0..length)
                        .map(|j| format!("x{}", (start + j) % n))
                        .join("*")
                };
                let sums =
                    (1..n).map(|length| (0..n).map(|start| product(start, length)).join("+"));
                sums.chain([format!("{}-x{n}^{n}", product(0, n))])
                    .collect()
            }
        };
        polynomials.join(",\n")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_systems_are_the_standard_ones() {
        for (family, size, expected) in [
            (
                Family::Katsura,
                3,
                "x0 + 2*x1 + 2*x2 - x3, x0^2 + 2*x1^2 + 2*x2^2 - x0*x3, 2*x0*x1 + 2*x1*x2 - x1*x3",
            ),
            (
                Family::Cyclic,
                3,
                "x0 + x1 + x2, x0*x1 + x1*x2 + x2*x0, x0*x1*x2 - x3^3",
            ),
        ] {
            let system = System { family, size };
            let ring = Ring::new(
                Rationals::trivial(),
                system.problem().variables,
                TermOrder::grevlex(4),
            )
            .unwrap();
            assert_eq!(
                ring.parse(&system.polynomials()).unwrap(),
                ring.parse(expected).unwrap()
            );
        }
    }
}
