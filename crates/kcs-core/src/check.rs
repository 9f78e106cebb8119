//! The exact feasibility rule.

use std::collections::BTreeMap;

use crate::decimal::to_float;
use crate::units::{Fit, MOST_SIZE};
use crate::{ConstraintId, Instance, ItemId, Selection, Total};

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
    /// Fewer copies are chosen than a [`Problem`](crate::Problem) demands.
    TooFewCopies {
        /// The item.
        item: ItemId,
        /// The copies chosen.
        copies: u64,
        /// The least copies.
        min: u64,
    },
    /// A constraint of a [`Problem`](crate::Problem) holds less than its floor.
    Underloaded {
        /// The constraint.
        constraint: ConstraintId,
        /// The total size chosen in it.
        load: f64,
        /// Its floor.
        floor: f64,
        /// The floor less the load, subtracted before rounding to a float.
        shortfall: f64,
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
            Self::TooFewCopies { item, copies, min } => {
                let name = instance.item_name(item);
                format!("item {name:?} is chosen {copies} times, under its lower bound {min}")
            }
            Self::Underloaded { constraint, load, floor, shortfall } => format!(
                "constraint {:?} holds {load}, which is {shortfall} short of its floor {floor}",
                instance.constraint_name(constraint)
            ),
        }
    }
}

impl Instance {
    /// Whether a selection keeps within every upper bound and every capacity, exactly.
    pub fn is_feasible(&self, selection: &Selection) -> bool {
        self.fits_in_units(selection) || self.is_rounded() && self.violations(selection).is_empty()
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
        let units = self.load_units(selection);
        let is_over = |j: ConstraintId| units[j.index()] > self.capacity_units(j);
        for (constraint, load) in self.exact_loads(selection, &units, is_over) {
            let capacity = self.exact_capacity(constraint);
            if load > capacity {
                let (load, excess) = (load.to_f64(), (load - capacity).to_f64());
                violations.push(Violation::Overloaded { constraint, load, excess });
            }
        }
        violations
    }

    /// Whether a selection is feasible and also fits in the constraints' units, as a method needs
    /// of its start. The two differ only if the instance [is rounded](Self::is_rounded).
    pub fn fits_in_units(&self, selection: &Selection) -> bool {
        let is_allowed = |(item, copies): (ItemId, u64)| {
            item.index() < self.item_count() && copies <= self.max(item)
        };
        let fits = |(load, &capacity)| load <= capacity;
        selection.iter().all(is_allowed)
            && self.load_units(selection).into_iter().zip(&self.units.capacities).all(fits)
    }

    /// The total size chosen in each constraint, by index.
    pub fn loads(&self, selection: &Selection) -> Vec<f64> {
        let units = self.load_units(selection);
        let float = |j: ConstraintId| to_float(units[j.index()].into(), self.units.exponent(j));
        let mut loads: Vec<_> = self.constraints().map(float).collect();
        let is_vague = |j: ConstraintId| !self.counts_exactly(j, units[j.index()]);
        for (constraint, load) in self.exact_loads(selection, &units, is_vague) {
            loads[constraint.index()] = load.to_f64();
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

    /// Whether a load of this many units is the load as written.
    fn counts_exactly(&self, constraint: ConstraintId, units: u64) -> bool {
        units < MOST_SIZE && self.units.fit(constraint) == Fit::Exact
    }

    /// The loads as written of the `wanted` constraints, given all the loads in `units`.
    pub(crate) fn exact_loads(
        &self,
        selection: &Selection,
        units: &[u64],
        wanted: impl Fn(ConstraintId) -> bool,
    ) -> BTreeMap<ConstraintId, Total> {
        let is_known = |j: ConstraintId| self.counts_exactly(j, units[j.index()]);
        let known =
            |j| if is_known(j) { self.amount(j, units[j.index()]) } else { Total::default() };
        let mut loads: BTreeMap<_, _> =
            self.constraints().filter(|&j| wanted(j)).map(|j| (j, known(j))).collect();
        if loads.keys().all(|&j| is_known(j)) {
            return loads;
        }
        for (item, copies) in self.known(selection) {
            for ((j, size), &size_units) in self.sizes(item).zip(self.column(item).units()) {
                if !is_known(j)
                    && let Some(load) = loads.get_mut(&j)
                {
                    let is_given = self.units.given.is_some();
                    *load +=
                        if is_given { Total::of(size) } else { size_units.into() }.times(copies);
                }
            }
        }
        loads
    }

    pub(crate) fn exact_capacity(&self, constraint: ConstraintId) -> Total {
        if let Some(long) = self.long_capacity(constraint) {
            return long.clone();
        }
        match self.units.given {
            Some(_) => Total::of(self.capacity(constraint)),
            None => self.capacity_units(constraint).into(),
        }
    }

    fn amount(&self, constraint: ConstraintId, units: u64) -> Total {
        Total::from_units(units.into(), self.units.exponent(constraint) as i16)
    }

    fn known(&self, selection: &Selection) -> impl Iterator<Item = (ItemId, u64)> {
        selection.iter().take_while(|(item, _)| item.index() < self.item_count())
    }
}
