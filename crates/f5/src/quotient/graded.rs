//! The reduced basis of a homogeneous ideal, one degree of the quotient after another.

use super::algebra::Algebra;
use super::derivatives::{self, Steps};
use super::{border, relations};
use crate::control::Meter;
use crate::hilbert::RegularSequence;
use crate::linear::{FirstOrder, Vector};
use crate::polynomials::table::{Id, MonomialTable};
use crate::polynomials::{CriticalPair, CriticalPairs, Sparse, System};
use crate::{
    Certificate, GroebnerBasis, HilbertSeries, MatrixSize, Monomial, Options, Polynomial, Report,
    Result, Ring, Route, Stage, Status, ValuedField, sorting,
};

/// What to do besides finding the basis.
#[derive(Clone, Copy, Default)]
pub(crate) struct Task<'a> {
    /// For each term of each generator, the precision whose first-order effect is wanted, if any.
    pub radii: Option<&'a [Vec<Option<i64>>]>,
    /// The leads to take, whatever the order says. A further relation is then
    /// [`Error::Discontinuous`](crate::Error::Discontinuous).
    pub leads: Option<&'a [Monomial]>,
    /// A series below which that of the quotient is known not to go, in any degree. It stands in for that of a
    /// regular sequence.
    pub series: Option<&'a HilbertSeries>,
}

/// A basis, and if it was asked for, the first-order change of each term of each tail.
pub(crate) struct Solution<F: ValuedField> {
    pub basis: GroebnerBasis<F>,
    pub first_order: Vec<Vec<FirstOrder>>,
}

impl<F: ValuedField> Solution<F> {
    /// The same in another form of its field.
    pub fn convert<G: ValuedField>(
        self,
        ring: &Ring<G>,
        convert: impl Fn(F::Element) -> G::Element,
    ) -> Solution<G> {
        let GroebnerBasis {
            elements,
            minimal,
            is_reduced,
            report,
            ..
        } = self.basis;
        let element = |f: Polynomial<F::Element>| Polynomial {
            terms: f
                .terms
                .into_iter()
                .map(|(monomial, c)| (monomial, convert(c)))
                .collect(),
        };
        let elements = elements.into_iter().map(element).collect();
        let basis = GroebnerBasis {
            ring: ring.clone(),
            elements,
            minimal,
            is_reduced,
            report,
        };
        Solution {
            basis,
            first_order: self.first_order,
        }
    }
}

struct Generator<'a, E> {
    polynomial: Sparse<E>,
    degree: u32,
    tracking: Option<Tracking<'a>>,
}

/// For a generator in whose coefficients derivatives are wanted.
struct Tracking<'a> {
    /// Its position among the cofactors.
    cofactor: usize,
    /// The precision of each term.
    radii: &'a [Option<i64>],
}

struct Run<'a, F: ValuedField> {
    algebra: Algebra<'a, F>,
    /// By increasing degree.
    generators: Vec<Generator<'a, F::Element>>,
    prescribed: Option<&'a [Monomial]>,
    pairs: CriticalPairs,
    /// For each cofactor so far.
    steps: Vec<Steps>,
    elements: Vec<Polynomial<F::Element>>,
    first_order: Vec<Vec<FirstOrder>>,
    /// Whether a row of inexact zeros was dropped in a degree that stayed above Fröberg's bound.
    is_conditional: bool,
    report: Report,
    options: &'a Options,
}

