//! Exact search and the improver against optima that are found in other ways.

mod improve;
mod knapsack;
mod search;

use kcs_core::{Budget, Columns, ConstraintId, Instance, ItemId, Selection};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::solve;

/// An item's value, upper bound, and size in each constraint that it uses.
type Item = (f64, u64, Vec<(usize, u64)>);

fn rng(seed: u64) -> Pcg64Mcg {
    Pcg64Mcg::seed_from_u64(seed)
}

fn work(limit: u64) -> Budget<'static> {
    Budget::unlimited().work_limit(limit)
}

fn instance_of(items: &[Item], capacities: Vec<u64>) -> Instance {
    let (mut starts, mut constraints, mut sizes) = (vec![0], Vec::new(), Vec::new());
    for (.., uses) in items {
        constraints.extend(uses.iter().map(|&(j, _)| ConstraintId::new(j)));
        sizes.extend(uses.iter().map(|&(_, size)| size));
        starts.push(sizes.len());
    }
    let (values, max) = items.iter().map(|&(value, max, _)| (value, max)).unzip();
    Columns::whole(values, starts, constraints, sizes, capacities).max(max).build().unwrap()
}

/// A hard program: values follow sizes, and a third of the demand fits. Seeds vary the scale of
/// the sizes up to 10^15, and whether the values have a step.
fn correlated(seed: u64, items: usize, constraints: usize, uses: usize, most: u64) -> Instance {
    let rng = &mut rng(seed);
    let unit = [1, 1000, 10_u64.pow(13)][seed as usize % 3];
    let divisor = [1.0, 7.0][seed as usize % 2];
    let mut demands = vec![0; constraints];
    let mut item = || {
        let (first, max) = (rng.random_range(0..constraints), rng.random_range(1..=most));
        let stride = rng.random_range(1..=constraints / uses);
        let mut size = || rng.random_range(1..=100) * unit + rng.random_range(0..unit.min(3));
        let uses: Vec<_> =
            (0..uses).map(|k| ((first + k * stride) % constraints, size())).collect();
        uses.iter().for_each(|&(j, size)| demands[j] += size * max);
        let value = uses.iter().map(|(_, size)| size / unit).sum::<u64>() + rng.random_range(0..30);
        (value as f64 / divisor, max, uses)
    };
    let items: Vec<_> = (0..items).map(|_| item()).collect();
    instance_of(&items, demands.iter().map(|demand| (demand / 3).max(110 * unit)).collect())
}

/// The optimum by enumeration, skipping only what all the remaining items could not lift.
fn enumerated(instance: &Instance) -> f64 {
    fn extend(instance: &Instance, next: usize, room: &mut [u64], value: f64, best: &mut f64) {
        let fitting = |item, room: &[u64]| {
            instance.column(item).copies_within(instance.max(item), |j| room[j.index()])
        };
        *best = best.max(value);
        let rest = instance.items().skip(next).map(|i| instance.value(i) * fitting(i, room) as f64);
        if value + rest.sum::<f64>() <= *best {
            return;
        }
        let item = ItemId::new(next);
        for copies in (0..=fitting(item, room)).rev() {
            instance.column(item).iter().for_each(|(j, size)| room[j.index()] -= size * copies);
            extend(instance, next + 1, room, value + instance.value(item) * copies as f64, best);
            instance.column(item).iter().for_each(|(j, size)| room[j.index()] += size * copies);
        }
    }
    let mut room: Vec<_> = instance.constraints().map(|j| instance.capacity_units(j)).collect();
    let mut best = 0.0;
    extend(instance, 0, &mut room, 0.0, &mut best);
    best
}

#[track_caller]
fn assert_optimal(instance: &Instance, selection: &Selection, optimum: f64, seed: u64) {
    let value = instance.value_of(selection);
    assert!(instance.is_feasible(selection), "seed {seed}");
    let tolerance = instance.value_step().map_or(2e-12 * optimum, |step| step / 2.0);
    assert!((value - optimum).abs() <= tolerance, "seed {seed}: {value}, not {optimum}");
}

/// Checks that about a tenth of a second of work proves the optimum.
#[track_caller]
fn assert_proven(instance: &Instance, optimum: f64, seed: u64) {
    let search = solve(instance, &mut work(30_000_000));
    assert!(search.is_proven(), "seed {seed}");
    assert_optimal(instance, &search.selection(), optimum, seed);
    assert_eq!(search.bound(), instance.value_of(&search.selection()), "seed {seed}");
}
