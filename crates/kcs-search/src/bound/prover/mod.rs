//! Closing the gap from above.
//!
//! A [`Prover`] lowers the bound with cuts, fixes the items that its prices rule out, splits what
//! is left into independent pieces, and treats each piece the same way. What cannot be shrunk goes
//! to [exact search](kcs_exact). It works in slices, and gains from every better selection
//! that it is shown between them.

mod fixing;
mod guess;
mod paced;
mod proof;
mod split;
mod task;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use kcs_core::Budget;
use rand_pcg::Pcg64Mcg;

use self::proof::{Outlook, Proof};
use self::task::Task;
use crate::method::{Claim, Method, Outcome, Situation};

/// A shorter round would end before the prover had looked for cuts once.
const LEAST_WORK_PER_NONZERO: u64 = 100;

/// Up to this many non-zeros, a proof often takes less than waking a second thread.
const FEW_NONZEROS: usize = 2000;

/// The method that proves a bound, and in the end an optimum.
#[derive(Debug, Default)]
pub(crate) struct Prover<'a> {
    task: Option<Task<'a>>,
}

impl Prover<'_> {
    fn goes_first(&self, situation: &Situation<'_, '_>) -> bool {
        self.task.is_none() && situation.instance().nonzero_count() <= FEW_NONZEROS
    }
}

impl<'a> Method<'a> for Prover<'a> {
    fn name(&self) -> &'static str {
        "prover"
    }

    fn claim(&mut self, situation: &Situation<'a, '_>) -> Claim {
        if self.goes_first(situation) {
            return Claim::Alone;
        }
        let least_work = LEAST_WORK_PER_NONZERO * situation.instance().nonzero_count() as u64;
        Claim::Share(match self.task.as_ref().map_or(Outlook::Tightening, Task::outlook) {
            _ if situation.work < least_work => 0.0,
            Outlook::Closing => 0.45,
            // It has yet to catch up with a bound from elsewhere.
            Outlook::Tightening if situation.bound < situation.relaxed_bound => 0.06,
            Outlook::Tightening => 0.2,
            // An idle prover may be woken by a better incumbent.
            Outlook::Slow | Outlook::Idle => 0.02,
        })
    }

    fn is_closing(&self) -> bool {
        self.task.as_ref().is_some_and(|task| task.outlook() == Outlook::Closing)
    }

    fn run(
        &mut self,
        situation: &Situation<'a, '_>,
        _: &mut Pcg64Mcg,
        budget: &mut Budget<'_>,
    ) -> Outcome {
        let work = if self.goes_first(situation) { situation.work } else { u64::MAX };
        let task = self.task.get_or_insert_with(|| {
            Task::new(Cow::Borrowed(situation.instance()), situation.statistics.clone())
        });
        task.offer(situation.selection);
        budget.lend_at_most(1.0, work, |budget| task.run(budget));
        let better = (task.value() > situation.value).then(|| task.best());
        let proposal = better.map(|best| situation.incumbent.towards(best)).unwrap_or_default();
        Outcome { bound: Some(task.bound()), ..proposal.into() }
    }
}
