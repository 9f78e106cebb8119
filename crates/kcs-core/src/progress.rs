//! What a running solve tells its caller, and why it ends.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::Selection;

/// Hears of progress, and may cancel. It is called from any of the working threads.
///
/// A closure that takes a [`Progress`] is an observer, and so is an [`AtomicBool`], which
/// cancels once it is set.
pub trait Observer: Sync {
    /// Called when a stage begins, and when the value or the bound improves.
    fn progress(&self, _progress: &Progress<'_>) {}

    /// Polled many times a second. Once it is true, the best answer so far is returned.
    fn is_cancelled(&self) -> bool {
        false
    }
}

impl<F: Fn(&Progress<'_>) + Sync> Observer for F {
    fn progress(&self, progress: &Progress<'_>) {
        self(progress);
    }
}

impl Observer for AtomicBool {
    fn is_cancelled(&self) -> bool {
        self.load(Ordering::Relaxed)
    }
}

/// Where a solve stands.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// What is being done.
    pub stage: Stage,
    /// The time since the budget was made.
    pub elapsed: Duration,
    /// The best value so far.
    pub value: f64,
    /// The best proven bound so far.
    pub bound: f64,
    /// The selection that has this value, unless the value is a fractional point's.
    pub selection: Option<&'a Selection>,
}

/// The share of a bound that a value falls short of: from 0, when they meet, to 1.
pub fn gap(value: f64, bound: f64) -> f64 {
    if bound > value { (bound - value) / bound.abs().max(value.abs()) } else { 0.0 }
}

/// A part of a solve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Shrinking the instance.
    Presolve,
    /// Taking items in order while they fit.
    Greedy,
    /// Finding a fractional point, and prices that prove a bound.
    Relaxation,
    /// Turning the fractional point into a selection.
    Rounding,
    /// Improving the selection.
    Search,
    /// Tightening the bound, by cuts and by exact search.
    Proof,
}

/// Why a solve ended. Every one of them comes with a feasible answer and a true bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The bound meets the value, by the rule of [`is_optimal`](crate::is_optimal).
    Optimal,
    /// The gap is as small as was asked for.
    GapLimit,
    /// The time ran out.
    TimeLimit,
    /// The counted work ran out.
    WorkLimit,
    /// The observer cancelled.
    Cancelled,
    /// The method came to its own end, without a proof.
    Finished,
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Presolve => "presolve",
            Self::Greedy => "greedy",
            Self::Relaxation => "relaxation",
            Self::Rounding => "rounding",
            Self::Search => "search",
            Self::Proof => "proof",
        })
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Optimal => "optimal",
            Self::GapLimit => "gap_limit",
            Self::TimeLimit => "time_limit",
            Self::WorkLimit => "work_limit",
            Self::Cancelled => "cancelled",
            Self::Finished => "finished",
        })
    }
}
