//! Adding up the terms that one variable has in one row, or in the objective.

use std::collections::BTreeMap;

use kcs_core::round_to_digits;

use super::Program;
use crate::error::{Result, bail, quote};
use crate::exact::Sum;
use crate::number::Shortest;

impl Program {
    /// Leaves one entry for each variable and row, given columns in the order of the rows.
    ///
    /// A coefficient must be a float. A sum that is none is rounded with a warning, as any number
    /// of too many digits is. Answers are still checked against the terms, unless the input is to
    /// be rounded to some `digits`.
    pub(crate) fn sum_repeats(&mut self, digits: Option<u32>) -> Result<()> {
        let mut rounded = None;
        for column in 0..self.costs.len() {
            let mut start = self.matrix.starts[column];
            let entries = &self.matrix.rows[start..self.matrix.starts[column + 1]];
            let name = || self.column_names.get(column).unwrap_or_default();
            for run in entries.chunk_by(|a, b| a == b) {
                let (row, terms) = (run[0].index(), &mut self.matrix.sizes[start..][..run.len()]);
                start += run.len();
                if run.len() == 1 {
                    continue;
                }
                let sum: Sum = terms.iter().copied().collect();
                let place =
                    || format!("row {}", quote(self.row_names.get(row).unwrap_or_default()));
                let size = coefficient(&sum, digits, || (name(), place()), &mut rounded)?;
                if sum.held().is_some() || digits.is_none() {
                    self.repeats.entry(row).or_default().push((column, terms.to_vec()));
                }
                terms.fill(0.0);
                terms[0] = size;
            }
        }
        self.warnings.extend(rounded);
        self.matrix.rewrite(|row, size| (size != 0.0).then_some((row, size)));
        Ok(())
    }

    /// Sets the costs that are sums of several terms, by the same rule.
    pub(crate) fn set_costs(
        &mut self,
        sums: &BTreeMap<usize, Sum>,
        digits: Option<u32>,
    ) -> Result<()> {
        let mut rounded = None;
        for (&column, sum) in sums {
            let place =
                || (self.column_names.get(column).unwrap_or_default(), "the objective".into());
            self.costs[column] = coefficient(sum, digits, place, &mut rounded)?;
        }
        self.warnings.extend(rounded);
        Ok(())
    }
}

/// The float for a sum of terms. `place` names the variable and where it stands, for the `warning`
/// about the first sum that is rounded.
fn coefficient<'a>(
    sum: &Sum,
    digits: Option<u32>,
    place: impl Fn() -> (&'a str, String),
    warning: &mut Option<String>,
) -> Result<f64> {
    let terms = || {
        let (variable, place) = place();
        format!("the terms of variable {} in {place}", quote(variable))
    };
    let nearest = sum.nearest();
    if !nearest.is_finite() {
        bail!(Invalid, "{} add up to more than a 64-bit float holds", terms());
    } else if sum.held().is_some() {
        return Ok(nearest);
    } else if digits.is_none() && warning.is_none() {
        *warning = Some(format!(
            "sums with more digits than a 64-bit float holds were rounded: {} were read as {}",
            terms(),
            Shortest(nearest)
        ));
    }
    Ok(digits.map_or(nearest, |digits| round_to_digits(nearest, digits)))
}
