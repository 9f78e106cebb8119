use kcs_core::{Budget, Instance, Selection};

use super::*;
use crate::local::{Board, anneal, drift, hop, propagate, tabu};
use crate::testing::{brute_force, random_instance, random_set_packing};

type Method = fn(&Board, &mut Pcg64Mcg, &mut Budget<'_>) -> Vec<bool>;

/// What a method finds alone, from nothing.
fn value_found(instance: &Instance, method: Method, seed: u64) -> f64 {
    let board = Board::new(&Incumbent::new(instance, &Selection::default()), instance.items());
    if board.len() == 0 {
        return 0.0;
    }
    let mut budget = Budget::unlimited().work_limit(200_000);
    let chosen = method(&board, &mut Pcg64Mcg::seed_from_u64(seed), &mut budget);
    let selection = board.proposal(&chosen).into_iter().collect();
    assert!(instance.is_feasible(&selection), "seed {seed}");
    instance.value_of(&selection)
}

fn optima_found(make: impl Fn(u64) -> Instance, method: Method) -> usize {
    let finds = |&seed: &u64| {
        let instance = make(seed);
        value_found(&instance, method, seed) >= brute_force(&instance)
    };
    (0..50).filter(finds).count()
}

#[test]
fn each_method_alone_is_feasible_and_mostly_optimal() {
    let (general, sets) =
        (|seed| random_instance(seed, 10), |seed| random_set_packing(seed, 20, 12));
    assert!(
        optima_found(general, |board, rng, budget| anneal(board, |_| 1.0, 0.3, rng, budget)) >= 45
    );
    assert!(optima_found(general, |board, rng, budget| propagate(board, 1, rng, budget)) >= 40);
    assert!(optima_found(sets, |board, rng, budget| propagate(board, 3, rng, budget)) >= 25);
    assert!(optima_found(sets, |board, rng, budget| hop(board, 0.3, rng, budget)) >= 48);
    assert!(optima_found(sets, |board, rng, budget| drift(board, 0.3, rng, budget)) >= 48);
    assert!(optima_found(sets, tabu) >= 48);
}

#[test]
fn the_search_never_loses_and_ends_at_the_optimum() {
    for seed in 0..100 {
        let instance = random_instance(seed, 10);
        let mut search = Search::new(&instance, &Selection::default()).seed(seed);
        let (mut budget, mut value) = (Budget::unlimited().work_limit(1 << 30), 0.0);
        while search.round(&mut budget) {
            assert!(search.value() >= std::mem::replace(&mut value, search.value()), "seed {seed}");
        }
        assert!(instance.is_feasible(search.selection()), "seed {seed}");
        assert_eq!(search.bound(), search.value(), "seed {seed}");
        assert!(instance.proves(brute_force(&instance), search.value()), "seed {seed}");
    }
}
