//! The best point and the best prices so far.

use kcs_core::Status;

use crate::program::Program;
use crate::repair::repair;
use crate::{Certificate, Solution};

/// An engine's unchecked guess: extra copies for each item, and a price for each row.
#[derive(Clone, Debug)]
pub(crate) struct Guess {
    pub(crate) point: Vec<f64>,
    pub(crate) prices: Vec<f64>,
}

impl Guess {
    pub(crate) fn zero(program: &Program<'_>) -> Self {
        Self { point: vec![0.0; program.item_count()], prices: vec![0.0; program.room.len()] }
    }
}

/// A feasible point and a proven bound, which need not come from the same guess.
#[derive(Clone, Debug)]
pub(crate) struct Incumbent {
    point: Vec<f64>,
    pub(crate) value: f64,
    prices: Vec<f64>,
    certificate: Certificate,
}

impl Incumbent {
    pub(crate) fn of(program: &Program<'_>, guess: &Guess) -> Self {
        let Guess { mut point, prices } = guess.clone();
        let value = repair(program, &mut point);
        Self { point, value, certificate: Certificate::of(program, &prices), prices }
    }

    /// Keeps the better point and the better bound.
    pub(crate) fn merge(&mut self, other: Self) {
        if other.value > self.value {
            (self.point, self.value) = (other.point, other.value);
        }
        if other.certificate.bound < self.bound() {
            (self.prices, self.certificate) = (other.prices, other.certificate);
        }
    }

    pub(crate) fn bound(&self) -> f64 {
        self.certificate.bound
    }

    pub(crate) fn gap(&self) -> f64 {
        if self.bound().is_finite() { kcs_core::gap(self.value, self.bound()) } else { 1.0 }
    }

    pub(crate) fn to_solution(&self, program: &Program<'_>, status: Status) -> Solution {
        let point =
            self.point.iter().enumerate().map(|(i, extra)| program.low(i) + extra).collect();
        let (prices, big_prices) = program.rows.export_prices(&self.prices);
        let Certificate { bound, reduced_costs } = self.certificate.clone();
        Solution {
            point,
            value: self.value.min(bound),
            bound,
            prices,
            big_prices,
            reduced_costs,
            status,
        }
    }
}
