//! A general integer program, as SciPy, PuLP and Pyomo state one.

use kcs::io::{IntegerProgram, Reduction};
use pyo3::prelude::*;

use crate::arrays::{Matrix, Numbers};
use crate::error::{of_file, unsupported};
use crate::model::{Model, sense};
use crate::precision::Precision;

/// Where there are no names, rows and variables go by their index.
#[derive(FromPyObject)]
pub(crate) struct Program<'py> {
    costs: Numbers<'py>,
    matrix: Matrix<'py>,
    row_lower: Numbers<'py>,
    row_upper: Numbers<'py>,
    lower: Numbers<'py>,
    upper: Numbers<'py>,
    integer: Numbers<'py>,
    minimize: bool,
    constant: f64,
    variable_names: Vec<String>,
    row_names: Vec<String>,
    /// What each row has beside its variables. It may be empty.
    row_constants: Numbers<'py>,
    precision: Precision,
}

/// The model, unless some bounds leave no value, and whether it is unbounded if it is feasible.
#[pyfunction]
pub(crate) fn reduce(py: Python<'_>, given: Program<'_>) -> PyResult<(Option<Model>, bool)> {
    let mut program = IntegerProgram::new(sense(given.minimize), given.constant);
    let precision = given.precision;
    let rounded = |numbers: &Numbers<'_>| numbers.floats().map(|it| precision.rounded(it));
    program.set_tolerance(precision.tolerance());
    let mut names = given.row_names.into_iter();
    let rows = rounded(&given.row_lower)?.into_iter().zip(rounded(&given.row_upper)?);
    let mut constants = rounded(&given.row_constants)?.into_iter();
    for (row, (lower, upper)) in rows.enumerate() {
        let name = names.next().unwrap_or_else(|| row.to_string());
        program.row_with_constant(&name, lower, upper, constants.next().unwrap_or(0.0));
    }
    let (matrix, mut names) = (given.matrix.compress()?, given.variable_names.into_iter());
    let bounds = given.lower.floats()?.into_iter().zip(given.upper.floats()?);
    let variables = rounded(&given.costs)?.into_iter().zip(bounds).zip(given.integer.floats()?);
    for (column, ((cost, bounds), integer)) in (0..matrix.width()).zip(variables) {
        let name = names.next().unwrap_or_else(|| format!("x[{column}]"));
        let entries = matrix.column(column).map(|(row, size)| (row, precision.round(size)));
        program.variable(&name, cost, bounds, integer != 0.0, entries).map_err(of_file)?;
    }
    match py.detach(|| program.reduce()).map_err(of_file)? {
        Reduction::Model(model) => Ok((Some(Model(model)), false)),
        Reduction::Unbounded(model) => Ok((Some(Model(model)), true)),
        Reduction::Infeasible => Ok((None, false)),
        _ => Err(unsupported("the program is of a kind that cannot be solved")),
    }
}
