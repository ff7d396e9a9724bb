//! The characteristic polynomial, by Berkowitz's method, which has no division and no branch.

use super::Matrix;
use crate::ValuedField;
use crate::linear::dot;
use crate::univariate::Univariate;

impl<F: ValuedField> Matrix<F> {
    /// The coefficients of `det(x - A)` for a square matrix, from the constant up.
    ///
    /// Let a leading block M grow by a row r, a column c and a corner a. Read from the top down, its polynomial is
    /// multiplied by the series `1 - a t - r c t² - r M c t³ - ...`.
    pub(crate) fn characteristic_coefficients(&self) -> Vec<F::Element> {
        let field = &self.field;
        let mut coefficients = vec![field.one()];
        for (k, row) in self.rows.iter().enumerate() {
            let block = &self.rows[..k];
            let mut series = vec![field.one(), field.neg(&row[k])];
            let mut vector = Vec::from_iter(block.iter().map(|above| above[k].clone()));
            for power in 0..k {
                if power > 0 {
                    vector = block
                        .iter()
                        .map(|above| dot(field, above, &vector))
                        .collect();
                }
                series.push(field.neg(&dot(field, row, &vector)));
            }
            coefficients = Univariate(field).mul_series(&coefficients, &series, k + 2);
        }
        coefficients.reverse();
        coefficients
    }
}
