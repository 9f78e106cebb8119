//! What an answer claims, at the edges of the numbers and inside other programs.

mod clock;
mod edges;
mod guest;
mod oracle;
mod random;
mod scales;
