//! The anytime search: rounds in which every thread runs one method on the shared incumbent.

mod pace;
mod registry;
#[cfg(test)]
mod tests;
mod worker;

use std::collections::BTreeSet;
use std::sync::Arc;

use kcs_core::{Budget, Instance, Selection};
use kcs_exact::Structure;
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use self::pace::Pace;
pub use self::registry::method_names;
use self::worker::{Turn, Worker};
use crate::method::{Claim, Guide, Incumbent, Scheduler, Situation, Statistics, Tally, Traits};

/// What is left of a gain's weight after one round.
const MEMORY: f64 = 0.75;

/// Finds are as good as each other if their shortfalls differ by this share of the gap.
const SHORTFALL_TOLERANCE: f64 = 0.05;

/// Improves a selection and its bound, one round at a time, on the current rayon pool.
///
/// In a round each thread runs one of the [methods](method_names): belief propagation, local
/// search, exact search of a part, or a proof by cuts and branching. Methods that have lately
/// gained get more turns, and rounds grow with the time spent. Without a time limit, the
/// same seed, work limit and number of threads give the same result.
///
/// It works best on a [presolved](crate::presolve::presolve) instance, with a [guide](Self::guide).
///
/// ```
/// use kcs_core::{Budget, Instance, Selection};
///
/// let mut builder = Instance::builder();
/// let room = builder.constraint(10.0).id();
/// for (value, size) in [(7.0, 6.0), (5.0, 5.0), (5.0, 5.0)] {
///     builder.item(value, [(room, size)]);
/// }
/// let instance = builder.build()?;
///
/// let mut search = kcs_search::Search::new(&instance, &Selection::default());
/// let mut budget = Budget::unlimited().work_limit(100_000_000);
/// while search.round(&mut budget) {}
/// assert_eq!((search.value(), search.bound()), (10.0, 10.0));
/// # Ok::<(), kcs_core::Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Search<'a> {
    incumbent: Incumbent<'a>,
    selection: Selection,
    value: f64,
    bound: f64,
    /// The bound of the relaxation and its cuts, whose gap says how far to trust the guide.
    relaxed_bound: f64,
    traits: Traits,
    guide: Arc<Guide>,
    statistics: Statistics,
    structures: BTreeSet<Structure>,
    /// The first copy of every method, then the second, and so on as far as they are needed.
    workers: Vec<Vec<Worker<'a>>>,
    scheduler: Scheduler,
    /// Whether no method had any use for the last round.
    is_exhausted: bool,
    pace: Pace,
    rng: Pcg64Mcg,
}

impl<'a> Search<'a> {
    /// A search from as much of `start` as fits.
    pub fn new(instance: &'a Instance, start: &Selection) -> Self {
        let incumbent = Incumbent::new(instance, start);
        let selection = incumbent.selection();
        Self {
            value: instance.value_of(&selection),
            bound: instance.trivial_bound(),
            relaxed_bound: instance.trivial_bound(),
            incumbent,
            selection,
            traits: Traits::of(instance),
            guide: Arc::default(),
            statistics: Statistics::default(),
            structures: BTreeSet::new(),
            workers: Vec::new(),
            scheduler: Scheduler::new(registry::methods().len(), MEMORY),
            is_exhausted: false,
            pace: Pace::new(instance),
            rng: Pcg64Mcg::seed_from_u64(0),
        }
    }

