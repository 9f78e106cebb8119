//! The objectives, the algorithms and the theorems of §3, against enumeration.

mod algorithms;
mod cases;
mod faults;
mod objectives;
mod theorems;
