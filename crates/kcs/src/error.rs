//! Why a solve could not start.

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
}
