//! The checker's own arithmetic: decimals of any length.
//!
//! It is kept apart from the sums that transform a model, so that a fault in those cannot hide
//! itself. All that the two share is the printer, which defines what a float means.

use num_bigint::{BigInt, Sign};

use crate::Quantity;

/// Digits, times ten to a power.
#[derive(Clone, Debug)]
pub(super) enum Number {
    Small(i128, i32),
    Big(Box<BigInt>, i32),
}

impl Number {
    pub(super) const ZERO: Self = Self::Small(0, 0);

    /// The decimal that prints for a finite float.
    #[inline]
    pub(super) fn of(float: f64) -> Self {
        if f64::from(float as i32) == float {
            return Self::Small((float as i32).into(), 0);
        }
        let mut buffer = zmij::Buffer::new();
        let text = buffer.format_finite(float.abs());
        let (mantissa, power) = text.split_once('e').unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let figures = whole.bytes().chain(fraction.bytes());
        let digits = figures.fold(0, |sum, figure| 10 * sum + i128::from(figure - b'0'));
        let power = power.parse().unwrap_or(0) - fraction.len() as i32;
        Self::Small(if float < 0.0 { -digits } else { digits }, power)
    }

    /// A finite quantity.
    pub(super) fn of_quantity(quantity: Quantity) -> Self {
        quantity.to_i128().map_or_else(|| Self::of(quantity.to_f64()), |it| Self::Small(it, 0))
    }

    #[inline]
    pub(super) fn plus(&self, other: &Self) -> Self {
        let power = self.power().min(other.power());
        let small = || self.small_at(power)?.checked_add(other.small_at(power)?);
        match small() {
            Some(digits) => Self::Small(digits, power),
            None => Self::Big(Box::new(self.big_at(power) + other.big_at(power)), power),
        }
    }

    pub(super) fn minus(&self, other: &Self) -> Self {
        self.plus(&other.times(&Self::Small(-1, 0)))
    }

    #[inline]
    pub(super) fn times(&self, other: &Self) -> Self {
        let power = self.power() + other.power();
        if let (Self::Small(a, _), Self::Small(b, _)) = (self, other)
            && let Some(digits) = a.checked_mul(*b)
        {
            return Self::Small(digits, power);
        }
        Self::Big(Box::new(self.big_at(self.power()) * other.big_at(other.power())), power)
    }

    pub(super) fn is_positive(&self) -> bool {
        match self {
            Self::Small(digits, _) => *digits > 0,
            Self::Big(digits, _) => digits.sign() == Sign::Plus,
        }
    }

    /// The nearest float.
    pub(super) fn to_f64(&self) -> f64 {
        format!("{}e{}", self.big_at(self.power()), self.power()).parse().unwrap_or(f64::NAN)
    }

    fn power(&self) -> i32 {
        let (Self::Small(_, power) | Self::Big(_, power)) = self;
        *power
    }

    /// The digits down to a power that is no higher than its own, if 128 bits hold them.
    #[inline]
    fn small_at(&self, power: i32) -> Option<i128> {
        match *self {
            Self::Small(digits, own) if own == power || digits == 0 => Some(digits),
            Self::Small(digits, own) => {
                digits.checked_mul(10_i128.checked_pow(own.abs_diff(power))?)
            }
            Self::Big(..) => None,
        }
    }

    fn big_at(&self, power: i32) -> BigInt {
        let scale = BigInt::from(10).pow(self.power().abs_diff(power));
        match self {
            Self::Small(digits, _) => scale * digits,
            Self::Big(digits, _) => scale * &**digits,
        }
    }
}
