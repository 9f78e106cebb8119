//! Submodular objectives: the built-in ones, and Python's functions.

use kcs::ItemId;
use kcs::submod::{self, Curve, Oracle};
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::arrays::{Compressed, Matrix, Numbers};
use crate::error::invalid;
use crate::model::{Floats, Indices};
use crate::watch::Stop;

/// A call into Python is taken to last about 60 µs.
const CALL_WORK: u64 = 20_000;

#[pyclass(frozen, module = "kcs._native")]
pub(crate) struct Objective {
    pub(crate) function: submod::Objective,
    /// The values and the amounts that it was made of, for pickling. A sum or a multiple has none.
    arrays: Option<(Vec<f64>, Compressed)>,
}

impl From<submod::Objective> for Objective {
    fn from(function: submod::Objective) -> Self {
        Self { function, arrays: None }
    }
}

#[pymethods]
impl Objective {
    /// `amounts` is elements by items, and `values` are the elements'.
    #[new]
    fn new(
        py: Python<'_>,
        kind: &str,
        values: Numbers<'_>,
        amounts: Matrix<'_>,
        cap: f64,
    ) -> PyResult<Self> {
        let (values, amounts) = (values.floats()?, amounts.compress()?);
        let kept = values.clone();
        let covers = (0..amounts.width()).map(|item| amounts.column(item));
        let made = py.detach(|| match kind {
            "linear" => submod::Objective::linear(values),
            "probabilistic" => submod::Objective::probabilistic_coverage(values, covers),
            "facility-location" => submod::Objective::facility_location(values, covers),
            "sqrt" => submod::Objective::concave(Curve::Sqrt, values, covers),
            "log" => submod::Objective::concave(Curve::Log, values, covers),
            "cap" => submod::Objective::concave(Curve::Cap(cap), values, covers),
            _ => {
                let covered = |(element, amount)| (amount != 0.0).then_some(element);
                submod::Objective::coverage(values, covers.map(|cover| cover.filter_map(covered)))
            }
        });
        Ok(Self { function: made.map_err(invalid)?, arrays: Some((kept, amounts)) })
    }

    /// The values, and the amounts as compressed columns: indices, starts and data.
    fn arrays<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Floats<'py>, Indices<'py>, Indices<'py>, Floats<'py>)> {
        let (values, amounts) = self.arrays.as_ref().ok_or_else(|| invalid("it has no arrays"))?;
        Ok((
            PyArray1::from_slice(py, values),
            PyArray1::from_iter(py, amounts.rows.iter().map(|row| row.index() as i64)),
            PyArray1::from_iter(py, amounts.starts.iter().map(|&start| start as i64)),
            PyArray1::from_slice(py, &amounts.data),
        ))
    }

    fn item_count(&self) -> usize {
        self.function.item_count().unwrap_or(0)
    }

    fn value(&self, mut items: Vec<usize>) -> PyResult<f64> {
        items.sort_unstable();
        items.dedup();
        match items.last().filter(|&&last| last >= self.item_count()) {
            Some(last) => Err(invalid(format!("there is no item {last}"))),
            None => {
                Ok(self.function.value(&items.into_iter().map(ItemId::new).collect::<Vec<_>>()))
            }
        }
    }

    fn plus(&self, other: &Self) -> PyResult<Self> {
        self.function.clone().plus(other.function.clone()).map(Self::from).map_err(invalid)
    }

    fn times(&self, weight: f64) -> PyResult<Self> {
        self.function.clone().times(weight).map(Self::from).map_err(invalid)
    }
}

/// A Python function from a list of indices to a number.
pub(crate) struct Function<'a> {
    pub(crate) function: &'a Py<PyAny>,
    pub(crate) stop: &'a Stop,
}

impl Oracle for Function<'_> {
    /// After an exception it is NaN, which ends the solve.
    fn value(&self, items: &[ItemId]) -> f64 {
        if self.stop.has_failed() {
            return f64::NAN;
        }
        let indices: Vec<_> = items.iter().map(|item| item.index()).collect();
        Python::attach(|py| {
            let value = self.function.call1(py, (indices,)).and_then(|value| value.extract(py));
            value.unwrap_or_else(|error| {
                self.stop.fail(error);
                f64::NAN
            })
        })
    }

    fn gain_work(&self) -> u64 {
        CALL_WORK
    }
}
