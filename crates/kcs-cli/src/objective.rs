//! What depends on whether a model's objective is linear or submodular.

use kcs::{Answer, Options, Selection};
use kcs_io::Model;
use kcs_round::Scheme;

use crate::failure::{Failure, Result};

fn linear(model: &Model) -> Result {
    let refusal = || Failure::Input("the command solves only linear objectives".into());
    model.objective().map_or(Ok(()), |_| Err(refusal()))
}

pub(crate) fn solve(model: &Model, options: &Options<'_>) -> Result<Answer> {
    linear(model)?;
    Ok(kcs::solve(model.instance(), options)?)
}

pub(crate) fn value_of(model: &Model, selection: &Selection) -> Result<f64> {
    linear(model).map(|()| model.instance().value_of(selection))
}

/// The approximation ratio that a scheme proves.
pub(crate) fn ratio(model: &Model, scheme: Scheme) -> Option<f64> {
    scheme.guarantee(model.instance()).ratio().filter(|_| model.objective().is_none())
}
