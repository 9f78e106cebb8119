//! A model as the linear program that MPS and LP files state.

use kcs_core::{ItemId, UNLIMITED};

use crate::Model;
use crate::error::{Result, bail, quote};
use crate::exact::Sum;
use crate::program::INFINITE;

pub(super) struct Unfolded<'a> {
    model: &'a Model,
    pub(super) constant: f64,
    /// Each constraint's right-hand side.
    pub(super) rhs: Vec<f64>,
}

pub(super) struct Variable {
    pub(super) cost: f64,
    pub(super) lower: f64,
    pub(super) upper: Option<f64>,
}

impl<'a> Unfolded<'a> {
    pub(super) fn of(model: &'a Model) -> Result<Self> {
        let instance = model.instance();
        let rhs = instance.constraints().map(|constraint| instance.capacity(constraint)).collect();
        let mut unfolded = Self { model, constant: model.shift.constant, rhs };
        for item in instance.items().filter(|&item| model.lower_bound(item) != 0.0) {
            let Variable { cost, lower, .. } = unfolded.variable(item);
            unfolded.constant = Sum::of(unfolded.constant).plus(-cost, lower).nearest();
            for (constraint, size) in instance.sizes(item) {
                let rhs = &mut unfolded.rhs[constraint.index()];
                *rhs = Sum::of(*rhs).plus(size, lower).at_most();
            }
        }
        if let Some(large) = instance.constraints().find(|j| unfolded.rhs[j.index()] >= INFINITE) {
            let name = quote(&instance.constraint_name(large));
            bail!(
                Unsupported,
                "the capacity of {name} is 1e20 or more, which MPS and LP take for infinity"
            );
        }
        Ok(unfolded)
    }

    pub(super) fn variable(&self, item: ItemId) -> Variable {
        let (instance, lower) = (self.model.instance(), self.model.lower_bound(item));
        let max = Some(instance.max(item)).filter(|&max| max != UNLIMITED);
        let cost = self.model.sense().apply(instance.value(item));
        Variable { cost, lower, upper: max.map(|max| lower + max as f64) }
    }
}

impl Variable {
    /// Only a variable that is fixed at a fraction is not.
    pub(super) fn is_integer(&self) -> bool {
        self.lower.fract() == 0.0
    }

    pub(super) fn is_binary(&self) -> bool {
        self.lower == 0.0 && self.upper == Some(1.0)
    }
}
