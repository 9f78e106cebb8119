//! Telling the results of float arithmetic from numbers that were meant as they stand.

use kcs_core::round_to_digits;

use crate::decimal::Decimal;
use crate::number::{EXACT_DIGITS, Shortest};

/// Noise begins after this many digits, the last four of which are all 0 or all 9.
pub(crate) const NOISE_DIGITS: u32 = 12;
const RUN: u32 = 4;

/// The difference of two large numbers may have noise after this many.
const FEWEST_CLEAN_DIGITS: u32 = 10;

/// A simple fraction has at most this denominator, and is smaller than the second number. Among
/// random floats of that size, under one in 10,000 is one by chance, if all digits are written.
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
    [NOISE_DIGITS, FEWEST_CLEAN_DIGITS].into_iter().find_map(|digits| {
        let rounded = round_to_digits(number, digits);
        (Decimal::of(rounded)?.length() <= digits - RUN).then_some(rounded)
    })
}

/// How far a computed number may be from what was meant: half a unit of its last written digit,
/// or its distance from the short decimal that it looks like.
pub(crate) fn error(number: f64) -> f64 {
    let written = Decimal::of(number).map_or(0.0, |it| 10_f64.powi(it.exponent) / 2.0);
    as_decimal(number).map_or(written, |decimal| written.max((number - decimal).abs()))
}

/// The numerator and the denominator of a simple fraction within a number's last digit. It is
/// found among the convergents of the continued fraction.
fn as_fraction(number: f64) -> Option<(f64, f64)> {
    let size = Some(number.abs()).filter(|&size| size < MOST_FRACTION)?;
    let error = 2.0 * f64::EPSILON * size + 10_f64.powi(Decimal::of(size)?.exponent) / 2.0;
    let (mut rest, mut last, mut before) = (size, (1.0, 0.0), (0.0, 1.0));
    loop {
        let whole = rest.floor();
        (last, before) = ((whole * last.0 + before.0, whole * last.1 + before.1), last);
        if last.1 > MOST_DENOMINATOR || last.1.is_nan() {
            return None;
        } else if (last.0 / last.1 - size).abs() <= error {
            return Some((last.0.copysign(number), last.1));
        }
        rest = (rest - whole).recip();
    }
}

/// A sentence about the first number that is a short decimal or a simple fraction but for its last
/// digits, unless such numbers are as rare as they would be among random ones. Also whether all of
/// them are decimals, which rounding would mend.
pub(crate) fn describe(numbers: impl Iterator<Item = f64>) -> Option<(String, bool)> {
    const SAMPLE: usize = 10_000;
    let (mut first, mut noisy, mut seen, mut are_decimals) = (None, 0, 0, true);
    for number in numbers.filter(|&number| is_computed(number)).take(SAMPLE) {
        let decimal = as_decimal(number).map(|decimal| Shortest(decimal).to_string());
        let fraction = as_fraction(number).filter(|_| decimal.is_none());
        are_decimals &= fraction.is_none();
        let meant = decimal.or(fraction.map(|(p, q)| format!("{p}/{q}")));
        (seen, noisy) = (seen + 1, noisy + usize::from(meant.is_some()));
        first = first.or(meant.map(|meant| (Shortest(number), meant)));
    }
    let (number, meant) = first.filter(|_| 20 * noisy >= seen)?;
    let sentence = format!(
        "{number} looks like {meant} with the noise of float arithmetic, but is taken exactly"
    );
    Some((sentence, are_decimals))
}
