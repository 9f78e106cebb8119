//! The ROWS section.

use kcs_core::Names;

use super::line::{Line, is_same};
use super::sides::Sides;
use crate::error::{Result, bail, fault, quote};
use crate::limits;
use crate::program::{End, Interval, Program};

/// What a row's name stands for.
#[derive(Clone, Copy)]
pub(super) enum Row {
    Objective,
    /// An N row that is not the objective.
    Skipped,
    Constraint(usize),
}

#[derive(Clone, Copy)]
enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

/// The declared rows.
#[derive(Default)]
pub(super) struct Rows {
    /// The N row that OBJNAME asks for, or else the first.
    pub(super) objective: Option<String>,
    free: Names,
    names: Names,
    relations: Vec<Relation>,
}

impl Rows {
    pub(super) fn declare(&mut self, line: &Line<'_>) -> Result<()> {
        let (kind, name) = line.parse(|fields| match *fields {
            [kind, name] => Ok((kind, name)),
            ["N", _, _, _, _, _] => {
                bail!(NotPacking, "not a packing program: it has several objectives")
            }
            _ => bail!(Invalid, "expected a row's type and name, found {}", quote(line.text())),
        })?;
        let relation = match kind {
            "L" | "l" => Some(Relation::AtMost),
            "G" | "g" => Some(Relation::AtLeast),
            "E" | "e" => Some(Relation::Equal),
            "N" | "n" => None,
            _ => bail!(Invalid, "the row type {} is none of N, L, G and E", quote(kind)),
        };
        let (own, other) = match relation {
            Some(_) => (&mut self.names, &self.free),
            None => (&mut self.free, &self.names),
        };
        if other.position(name).is_some() || !own.insert(name).1 {
            bail!(
                Invalid,
                "two rows are named {}, so the columns cannot tell them apart",
                quote(name)
            );
        }
        if let Some(relation) = relation {
            self.relations.push(relation);
        } else {
            self.objective.get_or_insert_with(|| name.into());
        }
        limits::check(self.names.len() + self.free.len(), limits::ITEMS + 1, "rows")
    }

    #[inline]
    pub(super) fn find(&self, name: &str) -> Result<Row> {
        if self.objective.as_ref().is_some_and(|own| is_same(own.as_bytes(), name.as_bytes())) {
            return Ok(Row::Objective);
        }
        let constraint = self.names.position(name).map(Row::Constraint);
        let row = constraint.or_else(|| self.free.position(name).map(|_| Row::Skipped));
        row.ok_or_else(|| fault!(Invalid, "row {} is not declared under ROWS", quote(name)))
    }

    /// The count of constraints.
    pub(super) fn len(&self) -> usize {
        self.relations.len()
    }

    pub(super) fn name(&self, row: Row) -> &str {
        match row {
            Row::Constraint(row) => self.names.get(row),
            _ => self.objective.as_deref(),
        }
        .unwrap_or_default()
    }

    /// Gives the program its rows' names and ends.
    pub(super) fn finish(self, rhs: &Sides, ranges: &Sides, program: &mut Program) -> Result<()> {
        if let Some(name) = self.objective.filter(|name| self.free.position(name).is_none()) {
            bail!(Invalid, "OBJNAME names {}, which is not an N row", quote(&name));
        }
        program.rows.reserve_exact(self.relations.len());
        for (row, &relation) in self.relations.iter().enumerate() {
            program.push_row(interval(relation, rhs.get(row).unwrap_or(0.0), ranges.get(row)));
        }
        program.row_names = self.names;
        Ok(())
    }
}

fn interval(relation: Relation, rhs: f64, range: Option<f64>) -> Interval<End> {
    let reach = match relation {
        Relation::AtMost => -range.map_or(f64::INFINITY, f64::abs),
        Relation::AtLeast => range.map_or(f64::INFINITY, f64::abs),
        Relation::Equal => range.unwrap_or(0.0),
    };
    let end = if reach.is_infinite() { reach.into() } else { End::from(rhs).plus([reach]) };
    let (lower, upper) = if reach < 0.0 { (end, rhs.into()) } else { (rhs.into(), end) };
    Interval { lower, upper }
}
