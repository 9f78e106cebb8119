//! An instance or a problem, together with what its file said beyond it.

use std::collections::BTreeSet;

use encoding_rs::Encoding;
use kcs_core::{ConstraintId, Instance, ItemId, Names, Problem, Selection, Sense, Total};

use crate::exact::Sum;
use crate::program::Interval;
use crate::quantity::LARGE;
use crate::written::Written;
use crate::{Format, Objective, Quantity};

/// The sense that a keyword stands for.
pub(crate) fn sense_named(word: &str) -> Option<Sense> {
    let is_any = |words: [&str; 4]| words.iter().any(|w| w.eq_ignore_ascii_case(word));
    let maximize = is_any(["max", "maximize", "maximise", "maximum"]).then_some(Sense::Maximize);
    maximize.or(is_any(["min", "minimize", "minimise", "minimum"]).then_some(Sense::Minimize))
}

/// What a file holds: an [`Instance`], and the way back to the file's own terms.
///
/// An instance always maximises, from zero copies of each item. A file may minimise, add a
/// constant, fix variables or give them lower bounds. The readers fold all of that away, and the
/// methods here unfold it.
///
/// Where [floors are asked for](crate::ReadOptions::floors) and the file has some, it holds a
/// [`Problem`] instead. That has its own sense, constant and least copies, so all that is folded
/// away is a variable fixed at what is no count, or fixed with a negative size.
#[derive(Clone, Debug, PartialEq)]
pub struct Model {
    pub(crate) body: Body,
    pub(crate) objective: Option<Objective>,
    pub(crate) shift: Shift,
    /// Present if the model was reduced from a general program.
    pub(crate) written: Option<Box<Written>>,
    pub(crate) format: Option<Format>,
    pub(crate) warnings: Vec<String>,
    /// Whether JSON and CSV are to state the sense and the least copies, rather than fold them in.
    pub(crate) keeps_terms: bool,
    /// The variables that only gave a row its range. Other solvers' answers list them.
    pub(crate) slacks: Names,
    /// The code page that the file was read in, which its answers are likely to be in too.
    pub(crate) code_page: Option<&'static Encoding>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Body {
    Packing(Instance),
    Floors(Problem),
}

/// What was folded away to leave the body.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Shift {
    pub(crate) sense: Sense,
    /// The file's objective when every item is at its lower bound. A problem has its own
    /// constant, so for one this is only the digits that its float dropped.
    pub(crate) constant: Sum,
    /// Each item's lower bound. Empty when all are zero.
    pub(crate) lower: Vec<Quantity>,
    /// What the lower bounds take up of each constraint. Empty when they are all zero.
    pub(crate) reserved: Vec<Sum>,
}

impl From<Instance> for Model {
    fn from(instance: Instance) -> Self {
        Self::of(Body::Packing(instance))
    }
}

impl From<Problem> for Model {
    fn from(problem: Problem) -> Self {
        Self::of(Body::Floors(problem))
    }
}

impl Model {
    fn of(body: Body) -> Self {
        Self {
            keeps_terms: matches!(body, Body::Floors(_)),
            body,
            objective: None,
            shift: Shift::default(),
            written: None,
            format: None,
            warnings: Vec::new(),
            slacks: Names::new(),
            code_page: None,
        }
    }

    /// The model of a file whose objective is `constant` plus the instance's value, or where it
    /// minimises, less that value.
    pub fn with_terms(instance: Instance, sense: Sense, constant: f64) -> Self {
        Self {
            shift: Shift { sense, constant: Sum::of(constant), ..Shift::default() },
            ..instance.into()
        }
    }

    /// The packing program. If the model is a [`problem`](Self::problem), this is only its
    /// [skeleton](Problem::skeleton), which has the names and sizes but is not for solving.
    pub fn instance(&self) -> &Instance {
        match &self.body {
            Body::Packing(instance) => instance,
            Body::Floors(problem) => problem.skeleton(),
        }
    }

    /// The [packing program](Self::instance) alone.
    pub fn into_instance(self) -> Instance {
        match self.body {
            Body::Packing(instance) => instance,
            Body::Floors(problem) => problem.skeleton().clone(),
        }
    }

    /// The program with floors, if the model is one. Only a caller that
    /// [asks for floors](crate::ReadOptions::floors) reads such a model.
    pub fn problem(&self) -> Option<&Problem> {
        if let Body::Floors(problem) = &self.body { Some(problem) } else { None }
    }

    /// The submodular part of the objective, if there is one. The items' own values add to it.
    pub fn objective(&self) -> Option<&Objective> {
        self.objective.as_ref()
    }

