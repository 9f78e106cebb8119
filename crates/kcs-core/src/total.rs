//! Sums of decimals with no rounding at all.

use std::cmp::Ordering;
use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Neg, Sub};

use num_bigint::{BigInt, Sign};

use crate::decimal::Decimal;

/// An exact sum of numbers, each meaning the decimal that prints for it.
///
/// It has as many digits as it needs, and so is for checking and printing, not for inner loops.
/// It prints in full, with no exponent.
///
/// ```
/// use kcs_core::Total;
///
/// assert_eq!(Total::of(0.1) + Total::of(0.2), Total::of(0.3));
/// let load = Total::of(0.1).times(3) + Total::of(1e20);
/// assert!(load > Total::of(1e20));
/// assert_eq!(load.to_string(), "100000000000000000000.3");
/// ```
#[derive(Clone, Debug, Default)]
pub struct Total {
    digits: BigInt,
    /// The power of ten of the last digit.
    exponent: i32,
}

impl Total {
    /// The decimal that prints for a number. What is not finite counts as 0.
    pub fn of(number: f64) -> Self {
        let size = if number.is_finite() { number.abs() } else { 0.0 };
        let Decimal { digits, exponent } = Decimal::of(size);
        let total = Self { digits: digits.into(), exponent };
        if number < 0.0 { -total } else { total }
    }

    /// The number `units × 10^exponent`.
    pub fn from_units(units: i128, exponent: i16) -> Self {
        Self { digits: units.into(), exponent: exponent.into() }
    }

    /// This many copies of the number.
    #[must_use]
    pub fn times(self, copies: u64) -> Self {
        Self { digits: self.digits * copies, ..self }
    }

    /// The number times `10^places`.
    #[must_use]
    pub fn shifted(self, places: i16) -> Self {
        Self { exponent: self.exponent + i32::from(places), ..self }
    }

    /// The nearest float.
    pub fn to_f64(&self) -> f64 {
        format!("{}e{}", self.digits, self.exponent).parse().unwrap_or(f64::NAN)
    }

    /// The least float whose decimal is no smaller.
    pub fn at_most(&self) -> f64 {
        let nearest = self.to_f64();
        if nearest.is_finite() && Self::of(nearest) < *self { nearest.next_up() } else { nearest }
    }

    /// Whether it is a whole number.
    pub fn is_whole(&self) -> bool {
        self.exponent >= 0 || (&self.digits % power(-self.exponent)).sign() == Sign::NoSign
    }

    /// The power of ten of the last digit that is not zero, if there is one.
    pub fn last_place(&self) -> Option<i32> {
        let digits = self.digits.magnitude().to_string();
        let kept = digits.trim_end_matches('0').len();
        (kept > 0).then(|| self.exponent + (digits.len() - kept) as i32)
    }

    /// The number in units of `10^exponent`, rounded up, if that is within 128 bits.
    pub fn units_at_least(&self, exponent: i16) -> Option<i128> {
        let exponent = i32::from(exponent);
        let finest = self.exponent.min(exponent);
        let (digits, unit) = (self.digits_at(finest), power(exponent - finest));
        let is_cut = (&digits % &unit).sign() == Sign::Plus;
        (digits / unit + u8::from(is_cut)).try_into().ok()
    }

    /// How many whole times a positive `size` goes into this, saturating.
    pub(crate) fn holds(&self, size: &Self) -> u64 {
        let exponent = self.exponent.min(size.exponent);
        (self.digits_at(exponent) / size.digits_at(exponent)).try_into().unwrap_or(u64::MAX)
    }

    /// The digits down to a place that is no coarser than the last.
    fn digits_at(&self, exponent: i32) -> BigInt {
        &self.digits * power(self.exponent - exponent)
    }
}

fn power(exponent: i32) -> BigInt {
    let exponent = exponent.unsigned_abs();
    10_u64.checked_pow(exponent).map_or_else(|| BigInt::from(10).pow(exponent), BigInt::from)
}

impl From<u64> for Total {
    fn from(whole: u64) -> Self {
        Self { digits: whole.into(), exponent: 0 }
    }
}

impl AddAssign for Total {
    fn add_assign(&mut self, mut other: Self) {
        if other.exponent < self.exponent {
            std::mem::swap(self, &mut other);
        }
        let is_aligned = other.exponent == self.exponent;
        self.digits += if is_aligned { other.digits } else { other.digits_at(self.exponent) };
    }
}

impl Add for Total {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        self += other;
        self
    }
}

impl Neg for Total {
    type Output = Self;

    fn neg(self) -> Self {
        Self { digits: -self.digits, ..self }
    }
}

impl Sub for Total {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Sum for Total {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}

impl Ord for Total {
    fn cmp(&self, other: &Self) -> Ordering {
        let exponent = self.exponent.min(other.exponent);
        self.digits_at(exponent).cmp(&other.digits_at(exponent))
    }
}

impl PartialOrd for Total {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Total {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Total {}

impl fmt::Display for Total {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let last = self.exponent.min(0);
        let places = last.unsigned_abs() as usize;
        let digits = self.digits_at(last).magnitude().to_string();
        let digits = format!("{digits:0>width$}", width = places + 1);
        let (whole, fraction) = digits.split_at(digits.len() - places);
        let sign = if self.digits.sign() == Sign::Minus { "-" } else { "" };
        match fraction.trim_end_matches('0') {
            "" => f.pad(&format!("{sign}{whole}")),
            fraction => f.pad(&format!("{sign}{whole}.{fraction}")),
        }
    }
}
