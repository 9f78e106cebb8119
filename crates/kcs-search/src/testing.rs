//! Random instances and an independent optimum, for this crate's tests.

use kcs_core::{Instance, ItemId, Selection};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// A seeded instance of up to `most_items` items. Seeds vary the scale of values and sizes from
/// 1e-9 to 1e12, and whether there are conflicts, knapsacks, ties and several copies.
pub(crate) fn random_instance(seed: u64, most_items: usize) -> Instance {
    let rng = &mut Pcg64Mcg::seed_from_u64(seed);
    let scaled = |digits: u32, power: i32| format!("{digits}e{power}").parse::<f64>().unwrap();
    let items = rng.random_range(1..=most_items);
    let (conflicts, copies) = (rng.random_range(0..3), rng.random_bool(0.4));
    let (most_value, value_power) =
        ([1_u32, 5, 1000][rng.random_range(0..3)], rng.random_range(-9..=12));
    let mut builder = Instance::builder();
    let constraints: Vec<_> = (0..rng.random_range(1..=items))
        .map(|_| {
            let capacity =
                if rng.random_range(0..2) < conflicts { 1 } else { rng.random_range(0..60) };
            let power = rng.random_range(-9..=12);
            (builder.constraint(scaled(capacity, power)).id(), capacity, power)
        })
        .collect();
    let density = (rng.random_range(1.0..4.0) / constraints.len() as f64).min(1.0);
    for _ in 0..items {
        let mut uses = Vec::new();
        for &(id, capacity, power) in &constraints {
            if rng.random_bool(density) {
                uses.push((id, scaled(rng.random_range(1..=capacity * 2 / 3 + 1), power)));
            }
        }
        let value = scaled(rng.random_range(0..=10 * most_value).div_ceil(10), value_power);
        builder.item(value, uses).max(if copies { rng.random_range(1..=3) } else { 1 });
    }
    builder.build().unwrap()
}

/// Calls `visit` on every feasible selection.
pub(crate) fn for_each_feasible(instance: &Instance, visit: &mut impl FnMut(&Selection)) {
    fn extend(instance: &Instance, copies: &mut Vec<u64>, visit: &mut impl FnMut(&Selection)) {
        if copies.len() == instance.item_count() {
            return visit(&Selection::from_dense(copies));
        }
        for count in 0..=instance.max(ItemId::new(copies.len())) {
            copies.push(count);
            let fits = count == 0 || instance.is_feasible(&Selection::from_dense(copies));
            if fits {
                extend(instance, copies, visit);
            }
            copies.pop();
            if !fits {
                break;
            }
        }
    }
    extend(instance, &mut Vec::new(), visit);
}

/// The optimum, by trying everything.
pub(crate) fn brute_force(instance: &Instance) -> f64 {
    let mut best = 0.0_f64;
    for_each_feasible(instance, &mut |selection| best = best.max(instance.value_of(selection)));
    best
}

/// A seeded instance whose items each take all of two to four of the `constraints`.
pub(crate) fn random_set_packing(seed: u64, items: usize, constraints: usize) -> Instance {
    let rng = &mut Pcg64Mcg::seed_from_u64(seed);
    let mut builder = Instance::builder();
    let mut ids: Vec<_> = (0..constraints).map(|_| builder.constraint(1.0).id()).collect();
    for _ in 0..items {
        let count = rng.random_range(2..=4);
        let uses = ids.partial_shuffle(rng, count).0.iter().map(|&id| (id, 1.0));
        builder.item(f64::from(rng.random_range(1..100)), uses);
    }
    builder.build().unwrap()
}
