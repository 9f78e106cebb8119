//! Shares the work among the tree and the heuristics, on all threads.

mod schedule;
mod standing;
#[cfg(test)]
mod tests;
mod worker;

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use kcs_core::{Budget, Observer, Stage, Status};
use rayon::prelude::*;

use crate::heuristic::{round_by_locks, try_trivial_points};
use crate::model::{Groups, Program, Record};
use crate::relaxation::Guide;
use crate::tree::Tree;
use crate::{Settings, flow};
use standing::{Report, Standing};
use worker::{Worker, plant};

/// A program of at most this extent goes to the tree first, for this much work.
const SMALL_EXTENT: u64 = 2000;
const SMALL_WORK: u64 = 500_000;

/// The most of the budget that the first-order relaxation takes.
const GUIDE_SHARE: f64 = 0.25;

/// Its most steps where the simplex of a tree will soon do better, and elsewhere.
const ROUGH_STEPS: u64 = 400;
const MOST_STEPS: u64 = 3000;

/// That is so up to this many rows.
const MOST_QUICK_ROWS: usize = 4000;

/// A round of several threads is at least this share of the work so far. Turns differ in length, so
/// in shorter rounds the threads would mostly wait for each other.
const ROUND_SHARE: f64 = 0.12;

/// A proof is in sight while doubling the work leaves at most this share of the gap, and on any
/// program of at most this extent.
const CLOSING: f64 = 0.6;
const FEW_NONZEROS: u64 = 500;

/// Improves a record and bounds it, until they meet or the budget ends.
pub(crate) fn search<'a>(
    program: &'a Program,
    mut record: Record<'a>,
    settings: &Settings,
    report: Report<'a>,
    budget: &mut Budget<'_>,
) -> Standing<'a> {
    let mut standing = Standing::new(record.clone(), program.trivial_bound(), report);
    standing.tell(Stage::Relaxation);
    if let Some(flow) = flow::solve(program, &mut record, budget) {
        standing.relaxed(flow.bound, flow.prices);
        standing.exchange(&mut record, None);
    }
    let mut tree = None;
    if program.extent() <= SMALL_EXTENT && !standing.is_over() {
        let small = tree.insert(plant(program, budget));
        budget.lend_at_most(0.5, SMALL_WORK, |budget| small.run(&mut record, budget));
        standing.exchange(&mut record, Some(small));
    }
    if standing.is_over() {
        return standing;
    }
    let groups = Groups::of(program);
    try_trivial_points(program, &groups, &mut record, budget);
    standing.exchange(&mut record, None);
    if standing.is_over() || budget.status().is_some() {
        return standing;
    }

    let is_quick = Tree::suits(program) && program.row_count() <= MOST_QUICK_ROWS;
    let steps = if is_quick { ROUGH_STEPS } else { MOST_STEPS };
    let relax =
        |budget: &mut Budget<'_>| Guide::new(program, &groups, settings.threads, steps, budget);
    let most = (GUIDE_SHARE * settings.soft_limit as f64) as u64;
    let guide = Arc::new(budget.lend_at_most(GUIDE_SHARE, most, relax));
    standing.follow(&guide);
    standing.tell(Stage::Relaxation);
    round_by_locks(program, &groups, &guide.point, &mut record, budget);
    standing.exchange(&mut record, None);
    if standing.is_over() || budget.status().is_some() {
        return standing;
    }
    standing.tell(Stage::Search);
    let new = |index| Worker::new(program, &groups, &guide, &record, settings, index);
    let mut workers: Vec<Worker<'_, 'a>> = (0..settings.threads).map(new).collect();
    drop(guide);
    if Tree::suits(program) {
        workers[0].take_on(tree, settings.threads);
    }
    match budget.time_left() {
        Some(_) => race(&mut workers, &mut standing, budget),
        None => take_rounds(&mut workers, &mut standing, settings.soft_limit, budget),
    }
    standing
}

fn for_each<W: Send>(workers: &mut [W], task: impl Fn(&mut W) + Sync) {
    match workers {
        [worker] => task(worker),
        _ => workers.par_iter_mut().with_max_len(1).for_each(&task),
    }
}

/// Without a clock, workers meet after about equal work and in a fixed order, so that runs repeat.
/// A round lasts as long as its slowest worker, so that one's work is what counts.
fn take_rounds<'a>(
    workers: &mut [Worker<'_, 'a>],
    standing: &mut Standing<'a>,
    soft_limit: u64,
    budget: &mut Budget<'_>,
) {
    let (share, mut done) = (if workers.len() > 1 { ROUND_SHARE } else { 0.0 }, 0);
    let (is_small, mut gaps) = (workers[0].program.extent() <= FEW_NONZEROS, Vec::new());
    while !standing.is_over() && budget.status().is_none() {
        let gap = standing.record.cost() - standing.bound();
        gaps.push((budget.spent(), gap));
        let earlier = gaps.iter().rev().find(|earlier| earlier.0 <= budget.spent() / 2);
        let is_closing = earlier.is_some_and(|it| it.1.is_finite() && gap <= CLOSING * it.1);
        let goes_on = standing.record.copies().is_none() || is_closing || is_small;
        let left = if goes_on { u64::MAX } else { soft_limit.saturating_sub(budget.spent()) };
        if left == 0 {
            return;
        }
        let work = workers[0].turn_work(done).max((share * done as f64) as u64);
        let longest = AtomicU64::new(1);
        for_each(workers, |worker| {
            let mut own = budget.portion(1.0).work_limit(left);
            while own.spent() < work && own.status().is_none() && !worker.has_finished() {
                worker.take_turn(&mut own);
            }
            longest.fetch_max(own.spent(), Ordering::Relaxed);
        });
        let longest = longest.into_inner();
        budget.spend(longest);
        done += longest;
        workers.iter_mut().for_each(|worker| worker.exchange(standing));
    }
}

/// Against a clock, no worker waits for another.
fn race<'a>(workers: &mut [Worker<'_, 'a>], standing: &mut Standing<'a>, budget: &mut Budget<'_>) {
    let (finish, shared) = (Finish { is_over: false.into(), budget }, Mutex::new(standing));
    for_each(workers, |worker| {
        let mut own = finish.budget.portion(1.0).observer(&finish);
        while own.status().is_none() {
            worker.take_turn(&mut own);
            let Ok(mut standing) = shared.lock() else { break };
            worker.exchange(&mut standing);
            finish.is_over.fetch_or(standing.is_over(), Ordering::Relaxed);
        }
    });
    budget.spend(workers.iter().map(|worker| worker.spent).max().unwrap_or(0));
}

/// Stops all workers once one has ended the search, or the caller cancels.
struct Finish<'a, 'b> {
    is_over: AtomicBool,
    budget: &'a Budget<'b>,
}

impl Observer for Finish<'_, '_> {
    fn is_cancelled(&self) -> bool {
        self.is_over.load(Ordering::Relaxed) || self.budget.status() == Some(Status::Cancelled)
    }
}
