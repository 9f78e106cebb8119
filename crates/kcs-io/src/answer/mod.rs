//! Answer files.

mod write;

pub use write::write_answer;
