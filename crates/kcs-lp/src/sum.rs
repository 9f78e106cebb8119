//! Sums with a known limit on their rounding error.

/// A compensated sum, which also adds up the magnitudes of its terms.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sum {
    rounded: f64,
    lost: f64,
    magnitude: f64,
}

impl Sum {
    #[inline]
    pub(crate) fn add(&mut self, term: f64) {
        let rounded = self.rounded + term;
        let taken = rounded - self.rounded;
        self.lost += (self.rounded - (rounded - taken)) + (term - taken);
        self.rounded = rounded;
        self.magnitude += term.abs();
    }

    pub(crate) fn merge(mut self, other: Self) -> Self {
        let magnitude = self.magnitude + other.magnitude;
        self.add(other.rounded);
        Self { lost: self.lost + other.lost, magnitude, ..self }
    }

    pub(crate) fn total(self) -> f64 {
        self.rounded + self.lost
    }

    /// A number no smaller than the exact sum, even if each term was rounded four times.
    pub(crate) fn at_most(self) -> f64 {
        let most = self.total() + 8.0 * f64::EPSILON * self.magnitude;
        if most.is_nan() { f64::INFINITY } else { most }
    }
}

impl FromIterator<f64> for Sum {
    fn from_iter<I: IntoIterator<Item = f64>>(terms: I) -> Self {
        let mut sum = Self::default();
        terms.into_iter().for_each(|term| sum.add(term));
        sum
    }
}
