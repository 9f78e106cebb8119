//! §3 of the paper: continuous greedy, then sampling and alteration.

use std::f64::consts::E;

use kcs_core::{Budget, ItemId, Selection};
use kcs_round::{Rounding, Scheme};

use crate::bound::Majorant;
use crate::extension::DEFAULT_SAMPLES;
use crate::{Bound, Error, Extension, Problem};

/// The gap to which each step's linear program is solved.
const STEP_GAP: f64 = 1e-2;

/// The share of the budget for the steps. The rest values the point.
const CLIMB_SHARE: f64 = 0.95;

/// The work of an exact gradient with its value, in passes over the items.
const GRADIENT_PASSES: u64 = 6;

/// How finely [continuous greedy](Problem::continuous_greedy) works.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Options {
    steps: usize,
    samples: usize,
    seed: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self { steps: 32, samples: DEFAULT_SAMPLES, seed: 0 }
    }
}

impl Options {
    /// Sets the number of steps, which is at least 1 and otherwise 32.
    ///
    /// A step takes many items at once, blind to their overlap. With T steps and at most r items
    /// in a fractional point, that costs up to r²/(2T) times the best single gain.
    pub fn steps(self, steps: usize) -> Self {
        Self { steps: steps.max(1), ..self }
    }

    /// Sets the samples per step for an oracle without an exact gradient: at least 1, and
    /// otherwise 32.
    ///
    /// Fewer samples choose worse directions, with an error that falls as the root of their
    /// number. The bound is true with any number.
    pub fn samples(self, samples: usize) -> Self {
        Self { samples: samples.max(1), ..self }
    }

    /// Sets the seed of the samples, which is otherwise 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }
}

/// Where [continuous greedy](Problem::continuous_greedy) ends.
#[derive(Clone, Debug, PartialEq)]
pub struct Fractional {
    point: Vec<f64>,
    value: f64,
    bound: Bound,
    rounding_ratio: f64,
}

impl Fractional {
    /// A point of the strengthened polytope, by item.
    pub fn point(&self) -> &[f64] {
        &self.point
    }

    /// The [multilinear extension](Extension) at the point. If that is sampled, it is an
    /// estimate, or 0 if no sample could be afforded.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The best of the bounds that the steps proved.
    pub fn bound(&self) -> &Bound {
        &self.bound
    }

    /// The optimum over the expected value of one [rounding](Problem::round) trial is at most
    /// this: the scheme's ratio, times the bound over the value.
    ///
    /// It holds for the steps and samples that were really used, as far as the
    /// [value](Self::value) is exact. It is absent if that is not positive.
    pub fn ratio(&self) -> Option<f64> {
        (self.value > 0.0).then(|| self.rounding_ratio * (self.bound.value() / self.value).max(1.0))
    }
}

