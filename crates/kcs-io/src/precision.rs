//! Taking a file's numbers in, and keeping account of what that does to their digits.

use std::cell::{Cell, OnceCell};

use kcs_core::round_to_digits;

use crate::decimal::Decimal;
use crate::error::{Result, fault, quote};
use crate::noise::{self, NOISE_DIGITS};
use crate::number::{self, EXACT_DIGITS};
use crate::quantity::{LARGE, Quantity};

/// A bound or a right-hand side of this size stands for infinity in MPS and LP.
pub(crate) const INFINITE: f64 = 1e20;

/// An integer's bound that is this near to a whole number is that number.
const NEAR_WHOLE: f64 = 1e-9;

/// Every number of a model passes through this.
#[derive(Default)]
pub(crate) struct Precision {
    /// The significant digits to round to.
    digits: Option<u32>,
    has_long_numbers: Cell<bool>,
    /// The warnings about the first number that was not held, and the first bound made whole.
    lost: OnceCell<String>,
    made_whole: OnceCell<String>,
}

impl Precision {
    pub(crate) fn new(digits: Option<u32>) -> Self {
        Self { digits, ..Self::default() }
    }

    /// An empty account under the same rule, for another thread to keep.
    pub(crate) fn fork(&self) -> Self {
        Self::new(self.digits)
    }

    pub(crate) fn join(&self, fork: &Self) {
        self.has_long_numbers.update(|has| has || fork.has_long_numbers.get());
        if let Some(lost) = fork.lost.get() {
            self.lost.get_or_init(|| lost.clone());
        }
    }

    /// Parses a finite value, size or capacity.
    #[inline]
    pub(crate) fn finite(&self, word: &str) -> Result<f64> {
        match number::short_whole(word) {
            Some(whole) if self.digits.is_none() => Ok(whole),
            _ => Ok(self.hold(self.examine(word, number::finite(word)?))),
        }
    }

    /// Parses a number that may be infinite, or may count copies.
    #[inline]
    pub(crate) fn quantity(&self, word: &str) -> Result<Quantity> {
        Ok(self.examine(word, number::any(word)?))
    }

    /// What a word means, given the float that is nearest to it.
    #[inline]
    pub(crate) fn examine(&self, word: &str, nearest: f64) -> Quantity {
        let is_plain = (f64::MIN_POSITIVE..LARGE.start).contains(&nearest.abs());
        if (word.len() <= EXACT_DIGITS && is_plain) || word.len() == 1 {
            if word.len() > NOISE_DIGITS as usize + 1 {
                self.has_long_numbers.set(true);
            }
            Quantity::small(nearest)
        } else {
            self.examine_digits(word, nearest)
        }
    }

    fn examine_digits(&self, word: &str, nearest: f64) -> Quantity {
        let written = Decimal::parse(word);
        self.has_long_numbers.set(true);
        let is_long = written.is_none_or(|written| written.length() as usize >= EXACT_DIGITS);
        if LARGE.contains(&nearest.abs())
            && let Some(whole) = written.and_then(Decimal::to_whole)
        {
            return Quantity::whole(whole);
        } else if nearest.is_finite() && (is_long || !nearest.is_normal()) {
            // Programs print 0.1 as 0.10000000000000001, and mean the float.
            let is_held = |written: Decimal| {
                (written.exponent <= 0 && written.is_print_of(nearest))
                    || Decimal::of(nearest) == Some(written)
            };
            if !written.is_some_and(is_held) {
                self.lose(word, nearest);
            }
        }
        nearest.into()
    }

    /// A number as the float that a model holds.
    #[inline]
    pub(crate) fn hold(&self, number: Quantity) -> f64 {
        let nearest = number.to_f64();
        if number.is_large() && Quantity::from(nearest) != number {
            self.lose(&number.to_string(), nearest);
        }
        self.digits.map_or(nearest, |digits| round_to_digits(nearest, digits))
    }

    /// The same for a right-hand side, which may stand for infinity.
    #[inline]
    pub(crate) fn hold_limit(&self, number: Quantity) -> f64 {
        self.hold(widen(number))
    }

    #[cold]
    fn lose(&self, word: &str, nearest: f64) {
        if self.digits.is_none_or(|digits| digits as usize > EXACT_DIGITS) {
            self.lost.get_or_init(|| {
                format!(
                    "numbers with more digits than a 64-bit float holds were rounded: {} was read \
                     as {}",
                    quote(word),
                    Quantity::from(nearest)
                )
            });
        }
    }

    /// The bound of an item, made whole if it very nearly is.
    #[inline]
    pub(crate) fn snap(&self, bound: Quantity, item: &str) -> Quantity {
        let whole = bound.rounded(f64::round);
        if whole == bound || (whole.to_f64() - bound.to_f64()).abs() > NEAR_WHOLE {
            return bound;
        }
        self.made_whole.get_or_init(|| {
            format!(
                "bounds within {NEAR_WHOLE:e} of a whole number were made whole: {bound} for {} \
                 was read as {whole}",
                quote(item)
            )
        });
        whole
    }

    /// The bound of an item in a format that allows only counts. `key` says which bound it is.
    pub(crate) fn copies(&self, bound: Quantity, item: &str, key: &str) -> Result<u64> {
        self.snap(bound, item).to_copies().ok_or_else(|| {
            let item = quote(item);
            fault!(Invalid, "item {item} has the {key} {bound}, which is not a count of copies")
        })
    }

    /// The warnings, given the model's sizes, floors and capacities.
    pub(crate) fn warnings(self, amounts: impl Iterator<Item = f64>) -> Vec<String> {
        let may_be_noisy = self.has_long_numbers.get() && self.digits.is_none();
        let noise = may_be_noisy.then(|| noise::describe(amounts)).flatten();
        let noise = noise.map(|(sentence, are_decimals)| {
            let rounding = format!(", or --digits {NOISE_DIGITS} to round the input");
            let rounding = if are_decimals { &rounding } else { "" };
            format!("{sentence}; pass --denoise to forgive such noise{rounding}")
        });
        [self.lost.into_inner(), self.made_whole.into_inner(), noise]
            .into_iter()
            .flatten()
            .collect()
    }
}

/// Turns the large numbers that stand for infinity into it.
#[inline]
pub(crate) fn widen(number: Quantity) -> Quantity {
    let nearest = number.to_f64();
    if nearest.abs() >= INFINITE { Quantity::small(nearest * f64::INFINITY) } else { number }
}
