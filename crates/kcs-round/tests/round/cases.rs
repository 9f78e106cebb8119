//! Small random instances, and points on the boundary of their polytopes.

use kcs_core::{Instance, ItemId, Selection};
use kcs_round::{Polytope, Scheme};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

pub(crate) const PROVEN: [Scheme; 3] = [Scheme::Simple, Scheme::Sorted, Scheme::LargeCapacity];

/// An instance with up to 4 constraints, ties among sizes, a random slack and some items that
/// do not fit.
pub(crate) fn instance(items: usize, most_copies: u64, seed: u64) -> Instance {
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    let mut builder = Instance::builder();
    let constraints: Vec<_> =
        (0..rng.random_range(1..5)).map(|_| builder.constraint(24.0).id()).collect();
    let largest = [26, 24, 12, 8, 3][rng.random_range(0..5)];
    for _ in 0..items {
        let size = |rng: &mut Pcg64Mcg| f64::from(rng.random_range(-largest / 3..=largest).max(0));
        let uses: Vec<_> = constraints.iter().map(|&j| (j, size(&mut rng))).collect();
        let value = rng.random_range(0.0..4.0_f64).exp().floor();
        builder.item(value, uses).max(rng.random_range(1..=most_copies));
    }
    builder.build().unwrap()
}

/// One constraint, with an item of value 1 for each size.
pub(crate) fn knapsack(capacity: f64, sizes: impl IntoIterator<Item = f64>) -> Instance {
    let mut builder = Instance::builder();
    let constraint = builder.constraint(capacity).name("van").id();
    for size in sizes {
        builder.item(1.0, [(constraint, size)]);
    }
    builder.build().unwrap()
}

/// A random direction, followed until it leaves the polytope.
pub(crate) fn point(instance: &Instance, polytope: Polytope, seed: u64) -> Vec<f64> {
    let mut rng = Pcg64Mcg::seed_from_u64(!seed);
    let direction: Vec<f64> = instance.items().map(|_| rng.random::<f64>().powi(2)).collect();
    let at = |length: f64| -> Vec<f64> {
        let amount =
            |i: ItemId| (length * direction[i.index()]).min(1.0) * instance.max_alone(i) as f64;
        instance.items().map(amount).collect()
    };
    let (mut inside, mut outside) = (0.0, 100.0);
    for _ in 0..30 {
        let middle = f64::midpoint(inside, outside);
        *(if polytope.check(instance, &at(middle)).is_ok() { &mut inside } else { &mut outside }) =
            middle;
    }
    at(inside * (1.0 - 1e-7))
}

pub(crate) fn subset(mask: u32) -> Selection {
    (0..32).filter(|bit| mask >> bit & 1 == 1).map(ItemId::new).collect()
}