pub(crate) fn solve<F: ValuedField>(
    ring: &Ring<F>,
    system: &System<F>,
    task: Task,
    options: &Options,
) -> Result<Solution<F>> {
    let variables = ring.variables().len();
    let cost = system
        .iter()
        .flat_map(|f| &f.terms)
        .map(|(_, c)| ring.field().cost(c))
        .max()
        .unwrap_or(1);
    let meter = Meter::new(options, cost);
    let mut run = Run::new(ring, system, task, &meter);
    let regular = match task.series {
        Some(series) => RegularSequence::new(variables, []).on_top_of(series.clone()),
        None => RegularSequence::new(variables, run.generators.iter().map(|f| f.degree)),
    };
    let mut is_regular = run.generators.is_empty();
    let mut has_been_least = true;
    for degree in 0.. {
        if is_regular || !run.has_work_from(degree) {
            break;
        }
        if !options.allows(degree) {
            run.report.truncated_at = options.degree_bound;
            break;
        }
        let least_dimension = if has_been_least {
            regular.least_dimension(degree)
        } else {
            0
        };
        let known = run.elements.len();
        run.add_degree(degree, least_dimension)?;
        has_been_least &= run.algebra.last().standard.len() == least_dimension;
        if has_been_least && regular.series().is_some() && run.elements.len() > known {
            let leads: Vec<Monomial> = run.elements.iter().map(|f| f.lead().clone()).collect();
            is_regular =
                regular.is_reached_by(&HilbertSeries::of_leads(variables, &leads, options)?);
        }
    }
    run.report.status = if run.is_conditional {
        Status::Conditional
    } else {
        Status::Certified
    };
    run.report.certificate = if is_regular {
        Certificate::HilbertSeries
    } else {
        Certificate::Buchberger
    };
    Ok(Solution {
        basis: GroebnerBasis::from_reduced(ring, run.elements, run.report),
        first_order: run.first_order,
    })
}

impl<'a, F: ValuedField> Run<'a, F> {
    fn new(ring: &'a Ring<F>, system: &System<F>, task: Task<'a>, meter: &'a Meter<'a>) -> Self {
        let mut algebra = Algebra::new(ring.field(), ring.order(), meter);
        let skeleton = &mut algebra.skeleton;
        let mut order: Vec<usize> = (0..system.len())
            .filter(|&i| !system[i].is_zero())
            .collect();
        sorting::sort_by_key(&mut order, |&i| system[i].lead().degree());
        let mut generators = Vec::new();
        for i in order {
            let degree = system[i].lead().degree() as u32;
            let mut tracking = None;
            if let Some(radii) = task.radii.map(|radii| &radii[i])
                && degree > 0
                && radii.iter().any(Option::is_some)
            {
                tracking = Some(Tracking {
                    cofactor: skeleton.tracked.len(),
                    radii,
                });
                skeleton.tracked.push(degree as usize);
            }
            generators.push(Generator {
                polynomial: Sparse::import(&mut skeleton.table, &system[i]),
                degree,
                tracking,
            });
        }
        Self {
            algebra,
            generators,
            prescribed: task.leads,
            pairs: CriticalPairs::default(),
            steps: Vec::new(),
            elements: Vec::new(),
            first_order: Vec::new(),
            is_conditional: false,
            report: Report {
                route: Route::Quotient,
                ..Report::default()
            },
            options: meter.options(),
        }
    }

    /// Whether a generator or an S-pair is left, and the quotient has not vanished.
    fn has_work_from(&self, degree: u32) -> bool {
        let has_generator = self.generators.last().is_some_and(|f| f.degree >= degree);
        let has_pair = self
            .pairs
            .degrees(&self.algebra.skeleton.table)
            .next()
            .is_some();
        let has_vanished = degree > 0 && self.algebra.last().standard.is_empty();
        (has_generator || has_pair) && !has_vanished
    }

    /// Builds one layer, whose dimension is known not to be less than this.
    fn add_degree(&mut self, degree: u32, least_dimension: usize) -> Result<()> {
        self.options.start_degree(degree)?;
        let sources = self.algebra.open_layer()?;
        let candidates = self.algebra.last().standard.len();
        let wanted = candidates.saturating_sub(least_dimension);
        let mut pairs = self.pairs.take(&self.algebra.skeleton.table, degree);
        let mut generators: Vec<usize> = (0..self.generators.len()).collect();
        generators.retain(|&i| self.generators[i].degree == degree);
        if wanted == 0 {
            pairs.clear();
            generators.clear();
        }
        let count = generators.len() + pairs.len();
        if sources.len() + count > 0 {
            let rows = sources.len() + count;
            let columns = sources.len() + candidates;
            self.report.announce(
                MatrixSize {
                    stage: Stage::Quotient,
                    degree,
                    rows,
                    columns,
                },
                self.options,
            );
        }

        border::solve(&mut self.algebra, &sources)?;
        let mut relations = Vec::new();
        for generator in generators {
            relations.push(self.relation_of_generator(generator)?);
        }
        relations.extend(self.relations_of_pairs(&pairs)?);
        let found = relations::new_leads(
            &self.algebra,
            relations,
            wanted,
            self.prescribed_columns().as_deref(),
        )?;
        self.is_conditional |= found.is_conditional;
        self.report.zero_rows += count - found.leads.len();

        let leads: Vec<Id> = found
            .leads
            .iter()
            .map(|lead| self.algebra.last().standard[lead.column])
            .collect();
        self.algebra.close_layer(found.leads)?;
        self.prepare_derivatives(degree);
        self.add_elements(&leads)
    }

