//! Judging each row by its interval and its signs, once lower bounds are shifted to zero.

use std::collections::BTreeMap;

use kcs_core::Names;

use super::{Interval, Program};
use crate::error::{Error, Result, fault, quote};
use crate::exact::Sum;
use crate::sparse::Sparse;

/// A row as a constraint: `sign × row ≤ capacity`, after `reserved` went to lower bounds.
#[derive(Clone, Copy)]
pub(super) struct Constraint {
    sign: f64,
    capacity: f64,
    reserved: f64,
}

/// The rows that are constraints.
pub(super) struct Kept {
    pub(super) names: Names,
    pub(super) capacities: Vec<f64>,
    pub(super) reserved: Vec<f64>,
}

/// The signs that a row gives to the variables that are not fixed.
const POSITIVE: u8 = 1;
const NEGATIVE: u8 = 2;

/// Why a row is no packing constraint.
enum Offence {
    MixedSigns,
    Demands,
    Infeasible,
}

/// Each row as a constraint, or `None` if it always holds.
pub(super) fn judge(program: &Program) -> Result<Vec<Option<Constraint>>> {
    let mut signs = vec![0; program.rows.len()];
    // The negated load of the lower bounds, in the rows that have any.
    let mut relief = BTreeMap::new();
    for (column, bounds) in program.bounds.iter().enumerate() {
        let shifted = bounds.lower != 0.0 && bounds.lower.is_finite();
        for (row, size) in program.matrix.column(column) {
            if !bounds.is_point() {
                signs[row] |= u8::from(size > 0.0) * POSITIVE + u8::from(size < 0.0) * NEGATIVE;
            }
            if shifted {
                let sum = relief.entry(row).or_insert(Sum::of(0.0));
                *sum = sum.plus(-size, bounds.lower);
            }
        }
    }
    let judged = program.rows.iter().enumerate().map(|(row, &interval)| {
        let verdict = judge_row(interval, signs[row], relief.get(&row));
        verdict.map_err(|offence| refusal(program, row, offence))
    });
    judged.collect()
}

fn judge_row(
    given: Interval,
    signs: u8,
    relief: Option<&Sum>,
) -> std::result::Result<Option<Constraint>, Offence> {
    // How far the row may rise, and how far it may fall, from where the lower bounds put it.
    let (rise, fall) = match relief {
        Some(&sum) => {
            (sum.plus(given.upper, 1.0).at_most(), (-sum).plus(given.lower, -1.0).at_most())
        }
        None => (given.upper, -given.lower),
    };
    let (sign, capacity, behind) = match signs {
        _ if given == Interval::ALL => return Ok(None),
        0 if rise < 0.0 || fall < 0.0 => return Err(Offence::Infeasible),
        0 if fall.is_finite() => return Ok(None),
        0 | POSITIVE => (1.0, rise, fall),
        NEGATIVE => (-1.0, fall, rise),
        _ => return Err(Offence::MixedSigns),
    };
    if behind < 0.0 {
        return Err(Offence::Demands);
    } else if capacity < 0.0 {
        return Err(Offence::Infeasible);
    }
    let reserved = relief.map_or(0.0, |sum| 0.0 - sign * sum.nearest());
    Ok(capacity.is_finite().then_some(Constraint { sign, capacity: capacity + 0.0, reserved }))
}

fn refusal(program: &Program, row: usize, offence: Offence) -> Error {
    let name = quote(program.row_names.get(row).unwrap_or_default());
    let interval = match program.rows[row] {
        Interval { lower, upper } if lower == upper => format!("= {upper}"),
        Interval { lower, upper: f64::INFINITY } => format!(">= {lower}"),
        Interval { lower: f64::NEG_INFINITY, upper } => format!("<= {upper}"),
        Interval { lower, upper } => format!("from {lower} to {upper}"),
    };
    let first_with = |sign: f64| {
        let mut free = (0..program.bounds.len()).filter(|&c| !program.bounds[c].is_point());
        let has = |&c: &usize| program.matrix.column(c).any(|(r, s)| r == row && sign * s > 0.0);
        free.find(has).map(|column| program.column_name(column)).unwrap_or_default()
    };
    let cause = match offence {
        Offence::MixedSigns => format!(
            "mixes signs: {} has a positive coefficient and {} a negative one",
            first_with(1.0),
            first_with(-1.0)
        ),
        Offence::Demands => "demands a least amount, where packing only sets a most".into(),
        Offence::Infeasible => "is broken with every variable at its lower bound".into(),
    };
    fault!(NotPacking, "not a packing program: row {name} ({interval}) {cause}")
}

/// Drops the rows that always hold, and negates those that need it.
pub(super) fn keep(
    rows: &[Option<Constraint>],
    mut names: Names,
    matrix: &mut Sparse,
    shifted: bool,
) -> Kept {
    let untouched = rows.iter().all(|row| row.is_some_and(|row| row.sign > 0.0));
    if !untouched || matrix.sizes.iter().any(|&size| size < 0.0) {
        let all = std::mem::take(&mut names);
        let renumber = |(row, name): (&Option<Constraint>, _)| {
            row.map(|constraint| (names.insert(name).0, constraint.sign))
        };
        let moved: Vec<_> = rows.iter().zip(all.iter()).map(renumber).collect();
        // Only a fixed variable can still have a negative size, and its part is reserved.
        matrix.rewrite(|row, size| {
            moved[row].map(|(row, sign)| (row, sign * size)).filter(|&(_, size)| size > 0.0)
        });
    }
    let kept = || rows.iter().flatten();
    let reserved = if shifted { kept().map(|row| row.reserved).collect() } else { Vec::new() };
    Kept { names, capacities: kept().map(|row| row.capacity).collect(), reserved }
}
