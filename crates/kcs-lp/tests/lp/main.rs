//! The relaxations, checked against brute force and recomputation.

mod cases;
mod engines;
mod resolving;
