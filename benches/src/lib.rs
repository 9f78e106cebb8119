//! What the benchmarks share.

use std::time::Duration;

use criterion::Criterion;

/// Runs benchmarks so that each takes under two seconds, unless ten runs of it take longer.
pub fn run(benchmarks: &[fn(&mut Criterion)]) {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_millis(1200))
        .configure_from_args();
    benchmarks.iter().for_each(|benchmark| benchmark(&mut criterion));
    criterion.final_summary();
}
