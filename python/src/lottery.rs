//! Drawing feasible selections in which each item has a proven chance.

use kcs::LotteryPoint;
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::arrays::Numbers;
use crate::error::{invalid, of_solve};
use crate::model::{Floats, Model};
use crate::threads::on_own_pool;

/// The scheme's name, the point, the proven chances and the draws.
type Drawn<'py> = (&'static str, Floats<'py>, Floats<'py>, Vec<Bound<'py, PyAny>>);

/// Follows the given point, or else the fair one or the relaxation's.
#[pyfunction]
pub(crate) fn lottery<'py>(
    py: Python<'py>,
    model: &Model,
    given: Option<Numbers<'py>>,
    is_fair: bool,
    count: usize,
    seed: u64,
) -> PyResult<Drawn<'py>> {
    let instance = model.packing()?;
    let given = given.map(|point| model.above_lower(&point)).transpose()?;
    let point = match &given {
        Some(given) => LotteryPoint::Given(given),
        None if is_fair => LotteryPoint::Fair,
        None if model.0.objective().is_none() => LotteryPoint::Relaxation,
        None => {
            let message = "a lottery cannot follow a submodular objective; pass fair= or point=";
            return Err(invalid(message));
        }
    };
    let made = py.detach(|| on_own_pool(|| kcs::lottery(instance, point)))?.map_err(of_solve)?;
    let mut draws = Vec::new();
    for draw in made.draws(seed).take(count) {
        py.check_signals()?;
        draws.push(model.guarded(py, &draw)?);
    }
    let chances = PyArray1::from_slice(py, made.chances());
    Ok((made.scheme_name(), model.with_lower(py, made.point()), chances, draws))
}
