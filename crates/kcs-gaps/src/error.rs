//! Why an instance could not be made.

use crate::Workload;
use crate::draft::MOST_GIB;

/// A request that no instance meets.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are explained by the messages")]
pub enum Error {
    /// A parameter is outside its range.
    #[error("{name} is {value}, but it must be {expected}")]
    InvalidParameter { name: &'static str, value: f64, expected: &'static str },
    /// The instance would need more than 4 GiB, or more than the system grants.
    #[error(
        "the instance would have about {nonzeros:.1e} non-zeros, \
         too many to hold in memory (the limit is {MOST_GIB} GiB)"
    )]
    TooLarge { nonzeros: f64 },
    /// No workload has this name.
    #[error("no workload is named {name:?}; choose from {}", Workload::names())]
    UnknownWorkload { name: String },
}

/// Refuses a parameter unless it is valid.
pub(crate) fn require(
    is_valid: bool,
    name: &'static str,
    value: f64,
    expected: &'static str,
) -> Result<(), Error> {
    if is_valid { Ok(()) } else { Err(Error::InvalidParameter { name, value, expected }) }
}
