//! The arguments of `kcs solve`.

use std::path::PathBuf;
use std::time::Duration;

use kcs::Scheme;

use crate::input::Input;
use crate::parse;

const LIMITS: &str = "Limits";
const METHOD: &str = "Method";

/// Find a selection, and prove a bound on the best possible
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub(crate) struct Args {
    /// Write the answer: as CSV or JSON by the extension, otherwise as .sol; - prints it alone
    #[arg(long, short, value_name = "ANSWER")]
    pub(super) output: Option<PathBuf>,
    /// Print one JSON object instead of the summary
    #[arg(long)]
    pub(super) json: bool,
    /// Show every constraint's load, capacity and price, and what blocks the items left out
    #[arg(long)]
    pub(super) explain: bool,
    /// Show what blocks one item, and which chosen items are in its way; may be repeated
    #[arg(long, value_name = "ITEM")]
    pub(super) why: Vec<String>,
    /// Write a self-contained HTML page about the solve
    #[arg(long, value_name = "FILE.html")]
    pub(super) report: Option<PathBuf>,
    /// Show what each stage and each method of the search has cost and gained
    #[arg(long, short)]
    pub(super) verbose: bool,
    /// Show no progress line
    #[arg(long, short)]
    pub(super) quiet: bool,

    /// Run this long in all, reading and writing included, unless the answer is proven first
    #[arg(long, short, value_name = "SECONDS", value_parser = parse::seconds, help_heading = LIMITS)]
    pub(super) time_limit: Option<Duration>,
    /// Do this much counted work, which repeats exactly; a second is about 3e8
    #[arg(long, value_name = "UNITS", value_parser = parse::count, help_heading = LIMITS)]
    pub(super) work_limit: Option<usize>,
    /// Run until the answer is proven, however long that takes
    #[arg(long, conflicts_with = "no_improve", help_heading = LIMITS)]
    pub(super) prove: bool,
    /// Stop once the gap is this small, as 0.01 or 1%
    #[arg(long, value_name = "SHARE", value_parser = parse::share, help_heading = LIMITS)]
    pub(super) gap: Option<f64>,
    /// The number of threads, up to 256 [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(..=256))]
    #[arg(help_heading = LIMITS)]
    pub(super) threads: Option<u16>,

    /// The seed of every random choice
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = METHOD)]
    pub(super) seed: u64,
    /// A feasible answer that the result will be no worse than
    #[arg(long, value_name = "ANSWER", help_heading = METHOD)]
    pub(super) start: Option<PathBuf>,
    /// Round with this scheme of the paper [default: the one with the best proof]
    #[arg(long, value_name = "NAME", value_parser = parse::one_of(Scheme::ALL, Scheme::name))]
    #[arg(help_heading = METHOD)]
    pub(super) rounding: Option<Scheme>,
    /// Leave out the greedy fill and the search, to see the paper's algorithm alone
    #[arg(long, help_heading = METHOD)]
    pub(super) no_improve: bool,
    /// Switch off methods of the search, separated by commas
    #[arg(long, value_name = "METHOD", value_delimiter = ',', help_heading = METHOD)]
    #[arg(value_parser = clap::builder::PossibleValuesParser::new(kcs::method_names()))]
    pub(super) without: Vec<String>,

    #[command(flatten)]
    pub(super) input: Input,
}

const EXAMPLE: &str = "\
Without a limit, the solve ends by itself and repeats exactly. Ctrl-C keeps the best answer so far.

Examples:
  kcs solve plan.csv --explain
  kcs solve auction.mps.gz --time-limit 10 --output winners.csv --report auction.html
  kcs solve bids.csv --uses bundles.csv --capacity 1 --json";
