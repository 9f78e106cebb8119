//! How exactly a model's numbers are taken.

use kcs::core::round_to_digits;
use kcs::io::Tolerance;
use pyo3::prelude::*;

#[derive(Clone, Copy, FromPyObject)]
pub(crate) struct Precision {
    digits: Option<u32>,
    denoise: bool,
    tolerance: f64,
}

impl Precision {
    pub(crate) fn round(self, number: f64) -> f64 {
        self.digits.map_or(number, |digits| round_to_digits(number, digits))
    }

    pub(crate) fn rounded(self, mut numbers: Vec<f64>) -> Vec<f64> {
        if self.digits.is_some() {
            numbers.iter_mut().for_each(|number| *number = self.round(*number));
        }
        numbers
    }

    pub(crate) fn tolerance(self) -> Tolerance {
        Tolerance::default().denoise(self.denoise).feasibility(self.tolerance)
    }
}
