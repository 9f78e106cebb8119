//! The rows and bounds as a file wrote them, and the check of an answer against them.
//!
//! A model's instance has been shifted, folded and scaled. The check trusts none of that: it puts
//! the file's own values of the variables into the file's own rows, in arithmetic of its own.
//! Coefficients may have either sign, and a row may have two sides.

mod breach;
mod check;
mod number;

use kcs_core::{ConstraintId, ItemId};

pub use self::breach::Breach;
use crate::program::{Bounds, End, Interval};

/// What a file said, as far as its model no longer says it. For a packing program that needed no
/// change, every list is empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Written {
    /// Each item's bounds, and whether it must be whole. Empty if they are the model's.
    pub(crate) bounds: Vec<Bounds>,
    pub(crate) integer: Vec<bool>,
    /// The limits of each constraint, whose coefficients are the model's sizes. A constraint that
    /// is among the `rows` has none here. Empty if they are the model's.
    pub(crate) limits: Vec<Interval>,
    /// The rows that were dropped, or that need more than two floats and the model's sizes.
    pub(crate) rows: Vec<Row>,
    /// The constraints of one item that the model also holds as that item's bounds.
    pub(crate) bounding: Vec<(ItemId, ConstraintId)>,
}

/// A row in full.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Row {
    pub(crate) name: String,
    /// What it became in the model, unless it was dropped.
    pub(crate) constraint: Option<ConstraintId>,
    /// Whether the model holds it negated. This decides only how a breach is worded.
    pub(crate) is_negated: bool,
    pub(crate) ends: Interval<End>,
    /// An item may come more than once.
    pub(crate) terms: Vec<(ItemId, f64)>,
    /// The coefficient and the bounds of a continuous variable that is in no other row.
    pub(crate) slack: Option<(f64, Bounds)>,
}
