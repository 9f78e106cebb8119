//! Solving a model, and giving back what was found in the caller's own terms.

use std::time::Duration;

use kcs::io::Quantity;
use kcs::submod::Oracle;
use kcs::{Answer, Observer, Options, Outcome, Selection, Structure, Verdict};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::Numbers;
use crate::error::{invalid, of_solve};
use crate::model::Model;
use crate::objective::{Function, Objective};
use crate::watch::{Interest, News, Stop, watch};

#[derive(FromPyObject)]
pub(crate) struct Settings<'py> {
    time_limit: Option<f64>,
    work_limit: Option<u64>,
    prove: bool,
    gap: f64,
    threads: usize,
    seed: u64,
    start: Option<Numbers<'py>>,
    /// Called with news, or with nothing at each tick. It returns whether to stop.
    listener: Option<Bound<'py, PyAny>>,
    wants_selections: bool,
}

enum Found {
    Answer(Answer),
    Outcome(Outcome),
}

/// `objective` is a built-in one or a function. Without it the model's own counts.
#[pyfunction]
pub(crate) fn solve<'py>(
    py: Python<'py>,
    model: &Model,
    objective: Option<Py<PyAny>>,
    settings: Settings<'py>,
) -> PyResult<Bound<'py, PyDict>> {
    let options = settings.options(model)?;
    let built_in = objective.as_ref().and_then(|it| it.bind(py).cast::<Objective>().ok());
    let built_in = built_in.map(|objective| &objective.get().function);
    let task = |observer: &dyn Observer, stop: &Stop| {
        let function = objective.as_ref().map(|function| Function { function, stop });
        let function = function.as_ref().map(|function| function as &dyn Oracle);
        run(model, built_in.map(|it| it as &dyn Oracle).or(function), &options.observer(observer))
    };
    let interest = match (&settings.listener, settings.wants_selections) {
        (None, _) => Interest::None,
        (_, false) => Interest::Figures,
        (_, true) => Interest::Selections,
    };
    let listen = |news: Option<News>| {
        let Some(listener) = &settings.listener else { return Ok(false) };
        let news = news.map(|news| {
            let [value, bound] = [news.value, news.bound].map(|it| model.0.file_value(it));
            let copies = news.selection.map(|selection| model.dense(py, &selection));
            (news.stage.to_string(), news.seconds, value, bound, copies)
        });
        listener.call1((news,))?.is_truthy()
    };
    match watch(py, interest, task, listen)?? {
        Found::Answer(answer) => describe_answer(py, model, &answer),
        Found::Outcome(outcome) => describe_outcome(py, model, &outcome),
    }
}

/// For an infeasible model, what would make it feasible if that is little: whether forgiving float
/// noise does, and otherwise the tolerance that does.
#[pyfunction]
pub(crate) fn near_miss(
    py: Python<'_>,
    model: &Model,
    settings: Settings<'_>,
) -> PyResult<Option<(bool, f64)>> {
    let options = settings.options(model)?;
    Ok(py.detach(|| kcs::near_miss(&model.0, &options)).map(|it| (it.denoises(), it.share())))
}

fn run(model: &Model, oracle: Option<&dyn Oracle>, options: &Options<'_>) -> PyResult<Found> {
    let own = kcs::objective_of(&model.0).map_err(of_solve)?;
    let found = match (oracle.or(own.as_ref().map(|it| it as &dyn Oracle)), model.0.problem()) {
        (Some(oracle), _) => kcs::maximize(model.packing()?, oracle, options).map(Found::Answer),
        (None, Some(problem)) => kcs::solve_problem(problem, options).map(Found::Outcome),
        (None, None) => {
            let options = options.clone().offset(model.0.sense().apply(model.0.file_value(0.0)));
            kcs::solve(model.0.instance(), &options).map(Found::Answer)
        }
    };
    found.map_err(of_solve)
}

impl Settings<'_> {
    fn options<'a>(&self, model: &Model) -> PyResult<Options<'a>> {
        let mut options = Options::default()
            .gap(self.gap)
            .threads(self.threads)
            .seed(self.seed)
            .prove(self.prove);
        if let Some(seconds) = self.time_limit {
            if seconds.is_nan() || seconds < 0.0 {
                return Err(invalid(format!("the time limit must be at least 0, not {seconds}")));
            }
            options =
                options.time_limit(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
        }
        if let Some(work) = self.work_limit {
            options = options.work_limit(work);
        }
        let start = self.start.as_ref().map(|copies| model.selection(copies)).transpose()?;
        Ok(options.start(start.unwrap_or_default()))
    }
}

fn describe_answer<'py>(
    py: Python<'py>,
    model: &Model,
    answer: &Answer,
) -> PyResult<Bound<'py, PyDict>> {
    let result = PyDict::new(py);
    describe_selection(&result, model, answer.selection(), answer.value())?;
    let exact = answer.is_exact().then(|| model.0.exact_bound(answer.selection(), answer.value()));
    // A whole number that no float holds would be rounded to the nearest, which may be inward.
    let held = exact.filter(|exact| Quantity::from(exact.to_f64()) == *exact);
    let bound = held.map_or_else(|| model.0.file_bound(answer.bound()), Quantity::to_f64);
    result.set_item("bound", bound)?;
    result.set_item("status", answer.status().to_string())?;
    result.set_item("prices", PyArray1::from_slice(py, answer.prices()))?;
    result.set_item("seconds", answer.elapsed().as_secs_f64())?;
    result.set_item("stopped_by", answer.status().to_string())?;
    result.set_item("best_ratio", answer.best_ratio())?;
    result.set_item("structures", names_of(answer.structures()))?;
    Ok(result)
}

fn describe_outcome<'py>(
    py: Python<'py>,
    model: &Model,
    outcome: &Outcome,
) -> PyResult<Bound<'py, PyDict>> {
    let result = PyDict::new(py);
    if let Some((selection, value)) = outcome.selection().zip(outcome.value()) {
        describe_selection(&result, model, selection, value)?;
    }
    let status = match outcome.verdict() {
        Verdict::Feasible => outcome.status().to_string(),
        Verdict::Infeasible => "infeasible".into(),
        _ => "unknown".into(),
    };
    result.set_item("bound", model.0.file_bound(outcome.bound()))?;
    result.set_item("status", status)?;
    result.set_item("prices", PyArray1::from_slice(py, outcome.prices()))?;
    result.set_item("seconds", outcome.elapsed().as_secs_f64())?;
    result.set_item("stopped_by", outcome.status().to_string())?;
    result.set_item("best_ratio", outcome.best_ratio())?;
    result.set_item("structures", names_of(outcome.structures()))?;
    let conflict = model.0.file_conflict(outcome.conflict());
    result.set_item("conflict", conflict.iter().map(|j| j.index()).collect::<Vec<_>>())?;
    result.set_item("nearest", outcome.nearest().map(|nearest| model.dense(py, nearest)))?;
    Ok(result)
}

fn names_of(structures: &[Structure]) -> Vec<String> {
    structures.iter().map(ToString::to_string).collect()
}

fn describe_selection(
    result: &Bound<'_, PyDict>,
    model: &Model,
    selection: &Selection,
    value: f64,
) -> PyResult<()> {
    result.set_item("x", model.guarded(result.py(), selection)?)?;
    result.set_item("value", model.0.exact_value(selection, value).to_f64())
}
