//! When a solve without limits goes on past its default work, and when it ends before that.

use kcs_core::{Budget, Status};

use crate::Options;

/// The most work beyond the default, while a proof is in sight: about three seconds.
pub(crate) const MOST_OVERTIME: u64 = 450_000_000;

/// It is granted in instalments of this much work, or of half of the work so far.
const LEAST_INSTALMENT: u64 = 30_000_000;

/// A gap this small is not worth waiting for, once nothing has moved it for this much work and for
/// as much as went before.
const TINY_GAP: f64 = 1e-3;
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
            && budget.spent() - since >= since.max(IDLE_WORK)
    }
}
