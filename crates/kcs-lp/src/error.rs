//! Changes that a solver refuses.

/// Why a [`Solver`](crate::Solver) refused a change. It is then as it was before.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is not one value for each item.
    #[error("there are {found} values for {items} items")]
    ValueCount {
        /// The number of values.
        found: usize,
        /// The number of items.
        items: usize,
    },
    /// A value is NaN or infinite, or takes the total past 10³⁰⁰.
    #[error("item {item:?} has the value {value:e}, which is not a number or is too large")]
    InvalidValue {
        /// The item's name.
        item: String,
        /// Its value.
        value: f64,
    },
    /// An item that nothing limits was given a positive value.
    #[error("item {item:?} has a positive value, and nothing limits its copies")]
    Unlimited {
        /// The item's name.
        item: String,
    },
    /// The id is from a larger instance.
    #[error("the instance has no item number {index}")]
    UnknownItem {
        /// The id's position.
        index: usize,
    },
    /// A range begins above its own end, or above the item's upper bound.
    #[error("item {item:?} cannot have at least {low} copies and at most {high}")]
    EmptyRange {
        /// The item's name.
        item: String,
        /// The least copies.
        low: u64,
        /// The most copies.
        high: u64,
    },
    /// The least copies of an item do not fit beside those of the others.
    #[error("{copies} copies of item {item:?} would overload constraint {constraint:?}")]
    Overloaded {
        /// The item's name.
        item: String,
        /// Its least copies.
        copies: u64,
        /// The constraint's name.
        constraint: String,
    },
}
