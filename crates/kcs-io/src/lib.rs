//! Readers and writers for sparse packing programs.

mod decode;
mod error;
mod exact;
pub mod limits;
mod model;
mod mps;
mod number;
mod program;
mod read;
mod sparse;
mod text;

pub use error::{Error, ErrorKind};
pub use model::{Model, Sense};
pub use read::{ReadOptions, read, read_file};
