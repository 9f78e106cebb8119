//! The program that an LP file builds up, row by row.

use std::collections::BTreeMap;

use kcs_core::Names;

use super::section::Section;
use super::token::Relation;
use crate::error::{Result, bail, quote};
use crate::exact::Sum;
use crate::program::{Bounds, End, Interval, Program};
use crate::sparse::Triplets;
use crate::spelling::is_constant_variable;
use crate::{Quantity, limits, names};

#[derive(Default)]
pub(super) struct Draft {
    pub(super) program: Program,
    entries: Triplets,
    /// The costs that have several terms.
    summed_costs: BTreeMap<usize, Sum>,
    labels: Names,
    /// The rows that have no label, and those that repeat the label at some position.
    unnamed: Vec<(usize, Option<usize>)>,
    binaries: Vec<usize>,
    /// The variables listed under `Integers`, and whether each variable was given an upper bound.
    integers: Vec<usize>,
    has_upper: Vec<bool>,
}

impl Draft {
    /// The variable of this name. A new one is continuous, from 0 up.
    pub(super) fn variable(&mut self, name: &str) -> Result<usize> {
        let program = &mut self.program;
        let variable = names::intern(&mut program.column_names, name)?;
        if variable == program.costs.len() {
            program.costs.push(0.0);
            program.bounds.push(Bounds::POSITIVE);
            self.has_upper.push(false);
            program.integer.push(false);
        }
        Ok(variable)
    }

    pub(super) fn add_cost(&mut self, variable: usize, cost: f64) -> Result<()> {
        let first = &mut self.program.costs[variable];
        if *first == 0.0 {
            *first += cost;
        } else {
            let sum = self.summed_costs.entry(variable).or_insert_with(|| Sum::of(*first));
            *sum = std::mem::take(sum) + Sum::of(cost);
        }
        Ok(())
    }

    /// Adds a term to the row that the next [`close_row`](Self::close_row) ends.
    pub(super) fn add_term(&mut self, variable: usize, size: f64) -> Result<()> {
        self.entries.push(variable, self.program.rows.len(), size)
    }

    pub(super) fn close_row(
        &mut self,
        label: Option<&str>,
        interval: Interval<End>,
        may_repeat: bool,
    ) -> Result<()> {
        let row = self.program.rows.len();
        match label.map(|label| (label, self.labels.insert(label))) {
            None => self.unnamed.push((row, None)),
            Some((_, (_, true))) => {}
            Some((_, (position, _))) if may_repeat => self.unnamed.push((row, Some(position))),
            Some((label, _)) => bail!(Invalid, "two constraints are named {}", quote(label)),
        }
        self.program.push_row(interval);
        if self.program.rows[row].lower.is_nan() || self.program.rows[row].upper.is_nan() {
            bail!(Invalid, "infinities of both signs are added");
        }
        limits::check(row + 1, limits::ITEMS, "constraints")
    }

    /// Applies `variable RELATION number`.
    pub(super) fn bound(&mut self, variable: usize, relation: Relation, number: Quantity) {
        relation.apply(&mut self.program.bounds[variable], number);
        self.has_upper[variable] |= relation != Relation::AtLeast;
    }

    /// Adds a variable to one of the lists of binaries and integers.
    pub(super) fn list(&mut self, name: &str, list: Section) -> Result<()> {
        let variable = self.variable(name)?;
        self.program.integer[variable] = true;
        self.binaries.extend((list == Section::Binaries).then_some(variable));
        self.integers.extend((list == Section::Integers).then_some(variable));
        Ok(())
    }

    /// `digits` are those that the input is rounded to, if it is.
    pub(super) fn finish(self, digits: Option<u32>) -> Result<Program> {
        let Self {
            mut program,
            entries,
            labels,
            unnamed,
            binaries,
            integers,
            mut has_upper,
            summed_costs,
        } = self;
        for variable in binaries {
            program.bounds[variable] = program.bounds[variable].within(Bounds::BINARY);
            has_upper[variable] = true;
        }
        if let Some(&variable) = integers.iter().find(|&&variable| !has_upper[variable]) {
            program.warnings.push(format!(
                "variables under Integers that have no upper bound, such as {}, were read as \
                 unlimited; some solvers give them the bound 1",
                quote(program.column_names.get(variable).unwrap_or_default())
            ));
        }
        if let Some(label) = unnamed.iter().find_map(|&(_, label)| labels.get(label?)) {
            program.warnings.push(format!(
                "rows that repeat a name, such as {}, have ~ and their number put after it",
                quote(label)
            ));
        }
        program.matrix = entries.into_sparse(program.costs.len());
        program.row_names = name_rows(labels, &unnamed);
        program.sum_repeats(digits)?;
        program.set_costs(&summed_costs, digits)?;
        fold_constant(&mut program);
        Ok(program)
    }
}

/// Turns the variable that we write for the objective's constant back into that constant. An item
/// of the same name is told apart by being an integer.
fn fold_constant(program: &mut Program) {
    let is_constant = |&(column, name): &(usize, &str)| {
        !program.integer[column]
            && is_constant_variable(name)
            && program.bounds[column] == Bounds { lower: Quantity::ONE, upper: Quantity::ONE }
            && program.matrix.column(column).len() == 0
    };
    let Some((column, name)) = program.column_names.iter().enumerate().find(is_constant) else {
        return;
    };
    let mut gone = Names::new();
    gone.insert(name);
    program.constant = std::mem::take(&mut program.constant) + Sum::of(program.costs[column]);
    program.remove_columns(&gone);
}

/// Names the other rows by their number, from 1, after `c` or after the label that they repeat.
fn name_rows(labels: Names, unnamed: &[(usize, Option<usize>)]) -> Names {
    if unnamed.is_empty() {
        return labels;
    }
    let (mut all, mut given) = (Names::new(), labels.iter());
    for &(row, repeated) in unnamed {
        for label in given.by_ref().take(row - all.len()) {
            all.insert(label);
        }
        let stem = repeated.and_then(|at| labels.get(at)).map_or("c".into(), |l| format!("{l}~"));
        let name = format!("{stem}{}", row + 1);
        all.insert(&names::unused(name, |name| labels.position(name).is_some()));
    }
    for label in given {
        all.insert(label);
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
    pub(super) fn apply<T: Clone>(self, interval: &mut Interval<T>, number: T) {
        if self != Self::AtLeast {
            interval.upper = number.clone();
        }
        if self != Self::AtMost {
            interval.lower = number;
        }
    }
}
