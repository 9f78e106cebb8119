//! An instance, together with what its file said beyond it.

use kcs_core::{ConstraintId, Instance, ItemId, Selection};

use crate::{Format, Objective, exact};

/// Whether a file's objective is to be made large or small.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Sense {
    /// The objective is the value.
    #[default]
    Maximize,
    /// The objective is a cost: the value, negated.
    Minimize,
}

impl Sense {
    /// The sense that a keyword of MPS or LP stands for.
    pub(crate) fn named(word: &str) -> Option<Self> {
        let is_any = |words: [&str; 4]| words.iter().any(|w| w.eq_ignore_ascii_case(word));
        let maximize = is_any(["max", "maximize", "maximise", "maximum"]).then_some(Self::Maximize);
        maximize.or(is_any(["min", "minimize", "minimise", "minimum"]).then_some(Self::Minimize))
    }

    /// Turns a value into a term of the objective, or back. Zero stays positive.
    pub(crate) fn apply(self, number: f64) -> f64 {
        if self == Self::Minimize { 0.0 - number } else { number + 0.0 }
    }
}

/// What a file holds: an [`Instance`], and the way back to the file's own terms.
///
/// An instance always maximises, from zero copies of each item. An MPS or LP file may minimise,
/// add a constant, fix variables or give them lower bounds. The readers fold all of that away,
/// and the methods here unfold it. For other files they change nothing.
#[derive(Clone, Debug, PartialEq)]
pub struct Model {
    pub(crate) instance: Instance,
    pub(crate) objective: Option<Objective>,
    pub(crate) shift: Shift,
    pub(crate) format: Option<Format>,
    pub(crate) warnings: Vec<String>,
}

/// What was folded away to leave a packing program.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Shift {
    pub(crate) sense: Sense,
    /// The file's objective when every item is at its lower bound.
    pub(crate) constant: f64,
    /// Each item's lower bound. Empty when all are zero.
    pub(crate) lower: Vec<f64>,
    /// What the lower bounds take up of each constraint. Empty when they are all zero.
    pub(crate) reserved: Vec<f64>,
}

impl From<Instance> for Model {
    fn from(instance: Instance) -> Self {
        Self {
            instance,
            objective: None,
            shift: Shift::default(),
            format: None,
            warnings: Vec::new(),
        }
    }
}

impl Model {
    /// The packing program.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The packing program alone.
    pub fn into_instance(self) -> Instance {
        self.instance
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
        self.shift.sense
    }

    /// A value or a bound of the instance, in the file's sign and with the file's constant.
    pub fn file_value(&self, value: f64) -> f64 {
        exact::add(self.shift.constant, self.sense().apply(value))
    }

    /// A load or a capacity of the instance, plus what the file's lower bounds take up.
    pub fn file_load(&self, constraint: ConstraintId, load: f64) -> f64 {
        exact::add(load, self.shift.reserved.get(constraint.index()).copied().unwrap_or(0.0))
    }

    /// The copies of an item that the file demands, on top of which a selection counts.
    /// It is whole and not negative, unless the file fixes the variable.
    pub fn lower_bound(&self, item: ItemId) -> f64 {
        self.shift.lower.get(item.index()).copied().unwrap_or(0.0)
    }

    /// The file's variables that are not zero under a selection, in order, with their values.
    pub fn file_copies(&self, selection: &Selection) -> Vec<(ItemId, f64)> {
        if self.shift.lower.is_empty() {
            return selection.iter().map(|(item, copies)| (item, copies as f64)).collect();
        }
        let all = self.instance.items().zip(selection.to_dense(self.instance.item_count()));
        let shifted = all.map(|(item, copies)| (item, self.lower_bound(item) + copies as f64));
        shifted.filter(|&(_, copies)| copies != 0.0).collect()
    }
}
