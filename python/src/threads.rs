//! Keeping off rayon's global pool, whose threads a forked child does not inherit.

use pyo3::prelude::*;

use crate::error::of_solve;

/// Runs `task` on a pool of our own. Whatever may use the current pool goes through here, unless it
/// is a solve, which takes a pool by itself.
pub(crate) fn on_own_pool<T: Send>(task: impl FnOnce() -> T + Send) -> PyResult<T> {
    kcs::with_threads(0, task).map_err(of_solve)
}
