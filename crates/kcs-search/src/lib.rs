//! Presolve, greedy, local search, cuts and exact search for sparse packing programs.

pub mod cuts;
pub mod exact;
pub mod greedy;
mod local;
mod part;
mod portfolio;
pub mod presolve;
pub mod proof;
#[cfg(test)]
mod testing;

pub use part::Part;
pub use portfolio::Search;
