//! Sums in decimal arithmetic, so that 0.3 − 0.1 is 0.2 as the file's author meant.

/// A sum of products, each number taken as the shortest decimal that prints for it.
///
/// It is exact up to 38 digits. Past that, it is the float sum.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sum {
    exact: Option<Decimal>,
    float: f64,
    /// At least the rounding error in `float`.
    error: f64,
}

/// `digits × 10^exponent`.
#[derive(Clone, Copy, Debug)]
struct Decimal {
    digits: i128,
    exponent: i32,
}

/// The float nearest to the decimal sum of two numbers.
pub(crate) fn add(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 { a + b } else { Sum::of(a).plus(b, 1.0).nearest() }
}

impl Sum {
    pub(crate) fn of(number: f64) -> Self {
        Self { exact: Decimal::of(number), float: number, error: 0.0 }
    }

    /// Adds `a × b`.
    pub(crate) fn plus(self, a: f64, b: f64) -> Self {
        let exact = || self.exact?.plus(Decimal::of(a)?.times(Decimal::of(b)?)?);
        let error = self.error + 2.0 * f64::EPSILON * (self.float.abs() + (a * b).abs());
        Self { exact: exact(), float: self.float + a * b, error }
    }

    pub(crate) fn nearest(self) -> f64 {
        self.exact.and_then(Decimal::to_float).unwrap_or(self.float)
    }

    /// The nearest float whose decimal is not above the sum.
    pub(crate) fn at_most(self) -> f64 {
        let nearest = self.nearest();
        match self.plus(nearest, -1.0).exact {
            Some(rest) if rest.digits >= 0 => nearest,
            Some(_) => nearest.next_down(),
            None if nearest.is_finite() => nearest - self.error,
            None => nearest,
        }
    }
}

impl std::ops::Neg for Sum {
    type Output = Self;

    fn neg(self) -> Self {
        let negated = |d: Decimal| d.times(Decimal { digits: -1, exponent: 0 });
        Self { exact: self.exact.and_then(negated), float: -self.float, ..self }
    }
}

impl Decimal {
    fn of(number: f64) -> Option<Self> {
        if number == f64::from(number as i32) {
            return Some(Self { digits: number as i128, exponent: 0 });
        }
        let text = format!("{number:e}");
        let (mantissa, exponent) = text.split_once('e')?;
        let places = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i32);
        let digits = mantissa.replace('.', "").parse().ok()?;
        Some(Self { digits, exponent: exponent.parse::<i32>().ok()? - places })
    }

    fn times(self, other: Self) -> Option<Self> {
        let digits = self.digits.checked_mul(other.digits)?;
        Some(Self { digits, exponent: self.exponent + other.exponent })
    }

    fn plus(self, other: Self) -> Option<Self> {
        if self.digits == 0 || other.digits == 0 {
            return Some(if self.digits == 0 { other } else { self });
        }
        let exponent = self.exponent.min(other.exponent);
        let aligned =
            |d: Self| d.digits.checked_mul(10_i128.checked_pow(d.exponent.abs_diff(exponent))?);
        Some(Self { digits: aligned(self)?.checked_add(aligned(other)?)?, exponent })
    }

    fn to_float(self) -> Option<f64> {
        match self.exponent {
            0 => Some(self.digits as f64),
            _ => format!("{}e{}", self.digits, self.exponent).parse().ok(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_add_as_on_paper() {
        assert_eq!(add(0.1, 0.2), 0.3);
        assert_eq!(Sum::of(0.3).plus(-0.1, 3.0).at_most(), 0.0);
        assert_eq!(Sum::of(1e-300).plus(2e-150, 1e-150).nearest(), 3e-300);
        assert_eq!(add(f64::INFINITY, -4.5), f64::INFINITY);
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
