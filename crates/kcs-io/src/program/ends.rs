//! The ends of rows, which a file may spell as sums that no float holds.

use super::{Interval, Program};
use crate::exact::Sum;

/// One end of a row as a file spells it: a number, plus a range or the constants that stand on the
/// other side.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct End {
    first: f64,
    more: Vec<f64>,
}

impl End {
    pub(crate) fn plus(mut self, numbers: impl IntoIterator<Item = f64>) -> Self {
        self.more.extend(numbers.into_iter().filter(|&number| number != 0.0));
        self
    }

    /// The numbers that add up to it.
    pub(crate) fn numbers(&self) -> impl Iterator<Item = f64> {
        std::iter::once(self.first).chain(self.more.iter().copied())
    }
}

impl From<f64> for End {
    fn from(number: f64) -> Self {
        Self { first: number + 0.0, more: Vec::new() }
    }
}

impl From<Interval> for Interval<End> {
    fn from(Interval { lower, upper }: Interval) -> Self {
        Self { lower: lower.into(), upper: upper.into() }
    }
}

impl Program {
    /// Adds a row's ends.
    #[inline]
    pub(crate) fn push_row(&mut self, ends: Interval<End>) {
        let row = self.rows.len();
        self.rows.push(Interval { lower: ends.lower.first, upper: ends.upper.first });
        if !ends.lower.more.is_empty() || !ends.upper.more.is_empty() {
            let [lower, upper] = [&ends.lower, &ends.upper].map(|end| end.numbers().collect());
            self.set_limits(row, Interval { lower, upper });
            self.spelled.insert(row, ends);
        }
    }

    /// A row's limits, with every digit.
    pub(super) fn limits(&self, row: usize) -> Interval<Sum> {
        let Interval { lower, upper } = self.rows[row];
        let held = || Interval { lower: Sum::of(lower), upper: Sum::of(upper) };
        self.long_rows.get(&row).cloned().unwrap_or_else(held)
    }

    pub(super) fn set_limits(&mut self, row: usize, limits: Interval<Sum>) {
        if let Some((lower, upper)) = limits.lower.held().zip(limits.upper.held()) {
            self.rows[row] = Interval { lower, upper };
            self.long_rows.remove(&row);
        } else {
            // Rounding inward keeps a finite limit finite, where the row can hold at all.
            self.rows[row] =
                Interval { lower: limits.lower.at_least(), upper: limits.upper.at_most() };
            self.long_rows.insert(row, limits);
        }
    }
}
