//! A model, built from arrays and given back as arrays. All are in the caller's own terms.

use std::path::PathBuf;

use kcs::core::{ProblemColumns, Sense};
use kcs::{ConstraintId, Instance, ItemId, Selection, UNLIMITED};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::arrays::{Compressed, Matrix, Numbers, names};
use crate::error::{invalid, of_file, of_solve, unsupported};
use crate::precision::Precision;

pub(crate) type Floats<'py> = Bound<'py, PyArray1<f64>>;
pub(crate) type Indices<'py> = Bound<'py, PyArray1<i64>>;

#[pyclass(frozen, module = "kcs._native")]
pub(crate) struct Model(pub(crate) kcs::io::Model);

/// Empty bounds, floors and names stand for the defaults.
#[derive(FromPyObject)]
pub(crate) struct Arrays<'py> {
    values: Numbers<'py>,
    sizes: Matrix<'py>,
    floors: Numbers<'py>,
    capacities: Numbers<'py>,
    lower: Numbers<'py>,
    upper: Numbers<'py>,
    minimize: bool,
    constant: f64,
    item_names: Vec<String>,
    constraint_names: Vec<String>,
    precision: Precision,
}

pub(crate) fn sense(minimize: bool) -> Sense {
    if minimize { Sense::Minimize } else { Sense::Maximize }
}

#[pymethods]
impl Model {
    #[new]
    fn new(py: Python<'_>, arrays: Arrays<'_>) -> PyResult<Self> {
        let rounded = |numbers| arrays.precision.rounded(numbers);
        let Compressed { starts, rows, data } = arrays.sizes.compress()?;
        let (values, capacities) = (arrays.values.floats()?, arrays.capacities.floats()?);
        let mut floors = arrays.floors.floats()?;
        floors.iter_mut().filter(|floor| **floor < 0.0).for_each(|floor| *floor = 0.0);
        let columns =
            ProblemColumns::new(rounded(values), starts, rows, rounded(data), rounded(capacities))
                .floors(rounded(floors))
                .min(arrays.lower.copies("lower bound", f64::ceil)?)
                .max(arrays.upper.copies("upper bound", f64::floor)?)
                .sense(sense(arrays.minimize))
                .constant(arrays.constant)
                .item_names(names("item", arrays.item_names)?)
                .constraint_names(names("constraint", arrays.constraint_names)?);
        let model: kcs::io::Model = py.detach(|| columns.build()).map_err(invalid)?.into();
        let tolerance = arrays.precision.tolerance();
        py.detach(|| model.with_tolerance(tolerance)).map(Self).map_err(of_file)
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: &[u8]) -> PyResult<Self> {
        py.detach(|| kcs::io::Model::from_bytes(bytes)).map(Self).map_err(of_file)
    }

    fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        Ok(PyBytes::new(py, &py.detach(|| self.0.to_bytes()).map_err(of_file)?))
    }

    /// A sentence about a number that looks like float noise, if there is one.
    fn noise(&self, py: Python<'_>) -> Option<String> {
        py.detach(|| self.0.noise())
    }

    /// The constraints, the items and the non-zeros.
    fn counts(&self) -> (usize, usize, usize) {
        let instance = self.0.instance();
        (instance.constraint_count(), instance.item_count(), instance.nonzero_count())
    }

    fn minimizes(&self) -> bool {
        self.0.sense() == Sense::Minimize
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    fn item_names(&self) -> Vec<String> {
        self.0.instance().items().map(|item| self.0.instance().item_name(item).into()).collect()
    }

    fn constraint_names(&self) -> Vec<String> {
        let instance = self.0.instance();
        instance.constraints().map(|j| instance.constraint_name(j).into()).collect()
    }

    fn values<'py>(&self, py: Python<'py>) -> Floats<'py> {
        self.by_item(py, |item| self.0.sense().apply(self.0.instance().value(item)))
    }

    fn lower<'py>(&self, py: Python<'py>) -> Floats<'py> {
        let min = |item| self.0.problem().map_or(0, |problem| problem.min(item));
        self.by_item(py, |item| self.0.exact_copies(item, min(item)).to_f64())
    }

    fn upper<'py>(&self, py: Python<'py>) -> Floats<'py> {
        self.by_item(py, |item| match self.0.instance().max(item) {
            UNLIMITED => f64::INFINITY,
            max => self.0.exact_copies(item, max).to_f64(),
        })
    }

    fn floors<'py>(&self, py: Python<'py>) -> Floats<'py> {
        self.by_constraint(py, |j| self.0.file_limits(j).0.unwrap_or(0.0))
    }

    fn capacities<'py>(&self, py: Python<'py>) -> Floats<'py> {
        self.by_constraint(py, |j| self.0.file_limits(j).1.unwrap_or(f64::INFINITY))
    }

    /// The sizes as compressed columns: data, indices and starts.
    fn sizes<'py>(&self, py: Python<'py>) -> (Floats<'py>, Indices<'py>, Indices<'py>) {
        let (instance, mut starts) = (self.0.instance(), vec![0]);
        let (mut data, mut rows) = (Vec::new(), Vec::new());
        for item in instance.items() {
            data.extend(instance.sizes(item).map(|(_, size)| size));
            rows.extend(instance.sizes(item).map(|(j, _)| j.index() as i64));
            starts.push(data.len() as i64);
        }
        (data.into_pyarray(py), rows.into_pyarray(py), starts.into_pyarray(py))
    }

    /// Says what is wrong with these copies.
    fn violations(&self, copies: Numbers<'_>) -> PyResult<Vec<String>> {
        Ok(self.0.breaches(&self.selection(&copies)?).iter().map(ToString::to_string).collect())
    }

    /// Returns the writer's warnings.
    fn write(&self, py: Python<'_>, path: PathBuf) -> PyResult<Vec<String>> {
        py.detach(|| kcs::io::write_file(path, &self.0)).map_err(of_file)
    }
}

