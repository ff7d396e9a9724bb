//! The tropical F5 algorithm: Algorithms 1 and 2 of the paper, over all generators at once.

use rustc_hash::FxHashSet;

use super::admissible_pairs::{Half, Pairs};
use super::certifier::Certifier;
use super::choices;
use super::leads::{Element, Leads};
use super::matrix::Matrix;
use super::signature::Signature;
use crate::polynomials::table::MonomialTable;
use crate::{Result, Stage};

/// Runs until the certificate can take over. On its own, F5 may neither end nor be complete.
pub(super) fn run(
    table: &mut MonomialTable,
    leads: &mut Leads,
    matrix: &mut Matrix,
    certifier: &mut Certifier,
) -> Result<()> {
    // A rule may read the precisions, so nothing says that more digits would leave its choices alone.
    matrix.report.depends_on_precision |= !matrix.rules().are_the_papers();
    let mut pairs = Pairs::default();
    let mut preprocessing = Preprocessing::new();
    let mut done = None;
    while let Some(degree) = pairs
        .next_degree(done)
        .into_iter()
        .chain(leads.next_generator_degree(done))
        .min()
    {
        if !certifier.signatures_should_reach(table, leads, degree)? {
            break;
        }
        let halves = pairs.pop_admissible(table, leads, degree);
        matrix.start(degree)?;
        preprocessing.fill(table, leads, matrix, &halves)?;
        reduce_by_signature(table, leads, matrix, &preprocessing.reached)?;
        pairs.update(table, leads, degree);
        done = Some(degree);
    }
    Ok(())
}

/// Symbolic preprocessing, with what it keeps between degrees.
struct Preprocessing {
    /// The elements, so that the first whose lead divides a monomial reaches it with least signature.
    by_ratio: Vec<Element>,
    /// The signatures that have a row in the current matrix.
    taken: FxHashSet<Signature>,
    /// For each column, the least signature with which the basis reaches it.
    reached: Vec<Option<Signature>>,
}

impl Preprocessing {
    fn new() -> Self {
        let taken = FxHashSet::with_capacity_and_hasher(100, Default::default());
        Self {
            by_ratio: Vec::new(),
            taken,
            reached: Vec::new(),
        }
    }

    /// Builds the Macaulay matrix of one degree: a row for each signature, in increasing order.
    fn fill(
        &mut self,
        table: &mut MonomialTable,
        leads: &mut Leads,
        matrix: &mut Matrix,
        halves: &[Half],
    ) -> Result<()> {
        self.taken.clear();
        self.reached.clear();
        for new in &leads.elements()[self.by_ratio.len()..] {
            // On a tie the newer element goes first, as it needs the smaller multiplier.
            let position = self
                .by_ratio
                .partition_point(|e| e.compare_multiples(new, table).is_lt());
            self.by_ratio.insert(position, *new);
        }
        matrix.add_generators(table, leads)?;
        for &half in halves {
            if self.taken.insert(half.signature) {
                let rewriter = choices::rewriter(table, leads, matrix, half)?;
                let multiplier = table.div(half.signature.monomial, rewriter.signature.monomial);
                matrix.add_row(table, rewriter.polynomial, multiplier, half.signature)?;
            }
        }
        while let Some(&monomial) = matrix.shape.columns.get(self.reached.len()) {
            let (least, reducer) =
                choices::reducer(table, leads, matrix, &self.by_ratio, monomial)?.unzip();
            if let Some(reducer) = reducer.filter(|reducer| self.taken.insert(reducer.signature)) {
                matrix.add_row(
                    table,
                    reducer.element.polynomial,
                    reducer.multiplier,
                    reducer.signature,
                )?;
            }
            self.reached.push(least);
        }
        matrix
            .shape
            .rows
            .sort_unstable_by(|a, b| a.signature.compare(b.signature, table));
        matrix.close(table, Stage::Signatures);
        Ok(())
    }
}

/// The tropical LUP form, one generator after another. Keeps the generators, and the rows whose lead
/// is new up to their signature.
fn reduce_by_signature(
    table: &MonomialTable,
    leads: &mut Leads,
    matrix: &mut Matrix,
    reached: &[Option<Signature>],
) -> Result<()> {
    let mut keep = |matrix: &mut Matrix, row: usize, column: usize| {
        let signature = matrix.shape.rows[row].signature;
        let is_generator = signature.index > 0 && signature.monomial == MonomialTable::ONE;
        if is_generator
            || reached[column].is_none_or(|least| least.compare(signature, table).is_gt())
        {
            leads.add(table, matrix.keep_pivot(table, signature));
        }
    };
    let mut start = 0;
    while let Some(first) = matrix.shape.rows.get(start) {
        let end = matrix
            .shape
            .rows
            .partition_point(|row| row.signature.index <= first.signature.index);
        choices::pivot_rows(table, matrix, start..end, &mut keep)?;
        start = end;
    }
    Ok(())
}
