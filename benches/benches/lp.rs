//! Both engines of `kcs-lp`: from scratch, set-up included, and again after a change.

use criterion::{BatchSize, Criterion, SamplingMode, Throughput};
use kcs_core::{Budget, Instance};
use kcs_gaps::Workload;
use kcs_lp::{Engine, Options, Solution, Solver};

fn solve(instance: &Instance, options: Options) -> Solution {
    kcs_lp::solve(instance, &options, &mut Budget::unlimited())
}

fn generate(workload: Workload, items: usize) -> Instance {
    workload.generate(items, 1).expect("the size is within the limit")
}

fn engines(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("lp/exact");
    group.sampling_mode(SamplingMode::Flat);
    for items in [30, 300] {
        let instance = generate(Workload::Mixed, items);
        for (name, engine) in [("simplex", Engine::Simplex), ("first-order", Engine::FirstOrder)] {
            let options = Options::default().engine(engine).gap(0.0);
            group.bench_function(format!("{name}/{items}"), |b| {
                b.iter(|| solve(&instance, options));
            });
        }
    }
}

fn workloads(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("lp/100k");
    group.sampling_mode(SamplingMode::Flat);
    for &workload in Workload::ALL {
        let instance = generate(workload, 100_000);
        group.throughput(Throughput::Elements(instance.nonzero_count() as u64));
        for gap in [1e-2, 1e-3] {
            let options = Options::default().gap(gap);
            group.bench_function(format!("{workload}/{gap:e}"), |b| {
                b.iter(|| solve(&instance, options));
            });
        }
    }
}

fn changes(criterion: &mut Criterion) {
    let instance = generate(Workload::Mixed, 10_000);
    let options = Options::default().gap(1e-3);
    let first = solve(&instance, options);
    let warm = || {
        let mut solver = Solver::new(&instance, &options);
        solver.warm_start_from(&first);
        solver
    };
    let nudged = |(i, value): (usize, &f64)| value * [0.98, 1.0, 1.02][i % 3];
    let values: Vec<f64> = instance.values().iter().enumerate().map(nudged).collect();

    let mut group = criterion.benchmark_group("lp/again");
    group.sampling_mode(SamplingMode::Flat);
    group.bench_function("new-values", |b| {
        let change = |mut solver: Solver<'_>| {
            solver.set_values(&values).expect("the values are finite");
            solver.solve(&mut Budget::unlimited())
        };
        b.iter_batched(warm, change, BatchSize::LargeInput);
    });
    group.bench_function("fixed-items", |b| {
        let change = |mut solver: Solver<'_>| {
            for item in instance.items().filter(|item| first.point()[item.index()] > 0.7) {
                // One that no longer fits is refused, and stays as it was.
                let _ = solver.fix(item, 1);
            }
            solver.solve(&mut Budget::unlimited())
        };
        b.iter_batched(warm, change, BatchSize::LargeInput);
    });
}

fn main() {
    kcs_benches::run(&[engines, workloads, changes]);
}
