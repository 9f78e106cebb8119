//! Times the natural relaxation of a model file, for `compare.py --lp`.
//!
//! Usage: `relax FILE GAP THREADS`. It prints one line of JSON.

use std::error::Error;
use std::time::Instant;

use kcs_core::Budget;
use kcs_io::ReadOptions;
use kcs_lp::{Options, Relaxation};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [file, gap, threads] = &arguments[..] else {
        return Err("usage: relax FILE GAP THREADS".into());
    };
    let options = Options::default().relaxation(Relaxation::Natural).gap(gap.parse()?);
    rayon::ThreadPoolBuilder::new().num_threads(threads.parse()?).build_global()?;

    let started = Instant::now();
    let model = kcs_io::read_file(file, &ReadOptions::default())?;
    let read_seconds = started.elapsed().as_secs_f64();

    let mut budget = Budget::unlimited();
    let solution = kcs_lp::solve(model.instance(), &options, &mut budget);
    let (seconds, value, bound) =
        (budget.elapsed().as_secs_f64(), solution.value(), solution.bound());
    println!(
        r#"{{"read_seconds": {read_seconds}, "seconds": {seconds}, "value": {value}, "bound": {bound}}}"#
    );
    Ok(())
}
