//! Closing the gap from above.
//!
//! A [`Prover`] lowers the bound with cuts, fixes the items that its prices rule out, splits what
//! is left into independent pieces, and treats each piece the same way. What cannot be shrunk goes
//! to [exact search](crate::exact). It works in slices, and gains from every better selection
//! that it is shown between them.
//!
//! Where no proof is in reach, [`bound_by_shares`] often tightens the bound further, and sooner.
//!
//! ```
//! use kcs_core::{Budget, Instance, Selection};
//! use kcs_search::proof::Prover;
//!
//! // A ring of five items, each in conflict with the next. The relaxation allows 2.5.
//! let mut builder = Instance::builder();
//! let links = [1.0; 5].map(|capacity| builder.constraint(capacity).id());
//! for index in 0..5 {
//!     builder.item(1.0, [(links[index], 1.0), (links[(index + 1) % 5], 1.0)]);
//! }
//! let instance = builder.build()?;
//!
//! let mut prover = Prover::new(&instance);
//! let best = prover.run(&Selection::default(), &mut Budget::unlimited());
//! assert_eq!(best.map(|best| best.len()), Some(2));
//! assert_eq!(prover.bound(), 2.0);
//! # Ok::<(), kcs_core::Error>(())
//! ```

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
#[non_exhaustive]
pub enum Outlook {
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
pub struct Prover<'a> {
    task: Task<'a>,
}

impl<'a> Prover<'a> {
    /// A prover that has done nothing yet. Making it costs nothing.
    pub fn new(instance: &'a Instance) -> Self {
        Self { task: Task::new(Cow::Borrowed(instance)) }
    }

    /// Works until the budget ends or the prover is [idle](Outlook::Idle), and returns the best
    /// selection known if it is worth more than `incumbent`.
    ///
    /// It returns early rather than start on a copy of the instance that would overrun a time
    /// limit. An incumbent that is not feasible counts as empty.
    pub fn run(&mut self, incumbent: &Selection, budget: &mut Budget<'_>) -> Option<Selection> {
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
    pub fn bound(&self) -> f64 {
        self.task.bound()
    }

    /// Whether the best selection that the prover has found or been given is optimal.
    pub fn is_proven(&self) -> bool {
        self.task.is_proven()
    }

    /// What more time is likely to bring, as of the last [`run`](Self::run). A run on a spent
    /// budget brings it up to date with a new incumbent.
    pub fn outlook(&self) -> Outlook {
        self.task.outlook()
    }
}
