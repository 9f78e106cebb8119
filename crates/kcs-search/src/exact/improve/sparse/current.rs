//! A feasible selection that can be changed in time linear in the change.

use kcs_core::{ConstraintId, Instance, ItemId, Selection};

/// The copies of every item, and the room that they leave.
#[derive(Clone, Debug)]
pub(super) struct Current {
    copies: Vec<u64>,
    room: Vec<u64>,
}

impl Current {
    /// The items that have value, of a feasible selection. Those that use no room are all added.
    pub(super) fn new(instance: &Instance, selection: &Selection) -> Self {
        let room = instance.constraints().map(|j| instance.capacity_units(j)).collect();
        let mut current = Self { copies: vec![0; instance.item_count()], room };
        for (item, copies) in selection.iter().filter(|&(item, _)| instance.value(item) > 0.0) {
            current.add(instance, item, copies);
        }
        let sizeless =
            |&item: &ItemId| instance.column(item).is_empty() && instance.value(item) > 0.0;
        instance.items().filter(sizeless).for_each(|i| current.copies[i.index()] = instance.max(i));
        current
    }

    #[inline]
    pub(super) fn copies(&self, item: ItemId) -> u64 {
        self.copies[item.index()]
    }

    #[inline]
    pub(super) fn room(&self, constraint: ConstraintId) -> u64 {
        self.room[constraint.index()]
    }

    /// How many more copies of an item fit.
    #[inline]
    pub(super) fn fitting(&self, instance: &Instance, item: ItemId) -> u64 {
        let more = instance.max(item) - self.copies(item);
        instance.column(item).copies_within(more, |j| self.room(j))
    }

    /// Adds copies that fit.
    pub(super) fn add(&mut self, instance: &Instance, item: ItemId, copies: u64) {
        self.copies[item.index()] += copies;
        instance.column(item).iter().for_each(|(j, size)| self.room[j.index()] -= size * copies);
    }

    /// Removes copies that are chosen.
    pub(super) fn remove(&mut self, instance: &Instance, item: ItemId, copies: u64) {
        self.copies[item.index()] -= copies;
        instance.column(item).iter().for_each(|(j, size)| self.room[j.index()] += size * copies);
    }

    /// Takes some items from their copies before to their copies after, if they have the former
    /// and the latter fit. Otherwise it changes nothing.
    pub(super) fn try_change(
        &mut self,
        instance: &Instance,
        change: &[(ItemId, u64, u64)],
    ) -> bool {
        if change.iter().any(|&(item, before, _)| self.copies(item) != before) {
            return false;
        }
        change.iter().for_each(|&(item, before, _)| self.remove(instance, item, before));
        let fits = change.iter().all(|&(item, _, after)| {
            let fits = self.fitting(instance, item) >= after;
            self.add(instance, item, if fits { after } else { 0 });
            fits
        });
        if !fits {
            change.iter().for_each(|&(item, ..)| self.remove(instance, item, self.copies(item)));
            change.iter().for_each(|&(item, before, _)| self.add(instance, item, before));
        }
        fits
    }

    pub(super) fn selection(&self) -> Selection {
        Selection::from_dense(&self.copies)
    }
}
