//! What a solve returns.

use kcs_core::Status;

/// A feasible fractional point, and prices that prove how far it can be from the best.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    pub(crate) point: Vec<f64>,
    pub(crate) value: f64,
    pub(crate) bound: f64,
    pub(crate) prices: Vec<f64>,
    pub(crate) big_prices: Vec<f64>,
    pub(crate) reduced_costs: Vec<f64>,
    pub(crate) status: Status,
}

impl Solution {
    /// The copies of each item, by index. They fit every row, up to floating-point rounding.
    pub fn point(&self) -> &[f64] {
        &self.point
    }

    /// The value of the point.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// A number that no point of the relaxation exceeds, and so no selection.
    ///
    /// It allows for rounding error, and is not yet [rounded](kcs_core::Instance::round_bound)
    /// down to a value that a selection can have.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// The [gap](kcs_core::gap) between the value and the bound.
    pub fn gap(&self) -> f64 {
        kcs_core::gap(self.value, self.bound)
    }

    /// The price of each constraint, by index, per unit of size as it was given.
    ///
    /// Where all the items of a constraint are big and of one size, as in set packing, the
    /// strengthened relaxation lowers the capacity to that size instead of adding a row. The
    /// price is then found here.
    pub fn prices(&self) -> &[f64] {
        &self.prices
    }

    /// The price of each constraint's big-item row, by index: what any item that takes more than
    /// half of the capacity pays on top. It is 0 where there is no such row.
    pub fn big_prices(&self) -> &[f64] {
        &self.big_prices
    }

    /// Each item's value less all that it pays at these prices, by index.
    pub fn reduced_costs(&self) -> &[f64] {
        &self.reduced_costs
    }

    /// Why the solve ended. [`Optimal`](Status::Optimal) means a gap of at most 10⁻⁹, and
    /// [`Finished`](Status::Finished) that the gap had stopped closing.
    pub fn status(&self) -> Status {
        self.status
    }
}
