//! The schemes against the paper's definitions and theorems, by enumeration.

mod alteration;
mod cases;
mod derandomized;
mod guarantees;
mod points;
mod survival;
mod trials;
