//! From the journal and a chain of nodes to steps.

use std::collections::BTreeMap;

use padic::recordings::{Finding, Interval, Node};

use super::model::{Explanation, MatrixEntry, MatrixLosses, RowName, Step, StepKind};
use crate::control::journal::{Action, Sheet, Source};
use crate::linear::INFINITE;
use crate::{Monomial, Stage, TermOrder, Valuation, sorting};

/// A coefficient of the input.
pub(super) struct Given {
    pub generator: usize,
    pub monomial: Monomial,
    pub precision: i64,
}

pub(super) struct Story<'a> {
    pub name: &'a dyn Fn(&Monomial) -> String,
    pub order: &'a TermOrder,
    pub sheets: &'a [Sheet],
    pub given: &'a [Given],
    pub by_degree: &'a [usize],
    /// For each node.
    pub intervals: &'a [Interval],
    pub precision: i64,
}

/// An explanation that still lacks its optimal losses.
pub(super) struct Told {
    pub explanation: Explanation,
    /// For each step, the inexact entries of its row.
    rows: Vec<Vec<Node>>,
}

/// Where the journal first lists a node.
#[derive(Clone, Copy)]
struct Listing {
    sheet: usize,
    write: usize,
    column: u32,
}

/// The entries of a row, by their columns.
type Row = BTreeMap<u32, Node>;

impl Sheet {
    /// Each row after so many writes.
    fn rows_after(&self, writes: usize) -> Vec<Row> {
        let mut rows = vec![Row::new(); self.rows.len()];
        for (row, write) in &self.writes[..writes] {
            match write.action {
                Action::Clear(column) => drop(rows[*row].remove(&column)),
                Action::Load | Action::Divide(_) => rows[*row].clear(),
            }
            rows[*row].extend(write.entries.iter().copied());
        }
        rows
    }

    /// The write that makes a row the pivot row of a column.
    fn division(&self, column: u32) -> usize {
        let position = self
            .writes
            .iter()
            .position(|(_, write)| write.action == Action::Divide(column));
        position.expect("a reducer has its pivot")
    }
}

