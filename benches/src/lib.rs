//! What the benchmarks share.

use std::time::Duration;

use criterion::Criterion;

/// Settings under which a benchmark takes under two seconds, unless ten runs of it take longer.
pub fn quick() -> Criterion {
    Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_millis(1200))
}
