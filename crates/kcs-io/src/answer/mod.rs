//! Answer files: ours to write, and any solver's to read.

mod proposal;
mod read;
mod write;

use std::path::Path;

pub use proposal::Proposal;
pub use read::{read_answer, read_answer_file};
pub use write::write_answer;

/// A way of writing down a selection.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AnswerFormat {
    /// MIPLIB's: `=obj= VALUE`, then `NAME COPIES` for each chosen item.
    #[default]
    Sol,
    /// The columns `item` and `copies`.
    Csv,
    /// An object with `version`, `value` and `selection`.
    Json,
}

impl AnswerFormat {
    /// The format that a path's extension stands for, looking past a final `.gz`.
    /// It is `Sol` for any but `.csv` and `.json`.
    pub fn from_path(path: impl AsRef<Path>) -> Self {
        match crate::format::extension(path.as_ref()).as_deref() {
            Some("csv") => Self::Csv,
            Some("json") => Self::Json,
            _ => Self::Sol,
        }
    }
}
