//! Values, trackers and multilinear extensions of the built-in objectives.

use kcs_core::{Budget, ItemId};
use kcs_submod::{Extension, Oracle, check};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::cases::{KINDS, assert_close, expectation, objective, point, subsets, table};

fn partial_derivative(oracle: &dyn Oracle, point: &[f64], item: usize) -> f64 {
    let at = |amount| {
        let mut point = point.to_vec();
        point[item] = amount;
        expectation(&point, |set| oracle.value(set))
    };
    at(1.0) - at(0.0)
}

#[test]
fn values_follow_the_definitions() {
    type Worth = fn(&[f64]) -> f64;
    let definitions: [(u64, Worth); 6] = [
        (0, |amounts| f64::from(!amounts.is_empty())),
        (1, |amounts| 1.0 - amounts.iter().map(|p| 1.0 - p).product::<f64>()),
        (2, |amounts| amounts.iter().copied().fold(0.0, f64::max)),
        (4, |amounts| amounts.iter().sum::<f64>().sqrt()),
        (5, |amounts| (1.0 + amounts.iter().sum::<f64>()).ln()),
        (6, |amounts| amounts.iter().sum::<f64>().min(0.8)),
    ];
    for (seed, worth) in definitions {
        let (objective, (values, covers)) = (objective(7, seed), table(7, seed));
        for set in subsets(7) {
            let entries = || set.iter().flat_map(|item| &covers[item.index()]);
            let amounts =
                |e| entries().filter(|entry| entry.0 == e).map(|entry| entry.1).collect::<Vec<_>>();
            let expected =
                values.iter().enumerate().map(|(e, value)| value * worth(&amounts(e))).sum();
            assert_close(objective.value(&set), expected);
        }
    }
}

#[test]
fn every_built_in_passes_the_checker() {
    for seed in 0..3 * KINDS {
        assert_eq!(check(&objective(15, seed), 15, 100, seed), Ok(()));
    }
}

#[test]
fn losses_and_overlaps_stay_right_through_many_changes() {
    for seed in 0..2 * KINDS {
        let (objective, mut rng) = (objective(9, seed), Pcg64Mcg::seed_from_u64(seed));
        let (mut tracker, mut set) = (objective.tracker(), Vec::new());
        let loss = |set: &[ItemId], item| {
            let rest: Vec<_> = set.iter().copied().filter(|&other| other != item).collect();
            objective.value(set) - objective.value(&rest)
        };
        for _ in 0..300 {
            let item = ItemId::new(rng.random_range(0..9));
            if set.contains(&item) {
                tracker.remove(item);
                set.retain(|&other| other != item);
                continue;
            }
            let (mut overlaps, larger) = (Vec::new(), [&set[..], &[item]].concat());
            let sees_overlaps = tracker.gain_and_overlaps(item, &mut overlaps).is_some();
            assert_close(tracker.gain(item), loss(&larger, item));
            for &other in &set {
                assert_close(tracker.loss(other), loss(&set, other));
                if sees_overlaps {
                    let overlap = overlaps.iter().filter(|o| o.0 == other).map(|o| o.1).sum();
                    assert_close(overlap, loss(&set, other) - loss(&larger, other));
                }
            }
            tracker.insert(item);
            set = larger;
        }
    }
}

#[test]
fn exact_values_and_gradients_match_enumeration() {
    for seed in (0..10 * KINDS).filter(|seed| seed % KINDS < 4) {
        let (objective, point) = (objective(7, seed), point(7, seed));
        assert_close(
            objective.multilinear(&point).unwrap(),
            expectation(&point, |set| objective.value(set)),
        );
        for (item, slope) in objective.gradient(&point).unwrap().into_iter().enumerate() {
            assert_close(slope, partial_derivative(&objective, &point, item));
        }
    }
}

#[test]
fn sampled_values_and_gradients_converge() {
    let error = |samples| -> f64 {
        let error_of = |seed| {
            let (objective, point) = (objective(6, seed), point(6, seed));
            let closure = |set: &[ItemId]| objective.value(set);
            let (extension, budget) =
                (Extension::new(&closure).samples(samples).seed(seed), &mut Budget::unlimited());
            let value =
                extension.value(&point, budget).unwrap().unwrap() - expectation(&point, closure);
            let slopes =
                extension.gradient(&point, budget).unwrap().unwrap().into_iter().enumerate();
            slopes.fold(value.abs(), |sum, (i, slope)| {
                sum + (slope - partial_derivative(&closure, &point, i)).abs()
            })
        };
        (0..KINDS).map(error_of).sum()
    };
    let (coarse, fine) = (error(20), error(2000));
    assert!(fine < coarse / 5.0 && fine < 0.5 * KINDS as f64, "{coarse} then {fine}");
}

#[test]
fn samples_are_the_same_on_any_number_of_threads() {
    let (objective, point) = (objective(12, 4), point(12, 4));
    let gradient = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Extension::new(&objective).gradient(&point, &mut Budget::unlimited()))
    };
    assert_eq!(gradient(1), gradient(3));
}
