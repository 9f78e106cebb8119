//! What depends on whether a model's objective is linear or submodular.

use std::borrow::Cow;

use kcs::io::{self, Model, ObjectiveKind};
use kcs::submod::{Curve, Objective, Oracle, Problem};
use kcs::{Answer, Instance, Options, Scheme, Selection};

use crate::failure::{Failure, Result};

pub(crate) struct Goal<'a> {
    instance: &'a Instance,
    /// Absent when the items' own values are all there is.
    oracle: Option<Objective>,
}

impl<'a> Goal<'a> {
    pub(crate) fn of(model: &'a Model) -> Result<Self> {
        let instance = model.instance();
        let oracle = model.objective().map(|objective| oracle(objective, instance)).transpose()?;
        Ok(Self { instance, oracle })
    }

    pub(crate) fn solve(&self, options: &Options<'_>) -> Result<Answer> {
        Ok(match &self.oracle {
            Some(oracle) => kcs::maximize(self.instance, oracle, options)?,
            None => kcs::solve(self.instance, options)?,
        })
    }

    pub(crate) fn value_of(&self, selection: &Selection) -> f64 {
        match &self.oracle {
            Some(oracle) => oracle.value(&selection.items().collect::<Vec<_>>()),
            None => self.instance.value_of(selection),
        }
    }

    /// What one copy of each item is worth beside the rest of a selection.
    pub(crate) fn worths(&self, selection: &Selection) -> Cow<'a, [f64]> {
        let Some(oracle) = &self.oracle else { return self.instance.values().into() };
        let mut tracker = oracle.tracker();
        selection.items().for_each(|item| tracker.insert(item));
        let worth =
            |item| if selection.contains(item) { tracker.loss(item) } else { tracker.gain(item) };
        self.instance.items().map(worth).collect()
    }

    /// The best approximation ratio that the paper proves.
    pub(crate) fn ratio(&self) -> Option<f64> {
        match &self.oracle {
            Some(oracle) => Problem::new(self.instance, oracle).ok().map(|problem| problem.ratio()),
            None => Scheme::best(self.instance).guarantee(self.instance).ratio(),
        }
    }
}

/// A file's objective, plus the items' own values.
fn oracle(objective: &io::Objective, instance: &Instance) -> Result<Objective> {
    let values = objective.element_values().to_vec();
    let covers = instance.items().map(|item| objective.covers(item));
    let made = match objective.kind() {
        ObjectiveKind::Coverage => {
            Objective::coverage(values, covers.map(|c| c.map(|(element, _)| element)))
        }
        ObjectiveKind::Probabilistic => Objective::probabilistic_coverage(values, covers),
        ObjectiveKind::FacilityLocation => Objective::facility_location(values, covers),
        ObjectiveKind::Sqrt => Objective::concave(Curve::Sqrt, values, covers),
        ObjectiveKind::Log => Objective::concave(Curve::Log, values, covers),
        ObjectiveKind::Cap => Objective::concave(Curve::Cap(objective.cap()), values, covers),
        other => return Err(Failure::Input(format!("a {other} objective cannot be solved"))),
    };
    let sum = made.and_then(|made| made.plus(Objective::item_values(instance)?));
    Ok(sum.map_err(kcs::Error::from)?)
}
