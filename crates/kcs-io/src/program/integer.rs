//! A general integer program that is handed over in memory, as a modelling library holds it.

use kcs_core::{ConstraintId, Names, Sense};

use super::{Bounds, End, Interval, Program};
use crate::error::{Result, bail, quote};
use crate::exact::Sum;
use crate::precision::Precision;
use crate::sparse::Sparse;
use crate::{Model, ReadOptions, Tolerance};

/// Optimise a linear objective, with each variable and each row within an interval.
///
/// It becomes a [`Model`] by the rules of an MPS file: rows are turned to have no negative sizes,
/// and fixed variables are folded away. The model's items are the variables, in order. A name that
/// is taken already gets a `'` after it.
///
/// ```
/// use kcs_io::{IntegerProgram, Reduction, Sense};
///
/// let mut program = IntegerProgram::new(Sense::Minimize, 0.0);
/// let stock = program.row("stock", -10.0, f64::INFINITY);
/// program.variable("bolts", -3.0, (0.0, 5.0), true, [(stock, -4.0)])?;
///
/// let Reduction::Model(model) = program.reduce()? else { unreachable!() };
/// assert_eq!(model.file_value(model.instance().trivial_bound()), -6.0);
/// # Ok::<(), kcs_io::Error>(())
/// ```
#[derive(Debug)]
pub struct IntegerProgram(Program, Tolerance);

/// What an [`IntegerProgram`] comes to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Reduction {
    /// A packing program, or one with floors.
    Model(Model),
    /// The bounds of some variable leave it no value.
    Infeasible,
    /// Nothing limits some variable that improves the objective. So the program is unbounded if
    /// this model, which has no objective, is feasible.
    Unbounded(Model),
}

impl IntegerProgram {
    /// A program without rows or variables, whose objective is this constant.
    pub fn new(sense: Sense, constant: f64) -> Self {
        let (sense, constant) = (Some(sense), Sum::of(constant));
        Self(Program { sense, constant, ..Program::default() }, Tolerance::default())
    }

    /// Sets what the rows are forgiven. By default they are taken exactly.
    pub fn set_tolerance(&mut self, tolerance: Tolerance) {
        self.1 = tolerance;
    }

    /// Adds a row, either end of which may be infinite, and returns its index.
    pub fn row(&mut self, name: &str, lower: f64, upper: f64) -> usize {
        self.row_with_constant(name, lower, upper, 0.0)
    }

    /// Adds a row that has a constant beside its variables. Unlike a constant that the caller
    /// takes from the ends, it loses no digits.
    pub fn row_with_constant(
        &mut self,
        name: &str,
        lower: f64,
        upper: f64,
        constant: f64,
    ) -> usize {
        let [lower, upper] = [lower, upper].map(|end| End::from(end).plus([-constant]));
        self.0.push_row(Interval { lower, upper });
        insert(&mut self.0.row_names, name)
    }

    /// Adds a variable, with its coefficient in some rows. Those in one row add up.
    ///
    /// # Errors
    ///
    /// A row that was not added, a bound that is NaN, or a cost or a coefficient that is not finite.
    pub fn variable(
        &mut self,
        name: &str,
        cost: f64,
        (lower, upper): (f64, f64),
        is_integer: bool,
        coefficients: impl IntoIterator<Item = (usize, f64)>,
    ) -> Result<()> {
        let program = &mut self.0;
        let mut entries: Vec<_> = coefficients.into_iter().collect();
        entries.sort_by_key(|&(row, _)| row);
        if !cost.is_finite() || lower.is_nan() || upper.is_nan() {
            let name = quote(name);
            bail!(Invalid, "variable {name} has the cost {cost} and the bounds {lower} to {upper}");
        }
        for &(row, coefficient) in &entries {
            let Some(row) = program.row_names.get(row) else {
                bail!(Invalid, "variable {} is in row {row}, which does not exist", quote(name));
            };
            if !coefficient.is_finite() {
                let (name, row) = (quote(name), quote(row));
                bail!(Invalid, "variable {name} has the coefficient {coefficient} in row {row}");
            }
        }
        let Sparse { rows, sizes, .. } = &mut program.matrix;
        rows.extend(entries.iter().map(|&(row, _)| ConstraintId::new(row)));
        sizes.extend(entries.iter().map(|&(_, coefficient)| coefficient));
        program.matrix.close();
        insert(&mut program.column_names, name);
        program.costs.push(cost);
        program.bounds.push(Bounds { lower: lower.into(), upper: upper.into() });
        program.integer.push(is_integer);
        Ok(())
    }

    /// Reduces the program to a model, which may have floors.
    ///
    /// # Errors
    ///
    /// A continuous or negative variable that is not fixed, a row of mixed signs, or a row with
    /// an end that is NaN. Each is named.
    pub fn reduce(self) -> Result<Reduction> {
        let Self(mut program, tolerance) = self;
        tolerance.check()?;
        if let Some(at) =
            program.rows.iter().position(|row| row.lower.is_nan() || row.upper.is_nan())
        {
            let name = quote(program.row_names.get(at).unwrap_or_default());
            bail!(Invalid, "row {name} has a bound that is NaN");
        }
        let options = ReadOptions::default().floors(true);
        program.sum_repeats(None)?;
        program.snap_bounds(&Precision::default());
        program.widen(tolerance);
        let is_empty =
            |row: &Interval| row.lower == f64::INFINITY || row.upper == f64::NEG_INFINITY;
        if program.rows.iter().any(is_empty) || program.settle_bounds().is_err() {
            return Ok(Reduction::Infeasible);
        }
        program.check_columns()?;
        if (0..program.costs.len()).any(|column| program.is_unbounded(column)) {
            program.costs.fill(0.0);
            return program.reduce(&options).map(Reduction::Unbounded);
        }
        program.reduce(&options).map(Reduction::Model)
    }
}

impl Program {
    fn is_unbounded(&self, column: usize) -> bool {
        let limits = |(row, size): (usize, f64)| {
            let Interval { lower, upper } = self.rows[row];
            if size > 0.0 { upper } else { lower }.is_finite()
        };
        self.sense.unwrap_or_default().apply(self.costs[column]) > 0.0
            && self.bounds[column].upper.to_f64() == f64::INFINITY
            && !self.matrix.column(column).any(limits)
    }
}

fn insert(names: &mut Names, name: &str) -> usize {
    match names.insert(name) {
        (index, true) => index,
        _ => std::iter::successors(Some(format!("{name}'")), |name| Some(format!("{name}'")))
            .find_map(|name| Some(names.insert(&name)).filter(|&(_, is_new)| is_new))
            .map_or(0, |(index, _)| index),
    }
}
