//! What every method of the search is given, and what it gives back.
//!
//! A [`Method`] looks at the [`Situation`] and makes a [`Claim`] on the round. The [`Scheduler`]
//! weighs the claims, and each method that gets a turn returns an [`Outcome`]. The [`Incumbent`]
//! checks its proposal and keeps what gains, and the [`Statistics`] count it all.

mod guide;
mod incumbent;
mod prices;
mod scheduler;
mod situation;
mod statistics;

use std::fmt::Debug;

use kcs_core::Budget;
use kcs_exact::Structure;
use rand_pcg::Pcg64Mcg;

pub(crate) use self::guide::Guide;
pub(crate) use self::incumbent::{Incumbent, Proposal};
pub(crate) use self::prices::Prices;
pub(crate) use self::scheduler::{Claim, Scheduler};
pub(crate) use self::situation::{Situation, Traits};
pub(crate) use self::statistics::Statistics;
pub use self::statistics::Tally;

/// One way to improve the selection or the bound of an instance that lives for `'a`.
///
/// Making a method costs nothing: it sets itself up in its first run, and keeps what it likes
/// between runs. Where several threads run it in one round, each has a copy of its own. The first
/// copy makes the claims, and has every turn that is not such an extra one.
pub(crate) trait Method<'a>: Debug + Send + Sync {
    /// What it is counted under and switched off by. Settings of one method share a name.
    fn name(&self) -> &'static str;

    /// Whether it applies, and how much of the time it wants. This is asked in every round.
    fn claim(&mut self, situation: &Situation<'a, '_>) -> Claim;

    /// Whether it is on course to prove the optimum within seconds.
    fn is_closing(&self) -> bool {
        false
    }

    /// Works until the budget ends, or until it has no more to do.
    fn run(
        &mut self,
        situation: &Situation<'a, '_>,
        rng: &mut Pcg64Mcg,
        budget: &mut Budget<'_>,
    ) -> Outcome;
}

/// What a method came up with. The default is nothing.
#[derive(Debug, Default)]
pub(crate) struct Outcome {
    /// It is checked, so it may be worse than the incumbent, or not fit.
    pub(crate) proposal: Proposal,
    /// A bound on the optimum. It is trusted, so no heuristic gives one.
    pub(crate) bound: Option<f64>,
    /// From a method that proposes where it ends, better or not, how poor that is as a new find:
    /// the loss for each unit of value that it replaces.
    pub(crate) shortfall: Option<f64>,
    /// What it has recognised.
    pub(crate) structures: Vec<Structure>,
}

impl From<Proposal> for Outcome {
    fn from(proposal: Proposal) -> Self {
        Self { proposal, ..Self::default() }
    }
}
