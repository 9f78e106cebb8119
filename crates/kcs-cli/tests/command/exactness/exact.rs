//! Exact rational numbers with one common denominator.

use std::iter::Sum;
use std::ops::{Add, Mul, Sub};

use num_bigint::BigInt;

/// The denominator is 10 to this power, which holds any product of two numbers of the models.
const PLACES: i32 = 100;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Exact(BigInt);

fn power(exponent: i32) -> BigInt {
    BigInt::from(10).pow(exponent.try_into().unwrap())
}

impl Exact {
    /// The shortest decimal that prints for a float.
    pub(super) fn of(number: f64) -> Self {
        let text = format!("{number:e}");
        let (mantissa, exponent) = text.split_once('e').unwrap();
        let places = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i32);
        let digits: BigInt = mantissa.replace('.', "").parse().unwrap();
        Self(digits * power(PLACES + exponent.parse::<i32>().unwrap() - places))
    }

    pub(super) fn nearest(&self) -> f64 {
        format!("{}e-{PLACES}", self.0).parse().unwrap()
    }
}

impl Add for Exact {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Exact {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Mul for Exact {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let (product, denominator) = (self.0 * other.0, power(PLACES));
        assert_eq!(&product % &denominator, BigInt::ZERO, "too few places");
        Self(product / denominator)
    }
}

impl Sum for Exact {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}
