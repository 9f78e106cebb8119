//! A set of items that is being changed.

use kcs_core::{Budget, ConstraintId, Instance, ItemId, Selection};

use crate::{Error, Problem, Tracker};

/// A tracker, the room that its set leaves, and the first fault of the oracle.
///
/// A faulty gain counts as 0, so inner loops need not look for errors until they
/// [`check`](Self::check).
pub(crate) struct State<'p> {
    pub(crate) problem: &'p Problem<'p>,
    pub(crate) instance: &'p Instance,
    pub(crate) tracker: Box<dyn Tracker + 'p>,
    pub(crate) chosen: Vec<bool>,
    /// By constraint, in its units.
    pub(crate) room: Vec<i64>,
    fault: Option<Error>,
}

impl<'p> State<'p> {
    /// Holds those of `items` that fit, taken in order.
    pub(crate) fn new(problem: &'p Problem<'p>, items: impl IntoIterator<Item = ItemId>) -> Self {
        let instance = &*problem.instance;
        let mut state = Self {
            problem,
            instance,
            tracker: problem.oracle.tracker(),
            chosen: vec![false; instance.item_count()],
            room: instance.constraints().map(|j| instance.capacity_units(j) as i64).collect(),
            fault: None,
        };
        for item in items {
            if item.index() < instance.item_count() && state.can_take(item) {
                state.insert(item);
            }
        }
        state
    }

    /// Whether an item is not yet chosen, and fits.
    #[inline]
    pub(crate) fn can_take(&self, item: ItemId) -> bool {
        let fits = |(j, size): (ConstraintId, u64)| size as i64 <= self.room[j.index()];
        !self.chosen[item.index()]
            && self.instance.max(item) > 0
            && self.instance.column(item).iter().all(fits)
    }

    #[inline]
    pub(crate) fn gain(&mut self, item: ItemId) -> f64 {
        let gain = self.tracker.gain(item);
        self.checked(item, gain)
    }

    #[inline]
    pub(crate) fn loss(&mut self, item: ItemId) -> f64 {
        let loss = self.tracker.loss(item);
        self.checked(item, loss)
    }

    #[inline]
    pub(crate) fn checked(&mut self, item: ItemId, gain: f64) -> f64 {
        if (0.0..f64::INFINITY).contains(&gain) { gain } else { self.excuse(item, gain) }
    }

    #[cold]
    fn excuse(&mut self, item: ItemId, gain: f64) -> f64 {
        self.fault = self.fault.take().or(self.problem.checked_gain(item, gain).err());
        0.0
    }

    pub(crate) fn insert(&mut self, item: ItemId) {
        self.tracker.insert(item);
        self.occupy(item, true);
    }

    pub(crate) fn remove(&mut self, item: ItemId) {
        self.tracker.remove(item);
        self.occupy(item, false);
    }

    /// Takes or gives back an item's room, without telling the tracker.
    #[inline]
    pub(crate) fn occupy(&mut self, item: ItemId, chosen: bool) {
        self.chosen[item.index()] = chosen;
        for (j, size) in self.instance.column(item).iter() {
            self.room[j.index()] += if chosen { -(size as i64) } else { size as i64 };
        }
    }

    /// By item, its loss if it is chosen and else its gain. Absent if the budget ends first.
    pub(crate) fn marginals(&mut self, budget: &mut Budget<'_>) -> Result<Option<Vec<f64>>, Error> {
        let mut marginals = vec![0.0; self.chosen.len()];
        for &item in &self.problem.items {
            if !budget.spend(self.problem.item_work) {
                return self.check().map(|()| None);
            }
            let is_chosen = self.chosen[item.index()];
            marginals[item.index()] = if is_chosen { self.loss(item) } else { self.gain(item) };
        }
        self.check().map(|()| Some(marginals))
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        self.fault.clone().map_or(Ok(()), Err)
    }

    pub(crate) fn selection(&self) -> Result<Selection, Error> {
        self.check().map(|()| marked(&self.chosen))
    }
}

/// The items whose marks are set.
pub(crate) fn marked(marks: &[bool]) -> Selection {
    (0..marks.len()).filter(|&index| marks[index]).map(ItemId::new).collect()
}
