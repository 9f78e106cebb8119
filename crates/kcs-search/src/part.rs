//! A part of an instance, as an instance of its own.

use kcs_core::{Columns, ConstraintId, Instance, ItemId, Selection};

/// Some items of an instance, within some of its room, as a smaller instance.
///
/// Items that have no value or cannot fit are left out, upper bounds are cut to what fits, and
/// constraints that cannot bind are dropped. Sizes keep their whole units.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    instance: Instance,
    items: Vec<ItemId>,
}

impl Part {
    /// All of an instance that matters. It has the same optimum and the same relaxation, but
    /// for the upper bounds that were cut.
    pub(crate) fn essential(whole: &Instance) -> Self {
        Self::new(whole, whole.items().map(|i| (i, whole.max(i))), |j| whole.capacity_units(j))
    }

    /// The `items`, each with an upper bound, within the `room` of each constraint.
    ///
    /// Items must be distinct and in rising order, and neither bounds nor room may pass those of
    /// `whole`. The cost is linear in the items' non-zeros and the number of constraints.
    pub(crate) fn new(
        whole: &Instance,
        items: impl IntoIterator<Item = (ItemId, u64)>,
        room: impl Fn(ConstraintId) -> u64,
    ) -> Self {
        let (items, max): (Vec<_>, Vec<_>) = items
            .into_iter()
            .filter(|&(item, _)| whole.value(item) > 0.0)
            .map(|(item, max)| (item, whole.column(item).copies_within(max, &room)))
            .filter(|&(_, max)| max > 0)
            .unzip();
        debug_assert!(items.is_sorted());

        let mut demand = vec![0_u64; whole.constraint_count()];
        let mut entries = 0;
        for (&item, &max) in items.iter().zip(&max) {
            entries += whole.column(item).len();
            for (j, size) in whole.column(item).iter() {
                demand[j.index()] = demand[j.index()].saturating_add(size * max);
            }
        }
        let binds = |j: &ConstraintId| demand[j.index()] > 0 && demand[j.index()] > room(*j);
        let constraints: Vec<_> = whole.constraints().filter(binds).collect();
        let mut renumbered = vec![None; whole.constraint_count()];
        for (index, j) in constraints.iter().enumerate() {
            renumbered[j.index()] = Some(ConstraintId::new(index));
        }

        let mut starts = Vec::with_capacity(items.len() + 1);
        let (mut used, mut sizes) = (Vec::with_capacity(entries), Vec::with_capacity(entries));
        starts.push(0);
        for &item in &items {
            for (j, size) in whole.column(item).iter() {
                if let Some(j) = renumbered[j.index()] {
                    used.push(j);
                    sizes.push(size);
                }
            }
            starts.push(used.len());
        }
        let values = items.iter().map(|&item| whole.value(item)).collect();
        let capacities = constraints.iter().map(|&j| room(j)).collect();
        let columns = Columns::whole(values, starts, used, sizes, capacities).max(max);
        let instance = columns.build().expect("a part of a valid instance is valid");
        Self { instance, items }
    }

    /// The part as an instance.
    pub(crate) fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The part as an instance, and for each of its items the id in the whole.
    pub(crate) fn into_inner(self) -> (Instance, Vec<ItemId>) {
        (self.instance, self.items)
    }

    /// A selection of the part, with the ids of the whole.
    pub(crate) fn lift(&self, selection: &Selection) -> Selection {
        let lift = |(item, copies): (ItemId, u64)| Some((*self.items.get(item.index())?, copies));
        selection.iter().filter_map(lift).collect()
    }

    /// What a selection of the whole chooses within the part.
    pub(crate) fn project(&self, selection: &Selection) -> Selection {
        let project = |(item, copies): (ItemId, u64)| {
            let item = ItemId::new(self.items.binary_search(&item).ok()?);
            Some((item, copies.min(self.instance.max(item))))
        };
        selection.iter().filter_map(project).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{brute_force, for_each_feasible, random_instance};

    #[test]
    fn the_essential_part_keeps_the_optimum_and_maps_back() {
        for seed in 0..200 {
            let whole = random_instance(seed, 7);
            let part = Part::essential(&whole);
            assert_eq!(brute_force(part.instance()), brute_force(&whole), "seed {seed}");
            for_each_feasible(part.instance(), &mut |selection| {
                let lifted = part.lift(selection);
                assert!(whole.is_feasible(&lifted), "seed {seed}");
                assert_eq!(&part.project(&lifted), selection, "seed {seed}");
            });
        }
    }
}
