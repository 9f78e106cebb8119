//! Max-sum belief propagation with reinforcement.
//!
//! Each constraint tells each of its lots what the other lots would lose if it were chosen. A
//! lot's *belief* is its value less those losses. Where a price charges for a fraction of a
//! constraint, a message charges for the whole lots that would have to leave, so on sparse
//! instances the beliefs see much that the relaxation cannot. Left alone they seldom settle, so
//! each lot is pulled ever harder towards its own recent belief, until all have taken a side.

mod block;
mod messages;

use kcs_core::Budget;
use rand::RngExt;
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use self::block::{Block, SETTLED};
use super::board::Board;
use super::knob;
use super::lists::Lists;

/// Lots are settled after this many steps, judged by all of their beliefs since the last time.
const STEPS_PER_SETTLING: u64 = 8;

/// Chooses lots afresh, with the constraints split among `threads`.
///
/// A step costs a few nanoseconds a non-zero. Some 50 steps give a good choice, and 1,000 nearly
/// the best that the method finds, so it may end before the budget does.
pub(crate) fn propagate(
    board: &Board,
    threads: usize,
    rng: &mut Pcg64Mcg,
    budget: &mut Budget<'_>,
) -> Vec<bool> {
    let mut beliefs = Beliefs::new(board, threads, rng);
    let (gam, gp, ramp, keep) = (
        knob("gam", 0.2) as f32,
        knob("gp", 1.0) as f32,
        knob("ramp", 0.4) as f32,
        knob("keep", 0.8) as f32,
    );
    let most_steps = knob("steps", 3000.0) as u64;
    let (margin, fade, every) =
        (knob("margin", 0.6) as f32, knob("fade", 0.4) as f32, knob("every", 8.0) as u64);
    budget.spend(15 * board.entry_count() as u64 / threads as u64);
    budget.lend(1.0, |budget| {
        let (mut step, mut settled_at) = (0, (0, 0.0));
        let window = knob("window", 0.07) as f32;
        while !beliefs.open.is_empty() && step < most_steps && budget.spend(0) {
            step += 1;
            let progress = budget.used().max(step as f64 / most_steps as f64) as f32;
            budget.spend(beliefs.pass_messages());
            beliefs.reinforce(
                (gam * progress.powf(gp) + ramp * progress.powi(10)) * (1.0 - keep),
                keep,
            );
            if step >= settled_at.0 + every && progress >= settled_at.1 + window {
                settled_at = (step, progress);
                budget.spend(beliefs.settle(margin * (1.0 - fade * progress)));
            }
        }
        if knob("trace", 0.0) > 0.0 {
            eprintln!("steps {step} {:?} open {}", budget.elapsed(), beliefs.open.len());
        }
    });
    beliefs.decide()
}

/// A lot that has not been settled.
#[derive(Clone, Copy)]
struct Open {
    lot: u32,
    value: f32,
    /// The reinforcement, which counts as extra value.
    pull: f32,
    lowest: f32,
    highest: f32,
}

struct Beliefs<'a> {
    board: &'a Board,
    open: Vec<Open>,
    /// For each open lot: value and pull, less the messages that it gets.
    beliefs: Vec<f32>,
    blocks: Vec<Block>,
    chosen: Vec<bool>,
    /// What the chosen lots leave of each capacity.
    room: Vec<i64>,
}

impl<'a> Beliefs<'a> {
    fn new(board: &'a Board, threads: usize, rng: &mut Pcg64Mcg) -> Self {
        let jit = knob("jit", 0.003) as f32;
        // Lots of equal value would never take different sides.
        let mut open = |(lot, &value): (usize, &f64)| Open {
            lot: lot as u32,
            value: value as f32 * (1.0 + jit * (rng.random::<f32>() - 0.5)),
            pull: 0.0,
            lowest: f32::MAX,
            highest: f32::MIN,
        };
        // Lots that share their first constraint lie together, and often share more than that.
        let first_of = |lot: usize| (board.columns[lot][0] as usize, lot as u32);
        let order = Lists::grouped(board.capacities.len(), (0..board.len()).map(first_of));
        let open: Vec<_> = order
            .entries()
            .iter()
            .map(|&lot| open((lot as usize, &board.values[lot as usize])))
            .collect();
        let mut numbers = vec![0; board.len()];
        for (number, open) in open.iter().enumerate() {
            numbers[open.lot as usize] = number as u32;
        }
        Self {
            board,
            beliefs: open.iter().map(|open| open.value).collect(),
            open,
            blocks: Block::split(board, &numbers, threads),
            chosen: vec![false; board.len()],
            room: board.capacities.clone(),
        }
    }

