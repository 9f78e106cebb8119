//! The figures that describe a model.

use std::fmt;

use kcs::io::{Model, Sense};
use serde::Serialize;

use crate::terminal::{count, rounded};

#[derive(Serialize)]
pub(crate) struct Shape {
    items: usize,
    constraints: usize,
    nonzeros: usize,
    k: usize,
    #[serde(rename = "B")]
    slack: Option<f64>,
    pub(crate) sense: &'static str,
    /// `linear`, or the kind of a submodular one.
    objective: &'static str,
}

impl Shape {
    pub(crate) fn of(model: &Model) -> Self {
        let instance = model.instance();
        Self {
            items: instance.item_count(),
            constraints: instance.constraint_count(),
            nonzeros: instance.nonzero_count(),
            k: instance.sparsity(),
            slack: instance.slack(),
            sense: if model.sense() == Sense::Maximize { "maximize" } else { "minimize" },
            objective: model.objective().map_or("linear", |objective| objective.kind().name()),
        }
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (items, constraints) =
            (count(self.items, "item"), count(self.constraints, "constraint"));
        write!(f, "{items}, {constraints}, {}, k = {}", count(self.nonzeros, "non-zero"), self.k)?;
        self.slack.map_or(Ok(()), |slack| write!(f, ", B = {}", rounded(slack, 4)))
    }
}
