//! The result on standard output, for a person or for a program.

use std::io;

use kcs::io::{Model, Quantity};
use serde::Serialize;

use super::effort::{self, Method};
use super::explain::Explanation;
use super::outcome::{Outcome, Usage};
use crate::json::{self, Array, Object};
use crate::shape::Shape;
use crate::terminal;

/// The rows of each table in the summary, which then fits on a screen.
const CHOSEN_ROWS: usize = 12;
const CONSTRAINT_ROWS: usize = 5;

pub(super) fn summary(
    outcome: &Outcome<'_>,
    explanation: Option<&Explanation<'_>>,
    is_verbose: bool,
) -> io::Result<()> {
    terminal::print(|out| {
        terminal::labelled(out, &outcome.headline())?;
        if is_verbose {
            effort::stage_table(outcome).write(out)?;
            effort::method_table(outcome).write(out)?;
        }
        outcome.chosen_table(CHOSEN_ROWS).write(out)?;
        if explanation.is_some_and(Explanation::is_full) {
            outcome.usage_table("Constraints", &outcome.usages()).write(out)?;
        } else {
            outcome.fullest_table(CONSTRAINT_ROWS).write(out)?;
        }
        explanation.map_or(Ok(()), |explanation| explanation.write(out))
    })
}

#[derive(Serialize)]
struct Solved<'a, Stages, Chosen, LeftOut> {
    version: u32,
    status: String,
    value: Quantity,
    bound: Quantity,
    gap: f64,
    seconds: f64,
    ratio: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    best_ratio: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    best_scheme: Option<&'static str>,
    fractional_value: Option<f64>,
    model: Shape,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    structures: Vec<String>,
    stages: Stages,
    #[serde(skip_serializing_if = "Option::is_none")]
    methods: Option<Vec<Method>>,
    warnings: &'a [String],
    selection: Chosen,
    #[serde(skip_serializing_if = "Option::is_none")]
    constraints: Option<Vec<Usage<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    left_out: Option<LeftOut>,
}

#[derive(Serialize)]
pub(super) struct Stage {
    stage: String,
    value: f64,
    bound: f64,
    seconds: f64,
}

impl Stage {
    pub(super) fn of(model: &Model, step: &kcs::Step) -> Self {
        Self {
            stage: step.stage.to_string(),
            value: model.file_value(step.value),
            bound: model.file_bound(step.bound),
            seconds: step.duration.as_secs_f64(),
        }
    }
}

pub(super) fn object(
    outcome: &Outcome<'_>,
    explanation: Option<&Explanation<'_>>,
    is_verbose: bool,
) -> io::Result<()> {
    let Outcome { model, answer, seconds, chosen, .. } = outcome;
    let stage = |step| Stage::of(model, step);
    let named = |&(item, copies)| (model.instance().item_name(item), copies);
    let improved = answer.packing().filter(|it| it.best_ratio() < it.ratio());
    json::print(&Solved {
        version: json::VERSION,
        status: answer.status().to_string(),
        value: outcome.value(),
        bound: outcome.bound(),
        gap: outcome.gap(),
        seconds: *seconds,
        ratio: answer.packing().map(|it| it.ratio()),
        best_ratio: improved.map(|it| it.best_ratio()),
        best_scheme: improved.map(|it| it.best_scheme()),
        fractional_value: answer.packing().map(|it| model.file_value(it.fractional_value())),
        model: Shape::of(model),
        structures: answer.structures().iter().map(ToString::to_string).collect(),
        stages: Array(|| answer.stages().iter().map(stage)),
        methods: is_verbose.then(|| effort::methods(outcome)),
        warnings: model.warnings(),
        selection: Object(|| chosen.iter().map(named)),
        constraints: explanation
            .filter(|explanation| explanation.is_full())
            .map(|_| outcome.usages()),
        left_out: explanation.map(|explanation| Array(|| explanation.entries())),
    })
}
