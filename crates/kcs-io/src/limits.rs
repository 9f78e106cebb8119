//! The most that the readers take. Past a limit they stop at once.
//!
//! A count that a header claims is checked against these, and no memory is set aside on its word.

use crate::error::{Result, bail};

/// Items in a model. The same limit holds for its constraints, and for its objective's elements.
pub const ITEMS: usize = 50_000_000;

/// Sizes in a model. The same limit holds for its objective's amounts.
pub const NONZEROS: usize = 500_000_000;

/// Bytes in a line; in JSON, between two commas.
pub const LINE_BYTES: usize = 256 << 20;

/// Bytes in a file, once unpacked.
pub const UNPACKED_BYTES: u64 = 16 << 30;

/// Refuses a `count` of `things` that is over its `limit`.
#[inline]
pub(crate) fn check(count: usize, limit: usize, things: &str) -> Result<()> {
    if count > limit {
        bail!(TooLarge, "{count} {things} are more than the limit of {limit}");
    }
    Ok(())
}
