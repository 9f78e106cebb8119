//! A general linear program, as MPS and LP files state one, and its reduction to packing.

mod rows;

use kcs_core::{Names, UNLIMITED};

use crate::error::{Result, bail, quote};
use crate::exact::Sum;
use crate::model::Shift;
use crate::sparse::Sparse;
use crate::{Model, Sense};

/// A bound or a right-hand side of this size stands for infinity.
pub(crate) const INFINITE: f64 = 1e20;

/// Optimise `costs · x + constant`, with each variable and each row within an interval.
#[derive(Debug, Default)]
pub(crate) struct Program {
    /// The sense that the file states, if it states one.
    pub(crate) sense: Option<Sense>,
    pub(crate) constant: f64,
    pub(crate) column_names: Names,
    pub(crate) costs: Vec<f64>,
    pub(crate) bounds: Vec<Interval>,
    pub(crate) integer: Vec<bool>,
    pub(crate) row_names: Names,
    pub(crate) rows: Vec<Interval>,
    pub(crate) matrix: Sparse,
}

/// The numbers from `lower` to `upper`, either of which may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub(crate) lower: f64,
    pub(crate) upper: f64,
}

impl Interval {
    pub(crate) const ALL: Self = Self { lower: f64::NEG_INFINITY, upper: f64::INFINITY };

    fn is_point(self) -> bool {
        self.lower == self.upper
    }
}

/// Turns the large numbers that stand for infinity into it.
pub(crate) fn widen(number: f64) -> f64 {
    if number.abs() >= INFINITE { number * f64::INFINITY } else { number }
}

impl Program {
    /// Reduces the program to packing, or names the first row or column that stands in the way.
    pub(crate) fn into_model(mut self, forced: Option<Sense>) -> Result<Model> {
        let sense = forced.or(self.sense).unwrap_or(Sense::Minimize);
        self.bound_by_lone_rows();
        self.round_bounds()?;
        let rows = rows::judge(&self)?;
        self.check_columns()?;
        let warnings = self.doubt_sense(sense, forced.is_some()).into_iter().collect();

        let (constant, lower) = (self.shifted_constant(), self.lower_bounds());
        let kept = rows::keep(&rows, self.row_names, &mut self.matrix, !lower.is_empty());
        let max = self.bounds.into_iter().map(copies_above_lower).collect();
        let values = self.costs.into_iter().map(|cost| sense.apply(cost)).collect();
        let instance = (self.matrix.into_columns(values, kept.capacities))
            .max(max)
            .item_names(self.column_names)
            .constraint_names(kept.names)
            .build()?;
        let shift = Shift { sense, constant, lower, reserved: kept.reserved };
        Ok(Model { shift, warnings, ..instance.into() })
    }

    fn column_name(&self, column: usize) -> String {
        quote(self.column_names.get(column).unwrap_or_default())
    }

    /// Takes a row such as `x = 1` or `x ≥ 2` as a bound, which is how many models force an item.
    fn bound_by_lone_rows(&mut self) {
        let demands = |row: &Interval| row.lower > 0.0 || row.upper < 0.0 || row.is_point();
        if !self.rows.iter().any(demands) {
            return;
        }
        let mut lengths = vec![0_u8; self.rows.len()];
        for row in &self.matrix.rows {
            lengths[row.index()] = lengths[row.index()].saturating_add(1);
        }
        for (column, bounds) in self.bounds.iter_mut().enumerate() {
            for (row, size) in self.matrix.column(column) {
                if lengths[row] == 1 && size.abs() == 1.0 && demands(&self.rows[row]) {
                    let (a, b) = (size * self.rows[row].lower, size * self.rows[row].upper);
                    bounds.lower = bounds.lower.max(a.min(b));
                    bounds.upper = bounds.upper.min(a.max(b));
                }
            }
        }
    }

    /// Narrows integers' bounds to whole numbers, and refuses bounds that leave no value.
    fn round_bounds(&mut self) -> Result<()> {
        let is_whole = |number: f64| number == f64::from(number as i32);
        for column in 0..self.bounds.len() {
            let Interval { lower, upper } = self.bounds[column];
            let bounds = &mut self.bounds[column];
            if self.integer[column] && !(is_whole(lower) && is_whole(upper)) {
                *bounds = Interval { lower: lower.ceil(), upper: upper.floor() };
            }
            if bounds.lower > bounds.upper || (bounds.is_point() && lower.is_infinite()) {
                let name = self.column_name(column);
                bail!(NotPacking, "variable {name} has no value from {lower} to {upper}");
            }
        }
        Ok(())
    }

    fn check_columns(&self) -> Result<()> {
        for (column, bounds) in self.bounds.iter().enumerate().filter(|(_, b)| !b.is_point()) {
            let cause = if !self.integer[column] {
                "is continuous, but items are chosen in whole copies; declare it binary or integer"
            } else if bounds.lower < 0.0 {
                "may be negative, but copies of an item count from 0"
            } else {
                continue;
            };
            bail!(
                NotPacking,
                "not a packing program: variable {} {cause}",
                self.column_name(column)
            );
        }
        Ok(())
    }

    /// A warning if the sense makes every item worthless, where the other sense would not.
    fn doubt_sense(&self, sense: Sense, forced: bool) -> Option<String> {
        let free = self.costs.iter().zip(&self.bounds).filter(|(_, bounds)| !bounds.is_point());
        let mut values = free.map(|(&cost, _)| sense.apply(cost));
        if values.clone().any(|value| value > 0.0) || values.all(|value| value == 0.0) {
            return None;
        }
        let (does, sign, other) = match sense {
            Sense::Maximize => ("maximises", "positive", "--minimize"),
            Sense::Minimize => ("minimises", "negative", "--maximize"),
        };
        let unstated = self.sense.is_none() && !forced;
        let why = if unstated { "states no sense, so it " } else { "" };
        Some(format!(
            "CHOOSING NOTHING IS BEST: the model {why}{does}, and no coefficient of its objective \
             is {sign}; if the other sense was meant, pass {other}"
        ))
    }

    /// The objective with every variable at its lower bound.
    fn shifted_constant(&self) -> f64 {
        let shifted = self.costs.iter().zip(&self.bounds).filter(|(_, b)| b.lower != 0.0);
        shifted.fold(Sum::of(self.constant), |sum, (&cost, b)| sum.plus(cost, b.lower)).nearest()
    }

    /// Each variable's lower bound, or nothing if all are zero.
    fn lower_bounds(&self) -> Vec<f64> {
        let lower = self.bounds.iter().map(|bounds| bounds.lower);
        if lower.clone().all(|lower| lower == 0.0) { Vec::new() } else { lower.collect() }
    }
}

fn copies_above_lower(bounds: Interval) -> u64 {
    if bounds.upper.is_finite() { (bounds.upper - bounds.lower) as u64 } else { UNLIMITED }
}
