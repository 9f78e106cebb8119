//! The multilinear extension, exact or sampled.

use std::fmt;

use kcs_core::{Budget, ItemId};
use rand::{Rng, RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use crate::oracle::{check_item_count, checked_value};
use crate::{Error, Oracle};

/// The samples that are drawn unless another number is asked for.
pub(crate) const DEFAULT_SAMPLES: usize = 32;

/// F(x): an oracle's expected value when each item i is chosen independently with probability xᵢ.
///
/// It is exact if the oracle [can compute it](Oracle::multilinear). Otherwise it is the mean over
/// seeded samples, drawn on the current rayon pool, whose error falls as the root of their number.
/// If the budget ends, the samples that are complete are used.
///
/// ```
/// use kcs_core::{Budget, ItemId};
/// use kcs_submod::Extension;
///
/// let any = |items: &[ItemId]| items.len().min(1) as f64;
/// let extension = Extension::new(&any).samples(10_000);
/// let value = extension.value(&[0.5, 0.5], &mut Budget::unlimited())?;
/// assert!(value.is_some_and(|value| (value - 0.75).abs() < 0.02));
/// # Ok::<(), kcs_submod::Error>(())
/// ```
#[derive(Clone, Copy)]
#[must_use]
pub struct Extension<'a> {
    oracle: &'a dyn Oracle,
    samples: usize,
    seed: u64,
}

impl<'a> Extension<'a> {
    /// The extension of an oracle, with 32 samples and the seed 0.
    pub fn new(oracle: &'a dyn Oracle) -> Self {
        Self { oracle, samples: DEFAULT_SAMPLES, seed: 0 }
    }

    /// Sets the number of samples, which is at least 1.
    pub fn samples(self, samples: usize) -> Self {
        Self { samples: samples.max(1), ..self }
    }

    /// Sets the seed of the samples.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// F at a point, unless the budget ends before the first sample.
    ///
    /// # Errors
    ///
    /// A point that is not a probability for each item, or a fault of the oracle.
    pub fn value(&self, point: &[f64], budget: &mut Budget<'_>) -> Result<Option<f64>, Error> {
        self.check(point)?;
        if let Some(value) = self.oracle.multilinear(point) {
            budget.spend(self.oracle.gain_work().saturating_mul(2 * point.len() as u64));
            let fault = Error::InvalidValue { items: point.len(), value };
            return if value.is_finite() { Ok(Some(value)) } else { Err(fault) };
        }
        let value = |set: &[ItemId], budget: &mut Budget<'_>| {
            budget.spend(self.oracle.gain_work().saturating_mul(1 + set.len() as u64));
            Ok(Some(vec![checked_value(self.oracle, set)?]))
        };
        Ok(self.mean(point, value, budget)?.map(|mean| mean[0]))
    }

    /// The gradient of F at a point, unless the budget ends before the first sample. Each sample
    /// costs one gain for every item.
    ///
    /// # Errors
    ///
    /// A point that is not a probability for each item, or a fault of the oracle.
    pub fn gradient(
        &self,
        point: &[f64],
        budget: &mut Budget<'_>,
    ) -> Result<Option<Vec<f64>>, Error> {
        self.check(point)?;
        let work = self.oracle.gain_work();
        let marginals = |set: &[ItemId], budget: &mut Budget<'_>| {
            let mut tracker = self.oracle.tracker();
            set.iter().for_each(|&item| tracker.insert(item));
            let marginal = |item| {
                if set.binary_search(&item).is_ok() {
                    tracker.loss(item)
                } else {
                    tracker.gain(item)
                }
            };
            let items = (0..point.len()).map(ItemId::new).take_while(|_| budget.spend(work));
            Ok(Some(items.map(marginal).collect::<Vec<_>>()).filter(|all| all.len() == point.len()))
        };
        let gradient = match self.oracle.gradient(point) {
            None => self.mean(point, marginals, budget)?,
            exact => exact,
        };
        match gradient.iter().flatten().enumerate().find(|(_, gain)| !gain.is_finite()) {
            Some((item, &gain)) => Err(Error::InvalidGain { item: item.to_string(), gain }),
            None => Ok(gradient),
        }
    }

    /// The mean of `measure` over the samples, each a rising list of items. The sum is taken in
    /// order, so it does not depend on the threads. A measure that runs out of budget is absent.
    pub(crate) fn mean(
        &self,
        point: &[f64],
        measure: impl Fn(&[ItemId], &mut Budget<'_>) -> Result<Option<Vec<f64>>, Error> + Sync,
        budget: &mut Budget<'_>,
    ) -> Result<Option<Vec<f64>>, Error> {
        let first_seed = Pcg64Mcg::seed_from_u64(self.seed).next_u64();
        let (mut sums, mut count, mut drawn) = (Vec::new(), 0, 0);
        while drawn < self.samples && budget.status().is_none() {
            let batch = drawn..self.samples.min(drawn + rayon::current_num_threads());
            drawn = batch.end;
            let run = |sample: usize| {
                let mut rng = Pcg64Mcg::seed_from_u64(first_seed.wrapping_add(sample as u64));
                let set =
                    (0..point.len()).filter(|&i| point[i] > 0.0 && rng.random::<f64>() < point[i]);
                let mut own = budget.portion(1.0);
                (measure(&set.map(ItemId::new).collect::<Vec<_>>(), &mut own), own.spent())
            };
            let (measures, spent): (Vec<_>, Vec<_>) = batch.into_par_iter().map(run).unzip();
            budget.spend(point.len() as u64 + spent.into_iter().max().unwrap_or(0));
            for numbers in measures.into_iter().filter_map(Result::transpose) {
                let numbers = numbers?;
                sums.resize(numbers.len(), 0.0);
                sums.iter_mut().zip(numbers).for_each(|(sum, number)| *sum += number);
                count += 1;
            }
        }
        Ok((count > 0).then(|| sums.into_iter().map(|sum| sum / f64::from(count)).collect()))
    }

    fn check(&self, point: &[f64]) -> Result<(), Error> {
        check_item_count(self.oracle, point.len())?;
        let outside = point.iter().position(|amount| !(0.0..=1.0).contains(amount));
        outside.map_or(Ok(()), |item| Err(Error::InvalidPoint { item, amount: point[item] }))
    }
}

impl fmt::Debug for Extension<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Extension")
            .field("samples", &self.samples)
            .field("seed", &self.seed)
            .finish_non_exhaustive()
    }
}
