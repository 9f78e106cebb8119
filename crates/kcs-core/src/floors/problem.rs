//! The validated, immutable program with floors.

use std::borrow::Cow;

use crate::decimal::Decimal;
use crate::long::LongLimits;
use crate::units::Fit;
use crate::{ConstraintId, Instance, ItemId, ProblemBuilder, Total};

/// Whether the total value is to be made large or small.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub enum Sense {
    /// The more value the better.
    #[default]
    Maximize,
    /// The values are costs.
    Minimize,
}

impl Sense {
    /// Turns a value into one to be maximised, or back. Zero stays positive.
    #[inline]
    pub fn apply(self, value: f64) -> f64 {
        if self == Self::Minimize { 0.0 - value } else { value + 0.0 }
    }
}

/// Choose whole copies of items, so that each constraint's load lies between its floor and its
/// capacity, for the most value or the least cost.
///
/// Sizes are never negative; values may be. Unlike an [`Instance`], a problem may have no
/// feasible selection. Every number given or returned is in the problem's own [`Sense`].
///
/// Methods that take an id panic, as indexing does, if it is from a larger problem.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    /// The values to be maximised, the sizes and the names. Where a constraint has no capacity
    /// its floor stands in, which gives it a unit fit for the floor.
    pub(super) body: Instance,
    /// Empty when all are zero.
    pub(super) floors: Vec<f64>,
    pub(super) long_floors: LongLimits,
    /// Which constraints have no capacity. Empty when all have one.
    pub(super) open: Vec<bool>,
    /// Empty when all are zero.
    pub(super) min: Vec<u64>,
    pub(super) sense: Sense,
    pub(super) constant: f64,
}

impl From<Instance> for Problem {
    fn from(body: Instance) -> Self {
        let (floors, long_floors, open, min) = Default::default();
        Self { body, floors, long_floors, open, min, sense: Sense::Maximize, constant: 0.0 }
    }
}

impl Problem {
    /// Starts a problem, to be filled one item and one constraint at a time.
    pub fn builder() -> ProblemBuilder {
        ProblemBuilder::default()
    }

    /// The same program as an instance, if it has no floors and no least copies, and every
    /// constraint has a capacity. The instance always maximises, and lacks the constant.
    pub fn as_packing(&self) -> Option<&Instance> {
        (self.floors.is_empty() && self.open.is_empty() && self.min.is_empty())
            .then_some(&self.body)
    }

    /// The items, sizes and names, for code that reads them from an instance. Its values are to
    /// be maximised, and a floor stands in for each missing capacity. So unless the problem
    /// [is packing](Self::as_packing), its feasible selections are not the problem's.
    pub fn skeleton(&self) -> &Instance {
        &self.body
    }

    /// Whether the total value is to be made large or small.
    pub fn sense(&self) -> Sense {
        self.sense
    }

    /// What is added to the value of every selection.
    pub fn constant(&self) -> f64 {
        self.constant
    }

    /// The number of items.
    #[inline]
    pub fn item_count(&self) -> usize {
        self.body.item_count()
    }

    /// The number of constraints.
    #[inline]
    pub fn constraint_count(&self) -> usize {
        self.body.constraint_count()
    }

    /// The number of positive sizes.
    #[inline]
    pub fn nonzero_count(&self) -> usize {
        self.body.nonzero_count()
    }

    /// Every item, in order.
    #[inline]
    pub fn items(&self) -> impl ExactSizeIterator<Item = ItemId> + Clone + use<> {
        self.body.items()
    }

    /// Every constraint, in order.
    #[inline]
    pub fn constraints(&self) -> impl ExactSizeIterator<Item = ConstraintId> + Clone + use<> {
        self.body.constraints()
    }

    /// The value, or the cost, of one copy of an item.
    #[inline]
    pub fn value(&self, item: ItemId) -> f64 {
        self.sense.apply(self.body.value(item))
    }

    /// The least copies of an item that must be chosen.
    #[inline]
    pub fn min(&self, item: ItemId) -> u64 {
        if self.min.is_empty() { 0 } else { self.min[item.index()] }
    }

    /// The most copies of an item that may be chosen, which may be [`UNLIMITED`](crate::UNLIMITED).
    #[inline]
    pub fn max(&self, item: ItemId) -> u64 {
        self.body.max(item)
    }

    /// An item's constraints, in rising order, and its sizes as they were given.
    pub fn sizes(&self, item: ItemId) -> impl ExactSizeIterator<Item = (ConstraintId, f64)> {
        self.body.sizes(item)
    }

    /// The least load of a constraint. It is 0 where none was given. A
    /// [long](Self::long_floor) one is rounded down.
    pub fn floor(&self, constraint: ConstraintId) -> f64 {
        if self.floors.is_empty() { 0.0 } else { self.floors[constraint.index()] }
    }

    /// A constraint's floor, if it has more digits than a float holds.
    pub fn long_floor(&self, constraint: ConstraintId) -> Option<&Total> {
        self.long_floors.get(&constraint)
    }

    /// The most load of a constraint, if it has a limit. A [long](Instance::long_capacity) one is
    /// rounded up.
    pub fn capacity(&self, constraint: ConstraintId) -> Option<f64> {
        self.has_capacity(constraint).then(|| self.body.capacity(constraint))
    }

    /// A constraint's floor in the units of the [skeleton](Self::skeleton), rounded up and
    /// saturating. It is absent where those are not the numbers as written, which need more digits.
    pub fn floor_units(&self, constraint: ConstraintId) -> Option<u64> {
        let units = &self.body.units;
        let exponent = units.exponent(constraint);
        (units.fit(constraint) == Fit::Exact).then(|| match self.long_floor(constraint) {
            Some(floor) => (floor.units_at_least(exponent as i16))
                .and_then(|units| units.try_into().ok())
                .unwrap_or(u64::MAX),
            None => Decimal::of(self.floor(constraint)).units(exponent),
        })
    }

    /// An item's name, or `x` and its index if it was given none.
    pub fn item_name(&self, item: ItemId) -> Cow<'_, str> {
        self.body.item_name(item)
    }

    /// A constraint's name, or `c` and its index if it was given none.
    pub fn constraint_name(&self, constraint: ConstraintId) -> Cow<'_, str> {
        self.body.constraint_name(constraint)
    }

    /// The item that has this name.
    pub fn find_item(&self, name: &str) -> Option<ItemId> {
        self.body.find_item(name)
    }

    /// The constraint that has this name.
    pub fn find_constraint(&self, name: &str) -> Option<ConstraintId> {
        self.body.find_constraint(name)
    }

    pub(super) fn has_capacity(&self, constraint: ConstraintId) -> bool {
        self.open.is_empty() || !self.open[constraint.index()]
    }
}
