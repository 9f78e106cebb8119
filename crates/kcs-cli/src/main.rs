//! The `kcs` command.
//!
//! Each subcommand is a module with its own arguments and a `run`. Results go to standard output
//! through [`terminal`], which keeps users' text harmless; progress and warnings go to standard
//! error. Every figure shown is in the file's own terms.

mod failure;
mod input;
mod json;
mod shape;
mod solve;
mod terminal;

use std::process::ExitCode;
use std::time::Instant;

use clap::{Parser, Subcommand};

/// Picks the most valuable items that fit within many capacities.
///
/// Every answer is exactly feasible, and comes with a proven bound on the best possible.
#[derive(Parser)]
#[command(name = "kcs", version, after_help = EXAMPLE)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLE: &str = "Example:\n  kcs solve model.mps --time-limit 1 --output answer.sol";

#[derive(Subcommand)]
enum Command {
    Solve(Box<solve::Args>),
}

fn main() -> ExitCode {
    let started = Instant::now();
    let outcome = match Cli::parse().command {
        Command::Solve(args) => solve::run(&args, started),
    };
    outcome.map_or_else(|failure| failure.report(), |()| ExitCode::SUCCESS)
}
