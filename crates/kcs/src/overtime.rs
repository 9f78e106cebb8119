//! When a solve without limits goes on past its default work, and when it ends before that.

use kcs_core::{Budget, Status};

use crate::Options;

/// The most work beyond the default, while a proof is in sight: about three seconds.
pub(crate) const MOST_OVERTIME: u64 = 450_000_000;

/// It is granted in instalments of this much work, or of half of the work so far.
const LEAST_INSTALMENT: u64 = 30_000_000;

/// A gap this small is not worth waiting for, once nothing moves it.
pub(crate) const TINY_GAP: f64 = 5e-4;

/// It stands still after this much work without shrinking, and as much as went before.
const IDLE_WORK: u64 = 60_000_000;

/// Watches one search.
#[derive(Default)]
pub(crate) struct Overtime {
    granted: u64,
    /// The gap when it last shrank, and the work by then.
    last_move: Option<(f64, u64)>,
}

impl Overtime {
    /// Gives more work to a budget whose default has run out, if the caller wants a proof or one is
    /// in sight. Says whether it did.
    pub(crate) fn grant(
        &mut self,
        options: &Options<'_>,
        is_proof_in_sight: bool,
        budget: &mut Budget<'_>,
    ) -> bool {
        let most = match options.proves {
            true => u64::MAX,
            false if is_proof_in_sight => MOST_OVERTIME.saturating_sub(self.granted),
            false => 0,
        };
        let has_run_out = !options.is_limited() && budget.status() == Some(Status::WorkLimit);
        let work = if has_run_out { most.min(LEAST_INSTALMENT.max(budget.spent() / 2)) } else { 0 };
        if work > 0 {
            self.granted = self.granted.saturating_add(work);
            budget.extend(work);
        }
        work > 0
    }

    /// Whether a search that was left to end by itself has a tiny gap, which has stopped shrinking.
    pub(crate) fn is_idle(&mut self, options: &Options<'_>, gap: f64, budget: &Budget<'_>) -> bool {
        self.last_move.take_if(|&mut (last, _)| gap < 0.9 * last);
        let (_, since) = *self.last_move.get_or_insert((gap, budget.spent()));
        options.ends_by_itself()
            && gap <= TINY_GAP
            && budget.spent() - since >= IDLE_WORK.max(since)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The work that a search gets which never ends, up to a hundred seconds' worth.
    fn total(options: &Options<'_>, is_proof_in_sight: bool) -> u64 {
        let (mut budget, mut overtime) = (options.budget(1000), Overtime::default());
        loop {
            budget.spend(budget.work_left().unwrap_or(0));
            if budget.spent() > 3e10 as u64
                || !overtime.grant(options, is_proof_in_sight, &mut budget)
            {
                return budget.spent();
            }
        }
    }

    #[test]
    fn only_a_wish_for_a_proof_gets_work_without_end() {
        let default = Options::default();
        assert_eq!([false, true].map(|it| total(&default, it)), [1000, 1000 + MOST_OVERTIME]);
        assert!(total(&default.clone().prove(true), false) > 3e10 as u64);
        assert_eq!(total(&default.prove(true).work_limit(500), true), 500);
    }

    #[test]
    fn only_a_tiny_gap_that_stands_still_is_idle() {
        let is_idle = |options: &Options<'_>, gaps: [f64; 2]| {
            let (mut budget, mut overtime) = (Budget::unlimited(), Overtime::default());
            assert!(!overtime.is_idle(options, gaps[0], &budget));
            budget.spend(IDLE_WORK);
            overtime.is_idle(options, gaps[1], &budget)
        };
        let default = Options::default();
        assert!(is_idle(&default, [2e-4, 2e-4]));
        assert!(!is_idle(&default, [2e-4, 1e-4]) && !is_idle(&default, [0.01, 0.01]));
        assert!(!is_idle(&default.prove(true), [2e-4, 2e-4]));
    }
}
