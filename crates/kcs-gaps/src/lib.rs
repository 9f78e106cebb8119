//! Instances made to order: hard ones with known answers, and realistic ones of any size.
//!
//! A [`Construction`] is one of the examples in Bansal, Korula, Nagarajan and Srinivasan, *On
//! k-Column Sparse Packing Programs*. It holds the instance, a fractional point, and the optimum
//! and the values of both relaxations in closed form. A [`Workload`] is a seeded family of
//! instances for benchmarks.
//!
//! ```
//! use kcs_gaps::{Construction, Workload};
//!
//! let fano = Construction::plane(2)?;
//! assert_eq!(fano.instance().item_count(), 7);
//! assert_eq!((fano.optimum(), fano.gap()), (1.0, 7.0 / 3.0));
//!
//! let bids = Workload::Auction.generate(10_000, 1)?;
//! assert_eq!(bids.sparsity(), 5);
//! # Ok::<(), kcs_gaps::Error>(())
//! ```
//!
//! Everything takes time and memory linear in the instance. One that would need more than 4 GiB
//! is refused before anything is allocated.

mod construction;
mod draft;
mod error;
mod field;
mod plane;
mod workload;

pub use construction::Construction;
pub use error::Error;
pub use workload::Workload;
