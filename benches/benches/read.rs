//! Reading and writing 100,000 items in each format that holds them in one file.

use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, SamplingMode, Throughput};
use kcs_gaps::Workload;
use kcs_io::{Format, Model, ReadOptions};

const ITEMS: usize = 100_000;

fn formats(criterion: &mut Criterion) {
    let model = Model::from(Workload::Mixed.generate(ITEMS, 1).expect("the workload is small"));
    let mut group = criterion.benchmark_group("formats");
    group.sampling_mode(SamplingMode::Flat).sample_size(10);
    group.warm_up_time(Duration::from_millis(500)).measurement_time(Duration::from_secs(3));
    group.throughput(Throughput::Elements(model.instance().nonzero_count() as u64));
    for format in [Format::Mps, Format::Lp, Format::Json] {
        let write = || {
            let mut text = Vec::new();
            kcs_io::write(&mut text, &model, format).expect("the format holds any linear model");
            text
        };
        group.bench_function(format!("write/{format}"), |bencher| bencher.iter(write));
        let (text, options) = (write(), ReadOptions::default().format(format));
        group.bench_function(format!("read/{format}"), |bencher| {
            bencher.iter(|| kcs_io::read(black_box(&text[..]), &options).expect("we wrote it"));
        });
    }
    group.finish();
}

fn main() {
    kcs_benches::run(&[formats]);
}
