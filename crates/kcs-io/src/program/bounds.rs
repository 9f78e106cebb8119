//! Settling each variable's bounds.

use super::{Bounds, Interval, Program};
use crate::Quantity;
use crate::error::{Result, bail};
use crate::precision::Precision;

impl Bounds {
    pub(crate) const POSITIVE: Self = Self { lower: Quantity::ZERO, upper: Quantity::INFINITY };
    pub(crate) const BINARY: Self = Self { lower: Quantity::ZERO, upper: Quantity::ONE };

    pub(crate) fn within(self, other: Self) -> Self {
        let lower = if other.lower > self.lower { other.lower } else { self.lower };
        Self { lower, upper: if other.upper < self.upper { other.upper } else { self.upper } }
    }

    #[inline]
    fn narrowed(self, integer: bool) -> Option<Self> {
        let mut bounds = self;
        if integer {
            bounds = Self {
                lower: self.lower.rounded(f64::ceil),
                upper: self.upper.rounded(f64::floor),
            };
        }
        let is_infinite_point = bounds.is_point() && bounds.lower.to_f64().is_infinite();
        (bounds.lower <= bounds.upper && !is_infinite_point).then_some(bounds)
    }
}

impl Program {
    /// Makes integers' bounds whole where they very nearly are.
    pub(crate) fn snap_bounds(&mut self, precision: &Precision) {
        for (column, Bounds { lower, upper }) in self.bounds.iter_mut().enumerate() {
            if self.integer[column] && (lower.to_i128().is_none() || upper.to_i128().is_none()) {
                let name = self.column_names.get(column).unwrap_or_default();
                (*lower, *upper) = (precision.snap(*lower, name), precision.snap(*upper, name));
            }
        }
    }

    /// Narrows integers' bounds to whole numbers, and refuses bounds that leave no value.
    pub(super) fn round_bounds(&mut self) -> Result<()> {
        for column in 0..self.bounds.len() {
            let Some(narrowed) = self.bounds[column].narrowed(self.integer[column]) else {
                let (name, Bounds { lower, upper }) =
                    (self.column_name(column), self.bounds[column]);
                bail!(NotPacking, "variable {name} has no value from {lower} to {upper}");
            };
            self.bounds[column] = narrowed;
        }
        Ok(())
    }

    /// Takes a row such as `x = 1` or `x ≥ 2` as a bound, which is how many models force an item.
    /// A row that would leave no value stays as it is.
    pub(super) fn bound_by_lone_rows(&mut self) {
        let demands = |row: &Interval| row.lower > 0.0 || row.upper < 0.0 || row.is_point();
        if !self.rows.iter().any(demands) {
            return;
        }
        let mut lengths = vec![0_u8; self.rows.len()];
        for row in &self.matrix.rows {
            lengths[row.index()] = lengths[row.index()].saturating_add(1);
        }
        for (column, bounds) in self.bounds.iter_mut().enumerate() {
            for (row, size) in self.matrix.column(column) {
                if lengths[row] == 1
                    && size.abs() == 1.0
                    && demands(&self.rows[row])
                    && !self.long_rows.contains_key(&row)
                {
                    let (a, b) = (size * self.rows[row].lower, size * self.rows[row].upper);
                    let [lower, upper] =
                        if size > 0.0 { [a, b] } else { [b, a] }.map(Quantity::from);
                    let both = bounds.within(Bounds { lower, upper });
                    let narrowed = both.narrowed(self.integer[column]).unwrap_or(*bounds);
                    if std::mem::replace(bounds, narrowed) != narrowed {
                        self.record.bounding.insert(row);
                    }
                }
            }
        }
    }

    /// Gives variables their own bounds back, where a program with floors can do without what
    /// their lone rows added. The rows still hold, and a conflict then names those that it needs.
    ///
    /// A variable keeps the narrower bounds if only they make it a count, or keep a row from
    /// mixing signs, or if they are so large that the search had better count from them.
    pub(super) fn restore_bounds(&mut self, signs: &mut [f64]) {
        if self.record.bounding.is_empty() {
            return;
        }
        for column in (0..self.bounds.len()).filter(|&column| self.integer[column]) {
            let entries = || self.matrix.column(column).filter(|&(_, size)| size != 0.0);
            if entries().any(|(row, _)| self.record.bounding.contains(&row))
                && let Some(own) = self.record.bounds[column].narrowed(true)
                && own.lower >= Quantity::ZERO
                && self.bounds[column].lower.to_f64() <= f64::from(u32::MAX)
                && entries().all(|(row, size)| signs[row] * size.signum() >= 0.0)
            {
                self.bounds[column] = own;
                for (row, size) in entries() {
                    signs[row] = size.signum();
                    self.record.bounding.remove(&row);
                }
            }
        }
    }
}
