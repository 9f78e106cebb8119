//! Parsers of arguments. What they refuse is bad usage.

use std::fmt::Debug;
use std::str::FromStr;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};

type Parsed<T> = Result<T, &'static str>;

/// A finite number that is not negative.
pub(crate) fn amount(text: &str) -> Parsed<f64> {
    let amount = text.parse().ok().filter(|number| (0.0..f64::INFINITY).contains(number));
    amount.ok_or("expected a number that is not negative")
}

pub(crate) fn seconds(text: &str) -> Parsed<Duration> {
    amount(text).map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// A whole number, which may be written as `1e6`.
pub(crate) fn count(text: &str) -> Parsed<usize> {
    let whole = amount(text).ok().filter(|number| number.fract() == 0.0);
    whole.map(|number| number as usize).ok_or("expected a whole number, such as 5000 or 1e6")
}

/// A share from 0 to 1, or a percentage.
pub(crate) fn share(text: &str) -> Parsed<f64> {
    let share = text.strip_suffix('%').map_or_else(|| amount(text), |p| Ok(amount(p)? / 100.0));
    share
        .ok()
        .filter(|&share| share <= 1.0)
        .ok_or("expected a share from 0 to 1, such as 0.01 or 1%")
}

/// One of a library's named choices, which the help and the completions then list.
pub(crate) fn one_of<T>(
    all: &[T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> + use<T>
where
    T: FromStr<Err: std::error::Error + Send + Sync> + Copy + Debug + Send + Sync + 'static,
{
    PossibleValuesParser::new(all.iter().copied().map(name)).try_map(|name| name.parse::<T>())
}
