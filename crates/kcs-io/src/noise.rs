//! Telling the results of float arithmetic from numbers that were meant as they stand.

use kcs_core::round_to_digits;

use crate::decimal::Decimal;
use crate::number::{EXACT_DIGITS, Shortest};

/// Noise begins after this many digits, the last four of which are all 0 or all 9.
pub(crate) const NOISE_DIGITS: u32 = 12;
const RUN: u32 = 4;

/// A simple fraction has at most this denominator, and is smaller than the second number. Among
/// random floats of that size, under one in 10,000 is one by chance.
const MOST_DENOMINATOR: f64 = 1000.0;
const MOST_FRACTION: f64 = 1e5;

/// Whether a number has more digits than a person writes, so that its last ones were computed.
/// Whole numbers never do.
#[inline]
pub(crate) fn is_computed(number: f64) -> bool {
    let has_six_places = (number * 1e6) as i64 as f64 / 1e6 == number;
    (!has_six_places || number.abs() >= 1e8)
        && Decimal::of(number).is_some_and(|decimal| {
            // The digits of a quotient may end early by chance.
            let length = decimal.length() as usize;
            decimal.exponent < 0
                && (length >= EXACT_DIGITS
                    || (length > NOISE_DIGITS as usize && as_fraction(number).is_some()))
        })
}

/// The short decimal that a computed number is, but for its last digits.
pub(crate) fn as_decimal(number: f64) -> Option<f64> {
    let rounded = round_to_digits(number, NOISE_DIGITS);
    (Decimal::of(rounded)?.length() <= NOISE_DIGITS - RUN).then_some(rounded)
}

/// The numerator and the denominator of a simple fraction within two last bits of a number. It is
/// found among the convergents of the continued fraction.
fn as_fraction(number: f64) -> Option<(f64, f64)> {
    let size = Some(number.abs()).filter(|&size| size < MOST_FRACTION)?;
    let (mut rest, mut last, mut before) = (size, (1.0, 0.0), (0.0, 1.0));
    loop {
        let whole = rest.floor();
        (last, before) = ((whole * last.0 + before.0, whole * last.1 + before.1), last);
        if last.1 > MOST_DENOMINATOR || last.1.is_nan() {
            return None;
        } else if (last.0 / last.1 - size).abs() <= 2.0 * f64::EPSILON * size {
            return Some((last.0.copysign(number), last.1));
        }
        rest = (rest - whole).recip();
    }
}

/// A sentence about the first number that is a short decimal or a simple fraction but for its last
/// digits, unless such numbers are as rare as they would be among random ones.
pub(crate) fn describe(numbers: impl Iterator<Item = f64>) -> Option<String> {
    const SAMPLE: usize = 10_000;
    let (mut first, mut noisy, mut seen) = (None, 0, 0);
    for number in numbers.filter(|&number| is_computed(number)).take(SAMPLE) {
        let decimal = as_decimal(number).map(|decimal| Shortest(decimal).to_string());
        let meant = decimal.or_else(|| as_fraction(number).map(|(p, q)| format!("{p}/{q}")));
        (seen, noisy) = (seen + 1, noisy + usize::from(meant.is_some()));
        first = first.or(meant.map(|meant| (Shortest(number), meant)));
    }
    let (number, meant) = first.filter(|_| 20 * noisy >= seen)?;
    Some(format!(
        "{number} looks like {meant} with the noise of float arithmetic, but is taken exactly"
    ))
}
