//! The stages of `kcs-search`, and whole solves of a fixed amount of work.

use criterion::{Criterion, SamplingMode};
use kcs::search::{bound_by_shares, exact, greedy, presolve::presolve};
use kcs::{Budget, Instance, Options, Selection};
use kcs_gaps::Workload;

fn generate(workload: Workload, items: usize) -> Instance {
    workload.generate(items, 1).expect("the size is within the limit")
}

fn stages(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("search");
    group.sampling_mode(SamplingMode::Flat);
    for workload in [Workload::Mixed, Workload::Auction] {
        let instance = generate(workload, 100_000);
        group.bench_function(format!("greedy/{workload}"), |b| {
            b.iter(|| {
                greedy::by_density(&instance, &Selection::default(), &mut Budget::unlimited())
            });
        });
        group.bench_function(format!("presolve/{workload}"), |b| {
            b.iter(|| presolve(&instance, &mut Budget::unlimited()));
        });
    }

    let instance = generate(Workload::Demand, 10_000);
    let relaxed = kcs_lp::solve(&instance, &Default::default(), &mut Budget::unlimited());
    group.bench_function("shares/demand", |b| {
        b.iter(|| bound_by_shares(&instance, &relaxed, &mut Budget::unlimited()));
    });
    let instance = generate(Workload::Mixed, 60);
    group.bench_function("exact/mixed", |b| {
        b.iter(|| exact::solve(&instance, &mut Budget::unlimited()).bound());
    });
}

/// The work is counted, so these times show how fast the methods run. `compare.py` judges values.
fn solves(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("solve/10k");
    group.sampling_mode(SamplingMode::Flat);
    let options = Options::default().work_limit(30_000_000);
    for &workload in Workload::ALL {
        let instance = generate(workload, 10_000);
        group.bench_function(workload.to_string(), |b| b.iter(|| kcs::solve(&instance, &options)));
    }
}

fn main() {
    kcs_benches::run(&[stages, solves]);
}
