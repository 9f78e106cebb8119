//! Deterministic rounding, which the paper mentions and leaves out.
//!
//! An *estimator* is a function of the sampling probabilities that starts at no less than the
//! ratio promises, is convex in each probability, and ends at no more than the value that
//! alteration keeps. Moving one probability at a time to its better end never lowers it.

mod pairwise;
mod product;
mod union;

use kcs_core::{Budget, ItemId, Selection};

use crate::{Error, Rounding, Scheme};

/// An item that may be sampled and is worth having.
#[derive(Clone, Copy, Debug)]
struct Candidate {
    item: ItemId,
    value: f64,
    probability: f64,
}

/// The candidates at one scheme's own α, and the value that its proof promises of them.
struct Task {
    candidates: Vec<Candidate>,
    scale: f64,
    promise: f64,
}

impl Rounding<'_> {
    /// Rounds without chance, by pessimistic estimators.
    ///
    /// The result is feasible and is worth at least the [fractional
    /// value](Self::fractional_value) over the ratio of [`Scheme::guarantee`], whatever
    /// [α](Self::alpha) was set. If the budget ends first it is only feasible.
    ///
    /// The simple and large-capacity schemes take time linear in the point's non-zeros. The
    /// sorted scheme spends *k* steps on each pair of items that share a constraint of at most 32,
    /// and treats longer constraints to first order, in linear time. Only if that falls short of
    /// the ratio does it start again and visit every pair.
    ///
    /// # Errors
    ///
    /// For the strawman, which has no proof to follow.
    pub fn derandomize(&self, budget: &mut Budget<'_>) -> Result<Selection, Error> {
        let (instance, alteration, task) = (self.instance, &self.alteration, self.task());
        let rounded = match self.guarantee.scheme() {
            Scheme::Simple => alteration.keep(union::simple(instance, &task, budget)),
            Scheme::Sorted => self.derandomize_sorted(&task, budget),
            Scheme::LargeCapacity => {
                alteration.keep(union::large_capacity(instance, alteration, &task, budget))
            }
            scheme @ Scheme::Strawman => {
                return Err(Error::CannotDerandomize { scheme, method: "an estimator" });
            }
        };
        Ok(self.or_whole(rounded))
    }

    fn derandomize_sorted(&self, task: &Task, budget: &mut Budget<'_>) -> Selection {
        let mut sweep = |longest_exact| {
            self.alteration.keep(product::sorted(self.instance, task, longest_exact, budget))
        };
        let quick = sweep(product::LONGEST_EXACT);
        let value = self.instance.value_of(&quick);
        if value >= task.promise {
            return quick;
        }
        let exact = sweep(usize::MAX);
        if self.instance.value_of(&exact) >= value { exact } else { quick }
    }

    fn task(&self) -> Task {
        let guarantee = self.guarantee.scheme().guarantee(self.instance);
        let scale = guarantee.scale();
        let candidate = |&(item, amount): &(ItemId, f64)| Candidate {
            item,
            value: self.instance.value(item),
            probability: scale * amount,
        };
        let candidates: Vec<_> =
            self.support.iter().map(candidate).filter(|candidate| candidate.value > 0.0).collect();
        let sampled: f64 = candidates.iter().map(|c| c.value * c.probability).sum();
        Task { candidates, scale, promise: sampled * guarantee.survival() }
    }
}
