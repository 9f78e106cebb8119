//! One copy of one method, and its turns.

use kcs_core::Budget;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::registry::methods;
use crate::method::{Claim, Method, Outcome, Situation, Tally};

/// A copy of a method, with random numbers of its own.
#[derive(Debug)]
pub(super) struct Worker<'a> {
    /// The method's place in the registry.
    place: usize,
    method: Box<dyn Method<'a> + 'a>,
    rng: Pcg64Mcg,
}

/// What a worker did in one round.
pub(super) struct Turn {
    /// The method's place in the registry.
    pub(super) method: usize,
    pub(super) outcome: Outcome,
    /// What the proposal gains as a whole; often less than nothing.
    pub(super) gain: f64,
    /// What the turn cost.
    pub(super) tally: Tally,
    /// The work that the scheduler gave it, unless it ran alone.
    pub(super) allotted: Option<u64>,
}

impl<'a> Worker<'a> {
    /// One for each method.
    pub(super) fn all(rng: &mut Pcg64Mcg) -> Vec<Self> {
        let worker =
            |(place, method)| Self { place, method, rng: Pcg64Mcg::seed_from_u64(rng.next_u64()) };
        methods().into_iter().enumerate().map(worker).collect()
    }

    pub(super) fn method(&self) -> usize {
        self.place
    }

    pub(super) fn is_closing(&self) -> bool {
        self.method.is_closing()
    }

    pub(super) fn claim(&mut self, situation: &Situation<'a, '_>) -> Claim {
        if situation.statistics.is_off(self.method.name()) {
            return Claim::None;
        }
        self.method.claim(situation)
    }

    pub(super) fn run(&mut self, situation: &Situation<'a, '_>, budget: &mut Budget<'_>) -> Turn {
        let (began, spent) = (budget.elapsed(), budget.spent());
        let outcome = self.method.run(situation, &mut self.rng, budget);
        let (duration, work) = (budget.elapsed() - began, budget.spent() - spent);
        Turn {
            method: self.place,
            gain: situation.incumbent.gain(&outcome.proposal),
            outcome,
            tally: Tally { calls: 1, work, duration, ..Tally::of(self.method.name()) },
            allotted: None,
        }
    }
}
