//! Adding up the terms that one variable has in one row, or in the objective.

use kcs_core::round_to_digits;

use super::Program;
use crate::error::{Error, Result, fault, quote};
use crate::exact::Sum;
use crate::number::EXACT_DIGITS;

impl Program {
    /// Leaves one entry for each variable and row, given columns in the order of the rows.
    ///
    /// A coefficient must be a float. A sum that is none is refused, unless the input is to be
    /// rounded to some `digits` anyway.
    pub(crate) fn sum_repeats(&mut self, digits: Option<u32>) -> Result<()> {
        for column in 0..self.costs.len() {
            let mut start = self.matrix.starts[column];
            let entries = &self.matrix.rows[start..self.matrix.starts[column + 1]];
            for run in entries.chunk_by(|a, b| a == b) {
                let (row, terms) = (run[0].index(), &mut self.matrix.sizes[start..][..run.len()]);
                start += run.len();
                if run.len() == 1 {
                    continue;
                }
                let sum: Sum = terms.iter().copied().collect();
                let Some(size) = coefficient(&sum, digits) else {
                    let place =
                        format!("row {}", quote(self.row_names.get(row).unwrap_or_default()));
                    return Err(self.long_coefficient(column, &place));
                };
                if sum.held().is_some() {
                    self.repeats.entry(row).or_default().push((column, terms.to_vec()));
                }
                terms.fill(0.0);
                terms[0] = size;
            }
        }
        self.matrix.rewrite(|row, size| (size != 0.0).then_some((row, size)));
        Ok(())
    }

    /// Sets a cost that is the sum of several terms, by the same rule.
    pub(crate) fn set_cost(&mut self, column: usize, sum: &Sum, digits: Option<u32>) -> Result<()> {
        self.costs[column] = (coefficient(sum, digits))
            .ok_or_else(|| self.long_coefficient(column, "the objective"))?;
        Ok(())
    }

    fn long_coefficient(&self, column: usize, place: &str) -> Error {
        fault!(
            Unsupported,
            "the terms of variable {} in {place} add up to more digits than a 64-bit float holds; \
             write them as one term, or pass --digits {EXACT_DIGITS}",
            self.column_name(column)
        )
    }
}

fn coefficient(sum: &Sum, digits: Option<u32>) -> Option<f64> {
    let rounded = || digits.map(|digits| round_to_digits(sum.nearest(), digits));
    sum.held().or_else(rounded).filter(|number| number.is_finite())
}
