//! The prover's share of the rounds.

use kcs_core::{Budget, Instance, Selection};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::proof::{Outlook, Prover};

/// A shorter round would end before the prover had looked for cuts once.
const LEAST_WORK_PER_NONZERO: u64 = 100;

/// A prover, and the work that it is owed.
#[derive(Debug)]
pub(super) struct Proving<'a> {
    prover: Prover<'a>,
    least_work: u64,
    credit: f64,
    /// Keeps the prover's relaxations on one thread, since the others are busy.
    solo: Option<ThreadPool>,
}

impl<'a> Proving<'a> {
    pub(super) fn new(instance: &'a Instance) -> Self {
        let least_work = LEAST_WORK_PER_NONZERO * instance.nonzero_count() as u64;
        Self { prover: Prover::new(instance), least_work, credit: 0.0, solo: None }
    }

    /// Whether the prover gets a thread in a round of this much work. It `lags` while a
    /// bound from elsewhere is tighter than its own.
    pub(super) fn takes_turn(&mut self, work: u64, threads: usize, lags: bool) -> bool {
        if work < self.least_work {
            return false;
        }
        let share = match self.prover.outlook() {
            Outlook::Closing => 0.45,
            Outlook::Tightening if lags => 0.06,
            Outlook::Tightening => 0.2,
            // An idle prover may be woken by a better incumbent.
            Outlook::Slow | Outlook::Idle => 0.02,
        };
        let takes = self.credit >= 0.0;
        let earned = (share * threads as f64).min(1.0) - f64::from(u8::from(takes));
        self.credit += earned * work as f64;
        takes
    }

    pub(super) fn run(
        &mut self,
        incumbent: &Selection,
        budget: &mut Budget<'_>,
    ) -> Option<Selection> {
        if self.solo.is_none() && rayon::current_num_threads() > 1 {
            self.solo = ThreadPoolBuilder::new().num_threads(1).build().ok();
        }
        match &self.solo {
            Some(solo) => solo.install(|| self.prover.run(incumbent, budget)),
            None => self.prover.run(incumbent, budget),
        }
    }

    pub(super) fn bound(&self) -> f64 {
        self.prover.bound()
    }
}
