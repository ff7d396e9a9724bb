//! The losses of one system at every weight.

use f5::polyhedra::point;
use f5::{Cell, InexactField};

use super::Attempt;
use super::measure::{Measured, Measurement};
use crate::limits::MAX_CELLS_OF_COMPLEX;
use crate::record::{CellLosses, Cells, Histogram, Record, Status};

impl Measurement<'_> {
    /// The trial succeeds if its cells cover all weights, and every precision of each is optimal.
    pub fn of_complex<F: InexactField>(&self, field: &F) -> Measured {
        let laboratory = self.laboratory;
        let (ring, system) = laboratory.system(field, self.trial, self.precision)?;
        let options = laboratory
            .options
            .clone()
            .tracking(f5::Tracking::Optimal)
            .cell_limit(MAX_CELLS_OF_COMPLEX);
        let complex = ring.groebner_complex(&system, &options)?;
        if complex.status() == f5::Status::Conditional {
            return Ok(Err(Status::Conditional));
        }
        if !complex.is_complete() {
            return Ok(Err(Status::Undecided));
        }
        let Some(all) = complex
            .cells()
            .iter()
            .map(|cell| self.of_cell(cell))
            .collect()
        else {
            return Ok(Err(Status::Unsettled));
        };
        let cells = Cells {
            all,
            is_probable: complex.status() == f5::Status::Probable,
        };
        let origin = point(&laboratory.plan.weights[0].0)?;
        let at_origin = cells
            .position(&origin, laboratory.plan.order)
            .expect("the cells cover all weights");
        let record = Record {
            basis_size: complex.cells()[at_origin].initial_ideal.len(),
            losses: cells.all[at_origin].losses.clone(),
            cells,
            ..Record::failed(Status::Certified, self.precision)
        };
        Ok(Ok(Attempt {
            record,
            is_final: true,
        }))
    }

    /// `None` unless all its precisions are optimal.
    fn of_cell(&self, cell: &Cell) -> Option<CellLosses> {
        let mut losses = Histogram::default();
        for c in cell.precisions.as_ref()? {
            if !c.is_optimal {
                return None;
            }
            losses.add(self.precision - c.precision, 1);
        }
        Some(CellLosses {
            facets: cell.polyhedron.facets().to_vec(),
            losses,
        })
    }
}
