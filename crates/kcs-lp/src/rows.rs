//! The rows of a relaxation: the constraints, and their big-item rows.

use kcs_core::{ConstraintId, Instance, ItemId};

use crate::Relaxation;
use crate::shards::{Shards, each_item, merge};

/// Converts a size or a capacity. They are below 2^63, where this takes one instruction.
#[inline]
pub(crate) fn to_float(units: u64) -> f64 {
    units as i64 as f64
}

const MARKED: usize = u16::BITS as usize;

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
    /// For each item, which of its first [`MARKED`] sizes are in big-item rows. A branch on
    /// these bits is settled at once, where one on `big_above` would wait for memory.
    big_marks: Vec<u16>,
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
        let plain = |capacities| Self {
            instance,
            big_above: Vec::new(),
            big_marks: Vec::new(),
            capacities,
        };
        let may_change =
            instance.whole_slack() == Some(1) && capacities.iter().any(|&units| units > 1);
        if relaxation == Relaxation::Natural || !may_change {
            return plain(capacities);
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
            return plain(capacities);
        }
        let capacities = capacities.into_iter().flat_map(|capacity| [capacity, 1]).collect();
        let big_marks = each_item(instance.item_count(), |item| {
            let sizes = instance.column(ItemId::new(item)).iter().take(MARKED).enumerate();
            sizes.fold(0, |marks, (e, (j, size))| {
                marks | u16::from(size > big_above[j.index()]) << e
            })
        });
        Self { instance, big_above, big_marks, capacities }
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
        let (column, spacing) = (self.instance.column(ItemId::new(item)), self.per_constraint());
        for (j, size) in column.iter() {
            visit(spacing * j.index(), size);
        }
        let Some(mut marks) = self.big_marks.get(item).copied() else { return };
        while marks != 0 {
            visit(2 * column.constraints()[marks.trailing_zeros() as usize].index() + 1, 1);
            marks &= marks - 1;
        }
        if column.len() > MARKED {
            for (j, _) in
                column.iter().skip(MARKED).filter(|&(j, size)| size > self.big_above[j.index()])
            {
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
