//! Linear relaxations of sparse packing programs.
//!
//! [`solve`] relaxes an instance as its [`Options`] say and returns a [`Solution`]: a feasible
//! fractional point, a price for each constraint, and a bound. A [`Solver`] does the same in
//! instalments, and between them takes new values, new ranges for items or a warm start.
//!
//! ```
//! use kcs_core::{Budget, Instance};
//! use kcs_lp::Options;
//!
//! let mut builder = Instance::builder();
//! let bag = builder.constraint(10.0).id();
//! builder.item(8.0, [(bag, 4.0)]);
//! let tent = builder.item(8.0, [(bag, 8.0)]).id();
//! let instance = builder.build()?;
//!
//! let solution = kcs_lp::solve(&instance, &Options::default(), &mut Budget::unlimited());
//! assert!((solution.point()[tent.index()] - 0.75).abs() < 1e-6);
//! assert!((solution.prices()[bag.index()] - 1.0).abs() < 1e-6);
//! assert!((solution.bound() - 14.0).abs() < 1e-6);
//! # Ok::<(), kcs_core::Error>(())
//! ```
//!
//! # Nothing rests on an engine's word
//!
//! An [`Engine`] only proposes a point and prices. The point is scaled down until it fits, and
//! the bound is proven from the prices, rounding error included, as [`certify`] does for any
//! prices of yours. So a solve can be stopped at any moment and still be right.

mod certificate;
mod error;
mod first_order;
mod incumbent;
mod options;
mod program;
mod repair;
mod rows;
mod screen;
mod shards;
mod simplex;
mod single_row;
mod solution;
mod solver;
mod subprogram;
mod sum;
mod survey;

pub use certificate::{Certificate, certify};
pub use error::Error;
pub use options::{Engine, Options, Relaxation};
pub use solution::Solution;
pub use solver::{Solver, solve};
