//! Judging each row by its interval and its signs, once lower bounds are shifted to zero.

use std::collections::BTreeMap;

use kcs_core::{ConstraintId, Names, Total};

use super::{Interval, Program};
use crate::Quantity;
use crate::error::{Error, Result, fault, quote};
use crate::exact::Sum;
use crate::sparse::Sparse;

/// A row as a constraint on what the variables have over their lower bounds:
/// `floor ≤ ±row ≤ capacity`. The floats are rounded inward, which keeps their signs true.
pub(super) struct Constraint {
    pub(super) is_negated: bool,
    floor: f64,
    /// It is negative if the row can never hold.
    capacity: f64,
    /// Absent if the floats are the file's own numbers.
    exact: Option<Box<Exact>>,
}

struct Exact {
    floor: Sum,
    capacity: Sum,
    /// What the lower bounds take up.
    reserved: Sum,
}

/// The rows that are constraints.
pub(super) struct Kept {
    pub(super) names: Names,
    pub(super) floors: Vec<f64>,
    pub(super) capacities: Vec<f64>,
    /// The limits that no float holds.
    pub(super) long_floors: Vec<(ConstraintId, Total)>,
    pub(super) long_capacities: Vec<(ConstraintId, Total)>,
    pub(super) reserved: Vec<Sum>,
}

/// What becomes of a row that choosing nothing does not satisfy.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Demands {
    Refuse,
    Keep,
}

/// The sign that each row gives to the variables that are not fixed, or 0 if it has none of them.
pub(super) fn signs(program: &Program) -> Result<Vec<f64>> {
    const POSITIVE: u8 = 1;
    const NEGATIVE: u8 = 2;
    let is_plain = |row: &Interval| row.lower == f64::NEG_INFINITY && row.upper >= 0.0;
    // For such rows 1 serves as well as 0, and spares a large program a pass in random order.
    if program.rows.iter().all(is_plain) && program.matrix.sizes.iter().all(|&size| size >= 0.0) {
        return Ok(vec![1.0; program.rows.len()]);
    }
    let mut signs = vec![0; program.rows.len()];
    for (column, _) in program.bounds.iter().enumerate().filter(|(_, b)| !b.is_point()) {
        for (row, size) in program.matrix.column(column) {
            signs[row] |= u8::from(size > 0.0) * POSITIVE + u8::from(size < 0.0) * NEGATIVE;
        }
    }
    let sign = |(row, signs)| match signs {
        POSITIVE => Ok(1.0),
        NEGATIVE => Ok(-1.0),
        _ if signs == 0 || program.rows[row] == Interval::ALL => Ok(0.0),
        _ => Err(mixed_signs(program, row)),
    };
    signs.into_iter().enumerate().map(sign).collect()
}

/// Each row as a constraint on what the variables have over `lower`, or `None` if it always holds.
pub(super) fn judge(
    program: &Program,
    signs: &[f64],
    lower: &[Quantity],
    demands: Demands,
) -> Result<Vec<Option<Constraint>>> {
    // The load of the lower bounds, in the rows that have any.
    let mut loads = BTreeMap::<usize, Sum>::new();
    for (column, &lower) in lower.iter().enumerate().filter(|(_, l)| **l != Quantity::ZERO) {
        for (row, size) in program.matrix.column(column) {
            let sum = loads.entry(row).or_default();
            *sum = std::mem::take(sum).plus(size, lower);
        }
    }
    let judged = program.rows.iter().zip(signs).enumerate().map(|(row, (&interval, &sign))| {
        let constraint = judge_row(program, row, sign < 0.0, loads.remove(&row));
        // A conflict may have to name a row that has become a bound.
        let is_named = demands == Demands::Keep && program.record.bounding.contains(&row);
        let binds = constraint.capacity < f64::INFINITY || constraint.floor > 0.0;
        let verdict = (binds || is_named || program.keeps_rows).then_some(constraint);
        let cause = match verdict.as_ref().filter(|_| demands == Demands::Refuse) {
            Some(&Constraint { floor, .. }) if floor > 0.0 && sign != 0.0 => {
                "demands a least amount, where packing only sets a most"
            }
            Some(&Constraint { floor, capacity, .. }) if floor > 0.0 || capacity < 0.0 => {
                "is broken with every variable at its lower bound"
            }
            _ if demands == Demands::Keep => return Ok(verdict),
            // An equality or a floor on fixed variables alone has done its work.
            _ => return Ok(verdict.filter(|_| sign != 0.0 || interval.lower.is_infinite())),
        };
        Err(refusal(program, row, cause))
    });
    judged.collect()
}

