//! Where the roots of a polynomial can lie in its own field, digit by digit.
//!
//! This stays apart from the search in n variables, which shifts the whole polynomial to each disc. Here a disc with k roots
//! needs k + 1 Taylor coefficients. `docs/performance.md` has the benchmark.

use padic::univariate::Univariate;

use crate::field::Digits;
use crate::field::residue_roots::roots;
use crate::solve::local::polydisc::digit_at;
use crate::solve::polygon::{Edge, Polygon, floor};
use crate::solve::setting;
use crate::{InexactField, Options, Result, Valuation};

/// For every polynomial in the balls, so many roots over the algebraic closure agree with the centre to its precision.
#[derive(Clone)]
pub(super) struct Disc<E> {
    pub centre: E,
    pub count: usize,
}

/// What the precision shows of the roots around a centre.
enum Next<E> {
    Unknown,
    /// They all have this next digit that is not zero.
    Shared {
        digit: u64,
        place: i64,
    },
    Discs(Vec<Disc<E>>),
}

struct Search<'a, F: InexactField> {
    field: &'a F,
    residues: Digits,
    f: &'a [F::Element],
    /// With so many significant digits, a centre is as good as exact.
    digits: i64,
    options: &'a Options,
}

/// Disjoint discs that hold every root in the field of a monic polynomial. A single root is in the field.
pub(super) fn discs<F: InexactField>(
    field: &F,
    f: &[F::Element],
    options: &Options,
) -> Result<Vec<Disc<F::Element>>> {
    setting::check_size(field, f, 1)?;
    let relative = |c| Some(field.absolute_precision(c)? - field.valuation(c).lower_bound()?);
    let digits = f.iter().filter_map(relative).max().unwrap_or(0) + 2;
    let search = Search {
        field,
        residues: setting::residue_field(field)?,
        f,
        digits,
        options,
    };
    Ok(search
        .descend(field.zero(), i64::MIN, f.len() - 1)?
        .expect("the whole field is a disc"))
}

