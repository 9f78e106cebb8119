//! The best selection and bound of a running solve.

use std::time::Duration;

use kcs_core::{Budget, Instance, Selection, Stage, Status, is_optimal};

use crate::goal::Goal;
use crate::ratios::Ratio;
use crate::{Answer, Error, Options, Step, Structure, Tally};

/// The share of the bound that all the prices which count as 0 may earn together.
const NOISE: f64 = 1e-8;

/// Over four of a value's last bits, as a share of its tolerance.
const LAST_BITS: f64 = 1e-3;

/// From here on, floats skip whole numbers.
const LARGE: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// Keeps the best of what the stages offer, tells the observer, and makes the answer.
pub(crate) struct Ledger<'a> {
    instance: &'a Instance,
    goal: &'a dyn Goal,
    options: &'a Options<'a>,
    /// Only its clock and its observer are used.
    reporter: Budget<'a>,
    selection: Selection,
    value: f64,
    /// Whether the value is known to be the float nearest to the exact one.
    is_refined: bool,
    /// The least that was offered, even if it is below the value.
    bound: f64,
    /// Whether the selection is known to be the best, whatever the floats show.
    is_closed: bool,
    /// Whether a search has come to its end, so that only rounding error is left in the bound.
    is_complete: bool,
    /// Absent until the first begins.
    stage: Option<Stage>,
    stage_began: Duration,
    stages: Vec<Step>,
    pub(crate) methods: Vec<Tally>,
    structures: Vec<Structure>,
    /// Set when what is left of the time is too short to use.
    pub(crate) is_out_of_time: bool,
    pub(crate) ratio: f64,
    /// Absent unless another scheme proves less, and the value meets that too.
    pub(crate) best_ratio: Option<Ratio>,
    pub(crate) fractional_value: f64,
    prices: Vec<f64>,
}

impl<'a> Ledger<'a> {
    /// Begins with nothing chosen, and a first finite `bound`.
    pub(crate) fn new(
        instance: &'a Instance,
        goal: &'a dyn Goal,
        options: &'a Options<'a>,
        budget: &Budget<'a>,
        bound: f64,
    ) -> Self {
        Self {
            instance,
            goal,
            options,
            reporter: budget.clone(),
            selection: Selection::default(),
            value: goal.value_of(&Selection::default()),
            is_refined: false,
            bound,
            is_closed: false,
            is_complete: false,
            stage: None,
            stage_began: Duration::ZERO,
            stages: Vec::new(),
            methods: Vec::new(),
            structures: Vec::new(),
            is_out_of_time: false,
            ratio: 1.0,
            best_ratio: None,
            fractional_value: 0.0,
            prices: Vec::new(),
        }
    }

