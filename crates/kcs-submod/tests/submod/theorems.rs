//! The statements of §3, with every expectation summed exactly.

use std::f64::consts::E;

use kcs_core::{Budget, ItemId, Selection};
use kcs_round::{Alteration, Polytope, Scheme};
use kcs_submod::{Options, Oracle, Problem};

use crate::cases::{KINDS, assert_close, expectation, instance, objective, optimum, point};

fn scaled(point: &[f64], scale: f64) -> Vec<f64> {
    point.iter().map(|x| x * scale).collect()
}

#[test]
fn continuous_greedy_reaches_one_less_one_over_e() {
    for seed in 0..4 * KINDS {
        let (instance, objective) = (instance(8, seed), objective(8, seed));
        let problem = Problem::new(&instance, &objective).unwrap();
        let fractional =
            problem.continuous_greedy(&Options::default(), &mut Budget::unlimited()).unwrap();
        assert_eq!(Polytope::Strengthened.check(&instance, fractional.point()), Ok(()));
        let (value, optimum) = (
            expectation(fractional.point(), |set| objective.value(set)),
            optimum(&instance, &objective),
        );
        assert!(value >= (1.0 - 1.0 / E - 0.01) * optimum, "seed {seed}");
        assert!(fractional.bound().value() >= optimum - 1e-9, "seed {seed}");
        if seed % KINDS < 4 {
            assert_close(fractional.value(), value);
            assert!(fractional.ratio().unwrap() <= problem.ratio(), "seed {seed}");
        }
    }
}

#[test]
fn lemma_3_2_scaling_a_point_keeps_its_share() {
    for (seed, scale) in (0..2 * KINDS).flat_map(|seed| [0.05, 0.4, 0.9].map(|scale| (seed, scale)))
    {
        let (objective, point) = (objective(8, seed), point(8, seed));
        let extension = |point: &[f64]| expectation(point, |set| objective.value(set));
        assert!(extension(&scaled(&point, scale)) >= scale * extension(&point) - 1e-9);
    }
}

/// The least chance that a sampled item is kept, given each sample's chance to keep it.
fn beta(point: &[f64], keeps: impl Fn(&[ItemId], ItemId) -> f64) -> f64 {
    let survival = |i: usize| expectation(point, |set| keeps(set, ItemId::new(i))) / point[i];
    (0..point.len()).filter(|&i| point[i] > 0.0).map(survival).fold(1.0, f64::min)
}

#[test]
fn theorem_3_3_any_monotone_random_alteration_keeps_its_share() {
    for seed in 0..2 * KINDS {
        // Items are kept independently, the less often the larger the sample.
        let (objective, point) = (objective(6, seed), point(6, seed));
        let keeps = |set: &[ItemId], item: ItemId| {
            f64::from(set.contains(&item))
                * (0.7 + 0.03 * item.index() as f64).powi(set.len() as i32)
        };
        let altered = |set: &[ItemId]| {
            let chances: Vec<_> = (0..6).map(|i| keeps(set, ItemId::new(i))).collect();
            expectation(&chances, |kept| objective.value(kept))
        };
        let sampled = expectation(&point, |set| objective.value(set));
        assert!(expectation(&point, altered) >= beta(&point, keeps) * sampled - 1e-9);
    }
}

#[test]
fn corollary_3_4_and_theorems_3_5_and_4_1_hold_for_the_schemes() {
    for (seed, scheme) in
        (0..3 * KINDS).flat_map(|seed| [Scheme::Sorted, Scheme::LargeCapacity].map(|s| (seed, s)))
    {
        let (instance, objective) = (instance(7, seed), objective(7, seed));
        let problem = Problem::new(&instance, &objective).unwrap();
        let fractional =
            problem.continuous_greedy(&Options::default(), &mut Budget::unlimited()).unwrap();
        let (guarantee, alteration) =
            (scheme.guarantee(&instance), Alteration::new(&instance, scheme));
        let chances = scaled(fractional.point(), guarantee.scale());
        let alter =
            |set: &[ItemId]| -> Selection { alteration.apply(&set.iter().copied().collect()) };

        let beta = beta(&chances, |set, item| f64::from(alter(set).contains(item)));
        let kept = expectation(&chances, |set| problem.value(&alter(set)).unwrap());
        assert!(kept >= beta * expectation(&chances, |set| objective.value(set)) - 1e-9);
        let share = (1.0 - 1.0 / E) * guarantee.scale() * guarantee.survival();
        assert!(kept >= share * optimum(&instance, &objective));
    }
}

#[test]
fn marginals_alone_are_not_enough() {
    // The example before Theorem 3.3: only the full set survives, and any item covers everything.
    let n = 12;
    let any = kcs_submod::Objective::coverage(vec![1.0], vec![[0]; n]).unwrap();
    let all: Vec<_> = (0..n).map(ItemId::new).collect();
    let samples = || all.chunks(1).chain([&all[..]]);
    let kept = || samples().filter(|sample| sample.len() == n);
    let mean = |sets: &mut dyn Iterator<Item = &[ItemId]>| {
        sets.map(|set| any.value(set)).sum::<f64>() / (2 * n) as f64
    };

    for item in &all {
        let holds = |set: &&[ItemId]| set.contains(item);
        assert_eq!(2 * kept().filter(holds).count(), samples().filter(holds).count());
    }
    assert_close(mean(&mut kept()) / mean(&mut samples()), 1.0 / (n + 1) as f64);
}
