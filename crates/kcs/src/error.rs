//! Why a solve gave no answer.

/// A fault in the input. Reaching a limit is a [`Status`](crate::Status), not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The instance could not be built.
    #[error(transparent)]
    Instance(#[from] kcs_core::Error),
    /// The objective is faulty, or does not belong to the instance.
    #[error(transparent)]
    Objective(#[from] kcs_submod::Error),
    /// The objective is of a kind that only a later `kcs-io` knows.
    #[cfg(feature = "io")]
    #[error("a {0} objective cannot be solved")]
    UnknownObjective(kcs_io::ObjectiveKind),
    /// The starting selection is not feasible, for the reason given.
    #[error("the starting selection is not feasible: {0}")]
    InfeasibleStart(String),
    /// The gap asked for is NaN or outside 0 to 1.
    #[error("the gap must be from 0 to 1, not {0}")]
    InvalidGap(f64),
    /// The system would not start the threads, for the reason given.
    #[error("could not start the threads: {0}")]
    Threads(String),
    /// A lottery's point is outside the bounds or the capacities.
    #[error(transparent)]
    Point(#[from] kcs_round::Error),
    /// The offset is NaN or infinite.
    #[error("the offset must be a finite number, not {0}")]
    InvalidOffset(f64),
    /// No method has the name that was to be switched off.
    #[error("there is no method {0:?}; the methods are {names}", names = crate::method_names().join(", "))]
    UnknownMethod(String),
    /// The answer failed its last check, for the reason given. Unless the oracle of a
    /// [`maximize`](crate::maximize) is not monotone and submodular, this is a fault in kcs.
    #[error("the answer failed its last check, and is withheld: {0}")]
    Unsound(String),
    /// A submodular objective's values are too small for floats to prove a bound.
    #[error("all items together are worth {0:e}, which is below 1e-300; scale the values up")]
    TinyObjective(f64),
}