    /// If the leads are prescribed, whether each candidate is one.
    fn prescribed_columns(&self) -> Option<Vec<bool>> {
        let leads = self.prescribed?;
        let is_lead = |&m: &Id| {
            leads
                .iter()
                .any(|lead| lead.exponents() == self.algebra.skeleton.table.exponents(m))
        };
        Some(self.algebra.last().standard.iter().map(is_lead).collect())
    }

    /// The vector of zero, as the sum of a generator's terms less the generator itself.
    fn relation_of_generator(&mut self, generator: usize) -> Result<Vector<F::Element>> {
        let Generator {
            polynomial,
            tracking,
            ..
        } = &self.generators[generator];
        let algebra = &mut self.algebra;
        let mut sum = algebra.zero(algebra.last().width());
        for (&monomial, c) in polynomial.monomials.iter().zip(&polynomial.coefficients) {
            match algebra.skeleton.split(monomial, MonomialTable::ONE) {
                Some(product) => {
                    algebra.prepare(product)?;
                    algebra.add_term(&mut sum, c, product);
                }
                None => sum.add(0, c),
            }
        }
        if let Some(tracking) = tracking {
            sum.add(
                algebra.last().block(tracking.cofactor).start,
                &algebra.field.neg(&algebra.field.one()),
            );
        }
        sum.take()
    }

    /// For each pair, the vector of zero as the difference of two ways to its lcm: through a multiple of either lead.
    fn relations_of_pairs(&mut self, pairs: &[CriticalPair]) -> Result<Vec<Vector<F::Element>>> {
        let algebra = &mut self.algebra;
        let mut products = Vec::new();
        for pair in pairs {
            for member in pair.members {
                let product = algebra.skeleton.split(pair.lcm, self.pairs.leads[member]);
                let product = product.expect("an lcm is a proper multiple");
                algebra.prepare(product)?;
                products.push(product);
            }
        }
        let signs = [algebra.field.one(), algebra.field.neg(&algebra.field.one())];
        algebra.vectors(pairs.len(), &|sum, i| {
            algebra.add_term(sum, &signs[0], products[2 * i]);
            algebra.add_term(sum, &signs[1], products[2 * i + 1]);
        })
    }

    fn prepare_derivatives(&mut self, degree: u32) {
        for generator in self.generators.iter().filter(|f| f.degree == degree) {
            if let Some(tracking) = &generator.tracking {
                self.steps.push(Steps::new(
                    &mut self.algebra.skeleton,
                    &generator.polynomial.monomials,
                    tracking.radii,
                ));
            }
        }
    }

    /// Each lead less its normal form is an element. Those forms are the last of the layer.
    fn add_elements(&mut self, leads: &[Id]) -> Result<()> {
        let algebra = &self.algebra;
        let field = algebra.field;
        let table = &algebra.skeleton.table;
        let forms = &algebra.forms[algebra.skeleton.degree()];
        for (&lead, form) in leads.iter().zip(&forms[forms.len() - leads.len()..]) {
            let tail = form.part(algebra.last().own_columns());
            let mut terms = vec![(table.monomial(lead), field.one())];
            terms.extend(tail.iter().map(|(column, c)| {
                (
                    table.monomial(algebra.last().standard[column]),
                    field.neg(c),
                )
            }));
            algebra
                .meter
                .reserve(3 * form.footprint(field) + terms.len() * (150 + 4 * table.variables()))?;
            self.elements.push(Polynomial { terms });
            if !algebra.skeleton.tracked.is_empty() {
                let changes = derivatives::first_order(algebra, &self.steps, form)?;
                self.first_order
                    .push(tail.iter().map(|(column, _)| changes[column]).collect());
            }
        }
        for &lead in leads {
            self.pairs
                .insert(&mut self.algebra.skeleton.table, lead, self.options)?;
        }
        Ok(())
    }
}
