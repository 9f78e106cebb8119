//! A model in the terms that a file is to state it in.

use std::collections::BTreeMap;

use kcs_core::{ConstraintId, Instance, ItemId, Total, UNLIMITED, Unit};

use crate::error::{Result, bail, quote};
use crate::exact::Sum;
use crate::model::Shift;
use crate::precision::INFINITE;
use crate::program::Interval;
use crate::{Model, Quantity, Sense};

pub(super) struct Terms<'a> {
    model: &'a Model,
    pub(super) instance: &'a Instance,
    pub(super) sense: Sense,
    pub(super) constant: f64,
    /// Each constraint's floor and capacity, either of which is infinite if it has none.
    rows: Vec<Interval>,
    unfolded: Unfolded,
    /// A warning if a limit had to be rounded in a way that may matter.
    pub(super) rounding: Option<String>,
}

/// How much of what was folded away is put back.
#[derive(Clone, Copy, PartialEq)]
enum Unfolded {
    Nothing,
    /// All but the variables that are fixed at what is no count.
    Counts,
    All,
}

pub(super) struct Variable {
    pub(super) cost: f64,
    pub(super) lower: Quantity,
    pub(super) upper: Option<Quantity>,
}

impl<'a> Terms<'a> {
    /// The linear program that MPS and LP state. A `sense` against the model's negates it.
    pub(super) fn of_program(model: &'a Model, sense: Sense) -> Result<Self> {
        let terms = Self::new(model, sense, Unfolded::All);
        let is_large = |limit: f64| limit.is_finite() && limit >= INFINITE;
        for (constraint, Interval { lower, upper }) in terms.rows() {
            if is_large(lower) || is_large(upper) {
                let limit = if is_large(upper) { "capacity" } else { "floor" };
                let name = quote(&terms.instance.constraint_name(constraint));
                bail!(
                    Unsupported,
                    "the {limit} of {name} is 1e20 or more, which MPS and LP take for infinity"
                );
            }
        }
        Ok(terms)
    }

    /// The items and constraints that JSON and CSV state.
    pub(super) fn of_items(model: &'a Model) -> Self {
        match model.keeps_terms {
            true => Self::new(model, model.sense(), Unfolded::Counts),
            false => Self::new(model, Sense::Maximize, Unfolded::Nothing),
        }
    }

    fn new(model: &'a Model, sense: Sense, unfolded: Unfolded) -> Self {
        let instance = model.instance();
        let mut terms = Self {
            model,
            instance,
            sense,
            constant: 0.0,
            rows: Vec::new(),
            unfolded,
            rounding: None,
        };
        let reserved = if unfolded == Unfolded::Nothing { Vec::new() } else { terms.unfold() };
        let mut rounded = Vec::new();
        for constraint in instance.constraints() {
            let [mut lower, mut upper] = model.limits(constraint);
            if !reserved.is_empty() || model.long_limits(constraint) != [None; 2] {
                let exact = model.exact_limits(constraint);
                let reserved = reserved.get(constraint.index()).cloned().unwrap_or_default();
                lower = (exact.lower.clone() + reserved.clone()).at_least();
                upper = (exact.upper.clone() + reserved.clone()).at_most();
                let [floor, capacity] = [lower, upper].map(|it| Sum::of(it) + -reserved.clone());
                // Negated, a capacity is a floor too.
                let pairs = [[exact.lower, floor], [-exact.upper, -capacity]];
                let changed = pairs.into_iter().filter(|[exact, written]| exact != written);
                rounded.extend(changed.map(|pair| (constraint, pair.map(|it| it.total()))));
            }
            terms.rows.push(Interval { lower, upper });
        }
        terms.rounding = terms.judge_rounding(&rounded);
        terms
    }

    /// Sets the constant, and returns the load of the lower bounds that are put back, by constraint.
    fn unfold(&mut self) -> Vec<Sum> {
        let model = self.model;
        let (constant, reserved) = model.unfold(|item| self.unfolded_lower(item).is_some());
        self.constant = self.sense.apply(model.sense().apply(constant.nearest()));
        reserved
    }

