//! The model that every `kcs` crate shares.
//!
//! An [`Instance`] has items, each with a value and a size in a few constraints, and constraints,
//! each with a capacity. It is made by a [`Builder`] or from [`Columns`], is validated once, and
//! never changes. A [`Selection`] says how many copies of each item are chosen.
//!
//! ```
//! use kcs_core::{Instance, Selection};
//!
//! let mut builder = Instance::builder();
//! let budget = builder.constraint(0.3).name("budget").id();
//! let a = builder.item(4.0, [(budget, 0.1)]).id();
//! let b = builder.item(5.0, [(budget, 0.2)]).id();
//! let instance = builder.build()?;
//!
//! let both = Selection::from_iter([a, b]);
//! assert!(instance.is_feasible(&both));
//! assert_eq!(instance.value_of(&both), 9.0);
//! # Ok::<(), kcs_core::Error>(())
//! ```
//!
//! A [`Problem`] adds floors, least copies, costs and a constant, and so may have no feasible
//! selection. It is made by a [`ProblemBuilder`] or from [`ProblemColumns`].
//!
//! # Exact feasibility
//!
//! A number means the shortest decimal that prints for it, so 0.1 + 0.2 fits in 0.3, and
//! 1 + 1e-9 does not fit in 1. [`Instance::is_feasible`] and [`Total`] follow that rule to the
//! last digit.
//!
//! Methods work on whole *units* of a power of ten, at most 18 digits for each constraint. Where
//! that is too few, the instance [is rounded](Instance::is_rounded): what fits in its units is
//! still feasible, but a bound must be taken from its [loosened](Instance::loosened) twin.
//!
//! A floor or a capacity with more digits than a float holds can be given as a [`Total`]: see
//! [`Columns::long_capacities`].
//!
//! # Limits and progress
//!
//! Whatever can run long takes a [`Budget`]: a clock, a work counter and an [`Observer`], which
//! hears of [`Progress`] and may cancel. Running out is a [`Status`], never an error.

mod budget;
mod builder;
mod check;
mod clock;
mod columns;
mod decimal;
mod error;
mod floors;
mod grid;
mod halo;
mod id;
mod instance;
mod long;
mod names;
mod optimal;
mod packing;
mod part;
mod progress;
mod rounded;
mod rows;
mod selection;
#[cfg(feature = "serde")]
mod serial;
mod sum;
mod total;
mod unit;
mod units;
mod value;

pub use budget::Budget;
pub use builder::{Builder, NewConstraint, NewItem};
pub use check::Violation;
pub use clock::Clock;
pub use columns::Columns;
pub use decimal::round_to_digits;
pub use error::Error;
pub use floors::{
    NewProblemConstraint, NewProblemItem, Problem, ProblemBuilder, ProblemColumns, Sense,
};
pub use grid::gcd;
pub use halo::{Halo, Peers, Record};
pub use id::{ConstraintId, ItemId};
pub use instance::{Column, Instance, UNLIMITED};
pub use names::Names;
pub use optimal::is_optimal;
pub use packing::Packing;
pub use part::Part;
pub use progress::{Observer, Progress, Stage, Status, gap};
pub use rows::{Row, Rows};
pub use selection::Selection;
pub use sum::Sum;
pub use total::Total;
pub use unit::Unit;
