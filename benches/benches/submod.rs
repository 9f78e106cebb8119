//! The algorithms of `kcs-submod`, on each kind of objective.

use std::time::Duration;

use criterion::{Criterion, SamplingMode};
use kcs_core::{Budget, Selection};
use kcs_gaps::Workload;
use kcs_submod::{Curve, Error, Objective, Options, Problem};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

const ITEMS: usize = 5000;
const ELEMENTS_EACH: usize = 20;

/// Each item has one element from each of twenty equal ranges.
fn objectives() -> Result<[(&'static str, Objective); 4], Error> {
    let (mut rng, width) = (Pcg64Mcg::seed_from_u64(1), ITEMS / 10);
    let cover = |_| {
        (0..ELEMENTS_EACH)
            .map(|part| (part * width + rng.random_range(0..width), rng.random()))
            .collect()
    };
    let covers: Vec<Vec<(usize, f64)>> = (0..ITEMS).map(cover).collect();
    let values = || vec![1.0; ELEMENTS_EACH * width];
    let sets = covers.iter().map(|cover| cover.iter().map(|&(element, _)| element));
    Ok([
        ("coverage", Objective::coverage(values(), sets)?),
        ("probabilistic", Objective::probabilistic_coverage(values(), covers.clone())?),
        ("facility", Objective::facility_location(values(), covers.clone())?),
        ("sqrt", Objective::concave(Curve::Sqrt, values(), covers)?),
    ])
}

fn algorithms(criterion: &mut Criterion) {
    let instance = Workload::Ads.generate(ITEMS, 1).expect("the size is within the limit");
    let mut group = criterion.benchmark_group("submod");
    group.sampling_mode(SamplingMode::Flat).measurement_time(Duration::from_millis(500));
    for (name, objective) in objectives().expect("the data are valid") {
        let problem = Problem::new(&instance, &objective).expect("the item counts agree");
        let passes = |count: u64| Budget::unlimited().work_limit(count * problem.pass_work());
        let greedy = || problem.greedy(&Selection::default(), &[], &mut Budget::unlimited());
        let start = greedy().expect("the oracle is sound");
        let bound = problem.bound_at(&start, &mut passes(20)).expect("the oracle is sound");
        let options = Options::default().steps(8).samples(8);

        group.bench_function(format!("{name}/greedy"), |b| b.iter(greedy));
        group.bench_function(format!("{name}/continuous-greedy"), |b| {
            b.iter(|| problem.continuous_greedy(&options, &mut Budget::unlimited()));
        });
        group.bench_function(format!("{name}/price-bound"), |b| {
            b.iter(|| problem.price_bound(&start, &mut passes(100)));
        });
        group.bench_function(format!("{name}/anneal"), |b| {
            b.iter(|| problem.anneal(&start, &bound, 1, &mut passes(100)));
        });
    }
}

fn main() {
    kcs_benches::run(&[algorithms]);
}