impl<F: InexactField> Search<'_, F> {
    fn disc(&self, centre: &F::Element, radius: i64, count: usize) -> Disc<F::Element> {
        Disc {
            centre: self.field.with_precision(centre, radius),
            count,
        }
    }

    /// The Taylor coefficients at the centre, as far as so many roots need.
    fn taylor(&self, centre: &F::Element, count: usize) -> Vec<F::Element> {
        let field = self.field;
        let padded = match field.valuation(centre).lower_bound() {
            Some(v) => field.with_precision(
                centre,
                field
                    .absolute_precision(centre)
                    .unwrap_or(v)
                    .max(v + self.digits),
            ),
            None => centre.clone(),
        };
        Univariate(field).taylor(self.f, &padded, count + 1)
    }

    fn with_digit(&self, centre: &F::Element, digit: u64, place: i64) -> F::Element {
        let field = self.field;
        field.add(
            &field.with_precision(centre, place + 1),
            &digit_at(field, digit, place, place + 1),
        )
    }

    /// The discs of the `count` roots whose distance from the centre has a valuation above `level`;
    /// `None` if the precision gives them no smaller disc than that of this level.
    ///
    /// A cluster can share thousands of digits, which is too deep for recursion. So this loops while all the
    /// roots have the same next digit.
    fn descend(
        &self,
        mut centre: F::Element,
        mut level: i64,
        count: usize,
    ) -> Result<Option<Vec<Disc<F::Element>>>> {
        let mut coarser = None;
        loop {
            self.options.check_stop()?;
            if count == 1 {
                return Ok(self
                    .newton(centre, level)
                    .map(|disc| vec![disc])
                    .or(coarser));
            }
            match self.next_digits(&centre, level, count)? {
                Next::Unknown => return Ok(coarser),
                Next::Discs(discs) => return Ok(Some(discs)),
                Next::Shared { digit, place } => {
                    coarser = Some(vec![self.disc(&centre, place, count)]);
                    centre = self.with_digit(&centre, digit, place);
                    level = place;
                }
            }
        }
    }

    /// Each edge of the polygon at the centre is a place at which some roots leave it. If its slope is not a
    /// whole number, they are not in the field. The roots from the first undecided place on share one disc.
    fn next_digits(
        &self,
        centre: &F::Element,
        level: i64,
        count: usize,
    ) -> Result<Next<F::Element>> {
        let g = self.taylor(centre, count);
        let Some(polygon) = Polygon::new(self.field, &g) else {
            return Ok(Next::Unknown);
        };
        let mut undecided_from = polygon.bound.as_ref().map_or(i64::MAX, floor);
        if undecided_from <= level {
            return Ok(Next::Unknown);
        }
        let mut found = Vec::new();
        let mut left = count;
        for edge in &polygon.edges {
            let place = floor(&edge.slope);
            if place >= undecided_from {
                break;
            }
            let digits = if edge.slope.is_integer() {
                self.digits_on(&g[..=left], edge)
            } else {
                Some(Vec::new())
            };
            let discs = match digits.as_deref() {
                Some(&[(digit, roots)]) if roots == count => {
                    return Ok(Next::Shared { digit, place });
                }
                Some(digits) => self.descend_each(centre, digits, place)?,
                None => None,
            };
            match discs {
                Some(discs) => {
                    found.extend(discs);
                    left -= edge.count;
                }
                None => undecided_from = place,
            }
        }
        if left > 0 {
            found.push(self.disc(centre, undecided_from, left));
        }
        Ok(Next::Discs(found))
    }

    /// The discs below each of these digits at a place, with so many roots each.
    fn descend_each(
        &self,
        centre: &F::Element,
        digits: &[(u64, usize)],
        place: i64,
    ) -> Result<Option<Vec<Disc<F::Element>>>> {
        let mut found = Vec::new();
        for &(digit, count) in digits {
            let Some(discs) = self.descend(self.with_digit(centre, digit, place), place, count)?
            else {
                return Ok(None);
            };
            found.extend(discs);
        }
        Ok(Some(found))
    }

    /// The leading digits of the roots of the top edge, if the precision decides them.
    fn digits_on(&self, g: &[F::Element], edge: &Edge) -> Option<Vec<(u64, usize)>> {
        let top = self.field.valuation(g.last()?).lower_bound()?;
        let slope = floor(&edge.slope);
        let digit = |(c, steps): (&F::Element, i64)| match self.field.valuation(c) {
            Valuation::Known(v) if v == top + steps * slope => {
                self.field.leading_digit(c).numer().to_u64()
            }
            Valuation::AtLeast(v) if v <= top + steps * slope => None,
            _ => Some(0),
        };
        let mut residual: Vec<u64> = g
            .iter()
            .rev()
            .zip(0..=edge.count as i64)
            .map(digit)
            .collect::<Option<_>>()?;
        residual.reverse();
        Some(roots(&self.residues, &residual))
    }

    /// The distance to a single root is that of Newton's step.
    fn newton(&self, mut centre: F::Element, mut level: i64) -> Option<Disc<F::Element>> {
        let field = self.field;
        let mut best = None;
        loop {
            let g = self.taylor(&centre, 1);
            let Some(step) = field.inv(&g[1]).map(|inverse| field.mul(&g[0], &inverse)) else {
                return best;
            };
            let radius = field.valuation(&step).lower_bound().unwrap_or(i64::MAX);
            if radius <= level {
                return best;
            }
            best = Some(self.disc(&centre, radius, 1));
            level = radius;
            let Valuation::Known(_) = field.valuation(&step) else {
                return best;
            };
            let end = field
                .absolute_precision(&step)
                .unwrap_or(radius + self.digits);
            centre = field.add(&field.with_precision(&centre, end), &field.neg(&step));
        }
    }
}
