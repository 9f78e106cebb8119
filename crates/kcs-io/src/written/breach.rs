//! What the check of an answer finds.

use std::fmt;

use crate::Quantity;

/// One way in which an answer breaks a model as it was written. Every number is in the file's own
/// terms, but a row that the model holds negated is reported negated.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are explained by the variants")]
pub enum Breach {
    /// A row's load is over its capacity. The excess is subtracted before rounding to a float.
    #[non_exhaustive]
    Overloaded { constraint: String, load: f64, capacity: f64, excess: f64 },
    /// A row's load is under its floor. The shortfall is subtracted before rounding to a float.
    #[non_exhaustive]
    Underloaded { constraint: String, load: f64, floor: f64, shortfall: f64 },
    /// A variable is over its upper bound.
    #[non_exhaustive]
    TooManyCopies { item: String, copies: Quantity, max: Quantity },
    /// A variable is under its lower bound.
    #[non_exhaustive]
    TooFewCopies { item: String, copies: Quantity, min: Quantity },
    /// An integer variable is not whole.
    #[non_exhaustive]
    NotWhole { item: String, copies: Quantity },
}

impl fmt::Display for Breach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Overloaded { constraint, load, capacity, excess } => write!(
                f,
                "constraint {constraint:?} holds {load}, which is {excess} over its capacity \
                 {capacity}"
            ),
            Self::Underloaded { constraint, load, floor, shortfall } => write!(
                f,
                "constraint {constraint:?} holds {load}, which is {shortfall} short of its floor \
                 {floor}"
            ),
            Self::TooManyCopies { item, copies, max } => {
                write!(f, "item {item:?} is chosen {copies} times, over its upper bound {max}")
            }
            Self::TooFewCopies { item, copies, min } => {
                write!(f, "item {item:?} is chosen {copies} times, under its lower bound {min}")
            }
            Self::NotWhole { item, copies } => {
                write!(f, "item {item:?} is chosen {copies} times, which is not a whole number")
            }
        }
    }
}