impl Model {
    /// The instance, for the methods that know nothing of floors or costs.
    pub(crate) fn packing(&self) -> PyResult<&Instance> {
        let packing = self.0.problem().map_or(Some(self.0.instance()), |it| it.as_packing());
        let refusal = "this needs a packing program: no floors, and no least copies";
        packing.ok_or_else(|| unsupported(refusal))
    }

    /// A fractional point of the caller's as the instance counts it, from the lower bounds.
    pub(crate) fn above_lower(&self, point: &Numbers<'_>) -> PyResult<Vec<f64>> {
        let coordinates = self.0.instance().items().zip(point.floats()?);
        Ok(coordinates.map(|(item, x)| x - self.0.lower_bound(item)).collect())
    }

    /// The way back from [`above_lower`](Self::above_lower).
    pub(crate) fn with_lower<'py>(&self, py: Python<'py>, point: &[f64]) -> Floats<'py> {
        self.by_item(py, |item| point[item.index()] + self.0.lower_bound(item))
    }

    /// The selection that has these copies of each item.
    pub(crate) fn selection(&self, copies: &Numbers<'_>) -> PyResult<Selection> {
        let (instance, given) = (self.0.instance(), copies.floats()?);
        let is_shifted = instance.items().any(|item| self.0.lower_bound(item) != 0.0);
        let exact = if is_shifted { None } else { Some(copies.copies("count", f64::round)?) };
        let above_lower = |(item, given): (ItemId, f64)| {
            let copies = given - self.0.lower_bound(item);
            if copies > -0.5 && (copies - copies.round()).abs() < 1e-6 {
                let exact = exact.as_ref().map(|all| all[item.index()]);
                return Ok((item, exact.unwrap_or(copies.round() as u64)));
            }
            Err(invalid(format!("item {:?} cannot have {given} copies", instance.item_name(item))))
        };
        instance.items().zip(given).map(above_lower).collect()
    }

    /// The [`dense`](Self::dense) copies of an answer of ours, after the last guard: one that breaks
    /// the rows or the bounds as written is withheld.
    pub(crate) fn guarded<'py>(
        &self,
        py: Python<'py>,
        selection: &Selection,
    ) -> PyResult<Bound<'py, PyAny>> {
        match self.0.breaches(selection).first() {
            Some(breach) => Err(of_solve(kcs::Error::Unsound(breach.to_string()))),
            None => Ok(self.dense(py, selection)),
        }
    }

    /// The copies of each item: whole numbers, unless a variable is fixed at a fraction.
    pub(crate) fn dense<'py>(&self, py: Python<'py>, selection: &Selection) -> Bound<'py, PyAny> {
        fn spread<T: Clone + Default>(count: usize, pairs: Vec<(ItemId, T)>) -> Vec<T> {
            let mut dense = vec![T::default(); count];
            pairs.into_iter().for_each(|(item, copies)| dense[item.index()] = copies);
            dense
        }
        let (count, exact) = (self.0.instance().item_count(), self.0.exact_selection(selection));
        let whole =
            exact.iter().map(|&(item, it)| Some((item, i64::try_from(it.to_i128()?).ok()?)));
        match whole.collect() {
            Some(whole) => spread(count, whole).into_pyarray(py).into_any(),
            None => spread(count, self.0.file_copies(selection)).into_pyarray(py).into_any(),
        }
    }

    fn by_item<'py>(&self, py: Python<'py>, number: impl Fn(ItemId) -> f64) -> Floats<'py> {
        PyArray1::from_iter(py, self.0.instance().items().map(number))
    }

    fn by_constraint<'py>(
        &self,
        py: Python<'py>,
        number: impl Fn(ConstraintId) -> f64,
    ) -> Floats<'py> {
        PyArray1::from_iter(py, self.0.instance().constraints().map(number))
    }
}
