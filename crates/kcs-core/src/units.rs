//! Sizes and capacities as whole numbers, so that loads add up exactly.

use crate::decimal::{Decimal, is_whole};
use crate::long::{self, LongLimits};
use crate::{ConstraintId, Total};

/// A capacity has at most this many digits.
const DIGITS: i32 = 18;

/// The largest capacity.
pub(crate) const MOST_CAPACITY: u64 = 10_u64.pow(DIGITS as u32);

/// Sizes saturate here: above every capacity, and safe to add to a load as a signed number.
pub(crate) const MOST_SIZE: u64 = 4 * MOST_CAPACITY;

/// In a [`Fit::Magnified`] constraint, the last digits of the units are kept for the noise.
const NOISE_DIGITS: i32 = 9;
const NOISE_UNITS: u64 = 10_u64.pow(NOISE_DIGITS as u32);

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
    /// Rounded up where the capacity is long.
    pub(crate) capacities: Vec<f64>,
    pub(crate) long_capacities: LongLimits,
    pub(crate) exponents: Vec<i32>,
    /// Empty when every constraint is [`Fit::Exact`].
    fits: Vec<Fit>,
}

/// How a constraint's numbers were fitted into 18 digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fit {
    /// They needed no more.
    Exact,
    /// Each is a short decimal plus noise, as 0.30000000000000004 is. The noise is counted in
    /// whole units, and all of it together is less than a step of the short decimals. So it still
    /// decides only between exact fits, and the same selections fit as with the numbers as written.
    Magnified,
    /// The sizes are rounded up.
    Rounded,
}

impl Units {
    /// Converts numbers that are finite and not negative. `entries` gives the constraint of each
    /// size, and the upper bound of its item.
    pub(crate) fn of(
        entries: impl Iterator<Item = (ConstraintId, u64)> + Clone,
        sizes: Vec<f64>,
        capacities: Vec<f64>,
        long_capacities: LongLimits,
    ) -> Self {
        if long_capacities.is_empty()
            && sizes.iter().chain(&capacities).all(|&number| is_whole(number))
        {
            let whole = |all: Vec<f64>| all.into_iter().map(|n| n as i64 as u64).collect();
            return Self { sizes: whole(sizes), capacities: whole(capacities), given: None };
        }
        let entries = entries.zip(&sizes).map(|((j, max), &size)| (j.index(), max, size));
        let mut scales: Vec<_> = capacities.iter().map(|&capacity| Scale::new(capacity)).collect();
        long_capacities.iter().for_each(|(j, limit)| scales[j.index()].long = Some(limit));
        entries.clone().for_each(|(j, _, size)| scales[j].see(size));
        let is_exact = scales.iter().all(|scale| scale.fit() == Fit::Exact);
        if !is_exact {
            scales.iter_mut().for_each(Scale::add_noise_of_capacity);
            entries.clone().for_each(|(j, max, size)| scales[j].add_noise(size, max));
        }
        let fits = if is_exact { Vec::new() } else { scales.iter().map(Scale::fit).collect() };
        Self {
            sizes: entries.map(|(j, _, size)| scales[j].units(size)).collect(),
            capacities: scales.iter().map(Scale::capacity_units).collect(),
            given: Some(Given {
                sizes,
                capacities,
                exponents: scales.iter().map(Scale::exponent).collect(),
                long_capacities,
                fits,
            }),
        }
    }

    pub(crate) fn exponent(&self, constraint: ConstraintId) -> i32 {
        self.given.as_ref().map_or(0, |given| given.exponents[constraint.index()])
    }

    pub(crate) fn fit(&self, constraint: ConstraintId) -> Fit {
        self.fits().get(constraint.index()).copied().unwrap_or(Fit::Exact)
    }

    /// The fit of each constraint, or nothing if all are exact.
    pub(crate) fn fits(&self) -> &[Fit] {
        self.given.as_ref().map_or(&[], |given| &given.fits)
    }
}

