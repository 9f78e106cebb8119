//! `kcs solve`.

mod outcome;
mod print;
#[allow(dead_code)]
mod watch;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use kcs_io::Model;

use self::outcome::Outcome;
use self::watch::Watch;
use crate::failure::{Failure, Result};
use crate::input::Input;
use crate::terminal;

/// Find a selection, and prove a bound on the best possible
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    input: Input,
    /// Run for this long in all, reading and writing included, unless the answer is proven first
    #[arg(long, short, value_name = "SECONDS")]
    time_limit: Option<f64>,
    /// Run for this much counted work, which repeats exactly; a second is about 3e8
    #[arg(long, value_name = "UNITS")]
    work_limit: Option<f64>,
    /// Stop once the gap is this small
    #[arg(long, value_name = "SHARE", default_value = "0")]
    gap: f64,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// The seed of every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Write the answer
    #[arg(long, short, value_name = "ANSWER")]
    output: Option<PathBuf>,
    /// Print one JSON object instead of the summary
    #[arg(long)]
    json: bool,
    /// Show no progress line
    #[arg(long, short)]
    quiet: bool,
}

pub(crate) fn run(args: &Args, started: Instant) -> Result {
    let output = args.output.as_ref().map(|path| args.input.destination(path)).transpose()?;
    let line = watch::progress_line(args.quiet);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(args.threads.unwrap_or(0)).build();
    let pool = pool.map_err(|error| Failure::Input(error.to_string()))?;
    let model = pool.install(|| args.input.read())?;
    let watch = Watch::begin(&model, &line, started);
    let answer = kcs::solve(model.instance(), &args.options(&model, started).observer(&watch))?;
    line.finish_and_clear();
    if let Some(output) = output {
        let (selection, value) = (answer.selection(), answer.value());
        terminal::warn(&output.write(|out| kcs_io::write_answer(out, &model, selection, value))?);
    }
    let outcome = Outcome::new(&model, &answer, started.elapsed().as_secs_f64());
    Ok(if args.json { print::object(&outcome) } else { print::summary(&outcome) }?)
}

impl Args {
    fn options<'a>(&self, model: &Model, started: Instant) -> kcs::Options<'a> {
        let mut options = kcs::Options::default();
        options = options.gap(self.gap).threads(self.threads.unwrap_or(0)).seed(self.seed);
        if let Some(limit) = self.time_limit {
            let writing = Duration::from_nanos(60 * model.instance().item_count() as u64);
            let limit = Duration::try_from_secs_f64(limit).unwrap_or_default();
            options = options.time_limit(limit.saturating_sub(started.elapsed() + writing));
        }
        if let Some(limit) = self.work_limit {
            options = options.work_limit(limit as u64);
        }
        options
    }
}
