//! The exact feasibility rule.

use crate::decimal::to_float;
use crate::units::MOST_SIZE;
use crate::{ConstraintId, Instance, ItemId, Selection};

/// One way in which a selection is not feasible.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Violation {
    /// The instance has no such item.
    UnknownItem {
        /// The id that was chosen.
        item: ItemId,
    },
    /// More copies are chosen than the item's upper bound allows.
    TooManyCopies {
        /// The item.
        item: ItemId,
        /// The copies chosen.
        copies: u64,
    },
    /// A constraint holds more than its capacity.
    Overloaded {
        /// The constraint.
        constraint: ConstraintId,
        /// The total size chosen in it.
        load: f64,
        /// The load less the capacity, subtracted before rounding to a float.
        excess: f64,
    },
}

impl Violation {
    /// Says what is wrong, with the names that `instance` gives.
    pub fn describe(&self, instance: &Instance) -> String {
        match *self {
            Self::UnknownItem { item } => format!("there is no item at index {}", item.index()),
            Self::TooManyCopies { item, copies } => {
                let (name, max) = (instance.item_name(item), instance.max(item));
                format!("item {name:?} is chosen {copies} times, over its upper bound {max}")
            }
            Self::Overloaded { constraint, load, excess } => format!(
                "constraint {:?} holds {load}, which is {excess} over its capacity {}",
                instance.constraint_name(constraint),
                instance.capacity(constraint)
            ),
        }
    }
}

impl Instance {
    /// Whether a selection keeps within every upper bound and every capacity, exactly.
    pub fn is_feasible(&self, selection: &Selection) -> bool {
        self.violations(selection).is_empty()
    }

    /// Everything that is wrong with a selection: first the items, then the constraints.
    pub fn violations(&self, selection: &Selection) -> Vec<Violation> {
        let mut violations = Vec::new();
        for (item, copies) in selection.iter() {
            if item.index() >= self.item_count() {
                violations.push(Violation::UnknownItem { item });
            } else if copies > self.max(item) {
                violations.push(Violation::TooManyCopies { item, copies });
            }
        }
        let mut loads = None;
        for (constraint, units) in self.constraints().zip(self.load_units(selection)) {
            let capacity = self.capacity_units(constraint);
            if units > capacity {
                let load = loads.get_or_insert_with(|| self.loads(selection))[constraint.index()];
                let excess = if units < MOST_SIZE {
                    to_float((units - capacity).into(), self.units.exponent(constraint))
                } else {
                    load - self.capacity(constraint)
                };
                violations.push(Violation::Overloaded { constraint, load, excess });
            }
        }
        violations
    }

    /// The total size chosen in each constraint, by index.
    pub fn loads(&self, selection: &Selection) -> Vec<f64> {
        // Float sums stand in where the exact ones saturate.
        let mut loads = vec![0.0; self.constraint_count()];
        for (item, copies) in self.known(selection) {
            for (constraint, size) in self.sizes(item) {
                loads[constraint.index()] += size * copies as f64;
            }
        }
        for (constraint, units) in self.constraints().zip(self.load_units(selection)) {
            if units < MOST_SIZE {
                loads[constraint.index()] = to_float(units.into(), self.units.exponent(constraint));
            }
        }
        loads
    }

    /// The total size chosen in each constraint, by index, in its units and saturating.
    pub fn load_units(&self, selection: &Selection) -> Vec<u64> {
        let mut loads = vec![0_u64; self.constraint_count()];
        for (item, copies) in self.known(selection) {
            for (constraint, size) in self.column(item).iter() {
                let load = &mut loads[constraint.index()];
                *load = load.saturating_add(size.saturating_mul(copies));
            }
        }
        loads
    }

    fn known(&self, selection: &Selection) -> impl Iterator<Item = (ItemId, u64)> {
        selection.iter().take_while(|(item, _)| item.index() < self.item_count())
    }
}
