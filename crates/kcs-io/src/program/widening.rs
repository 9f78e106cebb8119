//! Widening rows by a [`Tolerance`], before anything else is done to them.
//!
//! A row of short decimals and whole variables has activities on a grid. Its widened limits are put
//! back on that grid, which admits the same selections. So `x + y = 1` stays an equality, and
//! `x ≤ 28.999999999999996` becomes `x ≤ 29`.

use kcs_core::{Total, Unit};

use super::{Bounds, End, Interval, Program};
use crate::exact::Sum;
use crate::{Quantity, Tolerance, noise};

/// The last bits that a row's numbers may be off by, and one more for each term, since a limit is
/// often their sum.
const LAST_BITS: f64 = 4.0;

/// A computed limit may also be off by this share of the row's least coefficient. That covers the
/// difference of two large numbers, whose own last bits are no guide.
const CANCELLATION: f64 = 1e-9;

/// What is known of one row's terms.
#[derive(Clone, Copy)]
struct Terms {
    count: f64,
    least_coefficient: f64,
    /// The size of the terms at the variables' lower bounds, which may cancel each other.
    magnitude: f64,
    /// The activity of the variables that are fixed, which is as good as part of the limits.
    fixed: f64,
    /// The most that a term is off by, as a share of itself.
    error: f64,
    /// The power of ten of which every activity is a multiple.
    place: i32,
    /// Whether a coefficient was computed, and whether one is no short decimal even without noise.
    is_noisy: bool,
    is_long: bool,
    /// A continuous variable that takes up the slack, with its coefficient.
    slack: Option<(usize, f64)>,
}

impl Program {
    /// Widens the rows, and says whether any has changed.
    pub(crate) fn widen(&mut self, tolerance: Tolerance) -> bool {
        if tolerance == Tolerance::default() {
            return false;
        }
        let rows = self.survey(tolerance.denoises());
        let mut has_changed = rows.iter().any(|terms| terms.is_noisy && !terms.is_long);
        if has_changed {
            self.matrix.rewrite(|row, size| {
                let is_cleaned = !rows[row].is_long && noise::is_computed(size);
                Some((row, is_cleaned.then(|| noise::as_decimal(size)).flatten().unwrap_or(size)))
            });
            self.repeats.retain(|&row, _| !rows[row].is_noisy);
        }
        for (row, terms) in rows.iter().enumerate() {
            has_changed |= self.widen_row(row, terms, tolerance);
        }
        has_changed
    }

    fn survey(&self, denoises: bool) -> Vec<Terms> {
        let none = Terms {
            count: 0.0,
            least_coefficient: f64::INFINITY,
            magnitude: 0.0,
            fixed: 0.0,
            error: 0.0,
            place: 0,
            is_noisy: false,
            is_long: false,
            slack: None,
        };
        let mut rows = vec![none; self.rows.len()];
        for (column, bounds) in self.bounds.iter().enumerate() {
            let lower = Some(bounds.lower.to_f64()).filter(|it| it.is_finite()).unwrap_or(0.0);
            let fixed = if self.integer[column] || !bounds.is_point() { 1.0 } else { lower };
            let is_fixed_noisy = denoises && noise::is_computed(fixed);
            for (row, size) in self.matrix.column(column).filter(|&(_, size)| size != 0.0) {
                let terms = &mut rows[row];
                let is_noisy = denoises && noise::is_computed(size);
                let meant = if is_noisy { noise::as_decimal(size) } else { Some(size) };
                terms.count += 1.0;
                terms.least_coefficient = terms.least_coefficient.min(size.abs());
                terms.magnitude += (size * lower).abs();
                terms.fixed += if bounds.is_point() { size * lower } else { 0.0 };
                for (number, _) in
                    [(size, is_noisy), (fixed, is_fixed_noisy)].iter().filter(|it| it.1)
                {
                    terms.error = terms.error.max(noise::error(*number) / number.abs());
                }
                terms.place = terms.place.min(place(meant.unwrap_or(size)) + place(fixed));
                terms.is_noisy |= is_noisy || is_fixed_noisy;
                terms.is_long |= meant.is_none() || is_fixed_noisy;
                if !self.integer[column] && !bounds.is_point() {
                    terms.slack = Some((column, size));
                }
            }
        }
        rows
    }

