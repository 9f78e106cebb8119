//! The last stage: local search and exact search, in turns.

use kcs_core::{Budget, Stage};
use kcs_submod::{Bound, Error as Fault, Prover};

use super::Run;
use crate::overtime::{Overtime, TINY_GAP};

// These were tuned on coverage and facility location of 150 to 10,000 items.

/// The rounds of local search grow fourfold in length, between these numbers of passes.
const ROUND_PASSES: (u64, u64) = (100, 6400);

/// The local method that gained last runs in every round, and the other in one of this many.
const TRIAL_ROUNDS: u64 = 4;

/// The first turn of exact search has so many passes, and at least this much work. Each later one
/// is as long as all before it.
const FIRST_TURN: (u64, u64) = (400, 10_000_000);

/// Exact search is promising while a turn closes this share of the gap.
const PROMISE: f64 = 0.1;

/// Its work for each unit of local search, and the most that a turn takes of what remains, when it
/// is promising and when it is not.
const PROOF_WORK: (f64, f64) = (3.0, 0.125);
const PROOF_SHARE: (f64, f64) = (0.75, 0.25);

/// A run without limits has stalled after this many rounds without a gain, once they have taken
/// this much work and as much as all the rounds before.
const IDLE_ROUNDS: u64 = 2;
const IDLE_WORK: u64 = 100_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Local {
    Tabu,
    Annealing,
}

/// What the turns have done so far.
struct Turns {
    rounds: u64,
    local_work: u64,
    /// The two above, and the method, at the last gain.
    last_gain: (u64, u64),
    leader: Local,
    proof_work: u64,
    is_promising: bool,
    /// Whether the bound stood still in the second half of the last turn of exact search.
    is_bound_still: bool,
    /// Whether the last run of local search gained nothing.
    is_value_still: bool,
}

impl Turns {
    fn has_stalled(&self) -> bool {
        let (rounds, work) = self.last_gain;
        self.rounds - rounds >= IDLE_ROUNDS && self.local_work - work >= work.max(IDLE_WORK)
    }

    /// One of a pair of settings, of which the first is for a promising exact search.
    fn pick(&self, (promising, otherwise): (f64, f64)) -> f64 {
        if self.is_promising { promising } else { otherwise }
    }

    fn is_proof_due(&self) -> bool {
        self.proof_work as f64 <= self.pick(PROOF_WORK) * self.local_work as f64
    }
}

impl Run<'_> {
    /// Searches until the answer is proven or the budget ends, or without a limit, until it stalls.
    pub(super) fn search(&mut self, bound: &Bound, budget: &mut Budget<'_>) -> Result<(), Fault> {
        let mut prover = Prover::new(self.problem, bound);
        let mut turns = Turns {
            rounds: 0,
            local_work: 0,
            last_gain: (0, 0),
            leader: Local::Annealing,
            proof_work: 0,
            is_promising: false,
            is_bound_still: false,
            is_value_still: false,
        };
        let (options, mut overtime) = (self.ledger.options(), Overtime::default());
        overtime.grant(options, false, budget);
        while !self.is_over(budget) {
            while turns.is_proof_due() && self.take_turn(&mut prover, &mut turns, budget)? {}
            self.search_locally(bound, &mut turns, budget)?;
            let gap = kcs_core::gap(self.ledger.value(), self.ledger.bound());
            let is_idle = gap <= TINY_GAP && turns.is_bound_still && turns.is_value_still;
            if options.ends_by_itself() && (is_idle || !turns.is_promising && turns.has_stalled()) {
                break;
            }
            overtime.grant(options, false, budget);
        }
        Ok(())
    }

    fn search_locally(
        &mut self,
        bound: &Bound,
        turns: &mut Turns,
        budget: &mut Budget<'_>,
    ) -> Result<(), Fault> {
        let passes = (ROUND_PASSES.0 << (2 * turns.rounds.min(8))).min(ROUND_PASSES.1);
        let (problem, work) = (self.problem, self.problem.pass_work().saturating_mul(passes));
        let is_trial = turns.rounds.is_multiple_of(TRIAL_ROUNDS);
        turns.rounds += 1;
        for method in [Local::Tabu, Local::Annealing] {
            if method != turns.leader && !is_trial || self.is_over(budget) {
                continue;
            }
            self.ledger.begin(Stage::Search);
            self.seed = self.seed.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(1);
            let (start, before) = (self.ledger.selection(), self.ledger.value());
            let found = budget.lend_at_most(1.0, work, |part| match method {
                Local::Tabu => problem.tabu_search(start, bound, self.seed, part),
                Local::Annealing => problem.anneal(start, bound, self.seed, part).map(Some),
            })?;
            let Some(found) = found else {
                turns.leader = Local::Annealing;
                continue;
            };
            turns.local_work = turns.local_work.saturating_add(work);
            self.offer(found)?;
            turns.is_value_still = self.ledger.value() <= before;
            if !turns.is_value_still {
                (turns.leader, turns.last_gain) = (method, (turns.rounds, turns.local_work));
            }
        }
        Ok(())
    }

    /// Gives exact search a turn, unless too little is left for one, and says whether it had it.
    fn take_turn(
        &mut self,
        prover: &mut Prover<'_>,
        turns: &mut Turns,
        budget: &mut Budget<'_>,
    ) -> Result<bool, Fault> {
        let (pass, share) = (self.problem.pass_work(), turns.pick(PROOF_SHARE));
        let most = (share * budget.affordable() as f64) as u64;
        if self.is_over(budget) || most / ROUND_PASSES.0 < pass {
            return Ok(false);
        }
        let work = pass.saturating_mul(FIRST_TURN.0).max(FIRST_TURN.1).max(turns.proof_work);
        let work = work.min(most);
        let gap = |run: &Self| run.ledger.bound() - run.ledger.value();
        let before = gap(self);
        turns.is_bound_still = budget.lend_at_most(share, work, |part| {
            part.lend(0.5, |half| self.prove(prover, half))?;
            let halfway = self.ledger.bound();
            if !self.is_over(part) {
                self.prove(prover, part)?;
            }
            Ok::<_, Fault>(self.ledger.bound() >= halfway)
        })?;
        turns.proof_work = turns.proof_work.saturating_add(work);
        turns.is_promising = gap(self) <= (1.0 - PROMISE) * before;
        Ok(true)
    }

    /// Runs exact search until it or the budget ends.
    pub(super) fn prove(
        &mut self,
        prover: &mut Prover<'_>,
        budget: &mut Budget<'_>,
    ) -> Result<(), Fault> {
        self.ledger.begin(Stage::Proof);
        let searched = prover.run(self.ledger.selection(), budget)?;
        self.offer(searched.selection)?;
        self.ledger.tighten(searched.bound);
        self.is_searched = searched.is_optimal;
        Ok(())
    }
}
