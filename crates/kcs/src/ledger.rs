//! The best selection and bound of a running solve.

use std::time::Duration;

use kcs_core::{Budget, Instance, Selection, Stage, Status};

use crate::{Answer, Options, Step};

/// The share of the bound that all the prices which count as 0 may earn together.
const NOISE: f64 = 1e-8;

/// Keeps the best of what the stages offer, tells the observer, and makes the answer.
pub(crate) struct Ledger<'a> {
    /// Says when a bound meets a value. Absent where the objective is not the instance's own.
    linear: Option<&'a Instance>,
    options: &'a Options<'a>,
    /// Only its clock and its observer are used.
    reporter: Budget<'a>,
    selection: Selection,
    value: f64,
    bound: f64,
    /// Absent until the first begins.
    stage: Option<Stage>,
    stage_began: Duration,
    stages: Vec<Step>,
    /// Set when what is left of the time is too short to use.
    pub(crate) is_out_of_time: bool,
    pub(crate) ratio: f64,
    pub(crate) fractional_value: f64,
    prices: Vec<f64>,
}

impl<'a> Ledger<'a> {
    /// Begins with nothing chosen, which is worth `value`, and a first finite `bound`.
    pub(crate) fn new(
        linear: Option<&'a Instance>,
        options: &'a Options<'a>,
        budget: &Budget<'a>,
        value: f64,
        bound: f64,
    ) -> Self {
        Self {
            linear,
            options,
            reporter: budget.clone(),
            selection: Selection::default(),
            value,
            bound,
            stage: None,
            stage_began: Duration::ZERO,
            stages: Vec::new(),
            is_out_of_time: false,
            ratio: 1.0,
            fractional_value: 0.0,
            prices: Vec::new(),
        }
    }

    pub(crate) fn selection(&self) -> &Selection {
        &self.selection
    }

    pub(crate) fn value(&self) -> f64 {
        self.value
    }

    pub(crate) fn bound(&self) -> f64 {
        self.bound
    }

    /// Credits what follows to `stage`.
    pub(crate) fn begin(&mut self, stage: Stage) {
        if Some(stage) != self.stage {
            self.close_stage();
            self.stage = Some(stage);
        }
        self.report();
    }

    /// Takes a feasible selection if it is better than the one in hand.
    pub(crate) fn offer(&mut self, selection: Selection, value: f64) {
        if value > self.value {
            (self.selection, self.value) = (selection, value);
            self.bound = if self.is_proven() { value } else { self.bound };
            self.report();
        }
    }

    /// Takes a proven bound if it is tighter than the one in hand.
    pub(crate) fn tighten(&mut self, bound: f64) {
        let bound = self.linear.map_or(bound, |instance| instance.round_bound(bound));
        if bound < self.bound {
            self.bound = bound;
            self.bound = if self.is_proven() { self.value } else { bound };
            self.report();
        }
    }

    /// Takes prices. One that earns next to nothing of the bound is an engine's noise.
    pub(crate) fn set_prices(&mut self, instance: &Instance, prices: &[f64]) {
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
        (kcs_core::gap(self.value, self.bound) <= self.options.gap).then_some(Status::GapLimit)
    }

    pub(crate) fn finish(mut self, budget: &Budget<'_>) -> Answer {
        self.close_stage();
        let stopped =
            budget.status().filter(|&s| s != Status::WorkLimit || self.options.is_limited());
        Answer {
            status: self
                .reached()
                .or(stopped)
                .or(self.is_out_of_time.then_some(Status::TimeLimit))
                .unwrap_or(Status::Finished),
            selection: self.selection,
            value: self.value,
            bound: self.bound,
            ratio: self.ratio,
            fractional_value: self.fractional_value,
            prices: self.prices,
            stages: self.stages,
            elapsed: budget.elapsed(),
        }
    }

    fn is_proven(&self) -> bool {
        self.bound <= self.value || self.linear.is_some_and(|it| it.proves(self.bound, self.value))
    }

    fn report(&self) {
        if let Some(stage) = self.stage {
            self.reporter.report(stage, self.value, self.bound, Some(&self.selection));
        }
    }

    fn close_stage(&mut self) {
        let Some(stage) = self.stage else { return };
        let now = self.reporter.elapsed();
        let duration = now - std::mem::replace(&mut self.stage_began, now);
        let step = Step { stage, value: self.value, bound: self.bound, duration };
        match self.stages.iter_mut().find(|earlier| earlier.stage == step.stage) {
            Some(earlier) => *earlier = Step { duration: earlier.duration + duration, ..step },
            None => self.stages.push(step),
        }
    }
}