    pub(crate) fn instance(&self) -> &'a Instance {
        self.instance
    }

    pub(crate) fn options(&self) -> &'a Options<'a> {
        self.options
    }

    pub(crate) fn selection(&self) -> &Selection {
        &self.selection
    }

    pub(crate) fn value(&self) -> f64 {
        self.value
    }

    /// An oracle may value a set above a larger one by its own rounding error, and the bound then
    /// allows for that error. A bound that is still below the value fails the last check.
    pub(crate) fn bound(&self) -> f64 {
        self.bound + if self.bound < self.value { self.goal.noise(self.bound) } else { 0.0 }
    }

    /// Credits what follows to `stage`, and says so.
    pub(crate) fn begin(&mut self, stage: Stage) {
        self.close_stage();
        self.stage = Some(stage);
        self.report();
    }

    /// [Begins](Self::begin) a stage unless it is under way.
    pub(crate) fn enter(&mut self, stage: Stage) {
        if Some(stage) != self.stage {
            self.begin(stage);
        }
    }

    /// Takes a feasible selection if it is better than the one in hand, and returns its value.
    pub(crate) fn offer(&mut self, selection: Selection) -> f64 {
        let value = self.goal.value_of(&selection);
        if self.goal.prefers((&selection, value), (&self.selection, self.value)) {
            (self.selection, self.value) = (selection, value);
            self.is_refined = false;
            self.refine_value();
            self.report();
        }
        value
    }

    /// Takes a proven bound if it is tighter than the one in hand.
    pub(crate) fn tighten(&mut self, bound: f64) {
        let bound = self.goal.round_bound(bound);
        if bound < self.bound {
            self.bound = bound;
            self.refine_value();
            self.report();
        }
    }

    /// Takes the proof of a finished search, that nothing beats `value` by more than the tolerance.
    pub(crate) fn tighten_to(&mut self, value: f64) {
        self.tighten(value + self.goal.tolerance(value));
    }

    /// Takes a proof that nothing is better than the selection in hand, by any amount.
    pub(crate) fn close(&mut self) {
        self.is_closed = true;
    }

    /// Takes a proof that nothing is better than the selection in hand by more than rounding error.
    pub(crate) fn complete(&mut self) {
        self.is_complete = true;
    }

    /// Takes what a stand-in's answer says of the relaxation, its rounding and the methods.
    pub(crate) fn adopt(&mut self, answer: &Answer) {
        let is_kept = self.value >= answer.fractional_value / answer.ratio;
        self.fractional_value = if is_kept { answer.fractional_value } else { 0.0 };
        let is_met = |best: &Ratio| self.value >= self.fractional_value / best.value;
        self.best_ratio = Some(answer.best_ratio).filter(is_met);
        (self.ratio, self.prices) = (answer.ratio, answer.prices.clone());
        self.methods.clone_from(&answer.methods);
        self.note(&answer.structures);
    }

    /// Takes what was recognised.
    pub(crate) fn note(&mut self, structures: &[Structure]) {
        self.structures.extend(structures);
        self.structures.sort_unstable();
        self.structures.dedup();
    }

    /// Adds to the tally of the same name.
    pub(crate) fn count(&mut self, more: Tally) {
        match self.methods.iter_mut().find(|tally| tally.name == more.name) {
            Some(tally) => *tally += more,
            None => self.methods.push(more),
        }
    }

    /// Takes prices. One that earns next to nothing of the bound is an engine's noise.
    pub(crate) fn set_prices(&mut self, prices: &[f64]) {
        let instance = self.instance;
        let noise = NOISE * self.bound.abs() / prices.len() as f64;
        let clean = |(j, &price): (_, &f64)| {
            let capacity = instance.capacity(j);
            if capacity > 0.0 && price * capacity < noise { 0.0 } else { price }
        };
        self.prices = instance.constraints().zip(prices).map(clean).collect();
    }

    /// The status, if the answer is as good as was asked for.
    pub(crate) fn reached(&self) -> Option<Status> {
        if self.is_proven() {
            return Some(Status::Optimal);
        }
        self.has_met_gap().then_some(Status::GapLimit)
    }

    /// Whether the gap is as small as was asked for.
    pub(crate) fn has_met_gap(&self) -> bool {
        let Options { gap, offset, .. } = *self.options;
        let larger = (self.value + offset).abs().max((self.bound + offset).abs());
        gap > 0.0 && self.bound - self.value <= gap * larger
    }

    /// Whether there is both a reason and a budget to go on.
    pub(crate) fn is_open(&self, budget: &Budget<'_>) -> bool {
        self.reached().is_none() && budget.status().is_none()
    }

    /// Makes the answer, after a last check that trusts none of the stages.
    pub(crate) fn finish(mut self, budget: &Budget<'_>) -> Result<Answer, Error> {
        self.check().map_err(Error::Unsound)?;
        self.close_stage();
        let stopped =
            budget.status().filter(|&s| s != Status::WorkLimit || self.options.is_limited());
        Ok(Answer {
            status: self
                .reached()
                .or(stopped)
                .or(self.is_out_of_time.then_some(Status::TimeLimit))
                .unwrap_or(Status::Finished),
            is_exact: self.is_exact(),
            best_ratio: self.best_ratio.unwrap_or_else(|| Ratio::of_paper(&self)),
            value: self.value,
            bound: self.bound(),
            selection: self.selection,
            ratio: self.ratio,
            fractional_value: self.fractional_value,
            prices: self.prices,
            stages: self.stages,
            methods: self.methods,
            structures: self.structures,
            elapsed: budget.elapsed(),
        })
    }

    fn check(&self) -> Result<(), String> {
        let (instance, value, bound) = (self.instance, self.value, self.bound());
        if !instance.is_feasible(&self.selection) {
            let faults = instance.violations(&self.selection);
            return Err(faults.first().map(|fault| fault.describe(instance)).unwrap_or_default());
        } else if bound < value {
            return Err(format!("the bound {bound} is below the value {value}"));
        }
        Ok(())
    }

    fn is_exact(&self) -> bool {
        self.is_closed || self.bound <= self.value && self.goal.tolerance(self.value) == 0.0
    }

    fn is_proven(&self) -> bool {
        let distance = if self.is_closed { 0.0 } else { self.bound - self.value };
        let reported = self.value + self.options.offset;
        let rounding_error = if self.is_complete {
            distance
        } else if self.goal.tolerance(reported) == 0.0 {
            // An offset can bring a large whole value back to where every unit counts.
            0.0
        } else {
            // A bound may be a float sum plus its tolerance, whose last bits differ from the value's.
            self.goal.tolerance(self.value) * (1.0 + LAST_BITS)
        };
        is_optimal(distance, rounding_error, reported)
    }

    /// Takes the slower exact sum where the last bits of a float sum would show: where it passes a
    /// true bound, and where 3 × 2e34 would be 5.999999999999999e34.
    fn refine_value(&mut self) {
        if !self.is_refined && (self.bound < self.value || self.value >= LARGE) {
            self.is_refined = true;
            self.value = self.goal.nearest_value(&self.selection, self.value);
        }
    }

    fn report(&self) {
        if let Some(stage) = self.stage {
            self.reporter.report(stage, self.value, self.bound(), Some(&self.selection));
        }
    }

    fn close_stage(&mut self) {
        let Some(stage) = self.stage else { return };
        let now = self.reporter.elapsed();
        let duration = now - std::mem::replace(&mut self.stage_began, now);
        let step = Step { stage, value: self.value, bound: self.bound(), duration };
        match self.stages.iter_mut().find(|earlier| earlier.stage == step.stage) {
            Some(earlier) => *earlier = Step { duration: earlier.duration + duration, ..step },
            None => self.stages.push(step),
        }
    }
}

