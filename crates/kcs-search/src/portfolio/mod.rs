//! The anytime search: rounds in which every thread runs one method on the shared incumbent.

mod arm;
mod bandit;
mod guide;
mod opening;
mod pace;
mod proving;
mod situation;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

use kcs_core::{Budget, Instance, Selection};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use self::arm::{Arm, Attempt, Worker};
use self::bandit::Bandit;
use self::guide::Guide;
use self::opening::{MANY_CHOSEN, Opening};
use self::pace::{LEAST_WORK_PER_NONZERO, Pace};
use self::proving::Proving;
use self::situation::Situation;
use crate::local::{Incumbent, Neighbours};

/// Improves a selection and its bound, one round at a time, on the current rayon pool.
///
/// In a round each thread runs one method: belief propagation, annealing, tabu search, exact
/// search of a neighbourhood, or a proof by cuts and branching. Methods that have lately
/// gained are chosen more often, and rounds grow with the time spent. Without a time limit, the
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
    are_values_alike: bool,
    guide: Guide,
    workers: Vec<Worker<'a>>,
    neighbours: OnceLock<Neighbours<'a>>,
    proving: Proving<'a>,
    opening: Opening,
    bandit: Bandit,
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
            are_values_alike: are_alike(instance.values()),
            guide: Guide::default(),
            workers: Vec::new(),
            neighbours: OnceLock::new(),
            proving: Proving::new(instance),
            opening: Opening::Sketch,
            bandit: Bandit::default(),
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
        self.guide = Guide::new(instance, items.into_iter());
        self.relaxed_bound = self.relaxed_bound.min(instance.round_bound(bound));
        self.known_bound(bound)
    }

    /// Gives a bound that was proven in some other way. It is trusted.
    pub fn known_bound(mut self, bound: f64) -> Self {
        self.bound = self.bound.min(self.incumbent.instance().round_bound(bound));
        self
    }

    /// Runs one round, and says whether another could gain: enough budget remains, and the
    /// selection is not proven optimal.
    pub fn round(&mut self, budget: &mut Budget<'_>) -> bool {
        if !self.can_gain(budget) {
            return false;
        }
        let (before, spent) = (budget.elapsed(), budget.spent());
        self.opening = self.opening.due(self.selection.len(), self.gap(), &self.pace, budget);
        if self.opening == Opening::Over {
            self.attempt(budget);
        } else {
            let headroom = self.relaxed_bound - self.value;
            let is_brief = self.are_values_alike || self.selection.len() < MANY_CHOSEN;
            let Self { incumbent, pace, rng, .. } = self;
            self.opening = self.opening.run(incumbent, is_brief, headroom, pace, rng, budget);
        }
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

    /// The best bound so far, which equals the value once that is proven optimal.
    pub fn bound(&self) -> f64 {
        if self.is_proven() { self.value } else { self.bound }
    }

    fn can_gain(&self, budget: &Budget<'_>) -> bool {
        !self.is_proven()
            && budget.status().is_none()
            && self.pace.has_time(LEAST_WORK_PER_NONZERO / 2, budget)
    }

    fn is_proven(&self) -> bool {
        self.incumbent.instance().proves(self.bound, self.value)
    }

    fn gap(&self) -> f64 {
        kcs_core::gap(self.value, self.relaxed_bound)
    }

    /// A round in which each thread runs an arm, or the prover.
    fn attempt(&mut self, budget: &mut Budget<'_>) {
        let (slice, work) = self.pace.slice(budget);
        let threads = rayon::current_num_threads();
        let proves = self.proving.takes_turn(work, threads, self.bound < self.relaxed_bound);
        let situation = Situation {
            incumbent: &self.incumbent,
            neighbours: &self.neighbours,
            guide: &self.guide,
            selection: &self.selection,
            value: self.value,
            gap: self.gap(),
            are_values_alike: self.are_values_alike,
            work,
        };
        self.workers.resize_with(threads, || Worker::new(self.rng.next_u64()));
        let draw = |_| self.bandit.draw(&situation, &mut self.rng);
        let arms: Vec<Arm> = (usize::from(proves)..threads).map(draw).collect();
        let run =
            |(worker, arm): (&mut Worker<'a>, Arm)| worker.run(arm, &situation, &mut slice.clone());
        let mut proof_slice = slice.clone();
        let (mut attempts, found): (Vec<Attempt>, _) = rayon::join(
            || self.workers.par_iter_mut().zip(arms).map(run).collect(),
            || proves.then(|| self.proving.run(&self.selection, &mut proof_slice)).flatten(),
        );
        budget.spend(work);

        // The most valuable goes first, so that the others can only add to it.
        attempts.sort_by(|a, b| b.gain.total_cmp(&a.gain));
        self.bandit.forget();
        for attempt in &attempts {
            let gained = self.incumbent.absorb(&attempt.proposal);
            self.bandit.record(attempt, gained / work as f64);
        }
        if let Some(found) = found {
            self.incumbent.absorb(&self.incumbent.towards(&found));
        }
        self.relaxed_bound = self.relaxed_bound.min(self.proving.bound());
        self.bound = self.bound.min(self.relaxed_bound);
    }
}

/// Whether nine in ten of the values are the same, so that many swaps lose nothing.
fn are_alike(values: &[f64]) -> bool {
    let mut sample: Vec<_> = values.iter().step_by(values.len() / 256 + 1).collect();
    sample.sort_by(|a, b| a.total_cmp(b));
    sample.chunk_by(|a, b| a == b).any(|run| 10 * run.len() >= 9 * sample.len())
}
