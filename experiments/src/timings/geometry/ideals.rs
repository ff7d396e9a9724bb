//! The ideals whose complexes and varieties are timed.

use anyhow::Result;
use itertools::Itertools;
use lab::f5::{Monomial, Rationals, Ring, TermOrder};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::timings::systems::Problem;

/// A change of variables that fixes an ideal: the position of each one's image, and its sign.
pub struct Symmetry {
    pub images: Vec<usize>,
    pub signs: Vec<i8>,
}

/// Dense forms. A coefficient is `k p^e`, with k from 1 to 1000 and e from 0 to 3, so that the valuations vary at any p.
pub fn random_forms(variables: usize, degrees: &[u32], prime: u64) -> Result<Problem> {
    let names = (0..variables).map(|i| format!("x{i}")).collect_vec();
    let ring = Ring::new(Rationals::trivial(), &names, TermOrder::grevlex(variables))?;
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut term = |monomial: Monomial| {
        let factor = rng.random_range(1..=1000u32);
        let power = rng.random_range(0..=3u32);
        format!(
            "{factor}*{}^{power}*{}",
            prime.max(1),
            ring.format_monomial(&monomial)
        )
    };
    let mut forms = degrees
        .iter()
        .map(|&degree| Monomial::all(variables, degree).map(&mut term).join("+"));
    Problem::read(
        &format!("({}) in {variables} variables", degrees.iter().join(",")),
        &format!("Q[{}]\n{{{}}}", names.join(","), forms.join(",")),
    )
}

/// The Plücker coordinates of G(k, n).
pub struct Grassmannian {
    k: usize,
    n: usize,
    subsets: Vec<Vec<usize>>,
}

impl Grassmannian {
    pub fn new(k: usize, n: usize) -> Self {
        Self {
            k,
            n,
            subsets: (0..n).combinations(k).collect(),
        }
    }

    /// The minor of some columns, as a coordinate and a sign; `None` if a column repeats.
    fn minor(&self, columns: &[usize]) -> Option<(usize, i8)> {
        let sorted = columns.iter().copied().sorted().collect_vec();
        let inversions = columns
            .iter()
            .tuple_combinations()
            .filter(|(a, b)| a > b)
            .count();
        let sign = if inversions % 2 == 0 { 1 } else { -1 };
        Some((self.subsets.binary_search(&sorted).ok()?, sign))
    }

    /// The Plücker relations, each once.
    pub fn problem(&self) -> Result<Problem> {
        let relation = |(short, long): (Vec<usize>, Vec<usize>)| {
            let term = |i: usize| {
                let (first, sign) = self.minor(&[&short[..], &long[i..=i]].concat())?;
                let (second, _) = self.minor(&[&long[..i], &long[i + 1..]].concat())?;
                Some((
                    first.min(second),
                    first.max(second),
                    sign * (-1i8).pow(i as u32),
                ))
            };
            let terms = (0..long.len()).filter_map(term).sorted().collect_vec();
            let text =
                |(a, b, sign): &(usize, usize, i8)| format!("({})*x{a}*x{b}", sign * terms[0].2);
            // Two terms cancel.
            (terms.len() > 2).then(|| terms.iter().map(text).join("+"))
        };
        let subsets = |size: usize| (0..self.n).combinations(size);
        let pairs = subsets(self.k - 1).cartesian_product(subsets(self.k + 1));
        let relations = pairs.filter_map(relation).unique().join(",");
        let names = (0..self.subsets.len()).map(|i| format!("x{i}")).join(",");
        Problem::read(
            &format!("G({},{})", self.k, self.n),
            &format!("Q[{names}]\n{{{relations}}}"),
        )
    }

    /// A transposition and a cycle of the columns, which generate all their permutations.
    pub fn symmetries(&self) -> Vec<Symmetry> {
        let transposition = [1, 0].into_iter().chain(2..self.n).collect_vec();
        let cycle = (1..self.n).chain([0]).collect_vec();
        let symmetry = |permutation: Vec<usize>| {
            let image = |subset: &Vec<usize>| {
                self.minor(&subset.iter().map(|&i| permutation[i]).collect_vec())
            };
            let (images, signs) = self.subsets.iter().filter_map(image).unzip();
            Symmetry { images, signs }
        };
        [transposition, cycle].map(symmetry).into()
    }
}

#[cfg(test)]
mod tests {
    use lab::f5::{Options, Status};

    use super::*;

    /// Its tropical variety is the Petersen graph (Speyer and Sturmfels, 2004).
    #[test]
    fn the_lines_of_four_space_have_their_known_variety() {
        let lines = Grassmannian::new(2, 5);
        let problem = lines.problem().unwrap();
        let ring = Ring::new(
            Rationals::trivial(),
            problem.variables,
            TermOrder::grevlex(10),
        )
        .unwrap();
        let symmetries = lines
            .symmetries()
            .into_iter()
            .map(|own| own.images)
            .collect_vec();
        let system = ring.parse(&problem.polynomials).unwrap();
        let variety = ring
            .tropical_variety(&system, &symmetries, &Options::default())
            .unwrap();
        assert_eq!((variety.status(), variety.degree()), (Status::Certified, 5));
        assert_eq!(variety.faces().f_vector(), [1, 10, 15]);
    }
}
