//! The search earns its keep, in counted work.

use kcs::gaps::Workload;
use kcs::search::greedy;
use kcs::{Budget, Options, Selection, Stage};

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