    /// The format that the model was read from.
    pub fn format(&self) -> Option<Format> {
        self.format
    }

    /// What the reader assumed or skipped, and the user should hear of.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Whether the file maximises or minimises.
    pub fn sense(&self) -> Sense {
        self.problem().map_or(self.shift.sense, Problem::sense)
    }

    /// A value of the instance, in the file's sign and with the file's constant.
    /// A problem's is so already, but for any digits of the constant that a float does not hold.
    pub fn file_value(&self, value: f64) -> f64 {
        (Sum::of(self.shift.sense.apply(value)) + self.shift.constant.clone()).nearest()
    }

    /// A bound as [`file_value`](Self::file_value) gives it, but rounded so that it still holds.
    pub fn file_bound(&self, bound: f64) -> f64 {
        self.outward(&(Sum::of(self.shift.sense.apply(bound)) + self.shift.constant.clone()))
    }

    /// A load, a floor or a capacity, plus what the file's lower bounds take up.
    pub fn file_load(&self, constraint: ConstraintId, load: f64) -> f64 {
        match self.shift.reserved.get(constraint.index()) {
            Some(reserved) => (Sum::of(load) + reserved.clone()).nearest(),
            None => load,
        }
    }

    /// A constraint's floor and capacity in the file's terms, as far as it has them.
    pub fn file_limits(&self, constraint: ConstraintId) -> (Option<f64>, Option<f64>) {
        if self.shift.reserved.is_empty() && self.long_limits(constraint) == [None; 2] {
            return self.limits(constraint).map(|it| it.is_finite().then_some(it)).into();
        }
        let Interval { lower, upper } = self.exact_limits(constraint);
        let reserved = self.shift.reserved.get(constraint.index()).cloned().unwrap_or_default();
        let unfold =
            |limit: Sum| Some((limit + reserved.clone()).nearest()).filter(|it| it.is_finite());
        (unfold(lower), unfold(upper))
    }

    /// Completes constraints that cannot hold together within the [problem](Self::problem)'s
    /// bounds, to some that cannot within the file's. It adds the rows of one variable that the
    /// reader took as bounds of their items.
    pub fn file_conflict(&self, conflict: &[ConstraintId]) -> Vec<ConstraintId> {
        let mut all: BTreeSet<_> = conflict.iter().copied().collect();
        if let Some(written) = &self.written {
            let rows =
                written.rows.iter().filter(|it| it.constraint.is_some_and(|j| all.contains(&j)));
            let items: BTreeSet<_> = rows.flat_map(|row| &row.terms).map(|term| term.0).collect();
            let takes_part = |item| {
                items.contains(&item) || self.instance().sizes(item).any(|(j, _)| all.contains(&j))
            };
            let more: Vec<_> = written.bounding.iter().filter(|it| takes_part(it.0)).collect();
            all.extend(more.into_iter().map(|&(_, constraint)| constraint));
        }
        all.into_iter().collect()
    }

    /// The copies of an item that the file demands, on top of which a selection counts.
    /// It is whole and not negative, unless the file fixes the variable.
    pub fn lower_bound(&self, item: ItemId) -> f64 {
        self.exact_copies(item, 0).to_f64()
    }

    /// The [`exact_selection`](Self::exact_selection) as floats, which round past 2^53.
    pub fn file_copies(&self, selection: &Selection) -> Vec<(ItemId, f64)> {
        let exact = self.exact_selection(selection).into_iter();
        exact.map(|(item, copies)| (item, copies.to_f64())).collect()
    }

    /// What the file's variable is when a selection has so many copies of the item.
    pub fn exact_copies(&self, item: ItemId, copies: u64) -> Quantity {
        let lower = self.shift.lower.get(item.index());
        lower.map_or_else(|| copies.into(), |lower| lower.plus(copies.into()))
    }

    /// The file's variables that are not zero under a selection, in order, with their values.
    pub fn exact_selection(&self, selection: &Selection) -> Vec<(ItemId, Quantity)> {
        let unfolded = |(item, copies)| (item, self.exact_copies(item, copies));
        if self.shift.lower.is_empty() {
            return selection.iter().map(unfolded).collect();
        }
        let all = self.instance().items().zip(selection.to_dense(self.shift.lower.len()));
        all.map(unfolded).filter(|&(_, copies)| copies != Quantity::ZERO).collect()
    }

    /// The [`file_value`](Self::file_value) of a selection that is worth `value`, with the digits
    /// that a float drops from a linear sum that is large, or that a constant cancels.
    ///
    /// # Panics
    ///
    /// If the selection is from a larger instance.
    pub fn exact_value(&self, selection: &Selection, value: f64) -> Quantity {
        self.long_value(selection, value).map_or(self.file_value(value).into(), |it| it.quantity())
    }