    /// A warning if a limit is rounded so that it may shut out a selection, given each as it is and as
    /// it would be written. Loads are multiples of the last decimal place of their sizes, so the
    /// rounding is harmless if it passes no such multiple.
    fn judge_rounding(&self, rounded: &[(ConstraintId, [Total; 2])]) -> Option<String> {
        if rounded.is_empty() {
            return None;
        }
        let instance = self.instance;
        let mut places: BTreeMap<_, _> = rounded.iter().map(|&(j, _)| (j, i16::MAX)).collect();
        for item in instance.items().filter(|&item| instance.max(item) > 0) {
            for (constraint, size) in instance.sizes(item) {
                if let Some(place) = places.get_mut(&constraint) {
                    *place = (*place).min(Unit::of(size).exponent() as i16);
                }
            }
        }
        for (constraint, limits) in rounded {
            // Without any size the load is 0, which is a multiple of every place.
            let place = Some(places[constraint]).filter(|&place| place < i16::MAX).unwrap_or(0);
            let [exact, written] = limits.each_ref().map(|limit| limit.units_at_least(place));
            if exact.is_none() || exact != written {
                return Some(format!(
                    "limits with more digits than a 64-bit float holds, such as that of {}, were \
                     rounded inward, so the file may not be the same model",
                    quote(&instance.constraint_name(*constraint))
                ));
            }
        }
        None
    }

    /// The item's lower bound, if it was folded away and is put back.
    fn unfolded_lower(&self, item: ItemId) -> Option<Quantity> {
        let lower = self.model.exact_copies(item, 0);
        let is_unfolded = match self.unfolded {
            Unfolded::Nothing => false,
            Unfolded::Counts => lower.to_copies().is_some_and(|least| least != UNLIMITED),
            Unfolded::All => true,
        };
        (is_unfolded && lower != Quantity::ZERO).then_some(lower)
    }

    pub(super) fn variable(&self, item: ItemId) -> Variable {
        let lower = self.unfolded_lower(item).unwrap_or_default();
        let max = Some(self.instance.max(item)).filter(|&max| max != UNLIMITED);
        Variable {
            cost: self.sense.apply(self.instance.value(item)),
            lower: lower.plus(self.model.min(item).into()),
            upper: max.map(|max| lower.plus(max.into())),
        }
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = (ConstraintId, Interval)> + Clone {
        self.instance.constraints().zip(self.rows.iter().copied())
    }

    /// Each constraint with its floor and its capacity, of which it is given at least one.
    pub(super) fn limits(
        &self,
    ) -> impl Iterator<Item = (ConstraintId, Option<f64>, Option<f64>)> + Clone {
        self.rows().map(|(constraint, Interval { lower, upper })| {
            let capacity = upper.is_finite().then_some(upper);
            let floor = lower.is_finite().then_some(lower);
            (constraint, floor.or(capacity.is_none().then_some(0.0)), capacity)
        })
    }

    /// A warning if something stays folded in.
    pub(super) fn folding(&self) -> Option<String> {
        let shift = &self.model.shift;
        let is_folded = |item: &ItemId| {
            self.unfolded_lower(*item).is_none() && self.model.lower_bound(*item) != 0.0
        };
        if self.unfolded == Unfolded::Nothing {
            let warning = "the sense, the constant and any lower bounds are folded in: values are \
                gains over the lower bounds, and copies count from them";
            return (*shift != Shift::default()).then(|| warning.into());
        }
        let name = quote(&self.instance.item_name(self.instance.items().find(is_folded)?));
        Some(format!("variables that are fixed at what is no count, such as {name}, are folded in"))
    }
}

impl Variable {
    /// Only a variable that is fixed at a fraction is not.
    pub(super) fn is_integer(&self) -> bool {
        self.lower.to_f64().fract() == 0.0
    }

    pub(super) fn is_binary(&self) -> bool {
        self.lower == Quantity::ZERO && self.upper == Some(Quantity::ONE)
    }
}
