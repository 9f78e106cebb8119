//! Some items of an instance, free to move a few copies, while the rest stand still.

use kcs_core::{Instance, ItemId, Selection};

use crate::part::Part;

/// An item in a window may have this many copies fewer, or more, than at the centre.
const LEEWAY: u64 = 2;

/// A feasible *base* selection, and the part that can be chosen on top of it.
#[derive(Clone, Debug)]
pub(super) struct Window {
    base: Selection,
    base_value: f64,
    part: Part,
}

impl Window {
    /// Frees the `open` items around the `centre`, of which the base keeps whatever else fits.
    pub(super) fn new(whole: &Instance, mut centre: Vec<u64>, mut open: Vec<ItemId>) -> Self {
        open.sort_unstable();
        for item in &open {
            centre[item.index()] = centre[item.index()].saturating_sub(LEEWAY);
        }
        let mut room: Vec<_> = whole.constraints().map(|j| whole.capacity_units(j)).collect();
        for (item, copies) in whole.items().zip(&mut centre).filter(|(_, copies)| **copies > 0) {
            let most = if whole.value(item) > 0.0 { whole.max(item) } else { 0 };
            *copies = whole.column(item).copies_within(most.min(*copies), |j| room[j.index()]);
            whole.column(item).iter().for_each(|(j, size)| room[j.index()] -= size * *copies);
        }
        let most = |item: ItemId| (whole.max(item) - centre[item.index()]).min(2 * LEEWAY + 1);
        let part = Part::new(whole, open.iter().map(|&i| (i, most(i))), |j| room[j.index()]);
        let base = Selection::from_dense(&centre);
        Self { base_value: whole.value_of(&base), base, part }
    }

    pub(super) fn instance(&self) -> &Instance {
        self.part.instance()
    }

    pub(super) fn base_value(&self) -> f64 {
        self.base_value
    }

    /// The base together with a selection of the part.
    pub(super) fn lift(&self, selection: &Selection) -> Selection {
        self.base.iter().chain(self.part.lift(selection).iter()).collect()
    }

    /// What a selection of the whole has, within the part, beyond the base.
    pub(super) fn project(&self, selection: &Selection) -> Selection {
        let beyond =
            |(item, copies): (ItemId, u64)| (item, copies.saturating_sub(self.base.copies(item)));
        self.part.project(&selection.iter().map(beyond).collect())
    }
}
