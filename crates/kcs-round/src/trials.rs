//! The best of many trials, on all cores.

use kcs_core::{Budget, Selection};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use crate::Rounding;

/// The work that one thread does between two looks at the budget: about a millisecond.
const BATCH_WORK: u64 = 300_000;

/// The work of altering and scoring one non-zero of a sample, most of it sorting.
const WORK_PER_ENTRY: f64 = 25.0;

/// The work of a trial that samples nothing.
const WORK_PER_TRIAL: u64 = 50;

impl Rounding<'_> {
    /// The most valuable result of `trials` [trials](Self::round), run on the current rayon pool.
    ///
    /// Each trial has its own generator, so the result depends on the seed and the work limit,
    /// but not on the number of threads. If the budget ends, fewer trials are run, perhaps none.
    pub fn best_of(&self, trials: u64, seed: u64, budget: &mut Budget<'_>) -> Selection {
        self.best_of_by(trials, seed, |selection| self.instance.value_of(selection), budget)
    }

    /// As [`best_of`](Self::best_of), for another objective than the items' values.
    pub fn best_of_by(
        &self,
        trials: u64,
        seed: u64,
        objective: impl Fn(&Selection) -> f64 + Sync,
        budget: &mut Budget<'_>,
    ) -> Selection {
        let work = self.trial_work();
        let trials = budget.work_left().map_or(trials, |left| trials.min(left.div_ceil(work)));
        let batch = rayon::current_num_threads() as u64 * BATCH_WORK.div_ceil(work);
        let first_seed = Pcg64Mcg::seed_from_u64(seed).next_u64();
        let scored = |selection| (objective(&selection), selection);
        let trial = |index: u64| {
            let mut rng = Pcg64Mcg::seed_from_u64(first_seed.wrapping_add(index));
            scored(self.alteration.keep(self.draw(&mut rng)))
        };

        let mut best = scored(self.whole.clone());
        let mut done = 0;
        while done < trials && budget.status().is_none() {
            let end = trials.min(done.saturating_add(batch));
            let winner = (done..end).into_par_iter().map(trial).reduce_with(earliest_best);
            best = winner.into_iter().fold(best, earliest_best);
            budget.spend((end - done) * work);
            done = end;
        }
        best.1
    }

    /// The expected work of one trial.
    pub(crate) fn trial_work(&self) -> u64 {
        let entries =
            |&(item, amount): &(_, f64)| amount * (1 + self.instance.column(item).len()) as f64;
        let sampled = self.guarantee.scale() * self.support.iter().map(entries).sum::<f64>();
        WORK_PER_TRIAL + self.support.len() as u64 + (WORK_PER_ENTRY * sampled) as u64
    }
}

fn earliest_best(earlier: (f64, Selection), later: (f64, Selection)) -> (f64, Selection) {
    if later.0.total_cmp(&earlier.0).is_gt() { later } else { earlier }
}
