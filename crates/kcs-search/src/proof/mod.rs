//! Closing the gap from above.
//!
//! A [`Prover`] lowers the bound with cuts, fixes the items that its prices rule out, splits what
//! is left into independent pieces, and treats each piece the same way. What cannot be shrunk goes
//! to [exact search](crate::exact). It works in slices, and gains from every better selection
//! that it is shown between them.
//!
//! Where no proof is in reach, [`bound_by_shares`] often tightens the bound further, and sooner.

mod guess;
mod search;
mod shares;
mod split;
mod task;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use kcs_core::{Budget, Instance, Selection};

pub use shares::bound_by_shares;
use task::Task;

/// What more time for a [`Prover`] is likely to bring, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Outlook {
    /// Nothing: the proof is complete, or nothing can be done until the selection improves.
    Idle,
    /// Little: an exact search goes on, with no end in sight.
    Slow,
    /// A lower bound.
    Tightening,
    /// Perhaps a proof: what is left is small, or the search is on course to end in seconds.
    Closing,
}

/// A proof of a bound, and in the end of an optimum, which runs in slices.
///
/// Give it an instance that has been [presolved](crate::presolve::presolve). Slices should allow
/// a few hundred passes over the non-zeros, since shorter ones interrupt the search for cuts.
#[derive(Debug)]
pub(crate) struct Prover<'a> {
    task: Task<'a>,
}

impl<'a> Prover<'a> {
    /// A prover that has done nothing yet. Making it costs nothing.
    pub(crate) fn new(instance: &'a Instance) -> Self {
        Self { task: Task::new(Cow::Borrowed(instance)) }
    }

    /// Works until the budget ends or the prover is [idle](Outlook::Idle), and returns the best
    /// selection known if it is worth more than `incumbent`.
    ///
    /// It returns early rather than start on a copy of the instance that would overrun a time
    /// limit. An incumbent that is not feasible counts as empty.
    pub(crate) fn run(
        &mut self,
        incumbent: &Selection,
        budget: &mut Budget<'_>,
    ) -> Option<Selection> {
        let instance = self.task.instance();
        let mut known = 0.0;
        if instance.is_feasible(incumbent) {
            known = instance.value_of(incumbent);
            self.task.offer(incumbent);
        }
        self.task.run(budget);
        (self.task.value() > known).then(|| self.task.best().clone())
    }

    /// A proven bound on the optimum. It never rises, and ends at the optimum's value.
    pub(crate) fn bound(&self) -> f64 {
        self.task.bound()
    }

    /// What more time is likely to bring, as of the last [`run`](Self::run). A run on a spent
    /// budget brings it up to date with a new incumbent.
    pub(crate) fn outlook(&self) -> Outlook {
        self.task.outlook()
    }
}
