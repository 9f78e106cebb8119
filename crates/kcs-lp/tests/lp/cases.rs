//! Random instances, and checks that share no code with the solver.

use kcs_core::{Budget, Instance, ItemId, Selection};
use kcs_lp::{Engine, Options, Relaxation, Solution};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

pub(crate) const ENGINES: [Engine; 3] = [Engine::Auto, Engine::Simplex, Engine::FirstOrder];
pub(crate) const RELAXATIONS: [Relaxation; 2] = [Relaxation::Natural, Relaxation::Strengthened];

pub(crate) fn solve(instance: &Instance, options: Options) -> Solution {
    kcs_lp::solve(instance, &options, &mut Budget::unlimited())
}

/// Up to 8 items with copies, odd values and misfits. Each constraint has a scale of its own, from
/// 1e-9 to 1e12, and so has the objective or, for every third seed, each value.
pub(crate) fn tiny(seed: u64) -> Instance {
    let rng = &mut Pcg64Mcg::seed_from_u64(seed);
    let scaled = |number: i32, exponent: i32| format!("{number}e{exponent}").parse().unwrap();
    let mut builder = Instance::builder();
    let mut constraints = Vec::new();
    for _ in 0..rng.random_range(0..5) {
        let exponent = rng.random_range(-9..=12);
        let one_size = rng.random_bool(0.25).then(|| rng.random_range(1..20));
        let id = builder.constraint(scaled(rng.random_range(0..30), exponent)).id();
        constraints.push((id, exponent, one_size));
    }
    let common = rng.random_range(-9..=12);
    for _ in 0..rng.random_range(0..9) {
        let mut uses = Vec::new();
        for &(id, exponent, one_size) in &constraints {
            if rng.random_bool(0.6) {
                uses.push((id, scaled(one_size.unwrap_or(rng.random_range(0..20)), exponent)));
            }
        }
        let exponent = if seed.is_multiple_of(3) { rng.random_range(-9..=12) } else { common };
        let max = if rng.random_bool(0.3) { rng.random_range(0..4) } else { 1 };
        builder.item(scaled(rng.random_range(-3..30), exponent), uses).max(max);
    }
    builder.build().unwrap()
}

/// Items in up to four of `constraints` constraints, with sizes from 1 to `most` out of `capacity`.
pub(crate) fn sparse(
    seed: u64,
    items: usize,
    constraints: usize,
    most: u32,
    capacity: u32,
) -> Instance {
    let rng = &mut Pcg64Mcg::seed_from_u64(seed);
    let mut builder = Instance::builder();
    let ids: Vec<_> = (0..constraints).map(|_| builder.constraint(capacity.into()).id()).collect();
    for _ in 0..items {
        let mut used: Vec<_> = (0..4).map(|_| ids[rng.random_range(0..constraints)]).collect();
        used.sort();
        used.dedup();
        let uses: Vec<_> =
            used.iter().map(|&j| (j, f64::from(rng.random_range(1..=most)))).collect();
        let bulk: f64 = uses.iter().map(|(_, size)| size).sum();
        builder.item(bulk * rng.random_range(0.7..1.3), uses);
    }
    builder.build().unwrap()
}

/// The best value of a selection in which each item's copies are `allowed`.
pub(crate) fn optimum(instance: &Instance, allowed: impl Fn(ItemId, u64) -> bool) -> Option<f64> {
    let mut selections = vec![Vec::new()];
    for item in instance.items() {
        let choices = (0..=instance.max(item)).filter(|&copies| allowed(item, copies));
        let extend = |copies| selections.iter().map(move |s| [&s[..], &[(item, copies)]].concat());
        let fits = |s: &Vec<_>| instance.is_feasible(&Selection::from_iter(s.iter().copied()));
        selections = choices.flat_map(extend).filter(fits).collect();
    }
    selections.into_iter().map(|s| instance.value_of(&Selection::from_iter(s))).reduce(f64::max)
}

pub(crate) fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance * expected.abs(), "{found} is not {expected}");
}

/// Recomputes the loads, the value and the reduced costs from the numbers as they were given.
pub(crate) fn assert_consistent(instance: &Instance, relaxation: Relaxation, solution: &Solution) {
    let mut loads = vec![(0.0, 0.0); instance.constraint_count()];
    let (mut value, mut magnitude) = (0.0, 0.0);
    for (item, &copies) in instance.items().zip(solution.point()) {
        assert!((0.0..=instance.max_alone(item) as f64).contains(&copies));
        value += copies * instance.value(item);
        magnitude += copies * instance.value(item).abs();
        let mut paid = 0.0;
        for (j, size) in instance.sizes(item) {
            let big = f64::from(2.0 * size > instance.capacity(j));
            loads[j.index()].0 += size * copies;
            loads[j.index()].1 += big * copies;
            paid += size * solution.prices()[j.index()] + big * solution.big_prices()[j.index()];
        }
        let error = solution.reduced_costs()[item.index()] - (instance.value(item) - paid);
        assert!(error.abs() <= 1e-12 * (paid + instance.value(item).abs()));
    }
    for (j, (load, big)) in instance.constraints().zip(loads) {
        assert!(load <= instance.capacity(j) * (1.0 + 1e-12));
        assert!(relaxation == Relaxation::Natural || big <= 1.0 + 1e-12);
    }
    assert!(solution.prices().iter().chain(solution.big_prices()).all(|&price| price >= 0.0));
    assert!((solution.value() - value).abs() <= 1e-12 * magnitude);
    assert!(solution.value() <= solution.bound() && solution.bound().is_finite());
}

/// A few hundred items whose values, sizes and upper bounds each span up to `digits` digits, in up
/// to `uses` constraints each.
pub(crate) fn wild(seed: u64, digits: f64, uses: usize) -> Instance {
    let rng = &mut Pcg64Mcg::seed_from_u64(seed);
    let spread = |rng: &mut Pcg64Mcg| 10_f64.powf(rng.random_range(0.0..digits));
    let mut builder = Instance::builder();
    let capacities: Vec<_> =
        (0..rng.random_range(2..100)).map(|_| (10.0 * spread(rng)).ceil().min(9e17)).collect();
    let ids: Vec<_> =
        capacities.iter().map(|&capacity| builder.constraint(capacity).id()).collect();
    for _ in 0..rng.random_range(50..400) {
        let mut used: Vec<_> =
            (0..rng.random_range(0..=uses)).map(|_| rng.random_range(0..ids.len())).collect();
        used.sort_unstable();
        used.dedup();
        let uses: Vec<_> =
            used.iter().map(|&j| (ids[j], (capacities[j] / spread(rng)).ceil())).collect();
        let max = if uses.is_empty() || seed.is_multiple_of(2) { 1 } else { spread(rng) as u64 };
        builder.item(spread(rng) / 1e6, uses).max(max);
    }
    builder.build().unwrap()
}
