//! Reading a model from a file.

use std::fmt::Display;
use std::path::PathBuf;

use kcs::io::{DecimalMark, Format, ObjectiveKind, ReadOptions};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::error::{invalid, of_file};
use crate::model::{Model, sense};
use crate::precision::Precision;
use crate::threads::on_own_pool;

#[pyfunction]
pub(crate) fn read(
    py: Python<'_>,
    path: PathBuf,
    precision: Precision,
    given: &Bound<'_, PyDict>,
) -> PyResult<Model> {
    let mut options =
        ReadOptions::default().floors(true).lenient(true).tolerance(precision.tolerance());
    for (key, value) in given.iter().filter(|(_, value)| !value.is_none()) {
        let text = || value.extract::<String>();
        options = match key.extract::<String>()?.as_str() {
            "format" => options.format(one_of(Format::ALL, &text()?)?),
            "minimize" => options.sense(sense(value.is_truthy()?)),
            "digits" => options.digits(value.extract()?),
            "encoding" => options.encoding(text()?),
            "sheet" => options.sheet(text()?),
            "problem" => options.problem(value.extract()?),
            "complement" => options.complement(value.is_truthy()?),
            "unit_values" => options.unit_values(value.is_truthy()?),
            "capacity" => options.capacity(value.extract()?),
            "decimal" => options.decimal(match one_of(&['.', ','], &text()?)? {
                '.' => DecimalMark::Point,
                _ => DecimalMark::Comma,
            }),
            "name_column" => options.name_column(text()?),
            "value_column" => options.value_column(text()?),
            "ignore_columns" => value
                .extract::<Vec<String>>()?
                .into_iter()
                .fold(options, ReadOptions::ignore_column),
            "uses" => options.uses(value.extract::<PathBuf>()?),
            "capacities" => options.capacities(value.extract::<PathBuf>()?),
            "covers" => options.covers(value.extract::<PathBuf>()?),
            "elements" => options.elements(value.extract::<PathBuf>()?),
            "objective" => options.objective(one_of(ObjectiveKind::ALL, &text()?)?),
            "cap" => options.cap(value.extract()?),
            other => return Err(PyTypeError::new_err(format!("read() has no option {other:?}"))),
        };
    }
    py.detach(|| on_own_pool(|| kcs::io::read_file(path, &options)))?.map(Model).map_err(of_file)
}

/// The choice that prints as `name`.
pub(crate) fn one_of<T: Copy + Display>(choices: &[T], name: &str) -> PyResult<T> {
    choices.iter().copied().find(|choice| choice.to_string() == name).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(T::to_string).collect();
        invalid(format!("{name:?} is none of {names:?}"))
    })
}
