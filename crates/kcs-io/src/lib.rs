//! Readers and writers for sparse packing programs.

mod answer;
mod decode;
mod destination;
mod error;
mod exact;
pub mod limits;
mod model;
mod mps;
mod number;
mod program;
mod read;
mod sparse;
#[allow(dead_code)]
mod spelling;
mod text;

pub use answer::write_answer;
pub use destination::Destination;
pub use error::{Error, ErrorKind};
pub use model::{Model, Sense};
pub use read::{ReadOptions, read, read_file};