    /// The bound that goes with a selection that is proven to be exactly optimal. It is the
    /// [`exact_value`](Self::exact_value), rounded outward if that has too many digits.
    ///
    /// # Panics
    ///
    /// If the selection is from a larger instance.
    pub fn exact_bound(&self, selection: &Selection, value: f64) -> Quantity {
        match self.long_value(selection, value) {
            Some(sum) if sum.total().is_whole() && sum.nearest().abs() < LARGE.end => {
                sum.quantity()
            }
            Some(sum) => self.outward(&sum).into(),
            None => self.file_bound(value).into(),
        }
    }

    /// The value of a selection with every digit, unless the float `value` is all there is to it.
    fn long_value(&self, selection: &Selection, value: f64) -> Option<Sum> {
        let own_constant = self.problem().map_or(0.0, Problem::constant);
        let constant = Sum::of(own_constant) + self.shift.constant.clone();
        let add = |sum: Sum, (item, copies): (ItemId, u64)| {
            sum.plus(self.sense().apply(self.instance().value(item)), copies)
        };
        let is_plain = value.abs() < LARGE.start && constant == Sum::default();
        (self.objective.is_none() && !is_plain).then(|| selection.iter().fold(constant, add))
    }

    fn outward(&self, bound: &Sum) -> f64 {
        if self.sense() == Sense::Minimize { bound.at_most() } else { bound.at_least() }
    }

    /// The objective's constant once some lower bounds are put back, and what those bounds load
    /// each constraint with. The loads are empty if no bound was folded away.
    pub(crate) fn unfold(&self, is_put_back: impl Fn(ItemId) -> bool) -> (Sum, Vec<Sum>) {
        let (instance, shift) = (self.instance(), &self.shift);
        let mut constant =
            Sum::of(self.problem().map_or(0.0, Problem::constant)) + shift.constant.clone();
        let count = if shift.lower.is_empty() { 0 } else { instance.constraint_count() };
        let mut loads = vec![Sum::default(); count];
        let folded = instance.items().zip(shift.lower.iter().copied());
        for (item, lower) in folded.filter(|it| it.1 != Quantity::ZERO && is_put_back(it.0)) {
            constant = constant.plus(-self.sense().apply(instance.value(item)), lower);
            for (constraint, size) in instance.sizes(item) {
                let load = &mut loads[constraint.index()];
                *load = std::mem::take(load).plus(size, lower);
            }
        }
        (constant, loads)
    }

    /// The least copies of an item that were not folded away.
    pub(crate) fn min(&self, item: ItemId) -> u64 {
        self.problem().map_or(0, |problem| problem.min(item))
    }

    /// A constraint's floor and capacity, each infinite if it has none.
    pub(crate) fn limits(&self, constraint: ConstraintId) -> [f64; 2] {
        let Some(problem) = self.problem() else {
            return [f64::NEG_INFINITY, self.instance().capacity(constraint)];
        };
        let floor = Some(problem.floor(constraint)).filter(|&floor| floor > 0.0);
        [floor.unwrap_or(f64::NEG_INFINITY), problem.capacity(constraint).unwrap_or(f64::INFINITY)]
    }

    /// The [`limits`](Self::limits) with every digit.
    pub(crate) fn exact_limits(&self, constraint: ConstraintId) -> Interval<Sum> {
        let [lower, upper] = self.limits(constraint);
        let [floor, capacity] = self.long_limits(constraint);
        let exact =
            |long: Option<&Total>, float| long.cloned().map_or_else(|| Sum::of(float), Sum::Long);
        Interval { lower: exact(floor, lower), upper: exact(capacity, upper) }
    }

    /// A constraint's floor and capacity, where no float holds them.
    pub(crate) fn long_limits(&self, constraint: ConstraintId) -> [Option<&Total>; 2] {
        let floor = self.problem().and_then(|problem| problem.long_floor(constraint));
        [floor, self.instance().long_capacity(constraint)]
    }

    /// Every floor, capacity and size.
    pub(crate) fn amounts(&self) -> impl Iterator<Item = f64> {
        let instance = self.instance();
        let sizes = instance.items().flat_map(|item| instance.sizes(item)).map(|(_, size)| size);
        // The float of a long limit looks like noise, but the file did not write it.
        let held = instance.constraints().filter(|&j| self.long_limits(j) == [None; 2]);
        held.flat_map(|constraint| self.limits(constraint)).chain(sizes)
    }
}
