//! `solve`, seen from outside.

mod ending;
mod limits;
mod optimum;
mod quality;
mod rounding;
