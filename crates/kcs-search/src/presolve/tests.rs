//! Presolve against enumeration.

use kcs_core::{Budget, Columns, ConstraintId, Instance, Selection, UNLIMITED};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::components::Components;
use super::presolve;
use crate::testing::{brute_force, for_each_feasible, random_instance};

/// A seeded instance whose constraints count two to four items each: graphs, set packing and
/// b-matching, with ties, decimal values and sometimes several copies.
pub(crate) fn random_counts(seed: u64, most_items: usize) -> Instance {
    let rng = &mut Pcg64Mcg::seed_from_u64(seed);
    let items = rng.random_range(4..=most_items);
    let (longest, most_room) = (rng.random_range(2..=4), [1, 1, 2, 5][rng.random_range(0..4)]);
    // The last divisor leaves the values on no grid.
    let divisor = [1.0, 10.0, 7.0][rng.random_range(0..3)];
    let (most_value, most_copies) = ([1, 3, 30][rng.random_range(0..3)], rng.random_range(1..=3));
    let mut builder = Instance::builder();
    let mut columns = vec![Vec::new(); items];
    for _ in 0..rng.random_range(items / 2..=3 * items) {
        let constraint = builder.constraint(f64::from(rng.random_range(1..=most_room))).id();
        let length = rng.random_range(2..=longest);
        let mut members: Vec<_> = (0..length).map(|_| rng.random_range(0..items)).collect();
        members.sort_unstable();
        members.dedup();
        members.into_iter().for_each(|item| columns[item].push((constraint, 1.0)));
    }
    for column in columns {
        let value = f64::from(rng.random_range(1..=most_value)) / divisor;
        builder.item(value, column).max(rng.random_range(1..=most_copies));
    }
    builder.build().unwrap()
}

/// A seeded instance at the limits: capacities near 10^18, and items without an upper bound.
fn random_huge(seed: u64) -> Instance {
    let rng = &mut Pcg64Mcg::seed_from_u64(seed);
    let (items, most) = (rng.random_range(3..8), 10_u64.pow(18));
    let values = (0..items).map(|_| f64::from(rng.random_range(0..50))).collect();
    let starts = (0..=items).map(|item| 2 * item).collect();
    let constraints =
        (0..items).flat_map(|item| [item % 3, (item + 1) % 3]).map(ConstraintId::new).collect();
    let sizes = (0..2 * items).map(|_| rng.random_range(most / 6..most * 2 / 3)).collect();
    let capacities = (0..3).map(|_| rng.random_range(most / 2..=most)).collect();
    let max = (0..items).map(|_| [1, 1, UNLIMITED][rng.random_range(0..3)]).collect();
    Columns::whole(values, starts, constraints, sizes, capacities).max(max).build().unwrap()
}

/// Instances of three kinds, small enough to enumerate, each with a label for failures.
pub(crate) fn small_instances(seeds: u64) -> impl Iterator<Item = (String, Instance)> {
    (0..seeds).flat_map(|seed| {
        [
            (format!("general {seed}"), random_instance(seed, 8)),
            (format!("counts {seed}"), random_counts(seed, 10)),
            (format!("huge {seed}"), random_huge(seed)),
        ]
    })
}

/// Items of the given values, of which each listed pair conflicts.
pub(crate) fn graph(values: &[f64], edges: &[(usize, usize)]) -> Instance {
    let mut builder = Instance::builder();
    let mut columns = vec![Vec::new(); values.len()];
    for &(a, b) in edges {
        let edge = builder.constraint(1.0).id();
        [a, b].into_iter().for_each(|end| columns[end].push((edge, 1.0)));
    }
    for (&value, column) in values.iter().zip(columns) {
        builder.item(value, column);
    }
    builder.build().unwrap()
}

pub(crate) fn assert_close(found: f64, wanted: f64, label: &str) {
    assert!((found - wanted).abs() <= 1e-12 * wanted, "{label}: {found}, not {wanted}");
}

fn check(instance: &Instance, budget: &mut Budget<'_>, label: &str) {
    let reduced = presolve(instance, budget);
    let (left, fixed) = (reduced.instance(), reduced.fixed_value());
    assert_close(brute_force(left) + fixed, brute_force(instance), label);
    for_each_feasible(left, &mut |selection| {
        let lifted = reduced.lift(selection);
        assert!(instance.is_feasible(&lifted), "{label}");
        assert_close(instance.value_of(&lifted), left.value_of(selection) + fixed, label);
        assert_eq!(&reduced.project(&lifted), selection, "{label}");
    });
    let everything: Selection = instance.items().map(|item| (item, u64::MAX)).collect();
    assert!(left.is_feasible(&reduced.project(&everything)), "{label}");
}

#[test]
fn the_optimum_is_kept_and_selections_map_both_ways() {
    for (label, instance) in small_instances(1500) {
        check(&instance, &mut Budget::unlimited(), &label);
    }
}

#[test]
fn any_stop_leaves_a_true_reduction() {
    for (work, (label, instance)) in (0..).step_by(7).zip(small_instances(200)) {
        check(&instance, &mut Budget::unlimited().work_limit(work), &label);
    }
}

#[test]
fn components_add_up_to_the_whole() {
    let two = graph(&[1.0; 6], &[(0, 4), (1, 3), (2, 4), (3, 5)]);
    assert_eq!((Components::of(&two).count(), Components::of(&two).largest()), (2, 3));
    for (label, instance) in small_instances(200) {
        let components = Components::of(&instance);
        let optimum = |component| brute_force(&components.instance(&instance, component));
        assert_close((0..components.count()).map(optimum).sum(), brute_force(&instance), &label);
    }
}

#[test]
fn a_long_cycle_folds_away() {
    let edges: Vec<_> = (0..60_001).map(|a| (a, (a + 1) % 60_001)).collect();
    let cycle = graph(&vec![0.1; 60_001], &edges);
    let reduced = presolve(&cycle, &mut Budget::unlimited());
    assert_eq!((reduced.instance().item_count(), reduced.fixed_value()), (0, 3000.0));
}

#[test]
fn a_common_factor_rounds_the_capacity_down() {
    let mut builder = Instance::builder();
    let odd = builder.constraint(80_001.0).id();
    for index in 0..80_001 {
        builder.item(1.0, [(odd, if index % 2 == 0 { 2.0 } else { 4.0 })]);
    }
    let instance = builder.build().unwrap();
    let reduced = presolve(&instance, &mut Budget::unlimited());
    assert_eq!(reduced.instance().capacity_units(odd), 40_000);
}

#[test]
fn the_edges_of_a_rooks_graph_merge_into_its_lines() {
    let pairs = (0..36).flat_map(|a| (0..a).map(move |b| (a, b)));
    let edges: Vec<_> = pairs.filter(|(a, b)| a / 6 == b / 6 || a % 6 == b % 6).collect();
    let rooks = graph(&[1.0; 36], &edges);
    let reduced = presolve(&rooks, &mut Budget::unlimited());
    assert_eq!(
        (reduced.instance().constraint_count(), reduced.instance().nonzero_count()),
        (12, 72)
    );
    assert!(presolve(reduced.instance(), &mut Budget::unlimited()).is_unchanged());
}
