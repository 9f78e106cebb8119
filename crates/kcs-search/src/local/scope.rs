//! Regions of an instance: items that lie near each other.

use kcs_core::{Instance, ItemId};
use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use crate::lists::Lists;

/// A constraint with more items than this says little about what is near, so a region takes
/// only this many of them.
const MOST_PER_CONSTRAINT: usize = 128;

/// The items of each constraint.
#[derive(Debug)]
pub(crate) struct Neighbours<'a> {
    instance: &'a Instance,
    rows: Lists<u32>,
}

impl<'a> Neighbours<'a> {
    pub(crate) fn new(instance: &'a Instance) -> Self {
        let entries = |item: ItemId| {
            instance
                .column(item)
                .constraints()
                .iter()
                .map(move |j| (j.index(), item.index() as u32))
        };
        let rows =
            Lists::grouped(instance.constraint_count(), 0, instance.items().flat_map(entries));
        Self { instance, rows }
    }

    /// Items with about `entries` non-zeros, in breadth-first order from a random one.
    pub(crate) fn region(&self, entries: usize, rng: &mut Pcg64Mcg) -> Vec<ItemId> {
        let count = self.instance.item_count();
        let (mut taken, mut crossed) = (vec![false; count], vec![false; self.rows.len()]);
        let first = rng.random_range(0..count.max(1));
        let mut seeds = (first..count).chain(0..first);
        let (mut region, mut next, mut size) = (Vec::new(), 0, 0);
        while size < entries {
            let Some(&item) = region.get(next) else {
                let Some(seed) = seeds.find(|&seed| !taken[seed]) else { break };
                taken[seed] = true;
                size += 1;
                region.push(ItemId::new(seed));
                continue;
            };
            next += 1;
            for j in self.instance.column(item).constraints() {
                if std::mem::replace(&mut crossed[j.index()], true) {
                    continue;
                }
                let row = &self.rows[j.index()];
                let skipped = rng.random_range(0..=row.len().saturating_sub(MOST_PER_CONSTRAINT));
                for &other in row[skipped..].iter().take(MOST_PER_CONSTRAINT) {
                    if !std::mem::replace(&mut taken[other as usize], true) {
                        region.push(ItemId::new(other as usize));
                        size += self.instance.column(ItemId::new(other as usize)).len();
                    }
                }
            }
        }
        region
    }
}
