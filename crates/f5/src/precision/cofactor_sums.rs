//! The evaluation of the derivatives `Σ w_k b_ki x^u`, which [`cofactors`](super::cofactors) explains.

use crate::field::{InWords, WordFields};
use crate::linear::{self, FirstOrder, Matrix};
use crate::quotient::FiniteAlgebra;
use crate::{InexactField, Monomial, Options, Result, Valuation, ValuedField, WordQp};

/// A cut to more digits than fit in so many words stays in its own field.
pub(super) const MOST_WORDS: i64 = 4;

/// A class for each variable.
pub(super) type Row<E> = Vec<Vec<E>>;

/// The derivatives of all elements, as sums `Σ w_k b_ki x^u`.
pub(super) struct Sums<F: ValuedField> {
    pub algebra: FiniteAlgebra<F>,
    /// The gradient of each generator.
    pub jacobian: Vec<Row<F::Element>>,
    /// The `r_k`.
    pub rows: Vec<Row<F::Element>>,
    /// Each takes a class to the coordinates of its product with some `w`. The first is for `w = 1`.
    pub products: Vec<Matrix<F::Element>>,
    /// Those of each element.
    pub summands: Vec<Vec<Summand>>,
}

/// One `w_k r_k`, by positions in [`Sums`].
#[derive(Clone, Copy)]
pub(super) struct Summand {
    pub row: usize,
    pub product: usize,
}

/// A monomial of a generator whose coefficient is inexact, with the precision of that.
pub(super) type Direction<'a> = (&'a Monomial, i64);

/// For each element, the first order of its coefficient on each standard monomial.
pub(super) type Changes = Vec<Vec<FirstOrder>>;

impl<F: ValuedField> Sums<F> {
    /// The same sums, with every number taken to a ball around it in another field.
    fn map<G: ValuedField>(
        &self,
        field: &G,
        convert: impl Fn(&F::Element) -> G::Element + Copy,
    ) -> Sums<G> {
        let class = |class: &Vec<F::Element>| class.iter().map(convert).collect();
        let row = |row: &Row<F::Element>| row.iter().map(class).collect();
        let matrix = |matrix: &Matrix<F::Element>| matrix.map(convert);
        Sums {
            algebra: FiniteAlgebra {
                field: field.clone(),
                monomials: self.algebra.monomials.clone(),
                one: class(&self.algebra.one),
                matrices: self.algebra.matrices.iter().map(matrix).collect(),
            },
            jacobian: self.jacobian.iter().map(row).collect(),
            rows: self.rows.iter().map(row).collect(),
            products: self.products.iter().map(matrix).collect(),
            summands: self.summands.clone(),
        }
    }

    /// For each k, the classes `b_ki` one after another, up to sign. `None` if J may not be invertible.
    fn cofactors(&self, options: &Options) -> Result<Option<Vec<Vec<F::Element>>>> {
        let algebra = &self.algebra;
        let variables = self.jacobian.len();
        let mut claim = options.claim();
        claim.resize((variables * algebra.dimension()).pow(2) * size_of::<F::Element>())?;
        // For each variable x, the equations `Σ b_i ∂f_i/∂x = r_x`, with a right side for each row r.
        let mut equations = Vec::new();
        for x in 0..variables {
            let mut columns = Vec::new();
            for gradient in &self.jacobian {
                columns.extend(algebra.multiples(gradient[x].clone()).by_basis(options)?);
            }
            columns.extend(self.rows.iter().map(|row| row[x].clone()));
            equations.extend(linear::transposed(&columns));
        }
        let solution = linear::solve(&algebra.field, equations, options)?;
        Ok(solution.map(|solution| linear::transposed(&solution)))
    }

    /// In the directions of each generator; `None` if there are no cofactors.
    pub fn changes(
        &self,
        directions: &[Vec<Direction>],
        options: &Options,
    ) -> Result<Option<Changes>> {
        let Some(cofactors) = self.cofactors(options)? else {
            return Ok(None);
        };
        let field = &self.algebra.field;
        let size = self.algebra.dimension();
        let mut changes = vec![vec![FirstOrder::NONE; size]; self.summands.len()];
        for (i, directions) in directions.iter().enumerate() {
            let classes = cofactors.iter().map(|b| b[i * size..][..size].to_vec());
            let mut multiples: Vec<_> = classes.map(|b| self.algebra.multiples(b)).collect();
            for (summands, changes) in self.summands.iter().zip(&mut changes) {
                for &(monomial, radius) in directions {
                    options.check_stop()?;
                    let mut derivatives = vec![field.zero(); size];
                    for &Summand { row, product } in summands {
                        let class = multiples[row].by(monomial);
                        self.products[product].add_product(field, &mut derivatives, class);
                    }
                    for (change, derivative) in changes.iter_mut().zip(&derivatives) {
                        change.include(radius, field.valuation(derivative));
                    }
                }
            }
        }
        Ok(Some(changes))
    }
}

impl<F: InexactField> Sums<F> {
    /// [`Self::changes`], with every number cut to about so many significant digits.
    pub fn changes_on_few_digits(
        &self,
        digits: i64,
        directions: &[Vec<Direction>],
        options: &Options,
    ) -> Result<Option<Changes>> {
        let field = &self.algebra.field;
        let cut = Cut {
            sums: self,
            directions,
            options,
        };
        let one = field.padic(&field.one());
        if let Some(in_words) = one.and_then(|one| WordFields::new(one.field()).run(digits, cut)) {
            return in_words;
        }
        let sums = self.map(field, |c| shortened(field, c, digits));
        sums.changes(directions, options)
    }
}

/// An inexact number with at most so many significant digits.
fn shortened<F: InexactField>(field: &F, c: &F::Element, digits: i64) -> F::Element {
    match (field.valuation(c), field.absolute_precision(c)) {
        (Valuation::Known(valuation), Some(precision)) => {
            field.with_precision(c, precision.min(valuation + digits))
        }
        _ => c.clone(),
    }
}

/// The changes over Q_p, with every number cut to the digits of some words.
struct Cut<'a, F: ValuedField> {
    sums: &'a Sums<F>,
    directions: &'a [Vec<Direction<'a>>],
    options: &'a Options,
}

impl<F: ValuedField> InWords for Cut<'_, F> {
    type Output = Result<Option<Changes>>;
    const SIZES: &'static [usize] = &[1, 2, MOST_WORDS as usize];

    fn run<const L: usize>(self, words: &WordQp<L>) -> Self::Output {
        let field = &self.sums.algebra.field;
        let words = words.clone().watched(false);
        let cut = |c: &F::Element| words.import(&field.padic(c).expect("the field is Q_p"));
        let sums = self.sums.map(&words, cut);
        let changes = sums.changes(self.directions, self.options)?;
        Ok(changes.filter(|_| !words.has_overflowed()))
    }
}
