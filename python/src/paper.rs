//! The paper's relaxation, rounding and hard instances.

use kcs::Budget;
use kcs::gaps::{Construction, Workload};
use kcs::lp::{self, Relaxation};
use kcs::round::{Guarantee, Rounding, Scheme};
use numpy::PyArray1;
use pyo3::prelude::*;
use rand::SeedableRng;
use rand_pcg::Pcg64;

use crate::arrays::Numbers;
use crate::error::invalid;
use crate::model::{Floats, Model};
use crate::read::one_of;
use crate::threads::on_own_pool;
use crate::watch::{Interest, watch};

/// Runs `task` so that Ctrl-C ends its budget.
fn interruptibly<T: Send>(
    py: Python<'_>,
    task: impl FnOnce(&mut Budget<'_>) -> T + Send,
) -> PyResult<T> {
    let task = |observer: &dyn kcs::Observer, _: &_| {
        on_own_pool(|| task(&mut Budget::unlimited().observer(observer)))
    };
    watch(py, Interest::None, task, |_| Ok(false))?
}

/// The point, its value, the bound, the prices and the reduced costs.
#[pyfunction]
pub(crate) fn relax<'py>(
    py: Python<'py>,
    model: &Model,
    strengthened: bool,
    gap: f64,
) -> PyResult<(Floats<'py>, f64, f64, Floats<'py>, Floats<'py>)> {
    let relaxation = if strengthened { Relaxation::Strengthened } else { Relaxation::Natural };
    let (instance, options) =
        (model.packing()?, lp::Options::default().relaxation(relaxation).gap(gap));
    let solved = interruptibly(py, |budget| lp::solve(instance, &options, budget))?;
    let [value, bound] = [solved.value(), solved.bound()].map(|it| model.0.file_value(it));
    let [prices, costs] =
        [solved.prices(), solved.reduced_costs()].map(|it| PyArray1::from_slice(py, it));
    Ok((model.with_lower(py, solved.point()), value, bound, prices, costs))
}

/// One trial with this seed, or without a seed, the derandomised rounding.
#[pyfunction]
pub(crate) fn round<'py>(
    py: Python<'py>,
    model: &Model,
    point: Numbers<'py>,
    scheme: Option<&str>,
    seed: Option<u64>,
) -> PyResult<Bound<'py, PyAny>> {
    let (instance, point) = (model.packing()?, model.above_lower(&point)?);
    let scheme = scheme.map_or(Ok(Scheme::best(instance)), str::parse).map_err(invalid)?;
    let rounding = Rounding::new(instance, &point, scheme).map_err(invalid)?;
    let selection = match seed {
        Some(seed) => rounding.round(&mut Pcg64::seed_from_u64(seed)),
        None => interruptibly(py, |budget| rounding.derandomize(budget))?.map_err(invalid)?,
    };
    model.guarded(py, &selection)
}

/// The scheme's name, α, the scale, the chance of survival, and the ratio.
#[pyfunction]
pub(crate) fn guarantee(
    sparsity: usize,
    slack: u64,
    scheme: Option<&str>,
) -> PyResult<(&'static str, f64, f64, f64, Option<f64>)> {
    let proof = match scheme {
        Some(name) => Guarantee::new(name.parse().map_err(invalid)?, sparsity, slack),
        None => Guarantee::best(sparsity, slack),
    };
    Ok((proof.scheme().name(), proof.alpha(), proof.scale(), proof.survival(), proof.ratio()))
}

/// The model, a fractional point, the optimum, and the values of both relaxations.
#[pyfunction]
pub(crate) fn construct<'py>(
    py: Python<'py>,
    family: &str,
    size: usize,
    slack: f64,
) -> PyResult<(Model, Floats<'py>, f64, f64, f64)> {
    let made = match one_of(&["cyclic", "plane", "l1-norm", "subsets", "strawman"], family)? {
        "cyclic" => Construction::cyclic(size),
        "plane" => Construction::plane(size),
        "l1-norm" => Construction::l1_norm(size),
        "subsets" => Construction::subsets(size, slack),
        _ => Construction::strawman(size),
    };
    let made = made.map_err(invalid)?;
    let point = PyArray1::from_slice(py, made.witness());
    let (optimum, natural, strengthened) =
        (made.optimum(), made.natural_value(), made.strengthened_value());
    Ok((Model(made.into_instance().into()), point, optimum, natural, strengthened))
}

#[pyfunction]
pub(crate) fn generate(py: Python<'_>, workload: &str, items: usize, seed: u64) -> PyResult<Model> {
    let workload = one_of(Workload::ALL, workload)?;
    Ok(Model(py.detach(|| workload.generate(items, seed)).map_err(invalid)?.into()))
}
