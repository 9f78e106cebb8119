//! What each scheme proves, for the actual *k* and *B*.

use std::f64::consts::E;

use crate::{Error, Scheme};

/// A scheme's sampling scale, its survival probability and the ratio that follows from them.
///
/// The ratio is relative to the point that is rounded. If that point is worth 1 − ε of the
/// relaxation's optimum, then so is the guarantee.
///
/// ```
/// use kcs_round::{Guarantee, Scheme};
///
/// assert_eq!(Guarantee::new(Scheme::Simple, 5, 1).ratio(), Some(40.0));
/// assert_eq!(Guarantee::best(10, 1).scheme(), Scheme::Sorted);
/// assert_eq!(Guarantee::best(10, 5).scheme(), Scheme::LargeCapacity);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Guarantee {
    scheme: Scheme,
    sparsity: f64,
    slack: f64,
    alpha: f64,
    copies: bool,
}

impl Guarantee {
    /// The guarantee for items of one copy, with *k* = `sparsity` and ⌊*B*⌋ = `whole_slack`.
    ///
    /// α is the paper's, except that the sorted scheme takes the one that is best for this *k*.
    pub fn new(scheme: Scheme, sparsity: usize, whole_slack: u64) -> Self {
        let (sparsity, slack) = (sparsity as f64, whole_slack.max(1) as f64);
        let alpha = match scheme {
            _ if sparsity == 0.0 => 1.0,
            Scheme::Strawman => 2.0,
            Scheme::Simple => 4.0,
            Scheme::Sorted => 1.0 / (sparsity * best_sorted_scale(sparsity)),
            Scheme::LargeCapacity => 4.0 * E * (slack * sparsity).powf(1.0 / slack),
        };
        Self { scheme, sparsity, slack, alpha, copies: false }
    }

    /// The guarantee with the least ratio for this *k* and ⌊*B*⌋.
    pub fn best(sparsity: usize, whole_slack: u64) -> Self {
        let of = |scheme| Self::new(scheme, sparsity, whole_slack);
        [of(Scheme::Simple), of(Scheme::LargeCapacity)].into_iter().fold(
            of(Scheme::Sorted),
            |best, next| if next.share() > best.share() { next } else { best },
        )
    }

    /// What the same proof gives with another α.
    ///
    /// # Errors
    ///
    /// If α is not finite, or makes the [scale](Self::scale) exceed 1.
    pub fn with_alpha(self, alpha: f64) -> Result<Self, Error> {
        let least = 1.0 / self.spread();
        if !(least..f64::INFINITY).contains(&alpha) {
            return Err(Error::InvalidAlpha { alpha, least });
        }
        Ok(Self { alpha, ..self })
    }

    pub(crate) fn copies(self, copies: bool) -> Self {
        Self { copies, ..self }
    }

    pub(crate) fn has_copies(&self) -> bool {
        self.copies
    }

    /// The scheme.
    pub fn scheme(&self) -> Scheme {
        self.scheme
    }

    /// The paper's α.
    pub fn alpha(&self) -> f64 {
        self.alpha
    }

    /// An item's chance to be sampled, over its coordinate: 1/α for large capacities, and
    /// 1/(α*k*) otherwise.
    pub fn scale(&self) -> f64 {
        1.0 / (self.alpha * self.spread())
    }

    /// The least chance that a sampled item is kept (Theorems 2.2, 2.8 and 4.2), or 0 if the
    /// proof gives none.
    pub fn survival(&self) -> f64 {
        let all_spare = |risk: f64| (self.sparsity * (-risk.min(1.0)).ln_1p()).exp();
        match self.scheme {
            _ if self.sparsity == 0.0 => 1.0,
            Scheme::Strawman => 0.0,
            Scheme::Simple => (1.0 - 2.0 / self.alpha).max(0.0),
            Scheme::Sorted => all_spare(sorted_risk(self.scale())),
            Scheme::LargeCapacity => all_spare(self.large_capacity_risk()),
        }
    }

    /// The point's value over the least expected value of a trial, if the scheme proves any.
    /// Upper bounds above 1 add one to it.
    pub fn ratio(&self) -> Option<f64> {
        let share = self.share();
        (share > 0.0).then(|| 1.0 / share + f64::from(self.copies))
    }

    fn share(&self) -> f64 {
        self.scale() * self.survival()
    }

    fn spread(&self) -> f64 {
        if self.scheme == Scheme::LargeCapacity { 1.0 } else { self.sparsity.max(1.0) }
    }

    /// The chance that one constraint deletes a sampled item, in the proof of Theorem 4.2.
    fn large_capacity_risk(&self) -> f64 {
        // At the paper's α the power below is 1/(k⌊B⌋), but a huge ⌊B⌋ would lose it to rounding.
        if self.alpha == Self::new(self.scheme, self.sparsity as usize, self.slack as u64).alpha {
            1.0 / (self.sparsity * self.slack)
        } else {
            (4.0 * E / self.alpha).powf(self.slack)
        }
    }
}

/// Lemma 2.4: the chance that one constraint deletes a sampled item. It reaches 1 at α*k* = 2,
/// which is also where the lemma stops holding.
fn sorted_risk(scale: f64) -> f64 {
    scale * (1.0 + (2.0 * scale).cbrt())
}

/// Maximises scale × survival, whose logarithm is concave, by bisection on the slope.
fn best_sorted_scale(sparsity: f64) -> f64 {
    let (mut low, mut high) = (0.0, 0.5_f64.min(1.0 / sparsity));
    for _ in 0..f64::MANTISSA_DIGITS {
        let scale = f64::midpoint(low, high);
        let risk_slope = 1.0 + 4.0 / 3.0 * (2.0 * scale).cbrt();
        let rising = 1.0 - sorted_risk(scale) > sparsity * scale * risk_slope;
        *(if rising { &mut low } else { &mut high }) = scale;
    }
    low
}
