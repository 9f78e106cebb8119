//! Picks the most valuable items that fit within many capacities, when each item touches few.
//!
//! ```
//! use kcs::{Instance, Options};
//!
//! let mut builder = Instance::builder();
//! let cpu = builder.constraint(8.0).name("cpu").id();
//! let ram = builder.constraint(32.0).name("ram").id();
//! let web = builder.item(5.0, [(cpu, 2.0), (ram, 4.0)]).name("web").max(3).id();
//! let db = builder.item(12.5, [(cpu, 4.0), (ram, 24.0)]).name("db").id();
//! let instance = builder.build()?;
//!
//! let answer = kcs::solve(&instance, &Options::default())?;
//! assert_eq!(answer.value(), 22.5);
//! assert_eq!((answer.selection().copies(web), answer.selection().copies(db)), (2, 1));
//! # Ok::<(), kcs::Error>(())
//! ```
//!
//! Every [`Answer`] is exactly feasible and carries a proven upper bound, however early the solve
//! is stopped. [`Options`] set limits, a starting selection and an [`Observer`].
//!
//! A [`Problem`] may also have floors, least copies and costs. [`solve_problem`] gives an
//! [`Outcome`], which holds no selection if none is feasible.
//!
//! [`maximize`] does the same as [`solve`] for a monotone submodular objective, and [`io`] reads and writes
//! files.
//! [`lottery`] draws selections in which every item has a proven chance.
//! The stages are crates of their own, and are re-exported here by name.
//!
//! The features `io` (readers and writers) and `gaps` (generators) are on by default.

mod answer;
mod error;
mod floors;
mod goal;
mod ledger;
mod lottery;
mod maximize;
#[cfg(feature = "io")]
mod near_miss;
#[cfg(feature = "io")]
mod objective;
mod options;
mod overtime;
mod ratios;
mod refinement;
mod solve;
mod specialist;
mod stages;
mod stand_in;
mod threads;

pub use answer::{Answer, Step};
pub use error::Error;
pub use floors::{Outcome, Verdict, solve_problem};
pub use kcs_core as core;
pub use kcs_core::{
    Budget, Builder, Clock, Columns, ConstraintId, Instance, ItemId, Observer, Problem,
    ProblemBuilder, ProblemColumns, Progress, Selection, Sense, Stage, Status, UNLIMITED,
    Violation,
};
pub use kcs_exact as exact;
pub use kcs_exact::Structure;
#[cfg(feature = "gaps")]
pub use kcs_gaps as gaps;
#[cfg(feature = "io")]
pub use kcs_io as io;
pub use kcs_lp as lp;
pub use kcs_round as round;
pub use kcs_round::Scheme;
pub use kcs_search as search;
pub use kcs_search::Tally;
pub use kcs_submod as submod;
pub use lottery::{LotteryPoint, lottery};
pub use maximize::maximize;
#[cfg(feature = "io")]
pub use near_miss::near_miss;
#[cfg(feature = "io")]
pub use objective::objective_of;
pub use options::Options;
pub use solve::solve;
pub use stages::method_names;
pub use threads::run as with_threads;
