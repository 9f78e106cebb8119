//! Exact search against enumeration.

use kcs_core::{Budget, Selection};

use super::{Exact, solve};
use crate::testing::{brute_force, random_instance};

#[test]
fn small_programs_are_proven_at_the_enumerated_optimum() {
    for seed in 0..1500 {
        let instance = random_instance(seed, 11);
        let search = solve(&instance, &mut Budget::unlimited().work_limit(3_000_000));
        let optimum = brute_force(&instance);
        assert!(search.is_proven() && instance.is_feasible(&search.selection()), "seed {seed}");
        assert_eq!(instance.value_of(&search.selection()), optimum, "seed {seed}");
        assert_eq!(search.bound(), optimum, "seed {seed}");
    }
}

#[test]
fn the_bound_holds_between_the_thinnest_slices() {
    for seed in 0..500 {
        let instance = random_instance(seed, 11);
        let (optimum, mut best) = (brute_force(&instance), Selection::default());
        let mut search = Exact::new(instance.clone());
        for _ in 0..100_000 {
            best = search.run(&best, &mut Budget::unlimited().work_limit(1)).unwrap_or(best);
            assert!(search.bound() >= optimum, "seed {seed}");
            if search.is_proven() {
                break;
            }
        }
        assert!(search.is_proven(), "seed {seed}");
        assert_eq!(instance.value_of(&best), optimum, "seed {seed}");
    }
}
