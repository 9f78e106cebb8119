//! The rows of a relaxation: the constraints, and their big-item rows.

use kcs_core::{ConstraintId, Instance, ItemId};

use crate::Relaxation;
use crate::shards::{Shards, merge};

/// Converts a size or a capacity. They are below 2^63, where this takes one instruction.
#[inline]
pub(crate) fn to_float(units: u64) -> f64 {
    units as i64 as f64
}

/// Numbers the rows, and lists an item's entries in them. Sizes are in whole units.
///
/// Without big-item rows, constraint `j` is row `j`. With them it is row `2j`, and row `2j + 1`
/// is its big-item row, which may be empty.
#[derive(Clone, Debug)]
pub(crate) struct Rows<'a> {
    instance: &'a Instance,
    /// For each constraint, the size above which an item is in its big-item row. It is empty
    /// if no constraint has one.
    big_above: Vec<u64>,
    capacities: Vec<u64>,
}

/// The sizes that one constraint holds.
#[derive(Clone, Copy)]
struct Census {
    least: u64,
    most: u64,
    big: u32,
}

impl<'a> Rows<'a> {
    pub(crate) fn new(instance: &'a Instance, relaxation: Relaxation, spans: &[f64]) -> Self {
        let mut capacities: Vec<_> =
            instance.constraints().map(|j| instance.capacity_units(j)).collect();
        let has_big_items = instance.whole_slack() == Some(1);
        if relaxation == Relaxation::Natural || !has_big_items {
            return Self { instance, big_above: Vec::new(), capacities };
        }
        let mut big_above = vec![u64::MAX; capacities.len()];
        for (j, census) in census(instance, spans).into_iter().enumerate() {
            if census.big >= 2 && census.least == census.most {
                capacities[j] = census.most;
            } else if census.big >= 2 {
                big_above[j] = capacities[j] / 2;
            }
        }
        if big_above.iter().all(|&size| size == u64::MAX) {
            return Self { instance, big_above: Vec::new(), capacities };
        }
        let capacities = capacities.into_iter().flat_map(|capacity| [capacity, 1]).collect();
        Self { instance, big_above, capacities }
    }

    pub(crate) fn capacities(&self) -> &[u64] {
        &self.capacities
    }

    fn per_constraint(&self) -> usize {
        if self.big_above.is_empty() { 1 } else { 2 }
    }

    pub(crate) fn constraint(&self, row: usize) -> ConstraintId {
        ConstraintId::new(row / self.per_constraint())
    }

    /// The number of constraints that an item is in.
    #[inline]
    pub(crate) fn constraints_of(&self, item: usize) -> usize {
        self.instance.column(ItemId::new(item)).len()
    }

    /// Calls `visit` with each row that the item is in, and its size there.
    #[inline(always)]
    pub(crate) fn for_each_entry(&self, item: usize, mut visit: impl FnMut(usize, u64)) {
        let column = self.instance.column(ItemId::new(item)).iter();
        if self.big_above.is_empty() {
            return column.for_each(|(j, size)| visit(j.index(), size));
        }
        for (j, size) in column {
            visit(2 * j.index(), size);
            if size > self.big_above[j.index()] {
                visit(2 * j.index() + 1, 1);
            }
        }
    }

    /// Turns a caller's prices into one per row. What is missing or no price at all becomes 0.
    pub(crate) fn import_prices(&self, prices: &[f64], big_prices: &[f64]) -> Vec<f64> {
        let mut by_row = Vec::with_capacity(self.capacities.len());
        for j in self.instance.constraints() {
            by_row.push(prices.get(j.index()).map_or(0.0, |price| price * self.instance.unit(j)));
            if let Some(&size) = self.big_above.get(j.index()) {
                let price = big_prices.get(j.index()).filter(|_| size < u64::MAX);
                by_row.push(price.copied().unwrap_or(0.0));
            }
        }
        by_row.iter_mut().filter(|y| !(0.0..f64::INFINITY).contains(*y)).for_each(|y| *y = 0.0);
        by_row
    }

    /// Splits row prices into the constraints', per size as given, and the big-item rows'.
    pub(crate) fn export_prices(&self, by_row: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let pairs = by_row.chunks(self.per_constraint()).zip(self.instance.constraints());
        let export = |(pair, j): (&[f64], _)| {
            let price = if pair[0] > 0.0 { pair[0] / self.instance.unit(j) } else { 0.0 };
            (price.min(f64::MAX), pair.get(1).copied().unwrap_or(0.0))
        };
        pairs.map(export).unzip()
    }
}

/// Counts the sizes of the items that fit alone.
fn census(instance: &Instance, spans: &[f64]) -> Vec<Census> {
    let constraints = instance.constraint_count();
    let shards = Shards::new(instance.item_count(), instance.nonzero_count(), constraints);
    let parts = shards.map(|stretches| {
        let mut all = vec![Census { least: u64::MAX, most: 0, big: 0 }; constraints];
        for item in stretches.flatten().filter(|&item| spans[item] > 0.0).map(ItemId::new) {
            for (j, size) in instance.column(item).iter() {
                let big = u32::from(size > instance.capacity_units(j) / 2);
                all[j.index()] = all[j.index()].merge(Census { least: size, most: size, big });
            }
        }
        all
    });
    merge(parts, Census::merge)
}

impl Census {
    fn merge(self, other: Self) -> Self {
        Self {
            least: self.least.min(other.least),
            most: self.most.max(other.most),
            big: self.big + other.big,
        }
    }
}
