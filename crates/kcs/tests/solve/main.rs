//! `solve`, seen from outside.

mod limits;
mod optimum;
mod quality;
mod rounding;
