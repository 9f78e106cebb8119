//! The validated, immutable packing program.

use std::borrow::Cow;

use crate::decimal::to_float;
use crate::grid::Grid;
use crate::units::Units;
use crate::{Builder, ConstraintId, ItemId, Names, Rows, Total};

/// The upper bound of an item that only its constraints limit.
pub const UNLIMITED: u64 = u64::MAX;

/// A packing program: choose whole copies of items, within every capacity, for the most value.
///
/// Methods that take an id panic, as indexing does, if it is from a larger instance.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    pub(crate) values: Vec<f64>,
    /// Empty when every upper bound is 1.
    pub(crate) max: Vec<u64>,
    pub(crate) starts: Vec<usize>,
    pub(crate) constraints: Vec<ConstraintId>,
    pub(crate) units: Units,
    pub(crate) labels: Labels,
    pub(crate) summary: Summary,
}

/// What is measured once, over the items that fit alone.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Summary {
    pub(crate) sparsity: usize,
    /// The capacity and the size that have the least ratio.
    pub(crate) tightest: Option<(u64, u64)>,
    /// Whether all the copies of each item fit alone.
    pub(crate) all_fit: bool,
    pub(crate) is_rounded: bool,
    pub(crate) total_value: f64,
    /// Whether every positive value is a whole number.
    pub(crate) is_whole: bool,
    pub(crate) grid: Option<Grid>,
}

/// The names of items and constraints. An empty list stands for numbered names.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Labels {
    pub(crate) items: Names,
    pub(crate) constraints: Names,
}

impl Labels {
    pub(crate) const ITEM_PREFIX: char = 'x';
    pub(crate) const CONSTRAINT_PREFIX: char = 'c';

    pub(crate) fn item(&self, index: usize) -> Cow<'_, str> {
        label(&self.items, Self::ITEM_PREFIX, index)
    }

    pub(crate) fn constraint(&self, index: usize) -> Cow<'_, str> {
        label(&self.constraints, Self::CONSTRAINT_PREFIX, index)
    }
}

fn label(names: &Names, prefix: char, index: usize) -> Cow<'_, str> {
    names.get(index).map_or_else(|| format!("{prefix}{index}").into(), Cow::Borrowed)
}

fn find(names: &Names, prefix: char, count: usize, name: &str) -> Option<usize> {
    if !names.is_empty() {
        return names.position(name);
    }
    let index = name.strip_prefix(prefix)?.parse().ok()?;
    (index < count && label(names, prefix, index) == name).then_some(index)
}

/// The constraints that one item uses, in rising order, with its positive size in each.
#[derive(Clone, Copy, Debug)]
pub struct Column<'a> {
    constraints: &'a [ConstraintId],
    units: &'a [u64],
}

impl<'a> Column<'a> {
    /// The constraints.
    #[inline]
    pub fn constraints(self) -> &'a [ConstraintId] {
        self.constraints
    }

    /// The sizes, each in its constraint's [unit](Instance::unit). They saturate at 4 × 10^18.
    #[inline]
    pub fn units(self) -> &'a [u64] {
        self.units
    }

    /// Each constraint with the size in its units.
    #[inline]
    pub fn iter(self) -> impl ExactSizeIterator<Item = (ConstraintId, u64)> + Clone + 'a {
        self.constraints.iter().copied().zip(self.units.iter().copied())
    }

    /// The number of constraints.
    #[inline]
    pub fn len(self) -> usize {
        self.constraints.len()
    }

    /// Whether the item uses no constraint.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.constraints.is_empty()
    }
}

impl Instance {
    /// Starts an instance, to be filled one item and one constraint at a time.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// The number of items.
    #[inline]
    pub fn item_count(&self) -> usize {
        self.values.len()
    }

    /// The number of constraints.
    #[inline]
    pub fn constraint_count(&self) -> usize {
        self.units.capacities.len()
    }

    /// The number of positive sizes.
    #[inline]
    pub fn nonzero_count(&self) -> usize {
        self.constraints.len()
    }

    /// Every item, in order.
    #[inline]
    pub fn items(&self) -> impl ExactSizeIterator<Item = ItemId> + Clone + use<> {
        (0..self.item_count()).map(ItemId::new)
    }

    /// Every constraint, in order.
    #[inline]
    pub fn constraints(&self) -> impl ExactSizeIterator<Item = ConstraintId> + Clone + use<> {
        (0..self.constraint_count()).map(ConstraintId::new)
    }

