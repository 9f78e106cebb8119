//! The ROWS, RHS and RANGES sections.

use kcs_core::Names;

use super::line::Line;
use crate::error::{Result, bail, fault, quote};
use crate::program::{Interval, widen};
use crate::{exact, limits, number};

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

/// A row's name, the row, and a number for it.
type Pair<'a> = (&'a str, Row, f64);

/// The declared rows, and their right-hand sides so far.
#[derive(Default)]
pub(super) struct Rows {
    /// The N row that OBJNAME asks for, or else the first.
    pub(super) objective: Option<String>,
    objective_rhs: Option<f64>,
    free: Names,
    names: Names,
    relations: Vec<Relation>,
    rhs: Vec<Option<f64>>,
    /// Empty until the first range.
    ranges: Vec<Option<f64>>,
}

impl Rows {
    pub(super) fn declare(&mut self, line: &Line<'_>) -> Result<()> {
        let (kind, name) = line.parse(|fields| match *fields {
            [kind, name] => Ok((kind, name)),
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
            bail!(Invalid, "two rows are named {}", quote(name));
        }
        if let Some(relation) = relation {
            self.relations.push(relation);
            self.rhs.push(None);
        } else {
            self.objective.get_or_insert_with(|| name.into());
        }
        limits::check(self.names.len() + self.free.len(), limits::ITEMS + 1, "rows")
    }

    #[inline]
    pub(super) fn find(&self, name: &str) -> Result<Row> {
        if self.objective.as_deref() == Some(name) {
            return Ok(Row::Objective);
        }
        let constraint = self.names.position(name).map(Row::Constraint);
        let row = constraint.or_else(|| self.free.position(name).map(|_| Row::Skipped));
        row.ok_or_else(|| fault!(Invalid, "row {} is not declared under ROWS", quote(name)))
    }

    pub(super) fn set_rhs(&mut self, line: &Line<'_>) -> Result<()> {
        for (name, row, number) in self.pairs(line)?.into_iter().flatten() {
            match row {
                Row::Objective => set(&mut self.objective_rhs, number, name, "right-hand sides")?,
                Row::Constraint(row) => set(&mut self.rhs[row], number, name, "right-hand sides")?,
                Row::Skipped => {}
            }
        }
        Ok(())
    }

    pub(super) fn set_ranges(&mut self, line: &Line<'_>) -> Result<()> {
        self.ranges.resize(self.rhs.len(), None);
        for (name, row, number) in self.pairs(line)?.into_iter().flatten() {
            if let Row::Constraint(row) = row {
                set(&mut self.ranges[row], number, name, "ranges")?;
            }
        }
        Ok(())
    }

    /// One or two rows with a number each, after a set name that may be missing.
    fn pairs<'a>(&self, line: &Line<'a>) -> Result<[Option<Pair<'a>>; 2]> {
        let pair = |name, word| Ok(Some((name, self.find(name)?, number::any(word)?))) as Result<_>;
        line.parse(|fields| match *fields {
            [a, x] | [_, a, x] => Ok([pair(a, x)?, None]),
            [a, x, b, y] | [_, a, x, b, y] => Ok([pair(a, x)?, pair(b, y)?]),
            _ => bail!(Invalid, "expected rows with a number each, found {}", quote(line.text())),
        })
    }

    /// The constraints' names and intervals, and the objective's constant.
    pub(super) fn finish(self) -> Result<(Names, Vec<Interval>, f64)> {
        if let Some(name) = self.objective.filter(|name| self.free.position(name).is_none()) {
            bail!(Invalid, "OBJNAME names {}, which is not an N row", quote(&name));
        }
        let intervals = self.relations.iter().enumerate().map(|(row, &relation)| {
            let range = self.ranges.get(row).copied().flatten();
            interval(relation, widen(self.rhs[row].unwrap_or(0.0)), range.map(widen))
        });
        Ok((self.names, intervals.collect(), 0.0 - self.objective_rhs.unwrap_or(0.0)))
    }
}

/// Solvers differ on which of two numbers counts, so two that differ are refused.
fn set(slot: &mut Option<f64>, number: f64, row: &str, what: &str) -> Result<()> {
    match slot.replace(number) {
        Some(first) if first != number => {
            bail!(Invalid, "row {} has two {what}, {first} and {number}", quote(row))
        }
        _ => Ok(()),
    }
}

fn interval(relation: Relation, rhs: f64, range: Option<f64>) -> Interval {
    let reach = match relation {
        Relation::AtMost => -range.map_or(f64::INFINITY, f64::abs),
        Relation::AtLeast => range.map_or(f64::INFINITY, f64::abs),
        Relation::Equal => range.unwrap_or(0.0),
    };
    let end = if reach.is_infinite() { reach } else { exact::add(rhs, reach) };
    Interval { lower: rhs.min(end), upper: rhs.max(end) }
}
