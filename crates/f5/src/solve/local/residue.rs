//! Systems over the residue field F_q: their zeros, and their lengths.

use padic::shorthands::FieldExt;
use rug::Integer;
use rustc_hash::FxHashMap;

use crate::field::Digits;
use crate::field::residue_roots::all_roots;
use crate::linear::eliminate_largest;
use crate::solve::setting::working_ring;
use crate::{
    Algorithm, Error, GroebnerBasis, HilbertSeries, Monomial, Options, Polynomial, Result,
    TermOrder, ValuedField, routes, sorting,
};

/// A polynomial over F_q.
pub(in crate::solve) type Form = Polynomial<u64>;

/// A digit for some coordinates. The others are left open.
pub(super) type Cell = Vec<Option<u64>>;

/// A length is given up after so many operations.
const LENGTH_BUDGET: u64 = 50_000_000;

#[derive(Clone)]
pub(in crate::solve) struct Residues<'a> {
    pub field: Digits,
    pub variables: usize,
    pub options: &'a Options,
}

/// How to go on when no form has a single variable.
#[derive(Clone, Copy)]
enum Method {
    /// Try each digit of a variable.
    Trial,
    /// Eliminate variables, and leave open those that take infinitely many values.
    Algebra,
}

fn variables_of(f: &Form) -> impl Iterator<Item = usize> {
    let count = f.terms.first().map_or(0, |(m, _)| m.exponents().len());
    (0..count).filter(|&k| f.terms.iter().any(|(m, _)| m.exponents()[k] > 0))
}

fn only_variable(f: &Form) -> Option<usize> {
    let mut variables = variables_of(f);
    variables.next().filter(|_| variables.next().is_none())
}

/// The product of the least degrees, one for each variable.
pub(super) fn bezout_number(degrees: impl Iterator<Item = u64>, variables: usize) -> u64 {
    let mut degrees: Vec<u64> = degrees.map(|degree| degree.max(1)).collect();
    sorting::sort_by(&mut degrees, Ord::cmp);
    let least = degrees.into_iter().take(variables);
    least.fold(1, u64::saturating_mul)
}