    /// The value of one copy of an item. It may be zero or negative.
    #[inline]
    pub fn value(&self, item: ItemId) -> f64 {
        self.values[item.index()]
    }

    /// The value of each item, by index.
    #[inline]
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// An item's upper bound as given, which may be [`UNLIMITED`].
    #[inline]
    pub fn max(&self, item: ItemId) -> u64 {
        if self.max.is_empty() { 1 } else { self.max[item.index()] }
    }

    /// The most copies of an item that fit when nothing else is chosen.
    #[inline]
    pub fn max_alone(&self, item: ItemId) -> u64 {
        if self.summary.all_fit {
            return self.max(item);
        }
        self.column(item).copies_within(self.max(item), |j| self.capacity_units(j))
    }

    /// An item's constraints and sizes, in whole units.
    #[inline]
    pub fn column(&self, item: ItemId) -> Column<'_> {
        let range = self.starts[item.index()]..self.starts[item.index() + 1];
        Column { constraints: &self.constraints[range.clone()], units: &self.units.sizes[range] }
    }

    /// An item's constraints and sizes, as they were given.
    pub fn sizes(&self, item: ItemId) -> impl ExactSizeIterator<Item = (ConstraintId, f64)> {
        (self.starts[item.index()]..self.starts[item.index() + 1]).map(|entry| {
            let given = self.units.given.as_ref();
            let size = given.map_or(self.units.sizes[entry] as f64, |given| given.sizes[entry]);
            (self.constraints[entry], size)
        })
    }

    /// A constraint's capacity, as it was given. A [long](Self::long_capacity) one is rounded up.
    pub fn capacity(&self, constraint: ConstraintId) -> f64 {
        match &self.units.given {
            Some(given) => given.capacities[constraint.index()],
            None => self.capacity_units(constraint) as f64,
        }
    }

    /// A constraint's capacity, if it has more digits than a float holds.
    pub fn long_capacity(&self, constraint: ConstraintId) -> Option<&Total> {
        self.units.given.as_ref()?.long_capacities.get(&constraint)
    }

    /// A constraint's capacity in its units: at most 10^18.
    #[inline]
    pub fn capacity_units(&self, constraint: ConstraintId) -> u64 {
        self.units.capacities[constraint.index()]
    }

    /// The power of ten in which a constraint's sizes and capacity are counted.
    pub fn unit(&self, constraint: ConstraintId) -> f64 {
        to_float(1, self.units.exponent(constraint))
    }

    /// Lists the items of each constraint, in time and memory linear in the non-zeros.
    pub fn to_rows(&self) -> Rows {
        Rows::of(self)
    }

    /// An item's name, or `x` and its index if it was given none.
    pub fn item_name(&self, item: ItemId) -> Cow<'_, str> {
        self.labels.item(item.index())
    }

    /// A constraint's name, or `c` and its index if it was given none.
    pub fn constraint_name(&self, constraint: ConstraintId) -> Cow<'_, str> {
        self.labels.constraint(constraint.index())
    }

    /// The item that has this name.
    pub fn find_item(&self, name: &str) -> Option<ItemId> {
        find(&self.labels.items, Labels::ITEM_PREFIX, self.item_count(), name).map(ItemId::new)
    }

    /// The constraint that has this name.
    pub fn find_constraint(&self, name: &str) -> Option<ConstraintId> {
        let count = self.constraint_count();
        find(&self.labels.constraints, Labels::CONSTRAINT_PREFIX, count, name)
            .map(ConstraintId::new)
    }

    /// *k*: the most constraints that one item uses, among the items that fit alone.
    pub fn sparsity(&self) -> usize {
        self.summary.sparsity
    }

    /// *B*: the least ratio of a capacity to a size in it, among the items that fit alone.
    /// It is at least 1, and absent when none of them has a size.
    pub fn slack(&self) -> Option<f64> {
        self.summary.tightest.map(|(capacity, size)| capacity as f64 / size as f64)
    }

    /// ⌊*B*⌋, free of rounding error.
    pub fn whole_slack(&self) -> Option<u64> {
        self.summary.tightest.map(|(capacity, size)| capacity / size)
    }
}

impl Column<'_> {
    /// How many copies, up to `max`, fit in the `room` of each constraint, given in its units.
    #[inline]
    pub fn copies_within(self, max: u64, room: impl Fn(ConstraintId) -> u64) -> u64 {
        if max <= 1 {
            return max * u64::from(self.iter().all(|(j, size)| size <= room(j)));
        }
        self.iter().fold(max, |copies, (j, size)| copies.min(room(j) / size))
    }
}
