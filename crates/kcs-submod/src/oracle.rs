//! How the algorithms ask about the objective.

use kcs_core::ItemId;

use crate::{Error, Objective};

/// The work counted for a gain from an oracle that does not say: about 3 µs.
const UNKNOWN_WORK: u64 = 1000;

/// Leaves room to add up a gain for every item.
const MOST_VALUE: f64 = 1e290;

/// A function of sets of items that is *monotone*, so that no item lowers it, and *submodular*,
/// so that an item gains no more in a set than in any subset.
///
/// Only [`value`](Self::value) is required, and a closure from `&[ItemId]` to `f64` is an oracle.
/// The other methods are there for speed. Bounds are true only if the function is as promised,
/// which [`check`](crate::check) helps to test.
pub trait Oracle: Sync {
    /// The value of a set, given as distinct items in any order.
    fn value(&self, items: &[ItemId]) -> f64;

    /// The number of items, if the oracle knows it. It is compared with the instance's.
    fn item_count(&self) -> Option<usize> {
        None
    }

    /// A tracker of the empty set. The default calls [`value`](Self::value) for each gain.
    fn tracker(&self) -> Box<dyn Tracker + '_> {
        Box::new(ByValue { oracle: self, items: Vec::new(), value: None })
    }

    /// The [work](kcs_core::Budget) of a typical gain.
    fn gain_work(&self) -> u64 {
        UNKNOWN_WORK
    }

    /// The expected value when each item is chosen independently with its probability in `point`,
    /// if that can be computed exactly. Otherwise it is sampled.
    fn multilinear(&self, _point: &[f64]) -> Option<f64> {
        None
    }

    /// The exact gradient of [`multilinear`](Self::multilinear), by item.
    fn gradient(&self, _point: &[f64]) -> Option<Vec<f64>> {
        None
    }

    /// The built-in objective that this oracle equals, whose structure gives a tighter bound.
    fn as_objective(&self) -> Option<&Objective> {
        None
    }
}

impl<F: Fn(&[ItemId]) -> f64 + Sync> Oracle for F {
    fn value(&self, items: &[ItemId]) -> f64 {
        self(items)
    }
}

/// A set that changes one item at a time, and knows what each change is worth.
pub trait Tracker {
    /// What adding an item that is not in the set would gain.
    fn gain(&mut self, item: ItemId) -> f64;

    /// Adds an item that is not in the set.
    fn insert(&mut self, item: ItemId);

    /// Removes an item that is in the set.
    fn remove(&mut self, item: ItemId);

    /// What removing an item that is in the set would lose.
    fn loss(&mut self, item: ItemId) -> f64 {
        self.remove(item);
        let loss = self.gain(item);
        self.insert(item);
        loss
    }

    /// As [`gain`](Self::gain), and appends to `overlaps` by how much the new item would lower the
    /// [loss](Self::loss) of items in the set. An item that is listed twice has the sum.
    ///
    /// With this, local search judges a swap without making it. The default has no answer.
    fn gain_and_overlaps(
        &mut self,
        _item: ItemId,
        _overlaps: &mut Vec<(ItemId, f64)>,
    ) -> Option<f64> {
        None
    }
}

/// An oracle's value, unless it is unfit to compute with.
pub(crate) fn checked_value(oracle: &dyn Oracle, items: &[ItemId]) -> Result<f64, Error> {
    let value = oracle.value(items);
    if value.abs() <= MOST_VALUE {
        Ok(value)
    } else {
        Err(Error::InvalidValue { items: items.len(), value })
    }
}

/// Refuses an oracle that is made for another number of items.
pub(crate) fn check_item_count(oracle: &dyn Oracle, expected: usize) -> Result<(), Error> {
    match oracle.item_count() {
        Some(found) if found != expected => {
            Err(Error::ItemCount { what: "the objective", found, expected })
        }
        _ => Ok(()),
    }
}

/// Finds gains as differences of values.
struct ByValue<'a, O: ?Sized> {
    oracle: &'a O,
    items: Vec<ItemId>,
    /// Absent until it is needed after a change.
    value: Option<f64>,
}

impl<O: Oracle + ?Sized> ByValue<'_, O> {
    fn value(&mut self) -> f64 {
        *self.value.get_or_insert_with(|| self.oracle.value(&self.items))
    }

    fn take_out(&mut self, item: ItemId) {
        if let Some(position) = self.items.iter().rposition(|&other| other == item) {
            self.items.swap_remove(position);
        }
    }
}

impl<O: Oracle + ?Sized> Tracker for ByValue<'_, O> {
    fn gain(&mut self, item: ItemId) -> f64 {
        self.items.push(item);
        let with = self.oracle.value(&self.items);
        self.items.pop();
        with - self.value()
    }

    fn insert(&mut self, item: ItemId) {
        self.items.push(item);
        self.value = None;
    }

    fn remove(&mut self, item: ItemId) {
        self.take_out(item);
        self.value = None;
    }

    fn loss(&mut self, item: ItemId) -> f64 {
        self.take_out(item);
        let without = self.oracle.value(&self.items);
        self.items.push(item);
        self.value() - without
    }
}
