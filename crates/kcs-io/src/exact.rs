//! Sums in decimal arithmetic, so that 0.3 − 0.1 is 0.2 as the file's author meant.

use std::cmp::Ordering;

use kcs_core::Total;

use crate::Quantity;
use crate::decimal::Decimal;

/// An exact sum of products, each number taken as the shortest decimal that prints for it.
#[derive(Clone, Debug)]
pub(crate) enum Sum {
    /// Up to 38 digits, which need no allocation.
    Short(Decimal),
    Long(Total),
    /// Some term was infinite. It is NaN if there were both signs.
    Infinite(f64),
}

impl Sum {
    pub(crate) fn of(number: f64) -> Self {
        Decimal::of(number).map_or(Self::Infinite(number), Self::Short)
    }

    /// Adds `a × b`.
    pub(crate) fn plus(self, a: f64, b: impl Into<Quantity>) -> Self {
        let b: Quantity = b.into();
        let Some((a, b)) = Decimal::of(a).zip(b.to_decimal()) else {
            return self + Self::Infinite(a * b.to_f64());
        };
        self + a.times(b).map(Self::Short).unwrap_or_else(|| {
            // A float has at most 17 digits.
            let product = Total::from_units(b.digits, (a.exponent + b.exponent) as i16)
                .times(a.digits.unsigned_abs() as u64);
            Self::Long(if a.digits < 0 { -product } else { product })
        })
    }

    /// The sum, or 0 if it is infinite.
    pub(crate) fn total(&self) -> Total {
        match self {
            Self::Short(short) => Total::from_units(short.digits, short.exponent as i16),
            Self::Long(total) => total.clone(),
            Self::Infinite(_) => Total::default(),
        }
    }

    /// The sum itself if it is whole, or else the nearest float.
    pub(crate) fn quantity(&self) -> Quantity {
        let whole = match self {
            Self::Short(short) => short.to_whole(),
            Self::Long(total) if total.is_whole() => total.units_at_least(0),
            _ => None,
        };
        whole.map_or_else(|| self.nearest().into(), Quantity::whole)
    }

    pub(crate) fn nearest(&self) -> f64 {
        match self {
            Self::Short(short) => short.to_float().unwrap_or(f64::NAN),
            Self::Long(total) => total.to_f64(),
            Self::Infinite(number) => *number,
        }
    }

    /// The float whose decimal is the sum, if there is one.
    pub(crate) fn held(&self) -> Option<f64> {
        Some(self.nearest()).filter(|&nearest| Self::of(nearest) == *self)
    }

    /// The nearest float whose decimal is not above the sum.
    pub(crate) fn at_most(&self) -> f64 {
        let nearest = self.nearest();
        if Self::of(nearest) > *self { nearest.next_down() } else { nearest }
    }

    /// The nearest float whose decimal is not below the sum.
    pub(crate) fn at_least(&self) -> f64 {
        0.0 - (-self.clone()).at_most()
    }
}

impl Default for Sum {
    fn default() -> Self {
        Self::Short(Decimal::whole(0))
    }
}

impl std::ops::Add for Sum {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        match (&self, &other) {
            (Self::Infinite(a), Self::Infinite(b)) => Self::Infinite(a + b),
            (Self::Infinite(_), _) => self,
            (_, Self::Infinite(_)) => other,
            (Self::Short(a), Self::Short(b)) => {
                a.plus(*b).map_or_else(|| Self::Long(self.total() + other.total()), Self::Short)
            }
            _ => Self::Long(self.total() + other.total()),
        }
    }
}

impl std::ops::Neg for Sum {
    type Output = Self;

    fn neg(self) -> Self {
        match self {
            Self::Infinite(number) => Self::Infinite(-number),
            Self::Short(short) if short.digits != i128::MIN => {
                Self::Short(Decimal { digits: -short.digits, ..short })
            }
            _ => Self::Long(-self.total()),
        }
    }
}

impl FromIterator<f64> for Sum {
    fn from_iter<I: IntoIterator<Item = f64>>(numbers: I) -> Self {
        numbers.into_iter().fold(Self::default(), |sum, number| sum + Self::of(number))
    }
}

impl PartialOrd for Sum {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        if let (Self::Infinite(a), Self::Infinite(b)) = (self, other) {
            return a.partial_cmp(b);
        }
        match self.clone() + -other.clone() {
            Self::Short(short) => Some(short.digits.cmp(&0)),
            Self::Long(total) => Some(total.cmp(&Total::default())),
            Self::Infinite(number) => number.partial_cmp(&0.0),
        }
    }
}

impl PartialEq for Sum {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_add_as_on_paper() {
        assert_eq!(Sum::from_iter([0.1, 0.2]).nearest(), 0.3);
        assert_eq!(Sum::of(0.3).plus(-0.1, 3.0).at_most(), 0.0);
        assert_eq!(Sum::of(1e-300).plus(2e-150, 1e-150).nearest(), 3e-300);
        assert_eq!(Sum::from_iter([f64::INFINITY, -4.5]).nearest(), f64::INFINITY);
        assert_eq!(Sum::of(f64::INFINITY).plus(-4.5, 1.0).at_most(), f64::INFINITY);
    }

    #[test]
    fn a_sum_that_no_float_holds_can_be_rounded_down() {
        for tiny in [1e-20, 1e-200] {
            let sum = Sum::of(1.0).plus(tiny, -1.0);
            assert_eq!(sum.nearest(), 1.0);
            assert!((1.0 - 1e-14..1.0).contains(&sum.at_most()));
        }
    }
}
