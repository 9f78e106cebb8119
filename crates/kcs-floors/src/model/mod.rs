//! A problem in the form that the methods work on, and the exact steps that shrink it.

mod debug;
mod domain;
mod groups;
mod image;
mod matrix;
mod part;
mod program;
mod record;

pub(crate) use debug::DebugSolutions;
pub(crate) use domain::{Domain, Span};
pub(crate) use groups::Groups;
pub(crate) use image::Image;
pub(crate) use matrix::Matrix;
pub(crate) use part::Part;
pub(crate) use program::{MOST_WHOLE, Program};
pub(crate) use record::Record;
