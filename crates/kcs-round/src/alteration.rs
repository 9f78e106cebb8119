//! Deleting items from a sample until it fits.

use std::cmp::Reverse;

use kcs_core::{ConstraintId, Instance, ItemId, Selection};

use crate::Scheme;
use crate::polytope::is_big;

/// A constraint's largest size, in the units of §4's powers of two. No size is 2⁶⁰ times another.
pub(crate) const LARGEST: u64 = 1 << 60;

/// A scheme's rule for deleting items, which works on any sample.
///
/// Each deletion is judged against the sample as drawn, not against what other deletions leave.
/// So the rule is monotone: what it keeps of a sample, it keeps of every subset.
///
/// ```
/// use kcs_core::{Instance, Selection};
/// use kcs_round::{Alteration, Scheme};
///
/// let mut builder = Instance::builder();
/// let van = builder.constraint(10.0).id();
/// let [sofa, lamp] = [9.0, 2.0].map(|size| builder.item(1.0, [(van, size)]).id());
/// let instance = builder.build()?;
///
/// let sample = Selection::from_iter([sofa, lamp]);
/// assert!(Alteration::new(&instance, Scheme::Strawman).apply(&sample).is_empty());
/// assert!(Alteration::new(&instance, Scheme::Sorted).apply(&sample).contains(sofa));
/// # Ok::<(), kcs_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Alteration<'a> {
    instance: &'a Instance,
    scheme: Scheme,
    /// Each constraint's largest size that can be chosen. Only §4 needs it.
    largest: Vec<u64>,
}

/// A sampled item in one of its constraints.
struct Entry {
    constraint: ConstraintId,
    /// Where the item stands in the sample.
    position: u32,
    size: u64,
}

impl<'a> Alteration<'a> {
    /// Prepares the rule, in time at most linear in the instance.
    pub fn new(instance: &'a Instance, scheme: Scheme) -> Self {
        let mut largest = Vec::new();
        if scheme == Scheme::LargeCapacity {
            largest.resize(instance.constraint_count(), 1);
            for item in instance.items().filter(|&item| instance.max_alone(item) > 0) {
                for (constraint, size) in instance.column(item).iter() {
                    largest[constraint.index()] = size.max(largest[constraint.index()]);
                }
            }
        }
        Self { instance, scheme, largest }
    }

    /// One copy of each sampled item that the rule keeps.
    ///
    /// The result is always feasible: items that cannot be chosen at all are ignored. The cost is
    /// that of sorting the sample's non-zeros.
    pub fn apply(&self, sample: &Selection) -> Selection {
        let instance = self.instance;
        let can_be_chosen =
            |item: &ItemId| item.index() < instance.item_count() && instance.max_alone(*item) > 0;
        self.keep(sample.items().filter(can_be_chosen).collect())
    }

    /// As [`apply`](Self::apply), for distinct items that fit alone.
    pub(crate) fn keep(&self, sample: Vec<ItemId>) -> Selection {
        let mut entries = Vec::new();
        for (&item, position) in sample.iter().zip(0..) {
            entries.extend(self.instance.column(item).iter().map(|(constraint, size)| Entry {
                constraint,
                position,
                size: self.size(constraint, size),
            }));
        }
        entries.sort_unstable_by_key(|entry| entry.constraint);

        let mut kept = vec![true; sample.len()];
        for row in entries.chunk_by_mut(|a, b| a.constraint == b.constraint) {
            row.sort_unstable_by_key(|entry| Reverse(entry.size));
            for entry in &row[self.spared(row)..] {
                kept[entry.position as usize] = false;
            }
        }
        sample.into_iter().zip(kept).filter_map(|(item, kept)| kept.then_some(item)).collect()
    }

    /// How many of a constraint's sampled items it spares. Every rule spares the largest ones,
    /// which come first.
    fn spared(&self, row: &[Entry]) -> usize {
        let capacity = self.capacity(row[0].constraint);
        let load = |entries: &[Entry]| entries.iter().map(|e| u128::from(e.size)).sum::<u128>();
        match self.scheme {
            Scheme::Strawman if load(row) > capacity => 0,
            Scheme::Strawman => row.len(),
            Scheme::Simple => {
                let big = row.partition_point(|entry| is_big(entry.size, capacity as u64));
                match big {
                    _ if load(&row[big..]) > capacity => 0,
                    0 => row.len(),
                    1 => 1,
                    _ => 0,
                }
            }
            Scheme::Sorted | Scheme::LargeCapacity => {
                let mut total = 0;
                let ties = row.chunk_by(|a, b| a.size == b.size);
                let fitting = ties.take_while(|tie| {
                    total += load(tie);
                    total <= capacity
                });
                fitting.map(<[Entry]>::len).sum()
            }
        }
    }

    /// A size as the rule sees it: for §4, raised to [`LARGEST`] over a power of two.
    pub(crate) fn size(&self, constraint: ConstraintId, size: u64) -> u64 {
        let largest = self.largest.get(constraint.index());
        largest.map_or(size, |largest| LARGEST >> (largest / size).ilog2())
    }

    /// A capacity in the units of [`size`](Self::size).
    pub(crate) fn capacity(&self, constraint: ConstraintId) -> u128 {
        let capacity = u128::from(self.instance.capacity_units(constraint));
        let largest = self.largest.get(constraint.index());
        largest.map_or(capacity, |&largest| capacity * u128::from(LARGEST) / u128::from(largest))
    }
}
