//! Exact search, by branch and bound and by dynamic programming.
//!
//! [`solve`] runs a search in one call. [`Exact`] is the same search in slices, between which it
//! can be told of selections found elsewhere.
//!
//! ```
//! use kcs_core::{Budget, Instance};
//!
//! let mut builder = Instance::builder();
//! let (cpu, memory) = (builder.constraint(10.0).id(), builder.constraint(9.0).id());
//! builder.item(7.0, [(cpu, 6.0), (memory, 2.0)]);
//! builder.item(5.0, [(cpu, 5.0), (memory, 4.0)]).max(2);
//! let instance = builder.build()?;
//!
//! let search = kcs_search::exact::solve(&instance, &mut Budget::unlimited());
//! assert!(search.is_proven());
//! assert_eq!(instance.value_of(&search.selection()), 10.0);
//! # Ok::<(), kcs_core::Error>(())
//! ```

mod improve;
mod knapsack;
mod program;
mod record;
mod search;
mod simplex;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use improve::Neighbourhoods;
pub use search::{Exact, solve};
