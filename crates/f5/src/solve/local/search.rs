//! The subdivision of a polydisc, one digit at a time.
//!
//! By the lemma in [`super::reduction`], the next digits of a zero in the field are a zero of the reductions.
//! So each polydisc is replaced by those of the zeros over the residue field, and **no zero of any lift is lost**. Where the
//! reductions have a Jacobian matrix of rank n, the smaller polydisc holds one zero at most, and
//! [Hensel's lemma](super::hensel) is tried. A polydisc for which no digit is determined is a *leaf*.

use std::collections::VecDeque;

use super::polydisc::{Polydisc, digit_at, expansions};
use super::problem::Problem;
use super::reduction::Weighed;
use super::residue::{Cell, Form};
use super::weights;
use crate::solve::solutions::Point;
use crate::{InexactField, Polynomial, Result};

/// Where the reductions vanish on a curve, its points can only be tried one by one. This bounds how many
/// polydiscs that may give at any depth.
const WIDTH: usize = 512;
/// More leaves than this along a curve are given as the one polydisc that they come from.
const MOST_LEAVES: usize = 8;
/// Beyond this Bézout number, trying some more polydiscs costs less than a basis of the reductions.
const LARGEST_BEZOUT_NUMBER: u64 = 128;

/// A zero of every lift, and a polydisc around it that holds no other.
pub(in crate::solve) struct Isolated<E> {
    pub point: Point<E>,
    pub disc: Polydisc<E>,
}

/// Every zero in the field, of every lift, is one of the first or lies in one of the second.
pub(in crate::solve) struct Cover<E> {
    pub isolated: Vec<Isolated<E>>,
    pub leaves: Vec<Polydisc<E>>,
}

impl<E> Default for Cover<E> {
    fn default() -> Self {
        Self {
            isolated: Vec::new(),
            leaves: Vec::new(),
        }
    }
}

/// What to do with a polydisc.
pub(in crate::solve) enum Interest {
    /// It is known to hold no zero that is sought.
    Skip,
    /// Keep it as a leaf.
    Stop,
    Divide,
}

struct Node<E> {
    disc: Polydisc<E>,
    /// The system around the centre.
    expansion: Vec<Polynomial<E>>,
    /// Its share of [`WIDTH`].
    width: usize,
    /// The curve along which it was reached, if any.
    curve: Option<usize>,
}

/// The polydisc in which a curve was met, and the leaves within it.
struct Curve<E> {
    whole: Polydisc<E>,
    leaves: Vec<Polydisc<E>>,
}

/// The next digits.
struct Split {
    cells: Vec<Cell>,
    forms: Vec<Form>,
    /// Whether they may be the points of a curve.
    is_blind: bool,
}

fn narrows(cells: &[Cell]) -> bool {
    cells.iter().all(|cell| cell.iter().any(Option::is_some))
}

