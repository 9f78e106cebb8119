//! Faults in an objective's data, and in what an oracle returns.

use kcs_core::ItemId;

/// Why an objective could not be built or maximised.
///
/// Items are given by name where an instance is at hand, and otherwise by index from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are explained by the messages")]
pub enum Error {
    /// A value, a weight or a cap is NaN, infinite or negative.
    #[error("{what} is {number}, but it must be finite and not negative")]
    InvalidNumber { what: String, number: f64 },
    /// A probability, a similarity or a feature amount is outside its range.
    #[error("item {item} has the amount {amount} of element {element}, but it must be {expected}")]
    InvalidAmount { item: usize, element: usize, amount: f64, expected: &'static str },
    /// An item covers an element that was given no value.
    #[error("item {item} covers element {element}, but there are only {count} elements")]
    UnknownElement { item: usize, element: usize, count: usize },
    /// An item gives two amounts for one element.
    #[error("item {item} lists element {element} twice")]
    RepeatedElement { item: usize, element: usize },
    /// An item's own value would count for each copy, which a function of sets cannot express.
    #[error("item {item:?} has a value and allows {max} copies; a submodular objective allows 1")]
    Copies { item: String, max: u64 },
    /// Two things that go together differ in their number of items.
    #[error("{what} has {found} items, but {expected} are expected")]
    ItemCount { what: &'static str, found: usize, expected: usize },
    /// A coordinate is not a probability.
    #[error("the point takes {amount} of item {item}, which is not between 0 and 1")]
    InvalidPoint { item: usize, amount: f64 },
    /// The oracle's value is NaN, infinite or too large to compute with.
    #[error(
        "the objective is {value:e} for a set of {items} items; it must be a number up to 1e290"
    )]
    InvalidValue { items: usize, value: f64 },
    /// The oracle's gain is NaN, infinite or negative.
    #[error(
        "adding item {item:?} changes the objective by {gain}; \
         the objective must be finite and must never fall"
    )]
    InvalidGain { item: String, gain: f64 },
    /// An item gains more in a set than in one of its subsets.
    #[error(
        "the objective is not submodular: item {} gains {before} beside the items {:?}, \
         but {after} once item {} has joined them",
        item.index(), indices(set), other.index()
    )]
    NotSubmodular { item: ItemId, other: ItemId, set: Vec<ItemId>, before: f64, after: f64 },
    /// A tracker's gain or loss is not the difference of the oracle's values.
    #[error(
        "the tracker says that item {} is worth {found} beside the items {:?}, \
         but the values differ by {expected}",
        item.index(), indices(set)
    )]
    TrackerDisagrees { item: ItemId, set: Vec<ItemId>, found: f64, expected: f64 },
    /// The linear solver refused the oracle's gains.
    #[error("the gains cannot be priced: {0}")]
    Relaxation(#[from] kcs_lp::Error),
    /// The point does not belong to this problem.
    #[error(transparent)]
    Rounding(#[from] kcs_round::Error),
}

fn indices(set: &[ItemId]) -> Vec<usize> {
    set.iter().map(|item| item.index()).collect()
}
