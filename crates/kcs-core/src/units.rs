//! Sizes and capacities as whole numbers, so that loads add up exactly.

use crate::ConstraintId;
use crate::decimal::{Decimal, is_whole};

/// A capacity has at most this many digits.
const DIGITS: i32 = 18;

/// The largest capacity.
pub(crate) const MOST_CAPACITY: u64 = 10_u64.pow(DIGITS as u32);

/// Sizes saturate here: above every capacity, and safe to add to a load as a signed number.
pub(crate) const MOST_SIZE: u64 = 4 * MOST_CAPACITY;

/// Every size and capacity of an instance.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Units {
    pub(crate) sizes: Vec<u64>,
    pub(crate) capacities: Vec<u64>,
    /// Absent when the units are the numbers themselves.
    pub(crate) given: Option<Given>,
}

/// The numbers as the caller wrote them, and each constraint's unit as a power of ten.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Given {
    pub(crate) sizes: Vec<f64>,
    pub(crate) capacities: Vec<f64>,
    pub(crate) exponents: Vec<i32>,
}

impl Units {
    /// Converts numbers that are finite and not negative.
    pub(crate) fn of(constraints: &[ConstraintId], sizes: Vec<f64>, capacities: Vec<f64>) -> Self {
        if sizes.iter().chain(&capacities).all(|&number| is_whole(number)) {
            let whole = |all: Vec<f64>| all.into_iter().map(|n| n as i64 as u64).collect();
            return Self { sizes: whole(sizes), capacities: whole(capacities), given: None };
        }
        let exponents = exponents(constraints, &sizes, &capacities);
        let units = |number, exponent| Decimal::of(number).units(exponent).min(MOST_SIZE);
        let entries = sizes.iter().zip(constraints);
        Self {
            sizes: entries.map(|(&size, j)| units(size, exponents[j.index()])).collect(),
            // A capacity has at most 17 digits of its own, so it is never rounded.
            capacities: capacities.iter().zip(&exponents).map(|(&c, &e)| units(c, e)).collect(),
            given: Some(Given { sizes, capacities, exponents }),
        }
    }

    pub(crate) fn exponent(&self, constraint: ConstraintId) -> i32 {
        self.given.as_ref().map_or(0, |given| given.exponents[constraint.index()])
    }
}

/// For each constraint, the place of its finest digit, or the finest that its capacity allows.
fn exponents(constraints: &[ConstraintId], sizes: &[f64], capacities: &[f64]) -> Vec<i32> {
    let mut exponents: Vec<i32> = capacities.iter().map(|&c| Decimal::of(c).exponent).collect();
    for (&size, constraint) in sizes.iter().zip(constraints) {
        let exponent = &mut exponents[constraint.index()];
        *exponent = Decimal::of(size).exponent.min(*exponent);
    }
    for (exponent, &capacity) in exponents.iter_mut().zip(capacities) {
        if let Some(magnitude) = Decimal::of(capacity).magnitude() {
            *exponent = (magnitude - DIGITS).max(*exponent);
        }
    }
    exponents
}
