//! The improver.

use std::sync::atomic::{AtomicUsize, Ordering};

use kcs_core::Observer;

use super::*;
use crate::exact::Neighbourhoods;
use crate::greedy;
use crate::testing::random_instance;

/// A search whose only guide is that half of each value is spent on room.
fn unguided(instance: &Instance, seed: u64) -> Neighbourhoods<'_> {
    let halves: Vec<_> = instance.values().iter().map(|value| value / 2.0).collect();
    Neighbourhoods::new(instance, &[], &halves, seed)
}

/// Runs in slices, and checks that each result is a feasible gain.
fn improved(
    instance: &Instance,
    mut search: Neighbourhoods,
    slices: usize,
    each: u64,
) -> Selection {
    let mut best = Selection::default();
    for _ in 0..slices {
        if let Some(better) = search.run(&best, &mut work(each)) {
            assert!(instance.is_feasible(&better));
            assert!(instance.value_of(&better) > instance.value_of(&best));
            best = better;
        }
    }
    best
}

#[test]
fn small_programs_end_at_their_optimum_whatever_the_guide() {
    for seed in 0..80 {
        let instance = random_instance(seed, 12);
        let nonsense = [f64::NAN, -1.0, 1e300, f64::INFINITY, 0.5, -1e300, 1.0];
        let search = Neighbourhoods::new(&instance, &nonsense, &nonsense[2..], seed);
        let best = improved(&instance, search, 4, 150_000);
        assert_optimal(&instance, &best, enumerated(&instance), seed);
    }
}

#[test]
fn knapsacks_end_at_their_proven_optimum() {
    for seed in 0..3 {
        for (items, constraints, uses, most) in [(30, 4, 4, 1), (12, 3, 3, 9), (36, 18, 2, 1)] {
            let instance = correlated(seed, items, constraints, uses, most);
            let optimum = solve(&instance, &mut Budget::unlimited()).bound();
            let relaxed = kcs_lp::solve(&instance, &Default::default(), &mut Budget::unlimited());
            let search =
                Neighbourhoods::new(&instance, relaxed.point(), relaxed.reduced_costs(), seed);
            let best = improved(&instance, search, 12, 500_000);
            assert_optimal(&instance, &best, optimum, seed);
        }
    }
}

#[test]
fn runs_repeat_and_seeds_differ() {
    for instance in [correlated(0, 700, 20, 20, 1), correlated(0, 2000, 300, 3, 2)] {
        let run = |seed| improved(&instance, unguided(&instance, seed), 3, 1_000_000);
        assert_eq!(run(1), run(1));
        assert_ne!(run(1), run(2));
    }
}

#[test]
fn searches_that_share_an_incumbent_add_up_their_gains() {
    let instance = correlated(0, 20_000, 10_000, 2, 1);
    let start = greedy::fill(&instance, &Selection::default(), |_| 0.0, &mut Budget::unlimited());
    let gain = |selection: &Selection| instance.value_of(selection) - instance.value_of(&start);
    let mut searches = [1, 2].map(|seed| unguided(&instance, seed));
    let mut found =
        searches.each_mut().map(|search| search.run(&start, &mut work(600_000)).unwrap());
    if gain(&found[0]) < gain(&found[1]) {
        searches.swap(0, 1);
        found.swap(0, 1);
    }
    let joint = searches[1].run(&found[0], &mut work(0)).expect("its own gains still apply");
    assert!(instance.is_feasible(&joint));
    assert!(gain(&joint) > gain(&found[0]) + gain(&found[1]) / 2.0);
}

/// Cancels at the given poll, and fails if the search polls on and on after that.
struct CancelAt(usize, AtomicUsize);

impl Observer for CancelAt {
    fn is_cancelled(&self) -> bool {
        let polls = self.1.fetch_add(1, Ordering::Relaxed);
        assert!(polls < self.0 + 10, "the search goes on after poll {}", self.0);
        polls >= self.0
    }
}

#[test]
fn a_resumed_search_stops_at_whichever_poll_cancels_it() {
    let instance = correlated(0, 80, 6, 6, 1);
    let (mut search, mut best) = (unguided(&instance, 0), Selection::default());
    for poll in (0..6).cycle().take(600) {
        let observer = CancelAt(poll, AtomicUsize::new(0));
        best = search.run(&best, &mut work(u64::MAX - 1).observer(&observer)).unwrap_or(best);
    }
    assert!(instance.is_feasible(&best) && !best.is_empty());
}

#[test]
fn an_incumbent_that_does_not_fit_counts_as_empty() {
    let instance = correlated(0, 20, 4, 4, 1);
    let all: Selection = instance.items().chain([ItemId::new(99)]).collect();
    let found = unguided(&instance, 0).run(&all, &mut work(3_000_000)).unwrap();
    assert_optimal(&instance, &found, enumerated(&instance), 0);
}

#[test]
fn an_empty_program_has_nothing_to_gain() {
    let instance = instance_of(&[], vec![1]);
    assert_eq!(unguided(&instance, 0).run(&Selection::default(), &mut Budget::unlimited()), None);
}
