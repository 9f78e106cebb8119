//! Solving outright the small components of an instance.

use kcs_core::{Budget, Instance, ItemId};
use rayon::prelude::*;

use super::components::Components;
use super::credit::is_worth_a_copy;
use super::trail::{Step, Trail};
use crate::exact;
use crate::part::Part;

/// The most items in a component that is tried, and the work that each of its non-zeros earns it.
const MOST_ITEMS: usize = 40;
const WORK_PER_NONZERO: u64 = 3000;

/// The work of setting up a search.
const SET_UP_WORK: u64 = 3000;

/// The components between two looks at how well this pays.
const BATCH: usize = 256;

/// Takes the optimum of each small component, and leaves the others.
pub(super) fn solve(
    instance: &Instance,
    trail: &mut Trail,
    budget: &mut Budget<'_>,
) -> Option<Instance> {
    if instance.item_count() <= MOST_ITEMS {
        return None;
    }
    let components = Components::of(instance);
    budget.spend(3 * instance.nonzero_count() as u64);
    let is_small = |&piece: &usize| components.items(piece).len() <= MOST_ITEMS;
    let small: Vec<_> = (0..components.count()).filter(is_small).collect();
    let items = small.iter().flat_map(|&piece| components.items(piece));
    if !is_worth_a_copy(items.map(|&item| instance.column(item).len()).sum(), instance) {
        return None;
    }

    let (mut steps, mut is_left) = (Vec::new(), vec![true; instance.item_count()]);
    for batch in small.chunks(BATCH) {
        let solve = |&piece: &usize| optimum(instance, &components, piece, budget.portion(1.0));
        let (optima, works): (Vec<_>, Vec<u64>) = batch.par_iter().map(solve).unzip();
        let is_paying = 2 * optima.iter().flatten().count() >= batch.len();
        for (&piece, optimum) in batch.iter().zip(optima) {
            let Some(optimum) = optimum else { continue };
            components.items(piece).iter().for_each(|item| is_left[item.index()] = false);
            steps.extend(optimum.into_iter().map(|(item, copies)| Step::Take { item, copies }));
        }
        let work = works.iter().sum::<u64>() / rayon::current_num_threads() as u64;
        if !budget.spend(work) || !is_paying {
            break;
        }
    }
    is_left.contains(&false).then(|| {
        budget.spend(8 * instance.nonzero_count() as u64);
        let left = instance.items().filter(|item| is_left[item.index()]);
        let left = left.map(|item| (item, instance.max(item)));
        let (rest, left) = Part::new(instance, left, |j| instance.capacity_units(j)).into_inner();
        trail.extend(steps, left);
        rest
    })
}

/// The best copies of a component's items, if they are proven in time, and the work spent.
fn optimum(
    instance: &Instance,
    components: &Components,
    piece: usize,
    budget: Budget<'_>,
) -> (Option<Vec<(ItemId, u64)>>, u64) {
    let alone = components.instance(instance, piece);
    let budget = &mut budget.work_limit(WORK_PER_NONZERO * (1 + alone.nonzero_count() as u64));
    let search = exact::solve(&alone, budget);
    let in_whole = |(item, copies): (ItemId, _)| (components.items(piece)[item.index()], copies);
    let best = search.is_proven().then(|| search.selection().iter().map(in_whole).collect());
    (best, SET_UP_WORK + budget.spent())
}