impl Story<'_> {
    fn loss(&self, node: Node) -> Option<i64> {
        let radius = self.intervals[node as usize].precision;
        (radius < INFINITE).then(|| self.precision - radius)
    }

    /// With no variable that homogenizes.
    fn monomial(&self, exponents: &[u32]) -> Monomial {
        Monomial::new(exponents.iter().copied().take(self.order.variables()))
    }

    fn text(&self, exponents: &[u32]) -> String {
        (self.name)(&self.monomial(exponents))
    }

    fn size(&self, node: Node) -> String {
        let interval = self.intervals[node as usize];
        match interval.valuation() {
            Valuation::Known(v) => format!("of valuation {v}"),
            _ => format!("an inexact zero of precision {}", interval.precision),
        }
    }

    fn row_name(&self, sheet: &Sheet, row: usize) -> RowName {
        let heading = &sheet.rows[row];
        let generator = |position: usize| format!("f{}", self.by_degree[position] + 1);
        let times = |multiplier: &[u32], factor: String| match self.monomial(multiplier).degree() {
            0 => factor,
            _ => format!("{}*{factor}", self.text(multiplier)),
        };
        let source = match &heading.source {
            Source::Generator(position) => generator(*position),
            Source::Element(lead) => format!("g[{}]", self.text(lead)),
            Source::Tail(lead) => format!("the tail of g[{}]", self.text(lead)),
            Source::Class(monomial) => format!("NF({})", self.text(monomial)),
        };
        RowName {
            number: row + 1,
            polynomial: times(&heading.multiplier, source),
            signature: (heading.signature.as_ref())
                .map(|(position, monomial)| times(monomial, generator(*position))),
        }
    }

    /// For each column, its place in the picture.
    fn places(&self, sheet: &Sheet) -> Vec<usize> {
        let mut columns = Vec::from_iter(0..sheet.columns.len());
        if sheet.stage != Stage::ChangeOfOrder {
            let monomials =
                Vec::from_iter(sheet.columns.iter().map(|column| self.monomial(column)));
            sorting::sort_by(&mut columns, |&a, &b| {
                self.order.compare((0, &monomials[b]), (0, &monomials[a]))
            });
        }
        let mut places = vec![0; columns.len()];
        columns
            .into_iter()
            .enumerate()
            .for_each(|(place, column)| places[column] = place);
        places
    }

    fn matrix(&self, sheet: &Sheet) -> MatrixLosses {
        let places = self.places(sheet);
        let losses = |row: &Row| {
            let loss =
                |(&column, &node): (&u32, &Node)| Some((places[column as usize], self.loss(node)?));
            Vec::from_iter(BTreeMap::from_iter(row.iter().filter_map(loss)))
        };
        let mut pivots = vec![None; sheet.rows.len()];
        for (row, write) in &sheet.writes {
            if let Action::Divide(column) = write.action {
                pivots[*row] = Some(places[column as usize]);
            }
        }
        MatrixLosses {
            stage: sheet.stage,
            degree: sheet.degree,
            width: places.len(),
            rows: sheet
                .rows_after(sheet.writes.len())
                .iter()
                .map(losses)
                .collect(),
            pivots,
        }
    }

    /// The nodes of a chain that are entries, but its first. Of several that one write lists, the last stands for all: the
    /// inverse of a pivot is an entry where the row had a 1, and the chain may pass through it to another.
    fn listings(&self, chain: &[Node]) -> Vec<(Node, Listing)> {
        let mut listings = BTreeMap::new();
        for (sheet, Sheet { writes, .. }) in self.sheets.iter().enumerate() {
            for (write, (_, written)) in writes.iter().enumerate() {
                for &(column, node) in &written.entries {
                    if chain[1..].binary_search(&node).is_ok() {
                        listings.entry(node).or_insert(Listing {
                            sheet,
                            write,
                            column,
                        });
                    }
                }
            }
        }
        let mut latest_first = Vec::from_iter(listings.into_iter().rev());
        latest_first.dedup_by_key(|(_, listing)| (listing.sheet, listing.write));
        latest_first.into_iter().rev().collect()
    }

    fn start(&self, leaf: Node, input: Option<usize>) -> Step {
        let loss = self.loss(leaf).expect("a chain is inexact");
        let Some(Given {
            generator,
            monomial,
            ..
        }) = input.map(|input| &self.given[input])
        else {
            let description = "the inverse of an exact series is cut off";
            return Step::outside(StepKind::Input, loss, String::new(), description.into());
        };
        let beside = self
            .given
            .iter()
            .filter(|other| other.generator == *generator);
        let row_loss = self.precision - beside.map(|other| other.precision).min().unwrap_or(0);
        let monomial = (self.name)(monomial);
        let description = format!("the coefficient of {monomial} in f{}", generator + 1);
        Step {
            row_loss,
            optimal_loss: Some(row_loss),
            is_proved: true,
            ..Step::outside(StepKind::Input, loss, monomial, description)
        }
    }

    /// The step that writes a node, with the inexact entries of its row. The chain comes from another node.
    fn step(&self, node: Node, from: Node, listing: Listing) -> (Step, Vec<Node>) {
        let sheet = &self.sheets[listing.sheet];
        let (row, write) = &sheet.writes[listing.write];
        let before = sheet.rows_after(listing.write).swap_remove(*row);
        let after = sheet.rows_after(listing.write + 1).swap_remove(*row);
        let name = |column: u32| self.text(&sheet.columns[column as usize]);
        let monomial = name(listing.column);

        let loss = self.loss(node).expect("a chain is inexact");
        let mut step = Step::outside(
            StepKind::Row,
            loss,
            monomial.clone(),
            format!("its entry at {monomial} is formed"),
        );
        let keeps_its_error = matches!(write.action, Action::Clear(_))
            && before.get(&listing.column) == Some(&from)
            && self.loss(from) == Some(loss);
        if keeps_its_error {
            step.description = format!("its entry at {monomial} keeps the error that it came with");
        } else if let Action::Clear(column) | Action::Divide(column) = write.action {
            let division = sheet.division(column);
            let (pivot_row, divided) = &sheet.writes[division];
            let pivot = sheet.rows_after(division)[*pivot_row][&column];
            let (at, own) = (name(column), before[&column]);
            step.pivot = Some(at.clone());
            step.pivot_valuation = self.intervals[pivot as usize].valuation().lower_bound();
            if write.action == Action::Divide(column) {
                // The change of order adds a 1 to a row just before it is divided.
                let entry = before.get(&listing.column);
                let size = entry.map_or("an exact 1".into(), |&entry| self.size(entry));
                let error = (from == own)
                    .then(|| format!(", whose error reaches its entry at {monomial}, {size}"));
                step.kind = StepKind::Division;
                step.description = format!(
                    "divided by its pivot at {at}, {}{}",
                    self.size(pivot),
                    error.unwrap_or_default()
                );
            } else {
                let reducer = self.row_name(sheet, *pivot_row);
                let by = format!(
                    "reduced at {at} by row {} = {}",
                    reducer.number, reducer.polynomial
                );
                let term = divided
                    .entries
                    .iter()
                    .find(|(column, _)| *column == listing.column);
                step.description = match term.filter(|_| from == own) {
                    Some(&(_, term)) => {
                        format!("{by}, with an entry at {monomial}, {}", self.size(term))
                    }
                    None => format!("{by}, times its own entry there, {}", self.size(own)),
                };
                step.kind = StepKind::Reduction;
                step.reducer = Some(reducer);
            }
        }
        let entries = Vec::from_iter(
            after
                .into_values()
                .filter(|&entry| self.loss(entry).is_some()),
        );
        step.row_loss = entries
            .iter()
            .filter_map(|&entry| self.loss(entry))
            .fold(loss, i64::max);
        step.row = Some(self.row_name(sheet, *row));
        step.position = Some(MatrixEntry {
            matrix: listing.sheet,
            row: *row,
            column: self.places(sheet)[listing.column as usize],
        });
        (step, entries)
    }

    /// For the chain to the coefficient of a monomial in the element with a lead. It may start at an input.
    pub fn tell(
        &self,
        chain: &[Node],
        input: Option<usize>,
        lead: &Monomial,
        monomial: &Monomial,
    ) -> Told {
        let mut steps = vec![self.start(chain[0], input)];
        let mut rows = vec![Vec::new()];
        let mut from = chain[0];
        let last = chain[chain.len() - 1];
        for (node, listing) in self.listings(chain) {
            let before = &steps[steps.len() - 1];
            let row = self.sheets[listing.sheet].writes[listing.write].0;
            let is_same_row = before
                .position
                .is_some_and(|at| (at.matrix, at.row) == (listing.sheet, row));
            if !is_same_row || self.loss(node) != Some(before.loss) {
                let (mut step, entries) = self.step(node, from, listing);
                step.digits = step.loss - before.loss;
                steps.push(step);
                rows.push(entries);
            }
            from = node;
        }
        debug_assert_eq!(from, last, "every coefficient of a basis is an entry");
        let explanation = Explanation {
            lead: (self.name)(lead),
            monomial: (self.name)(monomial),
            precision: self.precision,
            loss: self.loss(last).expect("a chain is inexact"),
            steps,
            matrices: self.sheets.iter().map(|sheet| self.matrix(sheet)).collect(),
            lacks_optimal_losses: false,
        };
        Told { explanation, rows }
    }
}

impl Told {
    pub fn entries(&self) -> Vec<Node> {
        self.rows.concat()
    }

    /// From the findings on [`Self::entries`]. A row's loss is optimal if one entry's is, and no other is proved to lose more.
    pub fn with_optimal_losses(mut self, mut findings: &[Finding]) -> Explanation {
        let precision = self.explanation.precision;
        for (step, row) in self.explanation.steps.iter_mut().zip(&self.rows) {
            let own = findings
                .split_off(..row.len())
                .expect("a finding for each entry");
            let Some(least) = own
                .iter()
                .map(|entry| entry.first_order)
                .min()
                .filter(|&least| least < INFINITE)
            else {
                continue;
            };
            let worst = || own.iter().filter(|entry| entry.first_order == least);
            step.optimal_loss = worst()
                .any(|entry| entry.is_sharp)
                .then_some(precision - least);
            step.is_proved = worst().any(|entry| entry.is_optimal)
                && own.iter().all(|entry| entry.proved >= Some(least));
        }
        self.explanation
    }
}