impl Residues<'_> {
    pub fn bezout_number(&self, forms: &[Form]) -> u64 {
        bezout_number(forms.iter().filter_map(Form::degree), self.variables)
    }

    /// Disjoint cells whose union is the set of zeros in `F_q^n`. `None` if algebra would be quicker.
    pub(super) fn cells_by_trial(&self, forms: &[Form]) -> Result<Option<Vec<Cell>>> {
        let occurring = self.occurring(forms).len() as u32;
        let trials = self.field.count().saturating_pow(occurring.max(1) - 1);
        if trials > 64 + self.bezout_number(forms).saturating_pow(2) / 64 {
            return Ok(None);
        }
        self.cells(forms, Method::Trial).map(Some)
    }

    /// Disjoint cells that hold all zeros in `F_q^n`. Their number is bounded by the degrees, whatever q is.
    pub(super) fn cells_by_algebra(&self, forms: &[Form]) -> Result<Vec<Cell>> {
        self.cells(forms, Method::Algebra)
    }

    fn cells(&self, forms: &[Form], method: Method) -> Result<Vec<Cell>> {
        let mut cells = Vec::new();
        self.cover(forms, vec![None; self.variables], method, &mut cells)?;
        Ok(cells)
    }

    /// Adds the cells within one cell, whose digits have been substituted in the forms.
    fn cover(
        &self,
        forms: &[Form],
        mut cell: Cell,
        method: Method,
        cells: &mut Vec<Cell>,
    ) -> Result<()> {
        self.options.check_stop()?;
        if forms.iter().any(|f| f.degree() == Some(0)) {
            return Ok(());
        }
        let Some(first) = forms.iter().flat_map(variables_of).next() else {
            cells.push(cell);
            return Ok(());
        };
        let univariate = forms.iter().filter_map(|f| Some((only_variable(f)?, f)));
        let (variable, digits) = match (univariate.min_by_key(|(_, f)| f.degree()), method) {
            (Some((variable, f)), _) => (variable, self.roots(f)),
            (None, Method::Trial) => (first, (0..self.field.count()).collect()),
            (None, Method::Algebra) => {
                return match self.eliminated(forms)? {
                    Some(better) => self.cover(&better, cell, method, cells),
                    None => {
                        cells.push(cell);
                        Ok(())
                    }
                };
            }
        };
        for digit in digits {
            let rest = forms.iter().map(|f| self.substituted(f, variable, digit));
            let rest: Vec<Form> = rest.filter(|f| !f.is_zero()).collect();
            cell[variable] = Some(digit);
            self.cover(&rest, cell.clone(), method, cells)?;
        }
        Ok(())
    }

    fn roots(&self, f: &Form) -> Vec<u64> {
        let mut coefficients = vec![0; f.degree().unwrap_or(0) as usize + 1];
        for (monomial, c) in &f.terms {
            coefficients[monomial.degree() as usize] = *c;
        }
        all_roots(&self.field, &coefficients)
    }

    fn substituted(&self, f: &Form, variable: usize, digit: u64) -> Form {
        let field = &self.field;
        let mut sums = FxHashMap::<Monomial, u64>::default();
        for (monomial, c) in &f.terms {
            let power = field.pow(&digit, monomial.exponents()[variable]);
            if power != 0 {
                let sum = sums.entry(monomial.with_exponent(variable, 0)).or_default();
                *sum = field.add(sum, &field.mul(c, &power));
            }
        }
        Polynomial {
            terms: sums.into_iter().filter(|(_, c)| *c != 0).collect(),
        }
    }

    fn occurring(&self, forms: &[Form]) -> Vec<usize> {
        let occurs = |k: &usize| forms.iter().flat_map(variables_of).any(|j| j == *k);
        (0..self.variables).filter(occurs).collect()
    }

    /// Generators of the same ideal, one of which is constant or has one variable. `None` if none were found.
    fn eliminated(&self, forms: &[Form]) -> Result<Option<Vec<Form>>> {
        let basis = self.basis(forms, self.variables, self.options)?;
        let is_simple = |f: &Form| variables_of(f).count() <= 1;
        if basis.elements.iter().any(is_simple) {
            return Ok(Some(basis.elements));
        }

        // A set of variables that the elements in those variables alone leave finitely many values.
        let mut finite = self.occurring(forms);
        let is_within = |f: &Form, set: &[usize]| variables_of(f).all(|k| set.contains(&k));
        let is_bound = |k: usize, set: &[usize]| {
            let mut elements = basis.elements.iter().filter(|f| is_within(f, set));
            elements.any(|f| f.lead().degree() == u64::from(f.lead().exponents()[k]))
        };
        while let Some(i) = finite.iter().position(|&k| !is_bound(k, &finite)) {
            finite.remove(i);
        }
        if finite.is_empty() {
            return Ok(None);
        }

        // The other variables are set to zero for the lex basis, which needs finitely many solutions.
        let (mut inner, mut outer): (Vec<Form>, Vec<Form>) =
            (basis.elements.iter().cloned()).partition(|f| is_within(f, &finite));
        let closed = if finite.len() == self.variables {
            basis
        } else {
            let others = (0..self.variables).filter(|k| !finite.contains(k));
            inner.extend(others.map(|k| Polynomial {
                terms: vec![(Monomial::variable(self.variables, k), 1)],
            }));
            self.basis(&inner, self.variables, self.options)?
        };
        let lex = closed.to_lex(&self.options.inner())?.elements;
        outer.extend(lex.into_iter().filter(|f| is_within(f, &finite)));
        Ok(Some(outer))
    }

    /// The reduced basis for grevlex.
    fn basis(
        &self,
        forms: &[Form],
        variables: usize,
        options: &Options,
    ) -> Result<GroebnerBasis<Digits>> {
        let names: Vec<String> = (0..variables).map(|k| format!("x{k}")).collect();
        let ring = working_ring(self.field.clone(), &names)?;
        let options = options.quiet().algorithm(Algorithm::F4).without_counts();
        routes::direct_and_reduced(&ring, forms, &options)
    }

    /// Whether a cell is one point, at which the Jacobian matrix has rank n.
    pub(super) fn is_simple(&self, forms: &[Form], cell: &Cell) -> Result<bool> {
        let Some(point) = cell.iter().copied().collect::<Option<Vec<u64>>>() else {
            return Ok(false);
        };
        let field = &self.field;
        let size = self.variables;
        let gradient = |f: &Form| f.gradient(field, &point);
        let rows = forms.iter().map(gradient).collect();
        Ok(eliminate_largest(field, rows, size, size, self.options)?.len() == size)
    }

    /// Whether the forms are shown to have finitely many zeros over the algebraic closure, among the points
    /// whose coordinates are not zero where `is_unit`.
    pub fn is_finite(&self, forms: &[Form], is_unit: &[bool]) -> Result<bool> {
        let order = TermOrder::grevlex(self.variables).degree_first();
        let lead = |f: &Form| {
            let monomials = f.terms.iter().map(|(m, _)| m);
            monomials
                .max_by(|a, b| order.compare((0, a), (0, b)))
                .cloned()
        };
        let leads: Vec<Monomial> = forms.iter().filter_map(lead).collect();
        Ok(colength(self.variables, &leads).is_some() || self.length(forms, is_unit)?.is_some())
    }

    /// The number of those zeros, with multiplicity. `None` if it is infinite, or too costly to find.
    pub fn length(&self, forms: &[Form], is_unit: &[bool]) -> Result<Option<usize>> {
        // A further variable is the inverse of the product of the units.
        let variables = self.variables + 1;
        let inverse = Monomial::new(is_unit.iter().map(|&unit| unit.into()).chain([1]));
        let minus_one = self.field.integer(-1);
        let mut system = vec![Polynomial {
            terms: vec![(inverse, 1), (Monomial::one(variables), minus_one)],
        }];
        for f in forms {
            let common = |k: usize| {
                let exponents = f.terms.iter().map(|(m, _)| m.exponents()[k]);
                exponents.min().filter(|_| is_unit[k]).unwrap_or(0)
            };
            let common: Vec<u32> = (0..self.variables).map(common).collect();
            let divided = |m: &Monomial| {
                let exponents = m.exponents().iter().zip(&common);
                Monomial::new(exponents.map(|(e, common)| e - common).chain([0]))
            };
            system.push(Polynomial {
                terms: f.terms.iter().map(|(m, c)| (divided(m), *c)).collect(),
            });
        }
        let options = self.options.clone().budget(LENGTH_BUDGET);
        match self.basis(&system, variables, &options) {
            Ok(basis) => Ok(colength(variables, &basis.leading_monomials())),
            Err(Error::TooLarge(_)) => Ok(None),
            Err(error) => Err(error),
        }
    }
}

/// The number of monomials that none of these divides, if it is finite.
pub(super) fn colength(variables: usize, leads: &[Monomial]) -> Option<usize> {
    let series = HilbertSeries::of_monomial_ideal(variables, leads);
    match series.dimension() {
        None => Some(0),
        Some(0) => Integer::to_usize(&series.degree()),
        Some(_) => None,
    }
}
