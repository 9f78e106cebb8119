//! Limits that have more digits than a float holds.
//!
//! They arise where a reader moves a constant or a lower bound to the other side of a row:
//! 100 − 0.3333333333333333 has 18 digits.

use std::collections::BTreeMap;

use crate::{ConstraintId, Error, Total};

/// The floors, or the capacities, that are not the decimal of any float.
pub(crate) type LongLimits = BTreeMap<ConstraintId, Total>;

/// Why such a limit cannot be serialised.
#[cfg(feature = "serde")]
pub(crate) const NOT_STORED: &str = "has a limit with more digits than the stored form holds";

/// Puts the `rounded` float of each exact limit in its place, and drops the limits that it holds.
/// A negative limit gets a negative float, for the validation to find.
pub(crate) fn settle(
    long: &mut LongLimits,
    floats: &mut [f64],
    rounded: fn(&Total) -> f64,
) -> Result<(), Error> {
    for (constraint, limit) in long.iter() {
        let Some(float) = floats.get_mut(constraint.index()) else {
            let reason = format!("there is no constraint at index {}", constraint.index());
            return Err(Error::Shape { reason });
        };
        *float = if *limit < Total::default() { -up(&-limit.clone()) } else { rounded(limit) };
    }
    long.retain(|constraint, limit| Total::of(floats[constraint.index()]) != *limit);
    Ok(())
}

/// The least float whose decimal is no smaller.
pub(crate) fn up(limit: &Total) -> f64 {
    limit.at_most()
}

/// The greatest float whose decimal is no larger, but never 0 for a positive limit. No load lies
/// between 0 and the least positive float.
pub(crate) fn down(limit: &Total) -> f64 {
    let least = if *limit > Total::default() { 0.0_f64.next_up() } else { 0.0 };
    (0.0 - up(&-limit.clone())).max(least)
}

/// A limit in units of `10^exponent`, rounded down, if that is within 128 bits.
pub(crate) fn units_at_most(limit: &Total, exponent: i32) -> Option<i128> {
    (-limit.clone()).units_at_least(exponent.try_into().ok()?)?.checked_neg()
}
