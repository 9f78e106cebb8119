//! The value of a selection, and when a bound proves it the best.

use crate::decimal::EXACT;
use crate::grid::Grid;
use crate::{Instance, Selection, Sum, Total};

/// How closely a bound must meet a value that is not held exactly.
const TOLERANCE: f64 = 1e-12;

/// Below this total, the values may be subnormal floats to an extent that matters. Such a float can
/// be far from the decimal that prints for it, so the decimals are added instead.
const LEAST_FLOAT_TOTAL: f64 = 1e-270;

impl Instance {
    /// The total value of a selection. Items that the instance lacks add nothing.
    pub fn value_of(&self, selection: &Selection) -> f64 {
        if self.has_tiny_values() {
            return self.exact_value_of(selection).to_f64();
        }
        let (mut gains, mut losses) = (Sum::default(), Sum::default());
        for (item, copies) in selection.iter() {
            let term = self.values.get(item.index()).map_or(0.0, |value| value * copies as f64);
            // The grid holds only for the valuable items that can be chosen.
            let on_grid = term > 0.0 && self.max_alone(item) > 0;
            if on_grid { &mut gains } else { &mut losses }.add(term);
        }
        let gains = gains.total();
        self.summary.grid.map_or(gains, |grid| grid.nearest(gains)) + losses.total()
    }

    /// The same with every digit, of which a float holds only 15 to 17.
    pub fn exact_value_of(&self, selection: &Selection) -> Total {
        let value = |index: usize| Total::of(self.values.get(index).copied().unwrap_or(0.0));
        selection.iter().map(|(item, copies)| value(item.index()).times(copies)).sum()
    }

    /// The bound that needs no work: the value of all the copies that fit alone.
    pub fn trivial_bound(&self) -> f64 {
        let total = self.summary.total_value;
        match self.summary.grid {
            Some(grid) => grid.nearest(total),
            None if self.is_held_whole(total) => total,
            None if self.has_tiny_values() => {
                let valuable = self.items().filter(|&item| self.value(item) > 0.0);
                let all = valuable.map(|item| (item, self.max_alone(item))).collect();
                self.exact_value_of(&all).at_most()
            }
            None => total * (1.0 + 4.0 * f64::EPSILON),
        }
    }

    /// The greatest decimal that divides every positive value, and so the least by which a
    /// selection can be improved. Absent if sums of the values would need over 14 digits.
    pub fn value_step(&self) -> Option<f64> {
        self.summary.grid.map(Grid::step)
    }

    /// Lowers a bound on the optimum to a multiple of the [value step](Self::value_step), or
    /// without one, to a whole number if the values are whole.
    pub fn round_bound(&self, bound: f64) -> f64 {
        match self.summary.grid {
            Some(grid) => grid.floor(bound),
            None if self.is_held_whole(bound) => bound.floor(),
            None => bound,
        }
    }

    /// How much more than `value` the optimum may be when a bound [proves](Self::proves) it.
    ///
    /// It is 0 where there is a [value step](Self::value_step), and for whole values up to 2^53.
    /// Elsewhere it is a part in 10^12.
    pub fn tolerance(&self, value: f64) -> f64 {
        let is_exact = self.summary.grid.is_some() || self.is_held_whole(value);
        // The product can underflow, and 0 would claim that the value is exact.
        let least = value.abs().min(0_f64.next_up());
        if is_exact { 0.0 } else { (TOLERANCE * value.abs()).max(least) }
    }

    /// Whether `bound` shows that nothing is worth more than `value` and its
    /// [tolerance](Self::tolerance).
    pub fn proves(&self, bound: f64, value: f64) -> bool {
        match self.summary.grid {
            Some(grid) => grid.floor(bound) <= value.max(grid.nearest(value)),
            None => self.round_bound(bound) <= value + self.tolerance(value),
        }
    }

    fn has_tiny_values(&self) -> bool {
        self.summary.grid.is_none() && self.summary.total_value < LEAST_FLOAT_TOTAL
    }

    fn is_held_whole(&self, sum: f64) -> bool {
        self.summary.is_whole && sum.abs() < EXACT as f64
    }
}
