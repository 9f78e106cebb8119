//! Selection under floors as well as capacities: assignment, covering, partitioning and rosters.
//!
//! A [`Solver`] presolves a [`Problem`](kcs_core::Problem), and then searches and proves for as
//! long as its budget lasts. Its [`Finding`] holds an exactly feasible selection if one was found,
//! and a proven bound in any case. Where nothing is feasible it names constraints that conflict.
//!
//! ```
//! use kcs_core::{Budget, Problem, Selection};
//! use kcs_floors::{Settings, Solver};
//!
//! let mut builder = Problem::builder();
//! builder.minimize();
//! let hours = builder.at_most(8.0).id();
//! for (own, hired, length) in [(30.0, 70.0, 5.0), (20.0, 45.0, 4.0)] {
//!     let job = builder.exactly(1.0).id();
//!     builder.item(own, [(job, 1.0), (hours, length)]);
//!     builder.item(hired, [(job, 1.0)]);
//! }
//! let problem = builder.build()?;
//!
//! let budget = &mut Budget::unlimited();
//! let solver = Solver::new(&problem, &Selection::default(), budget);
//! let finding = solver.solve(&Settings::default(), budget);
//! assert_eq!(finding.selection.map(|it| problem.value_of(&it)), Some(75.0));
//! assert_eq!(finding.bound, 75.0);
//! # Ok::<(), kcs_core::Error>(())
//! ```
//!
//! Some problems are packing programs in disguise. [`Solver::packing`] gives that program, for a
//! caller that has a packing solver, as the crate `kcs` does.

mod conflict;
mod flow;
mod heuristic;
mod model;
mod portfolio;
mod relaxation;
mod solver;
#[cfg(test)]
mod testing;
mod translation;
mod tree;

pub use solver::{Finding, Packing, Solver};

/// How a [`Solver`] searches. Without a time limit, the same settings give the same finding.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Settings {
    seed: u64,
    threads: usize,
    soft_limit: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { seed: 0, threads: 1, soft_limit: u64::MAX }
    }
}

impl Settings {
    /// The seed of every random choice. The default is 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// After this much work, a search without a time limit goes on only while it has no selection,
    /// or a proof is in sight. By default it goes on until its budget ends.
    pub fn soft_limit(self, work: u64) -> Self {
        Self { soft_limit: work, ..self }
    }

    /// How many threads of the current rayon pool to keep busy. The default, 1, uses no pool.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: threads.max(1), ..self }
    }
}