/// `load` is what the lower bounds put on the row, if they put anything.
fn judge_row(program: &Program, row: usize, is_negated: bool, load: Option<Sum>) -> Constraint {
    if load.is_none() && !program.long_rows.contains_key(&row) {
        let Interval { lower, upper } = program.rows[row];
        let (floor, capacity) = if is_negated { (-upper, -lower) } else { (lower, upper) };
        let (floor, capacity) = (floor.max(0.0) + 0.0, capacity + 0.0);
        return Constraint { is_negated, floor, capacity, exact: None };
    }
    let (Interval { lower, upper }, load) = (program.limits(row), load.unwrap_or_default());
    let (lower, upper, reserved) =
        if is_negated { (-upper, -lower, -load) } else { (lower, upper, load) };
    let [floor, capacity] = [lower, upper].map(|limit| limit + -reserved.clone());
    Constraint {
        is_negated,
        floor: floor.at_least().max(0.0) + 0.0,
        capacity: capacity.at_most() + 0.0,
        exact: Some(Box::new(Exact { floor, capacity, reserved })),
    }
}

/// The row's name and its interval.
fn describe(program: &Program, row: usize) -> String {
    let name = quote(program.row_names.get(row).unwrap_or_default());
    let Interval { lower, upper } = program.limits(row);
    match (Interval { lower: lower.nearest(), upper: upper.nearest() }) {
        Interval { lower, upper } if lower == upper => format!("row {name} (= {upper})"),
        Interval { lower, upper: f64::INFINITY } => format!("row {name} (>= {lower})"),
        Interval { lower: f64::NEG_INFINITY, upper } => format!("row {name} (<= {upper})"),
        Interval { lower, upper } => format!("row {name} (from {lower} to {upper})"),
    }
}

fn refusal(program: &Program, row: usize, cause: &str) -> Error {
    fault!(NotPacking, "not a packing program: {} {cause}", describe(program, row))
}

fn mixed_signs(program: &Program, row: usize) -> Error {
    let [positive, negative] = [1.0, -1.0].map(|sign: f64| {
        let mut free = (0..program.bounds.len()).filter(|&c| !program.bounds[c].is_point());
        let has = |&c: &usize| program.matrix.column(c).any(|(r, s)| r == row && sign * s > 0.0);
        free.find(has).map(|column| program.column_name(column)).unwrap_or_default()
    });
    let cause =
        format!("mixes signs: {positive} has a positive coefficient and {negative} a negative one");
    refusal(program, row, &cause)
}

/// A warning if some row would need a load below zero.
pub(super) fn warn_of_broken(program: &Program, rows: &[Option<Constraint>]) -> Option<String> {
    let row = rows.iter().position(|row| row.as_ref().is_some_and(|row| row.capacity < 0.0))?;
    Some(format!(
        "{} can never hold, so it stands as a capacity of 0 with a floor above it",
        describe(program, row)
    ))
}

/// Drops the rows that always hold, and negates those that need it.
pub(super) fn keep(
    rows: &[Option<Constraint>],
    mut names: Names,
    matrix: &mut Sparse,
    shifted: bool,
) -> Kept {
    let untouched = rows.iter().all(|row| row.as_ref().is_some_and(|row| !row.is_negated));
    if !untouched || matrix.sizes.iter().any(|&size| size < 0.0) {
        let all = std::mem::take(&mut names);
        let renumber = |(row, name): (&Option<Constraint>, _)| {
            row.as_ref().map(|constraint| {
                (names.insert(name).0, if constraint.is_negated { -1.0 } else { 1.0 })
            })
        };
        let moved: Vec<_> = rows.iter().zip(all.iter()).map(renumber).collect();
        // Only a fixed variable can still have a negative size, and its part is reserved.
        matrix.rewrite(|row, size| {
            moved[row].map(|(row, sign)| (row, sign * size)).filter(|&(_, size)| size > 0.0)
        });
    }
    let kept = || rows.iter().flatten();
    let floor = |row: &Constraint| row.floor.max(-row.capacity) + 0.0;
    let has_floors = kept().any(|row| floor(row) > 0.0);
    let (mut long_floors, mut long_capacities) = (Vec::new(), Vec::new());
    for (j, row) in kept().enumerate().filter(|(_, row)| row.capacity >= 0.0) {
        let Some(exact) = &row.exact else { continue };
        let long = |limit: &Sum, float| {
            (*limit != Sum::of(float)).then(|| (ConstraintId::new(j), limit.total()))
        };
        long_floors.extend((row.floor > 0.0).then(|| long(&exact.floor, row.floor)).flatten());
        long_capacities.extend(long(&exact.capacity, row.capacity));
    }
    let reserved =
        |row: &Constraint| row.exact.as_ref().map(|it| it.reserved.clone()).unwrap_or_default();
    Kept {
        names,
        long_floors,
        long_capacities,
        floors: if has_floors { kept().map(floor).collect() } else { Vec::new() },
        capacities: kept().map(|row| row.capacity.max(0.0)).collect(),
        reserved: if shifted { kept().map(reserved).collect() } else { Vec::new() },
    }
}
