//! Presolve, greedy, local search, cuts and exact search for sparse packing programs.

pub mod cuts;
pub mod exact;
pub mod greedy;
mod part;
pub mod presolve;
pub mod proof;
#[cfg(test)]
mod testing;

pub use part::Part;
