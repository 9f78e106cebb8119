//! The native half of the Python package: it moves arrays in and out, and watches a solve.
//!
//! `source/kcs/_native.pyi` describes it as Python sees it. Nothing here is public to users.
#![cfg(feature = "extension")]

mod arrays;
mod error;
mod lottery;
mod model;
mod objective;
mod paper;
mod precision;
mod program;
mod read;
mod solve;
mod threads;
mod watch;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the `kcs` command, and returns its exit status.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| kcs_cli::run(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        command,
        lottery::lottery,
        model::Model,
        objective::Objective,
        paper::{construct, generate, guarantee, relax, round},
        program::reduce,
        read::read,
        solve::{near_miss, solve},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
