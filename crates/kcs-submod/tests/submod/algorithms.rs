//! Selections and bounds, against the optimum.

use kcs_core::{Budget, Instance, ItemId, Selection};
use kcs_submod::{Objective, Options, Oracle, Problem};

use crate::cases::{KINDS, assert_close, instance, objective, optimum};

/// Runs a test on small problems, with each objective as itself and as a closure.
fn for_each_problem(test: impl Fn(&Instance, &Problem<'_>, f64)) {
    for seed in 0..8 * KINDS {
        let (instance, objective) = (instance(10, seed), objective(10, seed));
        let (optimum, closure) =
            (optimum(&instance, &objective), |set: &[ItemId]| objective.value(set));
        for oracle in [&objective as &dyn Oracle, &closure] {
            test(&instance, &Problem::new(&instance, oracle).unwrap(), optimum);
        }
    }
}

fn count_at_most(count: f64, items: usize) -> Instance {
    let mut builder = Instance::builder();
    let constraint = builder.constraint(count).id();
    for _ in 0..items {
        builder.item(0.0, [(constraint, 1.0)]);
    }
    builder.build().unwrap()
}

#[test]
fn value_is_at_most_the_optimum_and_that_at_most_the_bound_under_any_budget() {
    for_each_problem(|instance, problem, optimum| {
        for work in [0, 300, 20_000, 400_000] {
            let budget = || Budget::unlimited().work_limit(work);
            let greedy =
                problem.greedy(&instance.items().step_by(4).collect(), &[], &mut budget()).unwrap();
            let fractional = problem
                .continuous_greedy(&Options::default().steps(4).samples(2), &mut budget())
                .unwrap();
            let priced = problem.price_bound(&greedy, &mut budget()).unwrap();
            for bound in
                [&problem.bound_at(&greedy, &mut budget()).unwrap(), fractional.bound(), &priced]
            {
                assert!(bound.value() >= optimum - 1e-12, "{bound:?} is below {optimum}");
            }
            for selection in [
                problem.best_single(&mut budget()).unwrap(),
                problem.round(&fractional, 4, 1, &mut budget()).unwrap(),
                problem.follow(&priced, &mut budget()).unwrap(),
                problem.anneal(&greedy, &priced, 1, &mut budget()).unwrap(),
                greedy,
            ] {
                assert!(instance.is_feasible(&selection));
                assert!(problem.value(&selection).unwrap() <= optimum + 1e-12);
            }
        }
    });
}

#[test]
fn exact_search_finds_the_optimum_from_any_start() {
    for_each_problem(|instance, problem, optimum| {
        let budget = &mut Budget::unlimited();
        for start in
            [Selection::default(), problem.greedy(&Selection::default(), &[], budget).unwrap()]
        {
            let bound =
                problem.price_bound(&start, &mut Budget::unlimited().work_limit(200_000)).unwrap();
            let searched = problem.exact(&start, &bound, budget).unwrap();
            assert!(searched.is_optimal && instance.is_feasible(&searched.selection));
            assert_close(problem.value(&searched.selection).unwrap(), optimum);
        }
    });
}

#[test]
fn annealing_from_nothing_nearly_always_finds_the_optimum() {
    let misses = std::cell::Cell::new(0);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    for_each_problem(|_, problem, optimum| {
        let (nothing, budget) = (Selection::default(), &mut Budget::unlimited());
        let bound = problem.bound_at(&nothing, budget).unwrap();
        let found = pool.install(|| problem.anneal(&nothing, &bound, 1, budget)).unwrap();
        misses.set(misses.get() + u64::from(problem.value(&found).unwrap() < optimum - 1e-9));
    });
    assert!(misses.get() <= KINDS, "{misses:?} of {}", 16 * KINDS);
}

#[test]
fn lazy_greedy_takes_what_plain_greedy_takes() {
    for seed in (0..4 * KINDS).filter(|seed| [1, 4, 5].contains(&(seed % KINDS))) {
        let (instance, objective) = (count_at_most(6.0, 30), objective(30, seed));
        let mut plain = Vec::new();
        for _ in 0..6 {
            let with = |item: &ItemId| objective.value(&[&plain[..], &[*item]].concat());
            let best = instance
                .items()
                .filter(|item| !plain.contains(item))
                .max_by(|a, b| with(a).total_cmp(&with(b)));
            plain.extend(best);
        }
        let lazy = Problem::new(&instance, &objective).unwrap().greedy(
            &Selection::default(),
            &[],
            &mut Budget::unlimited(),
        );
        assert_eq!(lazy.unwrap(), plain.into_iter().collect());
    }
}

#[test]
fn element_prices_reach_the_linear_relaxation() {
    // Four items, an element for each pair of them, and two to choose: halves cover everything.
    // A fifth item is worthless. Facility location scales the pairs by 1.5.
    let pairs = [vec![0, 1, 2], vec![0, 3, 4], vec![1, 3, 5], vec![2, 4, 5], vec![]];
    let similar = pairs.iter().map(|pair| pair.iter().map(|&e| (e, 1.5)));
    let cases = [
        (Objective::coverage(vec![1.1; 6], pairs.clone()).unwrap(), 6.6),
        (Objective::facility_location(vec![1.1; 6], similar).unwrap(), 9.9),
    ];
    for (objective, all_covered) in cases {
        let own = Objective::linear(vec![0.0, 0.0, 0.0, 0.0, 0.5]).unwrap();
        let (instance, objective) = (count_at_most(2.0, 5), objective.plus(own).unwrap());
        let (problem, budget) =
            (Problem::new(&instance, &objective).unwrap(), &mut Budget::unlimited());
        let greedy = problem.greedy(&Selection::default(), &[], budget).unwrap();
        let bound = problem.price_bound(&greedy, budget).unwrap().value();
        assert!((all_covered..all_covered * 1.005).contains(&bound), "{bound}");
        assert!(bound < problem.bound_at(&greedy, budget).unwrap().value());
    }
}
