//! What a solve with floors returns.

use std::fmt;
use std::time::Duration;

use kcs_core::{ConstraintId, Selection, Status};

use crate::Step;

/// What is known of a problem's feasibility.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    /// A feasible selection was found.
    Feasible,
    /// It is proven that there is none.
    Infeasible,
    /// The solve ended with neither a selection nor a proof.
    Unknown,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
            Self::Unknown => "unknown",
        })
    }
}

/// An exactly feasible selection if one was found, and a proven bound in any case.
///
/// Values, bounds and prices are in the problem's own sense, and include its constant.
#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    pub(super) best: Option<(Selection, f64)>,
    pub(super) bound: f64,
    pub(super) status: Status,
    pub(super) conflict: Vec<ConstraintId>,
    pub(super) nearest: Option<Selection>,
    pub(super) prices: Vec<f64>,
    pub(super) stages: Vec<Step>,
    pub(super) elapsed: Duration,
    pub(super) best_ratio: Option<f64>,
    pub(super) structures: Vec<crate::Structure>,
}

impl Outcome {
    /// Whether there is a selection, or can be none.
    pub fn verdict(&self) -> Verdict {
        match self.best {
            Some(_) => Verdict::Feasible,
            None if self.bound.is_infinite() => Verdict::Infeasible,
            None => Verdict::Unknown,
        }
    }

    /// Why the solve ended. With a proof of infeasibility it is [`Status::Finished`].
    pub fn status(&self) -> Status {
        self.status
    }

    /// The chosen items.
    pub fn selection(&self) -> Option<&Selection> {
        self.best.as_ref().map(|(selection, _)| selection)
    }

    /// The chosen items, without a copy.
    pub fn into_selection(self) -> Option<Selection> {
        self.best.map(|(selection, _)| selection)
    }

    /// The value, or the cost, of the selection.
    pub fn value(&self) -> Option<f64> {
        self.best.as_ref().map(|&(_, value)| value)
    }

    /// No feasible selection is worth more than this, or costs less. It is finite unless the
    /// problem is infeasible, and then infinitely bad.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// The distance from the value to the bound, as a share of the larger.
    pub fn gap(&self) -> Option<f64> {
        self.value().map(|value| super::gap(value, self.bound))
    }

    /// If the problem is infeasible, constraints that cannot hold together within the items' own
    /// bounds. As far as the limits allowed, none of them can be left out.
    pub fn conflict(&self) -> &[ConstraintId] {
        &self.conflict
    }

    /// If there is no selection, one that is **not feasible** but comes near. Its
    /// [violations](kcs_core::Problem::violations) say what it lacks. A solve that is stopped very
    /// early has none.
    pub fn nearest(&self) -> Option<&Selection> {
        self.nearest.as_ref()
    }

    /// For each constraint, by index, about what raising its floor and its capacity by one would
    /// add to the value of the linear relaxation.
    pub fn prices(&self) -> &[f64] {
        &self.prices
    }

    /// What each stage achieved, in the order in which they first ran. A stage that ended without
    /// a selection has an infinitely bad value.
    pub fn stages(&self) -> &[Step] {
        &self.stages
    }

    /// If the problem [is packing](kcs_core::Problem::as_packing), its answer's
    /// [best ratio](crate::Answer::best_ratio).
    pub fn best_ratio(&self) -> Option<f64> {
        self.best_ratio
    }

    /// If the problem is packing, the [structures](crate::Answer::structures) that were recognised.
    pub fn structures(&self) -> &[crate::Structure] {
        &self.structures
    }

    /// The time that the solve took.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }
}
