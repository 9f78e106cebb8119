//! `kcs check`.

use std::io::Write;
use std::path::PathBuf;

use kcs::Selection;
use kcs::io::{Breach, Model, Proposal, Quantity};
use serde::Serialize;

use crate::failure::{Failure, Result};
use crate::goal::Goal;
use crate::input::Input;
use crate::json;
use crate::terminal::{self, count, in_full, number};

/// The summary lists this many faults; the JSON lists all.
const MOST_FAULTS: usize = 50;

/// A stated value may be rounded this much, relative to its size, without remark.
const VALUE_ROUNDING: f64 = 1e-6;

/// Verify any solver's answer exactly, and list what is over or short
#[derive(clap::Args)]
#[command(after_help = "Example:\n  kcs check model.mps answer.sol")]
pub(crate) struct Args {
    #[command(flatten)]
    input: Input,
    /// Ours as .sol, CSV or JSON, or the solution file of HiGHS, SCIP, Gurobi or CBC
    answer: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Verdict {
    version: u32,
    feasible: bool,
    value: Quantity,
    claimed_value: Option<f64>,
    violations: Vec<Fault>,
    warnings: Vec<String>,
}

/// One way in which an answer is not feasible, in the file's terms.
#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(crate) enum Fault {
    Overloaded {
        constraint: String,
        load: f64,
        capacity: f64,
        excess: f64,
    },
    Underloaded {
        constraint: String,
        load: f64,
        floor: f64,
        shortfall: f64,
    },
    TooManyCopies {
        item: String,
        copies: Quantity,
        max: Quantity,
    },
    TooFewCopies {
        item: String,
        copies: Quantity,
        min: Quantity,
    },
    NotWhole {
        item: String,
        copies: Quantity,
    },
    /// A kind that only a later `kcs-io` knows.
    Other {
        message: String,
    },
}

pub(crate) fn run(args: &Args) -> Result {
    let model = args.input.read_with_floors()?;
    let proposal = args.input.read_answer(&args.answer, &model)?;
    let selection = proposal.selection();
    let value = model.exact_value(selection, Goal::of(&model)?.value_of(selection));
    let violations = faults(&model, &proposal);
    let (feasible, claimed_value) = (violations.is_empty(), proposal.claimed_value());

    let mut warnings = [model.warnings(), proposal.warnings()].concat();
    if let Some(claimed) =
        claimed_value.filter(|c| (c - value.to_f64()).abs() > VALUE_ROUNDING * value.to_f64().abs())
    {
        let (claimed, value) = (number(claimed), in_full(value));
        warnings.push(format!("the answer claims the value {claimed}, but it is worth {value}"));
    }
    terminal::warn(&warnings);
    let verdict =
        Verdict { version: json::VERSION, feasible, value, claimed_value, violations, warnings };
    if args.json { json::print(&verdict) } else { verdict.print() }?;
    match verdict.violations.first() {
        Some(first) => Err(Failure::Input(format!("the answer is not feasible: {first}"))),
        None => Ok(()),
    }
}

/// Everything that is wrong with an answer, by the rows and bounds as written.
pub(crate) fn faults(model: &Model, proposal: &Proposal) -> Vec<Fault> {
    proposal.breaches(model).into_iter().map(Fault::from).collect()
}

/// The same for a selection.
pub(crate) fn violations(model: &Model, selection: &Selection) -> Vec<Fault> {
    model.breaches(selection).into_iter().map(Fault::from).collect()
}

/// The last guard: a selection of ours that breaks the model as written is withheld.
pub(crate) fn guard(model: &Model, selection: &Selection) -> Result {
    match violations(model, selection).first() {
        Some(fault) => Err(kcs::Error::Unsound(fault.to_string()).into()),
        None => Ok(()),
    }
}

impl From<Breach> for Fault {
    fn from(breach: Breach) -> Self {
        match breach {
            Breach::Overloaded { constraint, load, capacity, excess, .. } => {
                Self::Overloaded { constraint, load, capacity, excess }
            }
            Breach::Underloaded { constraint, load, floor, shortfall, .. } => {
                Self::Underloaded { constraint, load, floor, shortfall }
            }
            Breach::TooManyCopies { item, copies, max, .. } => {
                Self::TooManyCopies { item, copies, max }
            }
            Breach::TooFewCopies { item, copies, min, .. } => {
                Self::TooFewCopies { item, copies, min }
            }
            Breach::NotWhole { item, copies, .. } => Self::NotWhole { item, copies },
            other => Self::Other { message: other.to_string() },
        }
    }
}

impl Verdict {
    fn print(&self) -> std::io::Result<()> {
        let (found, value) = (self.violations.len(), in_full(self.value));
        terminal::print(|out| {
            match found {
                0 => writeln!(out, "feasible, with value {value}")?,
                _ => writeln!(
                    out,
                    "NOT feasible: {}; its value would be {value}",
                    count(found, "fault")
                )?,
            }
            self.violations
                .iter()
                .take(MOST_FAULTS)
                .try_for_each(|fault| writeln!(out, "  {fault}"))?;
            if found > MOST_FAULTS {
                writeln!(out, "  … and {} more, which --json lists", found - MOST_FAULTS)?;
            }
            Ok(())
        })
    }
}

impl std::fmt::Display for Fault {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (item, copies, rule) = match self {
            Self::Overloaded { constraint, load, capacity, excess } => {
                let [load, capacity, excess] = [*load, *capacity, *excess].map(number);
                let name = terminal::name(constraint);
                return write!(
                    f,
                    "constraint {name} holds {load}, which is {excess} over its capacity {capacity}"
                );
            }
            Self::Underloaded { constraint, load, floor, shortfall } => {
                let [load, floor, short] = [*load, *floor, *shortfall].map(number);
                let name = terminal::name(constraint);
                return write!(
                    f,
                    "constraint {name} holds {load}, which is {short} short of its floor {floor}"
                );
            }
            Self::TooManyCopies { item, copies, max } => {
                let over = match copies.to_i128().zip(max.to_i128()) {
                    Some((copies, max)) => (copies - max).to_string(),
                    None => number(copies.to_f64() - max.to_f64()),
                };
                (item, copies, format!("{over} over its upper bound {}", in_full(*max)))
            }
            Self::TooFewCopies { item, copies, min } => {
                (item, copies, format!("below its lower bound {}", in_full(*min)))
            }
            Self::NotWhole { item, copies } => (item, copies, "not a whole number".into()),
            Self::Other { message } => return f.write_str(message),
        };
        write!(f, "item {} has {} copies, which is {rule}", terminal::name(item), in_full(*copies))
    }
}
