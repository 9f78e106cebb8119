//! A solve with floors that ended without a selection.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;

use kcs::io::{Model, Quantity, Tolerance};
use kcs::{ConstraintId, ItemId, Problem, Verdict};
use serde::Serialize;

use super::print::Stage;
use super::report;
use crate::check::{self, Fault};
use crate::failure::Failure;
use crate::json::{self, Object};
use crate::shape::Shape;
use crate::terminal::{self, Table, count, number, rounded};

/// The rows of each table in the summary, and in the report.
const SUMMARY_ROWS: usize = 20;
const REPORT_ROWS: usize = 200;

/// The items of the nearest selection, and what is wrong with it.
type Miss = (Vec<(ItemId, Quantity)>, Vec<Fault>);

pub(super) struct Unmet<'a> {
    model: &'a Model,
    problem: &'a Problem,
    outcome: &'a kcs::Outcome,
    /// Since the process began.
    seconds: f64,
    nearest: Option<Miss>,
    /// With the rows that the reader took as bounds.
    conflict: Vec<ConstraintId>,
    /// The model's warnings, and any [`hint`].
    warnings: Vec<String>,
}

/// What to tell of a model that is infeasible, but not under this tolerance.
pub(super) fn hint(tolerance: Tolerance) -> String {
    let option = match tolerance.denoises() {
        true => "--denoise".into(),
        false => format!("--tolerance {:e}", tolerance.share()),
    };
    format!("the model is infeasible only by a hair: with {option} it is feasible")
}

/// It has the keys of a solve that found a selection, with `null` for what is missing.
#[derive(Serialize)]
struct Unsolved<'a, Chosen> {
    version: u32,
    status: String,
    /// Why the solve ended.
    ending: String,
    value: (),
    bound: f64,
    gap: (),
    seconds: f64,
    ratio: (),
    fractional_value: (),
    model: Shape,
    stages: Vec<Stage>,
    warnings: &'a [String],
    selection: (),
    conflict: Vec<Limits<'a>>,
    nearest: Option<Nearest<'a, Chosen>>,
}

#[derive(Serialize)]
struct Limits<'a> {
    name: Cow<'a, str>,
    floor: Option<f64>,
    capacity: Option<f64>,
}

#[derive(Serialize)]
struct Nearest<'a, Chosen> {
    feasible: bool,
    selection: Chosen,
    violations: &'a [Fault],
}

impl<'a> Unmet<'a> {
    pub(super) fn new(
        model: &'a Model,
        problem: &'a Problem,
        outcome: &'a kcs::Outcome,
        hint: Option<String>,
        seconds: f64,
    ) -> Self {
        let describe =
            |nearest| (model.exact_selection(nearest), check::violations(model, nearest));
        let (nearest, conflict) =
            (outcome.nearest().map(describe), model.file_conflict(outcome.conflict()));
        let warnings = model.warnings().iter().cloned().chain(hint).collect();
        Self { model, problem, outcome, seconds, nearest, conflict, warnings }
    }

    pub(super) fn failure(&self) -> Failure {
        if self.is_infeasible() { Failure::Infeasible } else { Failure::Unknown }
    }

    /// With `is_full`, the tables are not cut short.
    pub(super) fn print_summary(&self, is_full: bool) -> io::Result<()> {
        terminal::print(|out| {
            terminal::labelled(out, &self.headline())?;
            let tables = self.tables(if is_full { usize::MAX } else { SUMMARY_ROWS });
            tables.iter().take(if is_full { 3 } else { 2 }).try_for_each(|table| table.write(out))
        })
    }

    pub(super) fn print_object(&self) -> io::Result<()> {
        let (model, outcome) = (self.model, self.outcome);
        let named = |&(item, copies): &(ItemId, Quantity)| (self.problem.item_name(item), copies);
        json::print(&Unsolved {
            version: json::VERSION,
            status: outcome.verdict().to_string(),
            ending: outcome.status().to_string(),
            value: (),
            bound: model.file_bound(outcome.bound()),
            gap: (),
            seconds: self.seconds,
            ratio: (),
            fractional_value: (),
            model: Shape::of(model),
            stages: outcome.stages().iter().map(|step| Stage::of(model, step)).collect(),
            warnings: &self.warnings,
            selection: (),
            conflict: self.conflict.iter().map(|&j| self.limits(j)).collect(),
            nearest: self.nearest.as_ref().map(|(chosen, violations)| Nearest {
                feasible: false,
                selection: Object(move || chosen.iter().map(named)),
                violations,
            }),
        })
    }

    pub(super) fn write_report(&self, out: &mut dyn Write, source: &Path) -> io::Result<()> {
        report::head(out, source, &self.headline(), self.model)?;
        self.tables(REPORT_ROWS).iter().try_for_each(|table| report::table(out, table))
    }

    fn is_infeasible(&self) -> bool {
        self.outcome.verdict() == Verdict::Infeasible
    }

    fn headline(&self) -> Vec<(&'static str, String)> {
        let mut lines = vec![("model", Shape::of(self.model).to_string())];
        let status = if self.is_infeasible() {
            "infeasible, proven".into()
        } else {
            lines.push(("bound", rounded(self.outcome.bound(), 15)));
            format!("unknown: {}", crate::progress::ending(self.outcome.status()))
        };
        lines.push(("status", format!("{status}, after {:.2} s", self.seconds)));
        lines
    }

    fn limits(&self, constraint: ConstraintId) -> Limits<'a> {
        let (floor, capacity) = self.model.file_limits(constraint);
        Limits { name: self.problem.constraint_name(constraint), floor, capacity }
    }

    /// The conflict, what the nearest selection lacks, and its items.
    fn tables(&self, most: usize) -> [Table; 3] {
        let conflict = &self.conflict;
        let (chosen, faults) =
            self.nearest.as_ref().map_or((&[][..], &[][..]), |it| (&it.0, &it.1));
        let limits = |&constraint: &ConstraintId| {
            let Limits { name, floor, capacity } = self.limits(constraint);
            let [floor, capacity] = [floor, capacity].map(|it| it.map(number).unwrap_or_default());
            vec![terminal::name(&name), floor, capacity]
        };
        let item = |&(item, copies): &(ItemId, Quantity)| {
            vec![terminal::name(&self.problem.item_name(item)), terminal::in_full(copies)]
        };
        [
            Table {
                title: match conflict.len() {
                    1 => "This constraint cannot hold".into(),
                    many => format!("These {} cannot hold together", count(many, "constraint")),
                },
                header: &["constraint", "floor", "capacity"],
                rows: conflict.iter().take(most).map(limits).collect(),
                total: conflict.len(),
            },
            Table {
                title: format!(
                    "The nearest selection found is NOT feasible: {}",
                    count(faults.len(), "fault")
                ),
                header: &["fault"],
                rows: faults.iter().take(most).map(|fault| vec![fault.to_string()]).collect(),
                total: faults.len(),
            },
            Table {
                title: format!("In that selection: {}", count(chosen.len(), "item")),
                header: &["item", "copies"],
                rows: chosen.iter().take(most).map(item).collect(),
                total: chosen.len(),
            },
        ]
    }
}
