//! The search earns its keep, in counted work.

use kcs::gaps::Workload;
use kcs::search::greedy;
use kcs::{Budget, Instance, Options, Selection, Stage};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

#[test]
fn the_search_closes_a_fifth_of_the_gap_that_the_relaxation_leaves() {
    for workload in Workload::ALL.iter().copied() {
        let instance = workload.generate(4000, 11).unwrap();
        let answer =
            kcs::solve(&instance, &Options::default().threads(2).work_limit(40_000_000)).unwrap();
        assert!(instance.is_feasible(answer.selection()));

        let guided = answer.stages().iter().find(|step| step.stage == Stage::Greedy).unwrap();
        let plain = greedy::by_density(&instance, &Selection::default(), &mut Budget::unlimited());
        assert!(guided.value > instance.value_of(&plain), "{workload}");
        let closed = (answer.value() - guided.value) / (guided.bound - guided.value);
        assert!(closed > 0.2, "{workload}: {closed}");
    }
}

#[test]
fn sharing_values_removes_most_of_the_gap_in_demand_matching() {
    let instance = Workload::Demand.generate(4000, 11).unwrap();
    let options = Options::default().threads(2).work_limit(40_000_000);
    let answer = kcs::solve(&instance, &options).unwrap();
    let relaxed = kcs::lp::solve(&instance, &Default::default(), &mut Budget::unlimited());
    assert!(answer.bound() - answer.value() < 0.25 * (relaxed.value() - answer.value()));
}

#[test]
fn choices_under_one_budget_come_close_to_the_bound() {
    let (mut builder, mut rng) = (Instance::builder(), Pcg64Mcg::seed_from_u64(1));
    let money = builder.constraint(60_000.0).id();
    for _ in 0..200 {
        let one_of = builder.constraint(1.0).id();
        for _ in 0..100 {
            let cost = f64::from(rng.random_range(1..1000));
            let value = cost + f64::from(rng.random_range(1..200));
            builder.item(value, [(one_of, 1.0), (money, cost)]);
        }
    }
    let options = Options::default().threads(2).work_limit(40_000_000);
    let answer = kcs::solve(&builder.build().unwrap(), &options).unwrap();
    assert!(answer.gap() < 0.003, "{}", answer.gap());
}

#[test]
fn many_small_pieces_are_proven_in_little_work() {
    let (mut builder, mut rng) = (Instance::builder(), Pcg64Mcg::seed_from_u64(1));
    let mut optimum = 0.0;
    for _ in 0..500 {
        let sides = [100.0; 2].map(|capacity| builder.constraint(capacity).id());
        let items = [(); 8].map(|()| [(); 3].map(|()| f64::from(rng.random_range(1..70))));
        for [value, a, b] in items {
            builder.item(value, [(sides[0], a), (sides[1], b)]);
        }
        let total = |set: u32, part: usize| -> f64 {
            (0..8).filter(|i| set >> i & 1 == 1).map(|i| items[i][part]).sum()
        };
        let fitting = (0..256).filter(|&set| total(set, 1).max(total(set, 2)) <= 100.0);
        optimum += fitting.map(|set| total(set, 0)).fold(0.0, f64::max);
    }
    let options = Options::default().threads(2).work_limit(10_000_000);
    let answer = kcs::solve(&builder.build().unwrap(), &options).unwrap();
    assert_eq!((answer.value(), answer.bound()), (optimum, optimum));
}
