//! How far a row may be passed, where the caller does not want its numbers taken exactly.

use crate::error::{Result, bail};
use crate::program::Program;
use crate::{Model, noise};

/// What a model's rows are forgiven. The default is nothing: every number is taken exactly.
///
/// A tolerance makes a slightly wider model. Answers are exactly feasible, and bounds are proven,
/// for that one.
///
/// ```
/// use kcs_io::{ReadOptions, Tolerance};
///
/// // This is what 0.29 * 100 comes to in floats.
/// let text = "max\n x\nst\n r: x <= 28.999999999999996\ngen\n x\nend";
/// let options = ReadOptions::default().tolerance(Tolerance::default().denoise(true));
/// assert_eq!(kcs_io::read(text.as_bytes(), &options)?.instance().trivial_bound(), 29.0);
/// # Ok::<(), kcs_io::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[must_use]
pub struct Tolerance {
    denoises: bool,
    share: f64,
}

impl Tolerance {
    /// Whether to forgive the rounding errors of float arithmetic, in the rows that have a number
    /// of 15 digits or more that is not whole, or a simple fraction cut to 13 or 14. Other rows
    /// stay exact.
    pub fn denoise(self, denoises: bool) -> Self {
        Self { denoises, ..self }
    }

    /// Lets each floor and capacity be passed by this share of itself, or of 1 if that is more.
    /// For a file that was written with six digits, 1e-5 is enough. The bounds of items stay as
    /// they are.
    pub fn feasibility(self, share: f64) -> Self {
        Self { share, ..self }
    }

    /// Whether it [forgives noise](Self::denoise).
    pub fn denoises(self) -> bool {
        self.denoises
    }

    /// The share of [`feasibility`](Self::feasibility).
    pub fn share(self) -> f64 {
        self.share
    }

    pub(crate) fn check(self) -> Result<()> {
        if !(0.0..1.0).contains(&self.share) {
            bail!(Unsupported, "the tolerance must be at least 0 and below 1, not {}", self.share);
        }
        Ok(())
    }
}

impl Model {
    /// The model with its rows widened by a tolerance. It has the same items and constraints.
    ///
    /// For a file, [`ReadOptions::tolerance`](crate::ReadOptions::tolerance) is better, since it
    /// sees the rows before any is folded away.
    ///
    /// # Errors
    ///
    /// A share that is not at least 0 and below 1.
    pub fn with_tolerance(self, tolerance: Tolerance) -> Result<Self> {
        tolerance.check()?;
        let is_noisy = || {
            let is_long = |j| self.long_limits(j) != [None; 2];
            self.amounts().any(noise::is_computed) || self.instance().constraints().any(is_long)
        };
        if tolerance.share == 0.0 && !(tolerance.denoises && is_noisy()) {
            return Ok(self);
        }
        let mut program = Program::of(&self)?;
        if !program.widen(tolerance) {
            return Ok(self);
        }
        let Self { body, shift, written, .. } = program.rebuild(self.problem().is_some())?;
        Ok(Self { body, shift, written, ..self })
    }

    /// A sentence about a size, floor or capacity that looks like a simpler number with the noise
    /// of float arithmetic, if there is one. [`Tolerance::denoise`] forgives such noise.
    pub fn noise(&self) -> Option<String> {
        noise::describe(self.amounts()).map(|(sentence, _)| sentence)
    }
}