    fn widen_row(&mut self, row: usize, terms: &Terms, tolerance: Tolerance) -> bool {
        let ends = self.spelled.get(&row).cloned().unwrap_or_else(|| self.rows[row].into());
        let [below, above] = [&ends.lower, &ends.upper].map(|end| terms.margin(end, tolerance));
        let limits = self.limits(row);
        if let Some((column, size)) = terms.slack.filter(|_| limits.is_point()) {
            // Only in an equality is a variable taken for a slack, so it is the one that gives way.
            // Its bounds are as good as limits of the row.
            let moved = |bound: Quantity, sign: f64| {
                let (end, size) = (bound.to_f64(), size.abs());
                let noise = (tolerance.denoises() && noise::is_computed(end))
                    .then(|| noise::error(end) + CANCELLATION * terms.least_coefficient / size);
                let margin = above / size + noise.unwrap_or(0.0) + tolerance.share() * end.abs();
                if margin > 0.0 && end.is_finite() { (end + sign * margin).into() } else { bound }
            };
            let Bounds { lower, upper } = self.bounds[column];
            let widened = Bounds { lower: moved(lower, -1.0), upper: moved(upper, 1.0) };
            return std::mem::replace(&mut self.bounds[column], widened) != widened;
        } else if below == 0.0 && above == 0.0 {
            return false;
        }
        let widened = Interval {
            lower: -terms.raised(-limits.lower.clone(), below),
            upper: terms.raised(limits.upper.clone(), above),
        };
        if widened == limits {
            return false;
        }
        self.spelled.remove(&row);
        let [lower, upper] = [widened.lower.at_most(), widened.upper.at_least()].map(Sum::of);
        self.set_limits(row, Interval { lower, upper });
        true
    }
}

impl Terms {
    /// How far one end of the row may be passed.
    fn margin(&self, end: &End, tolerance: Tolerance) -> f64 {
        let limit: f64 = end.numbers().sum();
        if !limit.is_finite() {
            return 0.0;
        }
        let is_computed = tolerance.denoises() && end.numbers().any(noise::is_computed);
        let mut noise = 0.0;
        if is_computed || self.is_noisy {
            let magnitude = self.magnitude + end.numbers().map(f64::abs).sum::<f64>();
            // The short decimals of a row on a grid have been cleaned of their errors.
            let error = if self.is_long { self.error } else { 0.0 };
            noise = (error + (LAST_BITS + self.count) * f64::EPSILON) * magnitude;
        }
        if is_computed {
            noise +=
                end.numbers().filter(|&it| noise::is_computed(it)).map(noise::error).sum::<f64>();
            noise += CANCELLATION * if self.count > 0.0 { self.least_coefficient } else { 1.0 };
        }
        if !self.is_long {
            // Half a step of the grid is no noise, however large the limit.
            noise = noise.min(10_f64.powi(self.place) / 4.0);
        }
        (noise + tolerance.share() * limit.abs().max((limit - self.fixed).abs()).max(1.0))
            .min(f64::MAX)
    }

    /// An upper limit that admits what lies within a margin above it.
    fn raised(&self, limit: Sum, margin: f64) -> Sum {
        if margin == 0.0 {
            return limit;
        }
        let most = limit.clone() + Sum::of(margin);
        let place = self.place as i16;
        let is_on_grid = !self.is_long && self.slack.is_none();
        match is_on_grid.then(|| (-most.total()).units_at_least(place)).flatten() {
            Some(units) => {
                let last = Sum::Long(-Total::from_units(units, place));
                if last >= limit.clone() + Sum::of(-margin) { last } else { limit }
            }
            None => most,
        }
    }
}

/// The power of ten of a number's last digit, or 0 if it is whole.
fn place(number: f64) -> i32 {
    if number.fract() == 0.0 { 0 } else { Unit::of(number.abs()).exponent() }
}