impl Problem<'_> {
    /// The ratio of Theorems 3.5 and 4.1 for this instance's *k* and *B*: e/(e − 1) times that of
    /// the best rounding scheme. [`Fractional::ratio`] comes to this, or less, as steps get finer.
    pub fn ratio(&self) -> f64 {
        E / (E - 1.0) * self.rounding_ratio()
    }

    /// Climbs the multilinear extension from 0, each step toward the point of the strengthened
    /// polytope that has the most expected gain.
    ///
    /// As steps and samples grow, the value comes to at least 1 − 1/e of the optimum, less the 1%
    /// to which the linear programs are solved. The strengthened polytope stands in for the paper's
    /// natural one, since the sorted scheme needs it.
    ///
    /// Each step costs a gradient and a warm-started linear program. If the budget ends, the
    /// remaining steps go the way of the last.
    ///
    /// # Errors
    ///
    /// A fault of the oracle.
    pub fn continuous_greedy(
        &self,
        options: &Options,
        budget: &mut Budget<'_>,
    ) -> Result<Fractional, Error> {
        let (point, bound) = budget.lend(CLIMB_SHARE, |budget| self.climb(options, budget))?;
        let value = self.extension(options, options.steps).value(&point, budget)?.unwrap_or(0.0);
        Ok(Fractional { point, value, bound, rounding_ratio: self.rounding_ratio() })
    }

    /// The best of `trials` roundings by the sorted or the large-capacity scheme, whichever proves
    /// more. By Lemma 3.2 and Corollary 3.4, each is worth on average at least the fractional value
    /// over the scheme's ratio.
    ///
    /// # Errors
    ///
    /// If the point is from another problem.
    pub fn round(
        &self,
        fractional: &Fractional,
        trials: u64,
        seed: u64,
        budget: &mut Budget<'_>,
    ) -> Result<Selection, Error> {
        let rounding =
            Rounding::new(&self.instance, &fractional.point, Scheme::best(&self.instance))?;
        let value = |selection: &Selection| self.value(selection).unwrap_or(f64::NEG_INFINITY);
        Ok(rounding.best_of_by(trials, seed, value, budget))
    }

    fn climb(
        &self,
        options: &Options,
        budget: &mut Budget<'_>,
    ) -> Result<(Vec<f64>, Bound), Error> {
        let (mut solver, mut bound) = (self.solver(STEP_GAP), self.no_bound());
        let mut point = vec![0.0; self.instance.item_count()];
        let (mut direction, mut left) = (point.clone(), options.steps);
        while left > 0 {
            let extension = self.extension(options, options.steps - left);
            let gains = if self.affords_a_step(budget) {
                self.expected_gains(&extension, &point, budget)?
            } else {
                None
            };
            if let Some(gains) = &gains {
                let solve = |budget: &mut Budget<'_>| self.bound_over(gains, &mut solver, budget);
                let proven = budget.lend(1.0 / (left as f64 + 1.0), solve)?;
                direction.clone_from(&proven.point);
                bound = bound.min(proven);
            }
            let steps = if gains.is_some() { 1 } else { left };
            let length = steps as f64 / options.steps as f64;
            point
                .iter_mut()
                .zip(&direction)
                .for_each(|(x, way)| *x = (*x + length * way).clamp(0.0, 1.0));
            left -= steps;
        }
        Ok((point, bound))
    }

    /// Each step has samples of its own.
    fn extension(&self, options: &Options, step: usize) -> Extension<'_> {
        let seed = options.seed.rotate_left(32).wrapping_add(step as u64);
        Extension::new(self.oracle).samples(options.samples).seed(seed)
    }

    /// An exact gradient cannot be interrupted, so none is begun that would overrun the clock.
    fn affords_a_step(&self, budget: &Budget<'_>) -> bool {
        let is_built_in = self.oracle.as_objective().is_some();
        let is_late = !budget.has_time_for(GRADIENT_PASSES.saturating_mul(self.pass_work()));
        budget.status().is_none() && !(is_built_in && is_late)
    }

    fn rounding_ratio(&self) -> f64 {
        Scheme::best(&self.instance)
            .guarantee(&self.instance)
            .ratio()
            .expect("the best scheme has a proof")
    }

    /// The mean, over sets drawn from the point, of their values and of the gains beside them.
    /// Each set's are a majorant, so the mean is one too, however few sets are drawn.
    fn expected_gains(
        &self,
        extension: &Extension<'_>,
        point: &[f64],
        budget: &mut Budget<'_>,
    ) -> Result<Option<Majorant>, Error> {
        if let Some(gradient) = self.oracle.gradient(point) {
            if gradient.len() != point.len() {
                return Err(Error::ItemCount {
                    what: "the gradient",
                    found: gradient.len(),
                    expected: point.len(),
                });
            }
            budget.spend(GRADIENT_PASSES * self.pass_work());
            let mut slopes = vec![0.0; point.len()];
            for &item in &self.items {
                slopes[item.index()] = (1.0 - point[item.index()])
                    * self.checked_gain(item, gradient[item.index()])?;
            }
            // A sampled value would not do for the constant, as it may be too low.
            if let Some(constant) = self.oracle.multilinear(point).filter(|value| value.is_finite())
            {
                return Ok(Some(Majorant { constant, slopes }));
            }
        }
        let numbers = |set: &[ItemId], budget: &mut Budget<'_>| {
            Ok(self
                .majorant_at(set, budget)?
                .map(|Majorant { constant, slopes }| [slopes, vec![constant]].concat()))
        };
        let mean = extension.mean(point, numbers, budget)?;
        Ok(mean.and_then(|mut slopes| Some(Majorant { constant: slopes.pop()?, slopes })))
    }
}