    /// Sets the seed of every random choice. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.rng = Pcg64Mcg::seed_from_u64(seed);
        self
    }

    /// Gives what a relaxation found: for each item in order, its copies and its reduced cost,
    /// which only steer the search; and a bound, which is trusted.
    pub fn guide(mut self, items: impl IntoIterator<Item = (f64, f64)>, bound: f64) -> Self {
        let instance = self.incumbent.instance();
        self.guide = Arc::new(Guide::new(instance, items.into_iter()));
        self.relaxed_bound = self.relaxed_bound.min(instance.round_bound(bound));
        self.known_bound(bound)
    }

    /// Gives a bound that was proven in some other way. It is trusted.
    pub fn known_bound(mut self, bound: f64) -> Self {
        self.bound = self.bound.min(self.incumbent.instance().round_bound(bound));
        self
    }

    /// Switches off a method or a separator. A name that is none of the [`method_names`] has no
    /// effect.
    pub fn without(mut self, name: &str) -> Self {
        let known = method_names().into_iter().filter(|&known| known == name);
        known.for_each(|name| self.statistics.switch_off(name));
        self
    }

    /// Runs one round, and says whether another could gain: enough budget remains, and the
    /// selection is not proven optimal.
    pub fn round(&mut self, budget: &mut Budget<'_>) -> bool {
        if !self.can_gain(budget) {
            return false;
        }
        let (before, spent) = (budget.elapsed(), budget.spent());
        let mut turns = self.take_turns(budget);
        self.is_exhausted = turns.is_empty();
        // The most valuable goes first, so that the others can only add to it.
        turns.sort_by(|a, b| b.gain.total_cmp(&a.gain));
        turns.into_iter().for_each(|turn| self.take_up(turn));
        self.pace.record(budget, budget.elapsed() - before, budget.spent() - spent);
        self.selection = self.incumbent.selection();
        self.value = self.incumbent.instance().value_of(&self.selection);
        self.can_gain(budget)
    }

    /// The best selection so far. It is feasible.
    pub fn selection(&self) -> &Selection {
        &self.selection
    }

    /// The value of the selection.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The best bound so far. Once the selection is [proven](Self::is_proven) optimal, it equals
    /// the value, or lies within the [tolerance](Instance::tolerance) above it.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// Whether the bound [proves](Instance::proves) the selection optimal.
    pub fn is_proven(&self) -> bool {
        self.incumbent.instance().proves(self.bound, self.value)
    }

    /// Whether an exact search seems on course to end within seconds. It is only an estimate.
    pub fn is_proof_in_sight(&self) -> bool {
        self.workers.iter().flatten().any(Worker::is_closing)
    }

    /// What each method and separator that has run has cost and gained.
    pub fn tallies(&self) -> Vec<Tally> {
        method_names().into_iter().filter_map(|name| self.statistics.get(name)).collect()
    }

    /// The structures that it has recognised, in the instance or in its components.
    pub fn structures(&self) -> Vec<Structure> {
        self.structures.iter().copied().collect()
    }

    fn can_gain(&self, budget: &Budget<'_>) -> bool {
        !self.is_proven()
            && !self.is_exhausted
            && budget.status().is_none()
            && self.pace.has_time(budget)
    }

    /// Hears the claims, and runs the methods that get a turn.
    fn take_turns(&mut self, budget: &mut Budget<'_>) -> Vec<Turn> {
        let (slice, work) = self.pace.slice(budget);
        let situation = Situation {
            incumbent: &self.incumbent,
            traits: &self.traits,
            guide: &self.guide,
            statistics: &self.statistics,
            selection: &self.selection,
            value: self.value,
            bound: self.bound,
            relaxed_bound: self.relaxed_bound,
            budget: &budget.clone(),
            work,
        };
        if self.workers.is_empty() {
            self.workers.push(Worker::all(&mut self.rng));
        }
        let mut claims = Vec::new();
        for worker in &mut self.workers[0] {
            match worker.claim(&situation) {
                Claim::Alone => return vec![worker.run(&situation, budget)],
                claim => claims.push(claim),
            }
        }

        let threads = rayon::current_num_threads();
        self.scheduler.plan(&claims, threads, SHORTFALL_TOLERANCE * situation.gap());
        let mut copies = vec![0; claims.len()];
        for _ in 0..threads {
            let Some(method) = self.scheduler.next(work) else { break };
            self.scheduler.charge(method, work);
            copies[method] += 1;
            if self.workers.len() < copies[method] {
                self.workers.push(Worker::all(&mut self.rng));
            }
        }
        let mut busy = Vec::new();
        for (copy, workers) in self.workers.iter_mut().enumerate() {
            busy.extend(workers.iter_mut().filter(|worker| copy < copies[worker.method()]));
        }
        let run = |worker: &mut Worker<'a>| worker.run(&situation, &mut slice.clone());
        let turns: Vec<_> = match busy.len() {
            0 | 1 => busy.into_iter().map(run).collect(),
            _ => busy.into_par_iter().with_max_len(1).map(run).collect(),
        };
        budget.spend(work);
        turns.into_iter().map(|turn| Turn { allotted: Some(work), ..turn }).collect()
    }

    /// Keeps what gains in a turn's outcome, and counts it.
    fn take_up(&mut self, Turn { method, outcome, tally, allotted, .. }: Turn) {
        let value_gain = self.incumbent.absorb(&outcome.proposal);
        let bound = self.incumbent.instance().round_bound(outcome.bound.unwrap_or(f64::INFINITY));
        let bound_gain = (self.bound - bound).max(0.0);
        (self.bound, self.relaxed_bound) = (self.bound.min(bound), self.relaxed_bound.min(bound));
        if let Some(work) = allotted {
            self.scheduler.learn(method, value_gain, work, outcome.shortfall);
        }
        self.structures.extend(outcome.structures);
        let successes = u64::from(value_gain > 0.0 || bound_gain > 0.0);
        self.statistics.add(Tally { successes, value_gain, bound_gain, ..tally });
    }
}