#[cfg(test)]
mod tests {
    use kcs_core::ItemId;

    use super::*;

    /// The answer when the stages offer these items of a knapsack, and this bound.
    fn finish(items: &[usize], bound: f64) -> Result<Answer, Error> {
        let mut builder = Instance::builder();
        let room = builder.constraint(10.0).name("room").id();
        builder.item(7.0, [(room, 6.0)]);
        builder.item(5.0, [(room, 5.0)]);
        let (instance, options) = (builder.build()?, Options::default());
        let budget = Budget::unlimited();
        let mut ledger = Ledger::new(&instance, &instance, &options, &budget, 12.0);
        ledger.tighten(bound);
        ledger.offer(items.iter().copied().map(ItemId::new).collect());
        ledger.finish(&budget)
    }

    #[test]
    fn a_wrong_bound_or_selection_never_leaves() {
        assert_eq!(finish(&[0], 7.5).unwrap().status(), Status::Optimal);
        let message = |items, bound| finish(items, bound).unwrap_err().to_string();
        assert!(message(&[0], 6.0).contains("the bound 6 is below the value 7"));
        assert!(message(&[0, 1], 12.0).contains("\"room\" holds 11"));
    }

    #[test]
    fn a_bound_is_not_moved_to_a_value_that_it_barely_misses() {
        let mut builder = Instance::builder();
        let all = [1.0 / 3.0, 100.0 / 7.0].map(|value| builder.item(value, []).id());
        let (instance, options) = (builder.build().unwrap(), Options::default());
        let (budget, all) = (Budget::unlimited(), Selection::from_iter(all));
        let value = instance.exact_value_of(&all).to_f64();
        let mut ledger = Ledger::new(&instance, &instance, &options, &budget, value.next_down());
        ledger.offer(all);
        assert!(matches!(ledger.finish(&budget), Err(Error::Unsound(_))));
    }
}