impl<F: InexactField> Problem<'_, F> {
    /// Covers the zeros in a polydisc around the origin.
    #[inline(never)]
    pub fn search(
        &self,
        radii: Vec<i64>,
        interest: &dyn Fn(&Polydisc<F::Element>) -> Interest,
    ) -> Result<Cover<F::Element>> {
        let mut cover = Cover::default();
        let mut curves: Vec<Curve<F::Element>> = Vec::new();
        let mut nodes = VecDeque::from([Node {
            disc: Polydisc::around_zero(self.field(), radii),
            expansion: self.system.clone(),
            width: WIDTH,
            curve: None,
        }]);
        while let Some(mut node) = nodes.pop_front() {
            let split = match interest(&node.disc) {
                Interest::Skip => continue,
                Interest::Stop => None,
                Interest::Divide => self.split(&node)?,
            };
            let Some(split) = split.and_then(|split| self.within_limit(&node.disc, split)) else {
                match node.curve {
                    Some(curve) => curves[curve].leaves.push(node.disc),
                    None => cover.leaves.push(node.disc),
                }
                continue;
            };
            if split.is_blind {
                node.width /= split.cells.len();
                node.curve.get_or_insert_with(|| {
                    curves.push(Curve {
                        whole: node.disc.clone(),
                        leaves: Vec::new(),
                    });
                    curves.len() - 1
                });
            }
            for cell in &split.cells {
                self.options.check_stop()?;
                let (disc, step) = self.refine(&node.disc, cell);
                if matches!(interest(&disc), Interest::Skip) {
                    continue;
                }
                if self.is_square()
                    && self.residues.is_simple(&split.forms, cell)?
                    && let Some(point) = self.zero_within(&disc)?
                {
                    cover.isolated.push(Isolated { point, disc });
                    continue;
                }
                nodes.push_back(Node {
                    disc,
                    expansion: expansions(self.field(), &node.expansion, &step),
                    ..node
                });
            }
        }
        for Curve { whole, leaves } in curves {
            if leaves.len() > MOST_LEAVES {
                cover.leaves.push(whole);
            } else {
                cover.leaves.extend(leaves);
            }
        }
        Ok(cover)
    }

    /// From the cheapest method to the dearest. `None` if none finds a digit.
    fn split(&self, node: &Node<F::Element>) -> Result<Option<Split>> {
        let residues = &self.residues;
        let order = weights::of_radii(&node.disc.radii);
        let tail = self.tail_on(&node.disc.radii);
        let forms = Weighed::new(self.field(), &node.expansion, tail, &order)
            .linear_reductions(self.options)?;

        let mut blind = None;
        if let Some(cells) = residues.cells_by_trial(&forms)?.filter(|c| narrows(c)) {
            let mut singular = 0;
            for cell in &cells {
                singular += usize::from(!residues.is_simple(&forms, cell)?);
            }
            let is_large = residues.bezout_number(&forms) > LARGEST_BEZOUT_NUMBER;
            let fits = cells.len() <= node.width;
            let split = Split {
                cells,
                forms: forms.clone(),
                is_blind: singular > 1,
            };
            if !split.is_blind || is_large && node.width > 0 {
                return Ok(Some(split));
            }
            blind = fits.then_some(split);
        }

        let by_algebra = |forms: &[Form]| {
            let cells = residues.cells_by_algebra(forms)?;
            Ok(narrows(&cells).then(|| Split {
                cells,
                forms: forms.to_vec(),
                is_blind: false,
            }))
        };
        if let Some(split) = by_algebra(&forms)? {
            return Ok(Some(split));
        }
        // With fewer reductions than unknowns, the precision has run out, or there are too few equations.
        if forms.len() < self.variables() {
            return Ok(blind.filter(|_| forms.len() == self.system.len()));
        }
        let enriched = self.enrich(&node.expansion, tail, &order, &by_algebra)?;
        Ok(enriched.or(blind))
    }

    /// The split without the coordinates that have reached the limit, if that leaves one.
    fn within_limit(&self, disc: &Polydisc<F::Element>, mut split: Split) -> Option<Split> {
        for (k, &radius) in disc.radii.iter().enumerate() {
            // A field with a bounded number of digits may have no room for the next one.
            let room = self.field().absolute_precision(&disc.centre[k]);
            if radius < room.map_or(self.limit, |room| room.min(self.limit)) {
                continue;
            }
            if split.cells.iter().any(|cell| cell[k] != split.cells[0][k]) {
                return None;
            }
            for cell in &mut split.cells {
                cell[k] = None;
            }
        }
        narrows(&split.cells).then_some(split)
    }

    /// The polydisc of a cell, and the step from the old centre to its own.
    fn refine(
        &self,
        disc: &Polydisc<F::Element>,
        cell: &Cell,
    ) -> (Polydisc<F::Element>, Vec<F::Element>) {
        let field = self.field();
        let mut smaller = disc.clone();
        let mut step = vec![field.zero(); cell.len()];
        for (k, digit) in cell.iter().enumerate() {
            let Some(digit) = *digit else { continue };
            if digit != 0 {
                step[k] = digit_at(field, digit, disc.radii[k], self.working());
                smaller.centre[k] = field.add(&disc.centre[k], &step[k]);
            }
            smaller.radii[k] += 1;
        }
        (smaller, step)
    }
}
