//! The constructions against brute force and the axioms, and the shape of the workloads.

mod constructions;
mod relaxations;
mod workloads;
