//! The best selection so far, and what a bound must show to rule out a better one.

use kcs_core::{Instance, Selection};

/// A little under the tolerance of [`Instance::proves`] for values that lie on no grid.
const OFF_GRID_GAIN: f64 = 0.99e-12;

/// The best feasible selection that a search has met.
#[derive(Clone, Debug, Default)]
pub(super) struct Record {
    selection: Selection,
    value: f64,
    cutoff: f64,
}

impl Record {
    /// Keeps `selection` if it is worth more than the record and fits, in whole units.
    pub(super) fn offer(&mut self, instance: &Instance, selection: Selection) {
        let value = instance.value_of(&selection);
        if value <= self.value || !instance.is_feasible(&selection) {
            return;
        }
        self.demand(instance, value);
        self.selection = selection;
    }

    /// From now on, wants only selections that are worth more than `value`.
    pub(super) fn demand(&mut self, instance: &Instance, value: f64) {
        let value = instance.round_bound(value);
        if value > self.value {
            let next = value + instance.value_step().unwrap_or(value * OFF_GRID_GAIN);
            let just_short = (next * (1.0 - 8.0 * f64::EPSILON)).max(value);
            self.cutoff = if instance.proves(just_short, value) { just_short } else { value };
            self.value = value;
        }
    }

    pub(super) fn selection(&self) -> &Selection {
        &self.selection
    }

    pub(super) fn value(&self) -> f64 {
        self.value
    }

    /// Any bound up to this one [proves](Instance::proves) the record's value.
    pub(super) fn cutoff(&self) -> f64 {
        self.cutoff
    }
}
