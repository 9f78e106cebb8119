//! The estimator Σ value × probability × (1 − Σ risk), for the simple and large-capacity schemes.
//!
//! An item's *risk* in a constraint bounds the chance that the others there get it deleted. The
//! estimator is linear in each probability, and two sums a constraint give its slope.
//!
//! Theorem 4.2 multiplies the chances where this adds the risks, yet the sum proves as much. With
//! ⌊c⌋ ≥ 2 we have c ≤ 1.5⌊c⌋ where the paper allows 2⌊c⌋, so the risk is (3/4)^⌊c⌋ of the paper's.
//! With ⌊c⌋ = 1, Markov's inequality gives 1/e of the paper's.

use kcs_core::{Budget, ConstraintId, Instance, ItemId};

use super::{Candidate, Task};
use crate::Alteration;
use crate::alteration::LARGEST;
use crate::polytope::is_big;

/// The work of counting one non-zero in or out.
const WORK_PER_ENTRY: u64 = 10;

/// How one constraint turns its items' probabilities and weights into a risk.
#[derive(Clone, Copy, Debug)]
enum Inequality {
    /// The risk is Σ probability × weight.
    Markov,
    /// The risk is Π (1 + probability × weight), over a constant.
    Chernoff,
}

/// The running sums of one constraint.
#[derive(Clone, Copy, Debug)]
struct Tally {
    inequality: Inequality,
    /// The risk to an item that is not counted, or for Chernoff its logarithm.
    load: f64,
    /// Σ value × probability, for Chernoff each over the item's own factor in the product.
    stake: f64,
}

impl Tally {
    const MARKOV: Self = Self { inequality: Inequality::Markov, load: 0.0, stake: 0.0 };

    /// Counts a candidate in, with `sign` 1, or out, with `sign` −1.
    fn count(&mut self, candidate: &Candidate, weight: f64, sign: f64) {
        let (term, stake) =
            (candidate.probability * weight, candidate.probability * candidate.value);
        let (load, stake) = match self.inequality {
            Inequality::Markov => (term, stake),
            Inequality::Chernoff => (term.ln_1p(), stake / (1.0 + term)),
        };
        self.load += sign * load;
        self.stake += sign * stake;
    }

    /// What the estimator loses here by taking an item that is not counted: the item's own risk,
    /// and the risk that it adds for the others.
    fn cost(&self, value: f64, weight: f64) -> f64 {
        let harm = weight * self.stake.max(0.0);
        match self.inequality {
            Inequality::Markov => value * self.load + harm,
            Inequality::Chernoff => self.load.exp() * (value + harm),
        }
    }
}

/// The sample for §2.1. Another big item deletes for sure, and small ones only if they fill half
/// of the capacity.
pub(super) fn simple(instance: &Instance, task: &Task, budget: &mut Budget<'_>) -> Vec<ItemId> {
    let weight = |constraint, size| {
        let capacity = instance.capacity_units(constraint);
        if is_big(size, capacity) { 1.0 } else { 2.0 * size as f64 / capacity as f64 }
    };
    sweep(instance, task, vec![Tally::MARKOV; instance.constraint_count()], weight, budget)
}

/// The sample for §4. An item is deleted only if the raised sizes of the others reach ⌊c⌋.
pub(super) fn large_capacity(
    instance: &Instance,
    alteration: &Alteration<'_>,
    task: &Task,
    budget: &mut Budget<'_>,
) -> Vec<ItemId> {
    // Chernoff's exponent is the best one for the greatest mean load, 2 × scale × c.
    let plan = |constraint| {
        let capacity = alteration.capacity(constraint);
        let whole = (capacity / u128::from(LARGEST)) as f64;
        if whole < 2.0 {
            return (Tally::MARKOV, None);
        }
        let exponent = (whole / (2.0 * task.scale * capacity as f64 / LARGEST as f64)).ln();
        let load = -exponent * whole;
        (Tally { inequality: Inequality::Chernoff, load, stake: 0.0 }, Some(exponent))
    };
    let (tallies, exponents): (_, Vec<_>) = instance.constraints().map(plan).unzip();
    let weight = |constraint: ConstraintId, size| {
        let size = alteration.size(constraint, size) as f64 / LARGEST as f64;
        exponents[constraint.index()].map_or(size, |exponent| (exponent * size).exp_m1())
    };
    sweep(instance, task, tallies, weight, budget)
}

/// Takes each candidate in turn if the estimator rises with its probability.
fn sweep(
    instance: &Instance,
    task: &Task,
    mut tallies: Vec<Tally>,
    weight: impl Fn(ConstraintId, u64) -> f64,
    budget: &mut Budget<'_>,
) -> Vec<ItemId> {
    let weights = |item| instance.column(item).iter().map(|(j, size)| (j.index(), weight(j, size)));
    let mut pay = |item| budget.spend(WORK_PER_ENTRY * (1 + instance.column(item).len() as u64));
    for candidate in &task.candidates {
        if !pay(candidate.item) {
            return Vec::new();
        }
        weights(candidate.item).for_each(|(j, weight)| tallies[j].count(candidate, weight, 1.0));
    }

    let mut sample = Vec::new();
    for candidate in task.candidates.iter().take_while(|candidate| pay(candidate.item)) {
        let mut slope = candidate.value;
        for (j, weight) in weights(candidate.item) {
            tallies[j].count(candidate, weight, -1.0);
            slope -= tallies[j].cost(candidate.value, weight);
        }
        if slope > 0.0 {
            let taken = Candidate { probability: 1.0, ..*candidate };
            weights(taken.item).for_each(|(j, weight)| tallies[j].count(&taken, weight, 1.0));
            sample.push(taken.item);
        }
    }
    sample
}
