//! What is maximised, and how finely its values are held.

use kcs_core::{Instance, Selection};
use kcs_submod::Problem;

/// A linear objective or a submodular one.
pub(crate) trait Goal: Sync {
    /// NaN if an oracle fails.
    fn value_of(&self, selection: &Selection) -> f64;

    /// How far above `value` a bound may stay and still count as meeting it.
    fn tolerance(&self, value: f64) -> f64;

    /// The float nearest to a selection's exact value, given what [`value_of`](Self::value_of)
    /// said. It may be slow.
    fn nearest_value(&self, _selection: &Selection, value: f64) -> f64 {
        value
    }

    /// How far a value may be off that has no exact form, as an oracle's has not.
    fn noise(&self, _value: f64) -> f64 {
        0.0
    }

    /// Lowers a bound to what a selection can be worth.
    fn round_bound(&self, bound: f64) -> f64 {
        bound
    }

    /// Whether one selection is better than another. Each comes with its value.
    fn prefers(&self, one: (&Selection, f64), other: (&Selection, f64)) -> bool {
        one.1 > other.1
    }
}

impl Goal for Instance {
    fn value_of(&self, selection: &Selection) -> f64 {
        self.value_of(selection)
    }

    fn tolerance(&self, value: f64) -> f64 {
        self.tolerance(value)
    }

    fn nearest_value(&self, selection: &Selection, _value: f64) -> f64 {
        self.exact_value_of(selection).to_f64()
    }

    fn round_bound(&self, bound: f64) -> f64 {
        self.round_bound(bound)
    }

    fn prefers(&self, one: (&Selection, f64), other: (&Selection, f64)) -> bool {
        let is_close = (one.1 - other.1).abs() <= 4.0 * f64::EPSILON * one.1.abs();
        if is_close && self.tolerance(one.1) > 0.0 && one.0 != other.0 {
            return self.exact_value_of(one.0) > self.exact_value_of(other.0);
        }
        one.1 > other.1
    }
}

impl Goal for Problem<'_> {
    fn value_of(&self, selection: &Selection) -> f64 {
        self.value(selection).unwrap_or(f64::NAN)
    }

    fn noise(&self, value: f64) -> f64 {
        self.tolerance(value)
    }

    fn tolerance(&self, value: f64) -> f64 {
        self.tolerance(value)
    }
}
