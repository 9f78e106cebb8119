//! The program that an LP file builds up, row by row.

use kcs_core::Names;

use super::lexer::Relation;
use crate::error::Result;
use crate::program::{Interval, Program, widen};
use crate::sparse::Triplets;
use crate::{exact, limits, names};

#[derive(Default)]
pub(super) struct Draft {
    pub(super) program: Program,
    entries: Triplets,
    labels: Names,
    /// Whether each row has one of the labels.
    labelled: Vec<bool>,
    binaries: Vec<usize>,
}

impl Draft {
    /// The variable of this name. A new one is continuous, from 0 up.
    pub(super) fn variable(&mut self, name: &str) -> Result<usize> {
        let program = &mut self.program;
        let variable = names::intern(&mut program.column_names, name)?;
        if variable == program.costs.len() {
            program.costs.push(0.0);
            program.bounds.push(Interval { lower: 0.0, ..Interval::ALL });
            program.integer.push(false);
        }
        Ok(variable)
    }

    pub(super) fn add_cost(&mut self, variable: usize, cost: f64) -> Result<()> {
        self.program.costs[variable] = exact::add(self.program.costs[variable], cost);
        Ok(())
    }

    /// Adds a term to the row that the next [`close_row`](Self::close_row) ends.
    pub(super) fn add_term(&mut self, variable: usize, size: f64) -> Result<()> {
        self.entries.push(variable, self.labelled.len(), size)
    }

    pub(super) fn close_row(&mut self, label: Option<&str>, interval: Interval) -> Result<()> {
        if let Some(label) = label {
            names::declare(&mut self.labels, label, "constraint")?;
        }
        self.labelled.push(label.is_some());
        self.program.rows.push(interval);
        limits::check(self.labelled.len(), limits::ITEMS, "constraints")
    }

    pub(super) fn make_integer(&mut self, name: &str, binary: bool) -> Result<()> {
        let variable = self.variable(name)?;
        self.program.integer[variable] = true;
        self.binaries.extend(binary.then_some(variable));
        Ok(())
    }

    pub(super) fn finish(self) -> Program {
        let Self { mut program, entries, labels, labelled, binaries } = self;
        for variable in binaries {
            let bounds = &mut program.bounds[variable];
            *bounds = Interval { lower: bounds.lower.max(0.0), upper: bounds.upper.min(1.0) };
        }
        program.matrix = entries.into_sparse(program.costs.len());
        program.matrix.sum_repeats();
        program.row_names = name_rows(labels, &labelled);
        program
    }
}

/// Names the rows without a label `c` and their number, from 1.
fn name_rows(labels: Names, labelled: &[bool]) -> Names {
    if labels.len() == labelled.len() {
        return labels;
    }
    let (mut all, mut given) = (Names::new(), labels.iter());
    for (row, &has_label) in labelled.iter().enumerate() {
        let made_up = || names::unused(format!("c{}", row + 1), |n| labels.position(n).is_some());
        let label = if has_label { given.next() } else { None };
        all.insert(&label.map_or_else(made_up, String::from));
    }
    all
}

impl Relation {
    /// The relation with its sides swapped.
    pub(super) fn reversed(self) -> Self {
        match self {
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Equal => Self::Equal,
        }
    }

    /// Sets the ends of an interval that `x RELATION number` speaks of.
    pub(super) fn apply(self, interval: &mut Interval, number: f64) {
        if self != Self::AtLeast {
            interval.upper = widen(number);
        }
        if self != Self::AtMost {
            interval.lower = widen(number);
        }
    }
}