/// Chooses the unit of one constraint.
struct Scale<'a> {
    capacity: f64,
    /// The capacity itself, if the float is only just above it.
    long: Option<&'a Total>,
    /// The place of the finest digit in use, and the finest that the capacity allows.
    finest: i32,
    allowed: i32,
    /// The most noise that a selection can gather, in the finest digit.
    noise: u64,
}

impl Scale<'_> {
    fn new(capacity: f64) -> Self {
        let decimal = Decimal::of(capacity);
        let allowed = decimal.magnitude().map_or(i32::MIN, |magnitude| magnitude - DIGITS);
        Self { capacity, long: None, finest: decimal.exponent, allowed, noise: 0 }
    }

    fn see(&mut self, size: f64) {
        self.finest = self.finest.min(Decimal::of(size).exponent);
    }

    fn exponent(&self) -> i32 {
        self.finest.max(self.allowed)
    }

    fn fit(&self) -> Fit {
        match (self.finest >= self.allowed, self.noise < NOISE_UNITS) {
            (true, _) => Fit::Exact,
            (false, true) => Fit::Magnified,
            (false, false) => Fit::Rounded,
        }
    }

    /// Counts the noise of up to `max` copies, but of no more than it takes to overload.
    fn add_noise(&mut self, size: f64, max: u64) {
        if self.fit() == Fit::Magnified && size <= self.capacity {
            let copies = max.clamp(1, ((self.capacity / size * 1.01) as u64).saturating_add(1));
            let noise = self.split(size).map_or(u64::MAX, |(_, noise)| noise.unsigned_abs());
            self.noise = self.noise.saturating_add(noise.saturating_mul(copies));
        }
    }

    fn add_noise_of_capacity(&mut self) {
        if self.fit() == Fit::Magnified {
            self.noise = self.split_capacity().map_or(u64::MAX, |(_, noise)| noise.unsigned_abs());
        }
    }

    /// The nearest short decimal in its steps, and the rest in the finest digit, unless too long.
    fn split(&self, number: f64) -> Option<(u64, i64)> {
        let Decimal { digits, exponent } = Decimal::of(number);
        self.split_fine(self.power(exponent)?.checked_mul(digits.into())?)
    }

    fn split_capacity(&self) -> Option<(u64, i64)> {
        match self.long {
            Some(limit) => self.split_fine(long::units_at_most(limit, self.finest)?),
            None => self.split(self.capacity),
        }
    }

    /// Splits a number that is counted in the finest digit.
    fn split_fine(&self, fine: i128) -> Option<(u64, i64)> {
        let step = self.power(self.allowed + NOISE_DIGITS)?;
        let steps = fine.checked_add(step / 2)? / step;
        Some((steps.try_into().ok()?, (fine - steps * step).try_into().ok()?))
    }

    /// How many of the finest digit make a 1 at this place.
    fn power(&self, place: i32) -> Option<i128> {
        10_i128.checked_pow((place - self.finest).unsigned_abs())
    }

    /// A float has at most 17 digits, so it is never rounded. A long capacity is rounded down,
    /// which shuts out no load that is a whole number of units.
    fn capacity_units(&self) -> u64 {
        let Some(limit) = self.long else { return self.units(self.capacity) };
        match self.split_capacity().filter(|_| self.fit() == Fit::Magnified) {
            Some((steps, noise)) => (steps * NOISE_UNITS).saturating_add_signed(noise),
            None => long::units_at_most(limit, self.exponent()).map_or(0, |units| units as u64),
        }
    }

    fn units(&self, number: f64) -> u64 {
        if self.fit() != Fit::Magnified {
            return Decimal::of(number).units(self.exponent()).min(MOST_SIZE);
        }
        match self.split(number).filter(|_| number <= self.capacity) {
            Some((steps, noise)) => (steps * NOISE_UNITS).saturating_add_signed(noise),
            None => MOST_SIZE,
        }
    }
}
