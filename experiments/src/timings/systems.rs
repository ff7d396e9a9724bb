//! The benchmark systems, homogenized by their last variable.

use itertools::Itertools;
use lab::choice;

choice!(Family {
    Katsura = "Katsura",
    Cyclic = "Cyclic",
});

/// The system of a family in `size` unknowns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct System {
    pub family: Family,
    pub size: i64,
}

impl System {
    pub fn variables(self) -> String {
        (0..=self.size).map(|i| format!("x{i}")).join(",")
    }

    /// The polynomials between commas, in a form that all the timed programs read.
    pub fn polynomials(self) -> String {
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
                            .map(|(count, (i, j))| format!("{count}*x{i}*x{j}"))
                            .join("+")
                    )
                };
                [linear].into_iter().chain((0..n - 1).map(quadric)).collect_vec()
            }
            Family::Cyclic => {
                let product = |start: i64, length: i64| (0..length).map(|j| format!("x{}", (start + j) % n)).join("*");
                let sums = (1..n).map(|length| (0..n).map(|start| product(start, length)).join("+"));
                sums.chain([format!("{}-x{n}^{n}", product(0, n))]).collect()
            }
        };
        polynomials.join(",\n")
    }
}

#[cfg(test)]
mod tests {
    use lab::f5::{Rationals, Ring, TermOrder};

    use super::*;

    #[test]
    fn the_systems_are_the_standard_ones() {
        for (family, size, expected) in [
            (Family::Katsura, 3, "x0 + 2*x1 + 2*x2 - x3, x0^2 + 2*x1^2 + 2*x2^2 - x0*x3, 2*x0*x1 + 2*x1*x2 - x1*x3"),
            (Family::Cyclic, 3, "x0 + x1 + x2, x0*x1 + x1*x2 + x2*x0, x0*x1*x2 - x3^3"),
        ] {
            let system = System { family, size };
            let ring = Ring::new(Rationals::trivial(), system.variables().split(','), TermOrder::grevlex(4)).unwrap();
            assert_eq!(ring.parse(&system.polynomials()).unwrap(), ring.parse(expected).unwrap());
        }
    }
}
