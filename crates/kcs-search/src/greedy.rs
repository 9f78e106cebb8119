//! Taking items in order while they fit.

use kcs_core::{Budget, Instance, ItemId, Selection};
use rayon::prelude::*;

/// The work of ranking, sorting and trying one item, beyond its non-zeros.
const WORK_PER_ITEM: u64 = 6;

/// Fills up a feasible `start`, taking first the items with the most value for the share of the
/// capacities that they use. It costs less than one sort.
pub fn by_density(instance: &Instance, start: &Selection, budget: &mut Budget<'_>) -> Selection {
    let share = |(j, size): (_, u64)| size as f64 / instance.capacity_units(j) as f64;
    let density =
        |item| instance.value(item) / instance.column(item).iter().map(share).sum::<f64>();
    fill(instance, start, |item| density(item).ln(), budget)
}

/// Fills up a feasible `start`, taking first the items of highest `rank`.
///
/// Unless the budget ends first, no further copy of a valuable item fits in the result.
/// Ranks are compared as 32-bit floats, and ties go to the earlier item.
pub fn fill(
    instance: &Instance,
    start: &Selection,
    rank: impl Fn(ItemId) -> f64 + Sync,
    budget: &mut Budget<'_>,
) -> Selection {
    if !budget.spend(0) {
        return start.clone();
    }
    let mut copies = start.to_dense(instance.item_count());
    let mut room = instance.load_units(start);
    for (j, room) in instance.constraints().zip(&mut room) {
        *room = instance.capacity_units(j).saturating_sub(*room);
    }
    let fitting = |item: ItemId, copies: &[u64], room: &[u64]| {
        let wanted = instance.max(item).saturating_sub(copies[item.index()]);
        instance.column(item).copies_within(wanted, |j| room[j.index()])
    };
    let mut waiting: Vec<(u32, ItemId)> = (0..instance.item_count())
        .into_par_iter()
        .map(ItemId::new)
        .filter(|&item| instance.value(item) > 0.0 && fitting(item, &copies, &room) > 0)
        .map(|item| (falling(rank(item) as f32), item))
        .collect();
    // Most items never fit, and a pass in storage order drops them far faster than sorting would.
    while !waiting.is_empty() && budget.spend(WORK_PER_ITEM * waiting.len() as u64) {
        let last = first_quarter(&waiting);
        let mut batch: Vec<_> = waiting.iter().copied().filter(|&entry| entry <= last).collect();
        batch.par_sort_unstable();
        for (_, item) in batch {
            let taken = fitting(item, &copies, &room);
            if taken > 0 {
                copies[item.index()] += taken;
                instance.column(item).iter().for_each(|(j, size)| room[j.index()] -= size * taken);
            }
            if !budget.spend(WORK_PER_ITEM + instance.column(item).len() as u64) {
                return Selection::from_dense(&copies);
            }
        }
        let still_waits =
            |&entry: &(u32, ItemId)| entry > last && fitting(entry.1, &copies, &room) > 0;
        waiting = waiting.into_par_iter().filter(still_waits).collect();
    }
    Selection::from_dense(&copies)
}

/// An entry that about a quarter of the entries, of which there must be some, come before.
fn first_quarter<T: Ord + Copy>(entries: &[T]) -> T {
    let mut sample: Vec<T> = entries.iter().copied().step_by(entries.len().div_ceil(256)).collect();
    let quarter = sample.len() / 4;
    *sample.select_nth_unstable(quarter).1
}

/// A key that rises as the number falls.
fn falling(number: f32) -> u32 {
    let bits = number.to_bits();
    if number.is_sign_negative() { bits } else { !bits & (u32::MAX >> 1) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::random_instance;

    #[test]
    fn keys_reverse_the_order_of_ranks() {
        let ranks = [f32::INFINITY, 2.0, 1e-30, 0.0, -1e-30, -2.0, f32::NEG_INFINITY];
        assert!(ranks.map(falling).is_sorted_by(|a, b| a < b));
    }

    #[test]
    fn the_result_is_feasible_and_nothing_more_fits() {
        for seed in 0..300 {
            let instance = random_instance(seed, 30);
            let filled = by_density(&instance, &Selection::default(), &mut Budget::unlimited());
            assert!(instance.is_feasible(&filled), "seed {seed}");
            for item in instance.items().filter(|&item| instance.value(item) > 0.0) {
                let more = filled.iter().chain([(item, 1)]).collect();
                assert!(!instance.is_feasible(&more), "seed {seed}");
            }
        }
    }
}
