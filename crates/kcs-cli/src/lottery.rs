//! `kcs lottery`.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use kcs::io::{Model, Quantity};
use kcs::round::Lottery;
use kcs::{ItemId, LotteryPoint};
use serde::Serialize;

use crate::check;
use crate::failure::{Failure, Result};
use crate::input::Input;
use crate::json::{self, Array, Object};
use crate::parse;
use crate::shape::Shape;
use crate::terminal::{self, Table, count, in_full, percent, rounded};

/// The rows of the summary's table, and the draws that it lists, with so many names each.
const ITEM_ROWS: usize = 30;
const DRAWS_SHOWN: usize = 3;
const NAMES_SHOWN: usize = 20;

/// Draw feasible selections at random, with a proven least chance for each item
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub(crate) struct Args {
    /// The number of draws
    #[arg(long, value_name = "N", default_value = "1000", value_parser = parse::count)]
    draws: usize,
    /// Raise the least chance, whatever the values
    #[arg(long, conflicts_with = "point")]
    fair: bool,
    /// Follow these fractional copies, which are written as an answer is
    #[arg(long, value_name = "ANSWER")]
    point: Option<PathBuf>,
    /// The seed of the draws
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Print one JSON object, with every item and every draw
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input,
}

const EXAMPLE: &str = "\
Without --fair or --point, the chances follow the linear relaxation, for the most value.
The same seed gives the same draws.

Examples:
  kcs lottery seats.csv --fair --draws 10000
  kcs lottery grants.lp --point shares.csv --draws 1 --seed 20260114 --json";

#[derive(Serialize)]
struct Drawn<'a, Items, Draws> {
    version: u32,
    model: Shape,
    scheme: &'static str,
    seed: u64,
    warnings: &'a [String],
    items: Items,
    draws: Draws,
}

#[derive(Serialize)]
struct Chance<'a> {
    name: Cow<'a, str>,
    point: f64,
    proven: f64,
    observed: f64,
}

struct Results<'a> {
    args: &'a Args,
    model: &'a Model,
    lottery: Lottery<'a>,
    observed: Vec<f64>,
}

pub(crate) fn run(args: &Args) -> Result {
    if args.draws == 0 {
        return Err(Failure::Usage("--draws must be at least 1".into()));
    }
    let model = args.input.read()?;
    terminal::warn(model.warnings());
    let given = args.point.as_deref().map(|path| read_point(args, path, &model)).transpose()?;
    let point = match &given {
        Some(given) => LotteryPoint::Given(given),
        None if args.fair => LotteryPoint::Fair,
        None if model.objective().is_none() => LotteryPoint::Relaxation,
        None => {
            let message = "a lottery cannot follow a submodular objective; pass --fair or --point";
            return Err(Failure::Input(message.into()));
        }
    };
    let lottery = kcs::lottery(model.instance(), point)?;
    let observed = lottery.observe(args.draws, args.seed);
    let shown = if args.json { args.draws } else { args.draws.min(DRAWS_SHOWN) };
    lottery.draws(args.seed).take(shown).try_for_each(|draw| check::guard(&model, &draw))?;
    let results = Results { args, model: &model, lottery, observed };
    Ok(if args.json { results.object() } else { results.summary() }?)
}

/// By item, the copies that a file states above the item's lower bound.
fn read_point(args: &Args, path: &Path, model: &Model) -> Result<Vec<f64>> {
    let proposal = args.input.read_answer(path, model)?;
    terminal::warn(proposal.warnings());
    let whole = proposal.selection().to_dense(model.instance().item_count());
    let mut point: Vec<_> = whole.into_iter().map(|copies| copies as f64).collect();
    for &(item, copies) in proposal.misfits() {
        point[item.index()] = copies - model.lower_bound(item);
    }
    Ok(point)
}

impl Results<'_> {
    fn chance(&self, item: ItemId) -> Chance<'_> {
        Chance {
            name: self.model.instance().item_name(item),
            point: self.model.lower_bound(item) + self.lottery.point()[item.index()],
            proven: self.lottery.chances()[item.index()],
            observed: self.observed[item.index()],
        }
    }

    /// The draws that were observed, made again so that they are never all in memory.
    fn draws(&self) -> impl Iterator<Item = Vec<(ItemId, Quantity)>> {
        let draws = self.lottery.draws(self.args.seed).take(self.args.draws);
        draws.map(|draw| self.model.exact_selection(&draw))
    }

    fn object(&self) -> io::Result<()> {
        let instance = self.model.instance();
        let named = |(item, copies)| (instance.item_name(item), copies);
        let object = |draw: Vec<_>| Object(move || draw.clone().into_iter().map(named));
        json::print(&Drawn {
            version: json::VERSION,
            model: Shape::of(self.model),
            scheme: self.lottery.scheme_name(),
            seed: self.args.seed,
            warnings: self.model.warnings(),
            items: Array(|| instance.items().map(|item| self.chance(item))),
            draws: Array(|| self.draws().map(object)),
        })
    }

    fn summary(&self) -> io::Result<()> {
        let (instance, chances) = (self.model.instance(), self.lottery.chances());
        let promised = || chances.iter().copied().filter(|&chance| chance > 0.0);
        let least = match promised().reduce(f64::min) {
            Some(least) => format!("at least {} for ", percent(least)),
            None => "proven for ".into(),
        };
        let items = count(instance.item_count(), "item");
        let lines = [
            ("model", Shape::of(self.model).to_string()),
            ("scheme", self.lottery.scheme_name().into()),
            ("chance", format!("{least}{} of {items}", promised().count())),
            ("draws", format!("{}, from the seed {}", self.args.draws, self.args.seed)),
        ];
        let row = |item| {
            let Chance { name, point, proven, observed } = self.chance(item);
            vec![terminal::name(&name), rounded(point, 4), percent(proven), percent(observed)]
        };
        let table = Table {
            title: "Chances".into(),
            header: &["item", "point", "proven", "observed"],
            rows: instance.items().take(ITEM_ROWS).map(row).collect(),
            total: instance.item_count(),
        };
        terminal::print(|out| {
            terminal::labelled(out, &lines)?;
            table.write(out)?;
            writeln!(out)?;
            let mut draws = self.draws().take(DRAWS_SHOWN).zip(1..);
            draws.try_for_each(|(draw, nth)| writeln!(out, "Draw {nth}: {}", self.listed(&draw)))
        })
    }

    fn listed(&self, draw: &[(ItemId, Quantity)]) -> String {
        let entry = |&(item, copies): &(ItemId, Quantity)| {
            let name = terminal::name(&self.model.instance().item_name(item));
            if copies.to_f64() == 1.0 { name } else { format!("{} × {name}", in_full(copies)) }
        };
        let names = draw.iter().take(NAMES_SHOWN).map(entry).collect::<Vec<_>>().join(", ");
        match draw.len().saturating_sub(NAMES_SHOWN) {
            _ if draw.is_empty() => "nothing".into(),
            0 => names,
            more => format!("{names}, and {more} more that --json lists"),
        }
    }
}