    /// Renews every message once. Returns the work.
    fn pass_messages(&mut self) -> u64 {
        let Self { blocks, beliefs, .. } = self;
        let work = if are_worth_threads(blocks) {
            let pass = |block: &mut Block| block.pass_messages_on_copy(beliefs);
            let work = blocks.par_iter_mut().map(pass).max().unwrap_or(0);
            Block::merge(blocks, beliefs);
            work
        } else {
            blocks.iter_mut().map(|block| block.pass_messages(beliefs)).sum()
        };
        work + 40 + beliefs.len() as u64 / 2
    }

    fn reinforce(&mut self, strength: f32, keep: f32) {
        for (open, belief) in self.open.iter_mut().zip(&mut self.beliefs) {
            let pull = keep * open.pull + strength * *belief;
            *belief += pull - std::mem::replace(&mut open.pull, pull);
            open.lowest = if *belief < open.lowest { *belief } else { open.lowest };
            open.highest = if *belief > open.highest { *belief } else { open.highest };
        }
    }

    /// Decides the lots whose beliefs have stayed clear of zero, so that later steps cost less.
    fn settle(&mut self, margin: f32) -> u64 {
        let m2 = knob("margin2", 1.0) as f32 * margin;
        let is_in = |open: &Open| open.lowest > m2 * open.value.max(1.0);
        let is_out = |open: &Open| open.highest < -margin * open.value.max(1.0);
        let clear = self.open.iter().filter(|open| is_in(open) || is_out(open)).count();
        let mut work = self.open.len() as u64;
        if clear * 8 > self.open.len() {
            for open in self.open.iter().filter(|open| is_in(open)) {
                self.chosen[open.lot as usize] = self.board.take(open.lot as usize, &mut self.room);
            }
            let stays = |open: &Open| {
                let mut column = self.board.column(open.lot as usize);
                !is_out(open) && !is_in(open) && column.all(|(j, size)| size <= self.room[j])
            };
            let mut numbers = vec![SETTLED; self.open.len()];
            let mut kept = 0;
            for index in 0..numbers.len() {
                if stays(&self.open[index]) {
                    (numbers[index], self.open[kept]) = (kept as u32, self.open[index]);
                    kept += 1;
                }
            }
            self.open.truncate(kept);
            work += self.renumber(&numbers);
        }
        for open in &mut self.open {
            (open.lowest, open.highest) = (f32::MAX, f32::MIN);
        }
        work
    }

    /// Drops the messages of settled lots, and adds up the beliefs anew.
    fn renumber(&mut self, numbers: &[u32]) -> u64 {
        let room = &self.room;
        let shrink = |block: &mut Block| block.shrink(numbers, room);
        let work = if are_worth_threads(&self.blocks) {
            self.blocks.par_iter_mut().map(shrink).max().unwrap_or(0)
        } else {
            self.blocks.iter_mut().map(shrink).sum()
        };
        self.beliefs.clear();
        self.beliefs.extend(self.open.iter().map(|open| open.value + open.pull));
        self.blocks.iter().for_each(|block| block.charge(&mut self.beliefs));
        work
    }

    /// Takes the open lots in order of belief while they fit, and then any other that does.
    fn decide(mut self) -> Vec<bool> {
        let mut order: Vec<_> =
            self.beliefs.iter().zip(&self.open).map(|(&b, o)| (b, o.lot)).collect();
        order.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        for lot in order.iter().map(|&(_, lot)| lot as usize).chain(0..self.board.len()) {
            self.chosen[lot] = self.chosen[lot] || self.board.take(lot, &mut self.room);
        }
        self.chosen
    }
}

/// Waking a thread costs about as much as a few thousand messages.
fn are_worth_threads(blocks: &[Block]) -> bool {
    blocks.len() > 1 && blocks.iter().map(Block::len).sum::<usize>() > 10_000 * blocks.len()
}
