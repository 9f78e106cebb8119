//! Readers and writers for sparse packing programs.
//!
//! [`read_file`] tells a file's [`Format`] and streams it into a [`Model`]: a validated
//! [`Instance`](kcs_core::Instance), perhaps a submodular [`Objective`], and the way back to the
//! file's own sign, constant and lower bounds. [`ReadOptions`] settle what a file leaves open.
//! [`write()`] and [`write_answer`] go the other way, best through a [`Destination`], and
//! [`read_answer`] takes any solver's answer as a [`Proposal`].
//!
//! ```
//! use kcs_core::Selection;
//! use kcs_io::{AnswerFormat, ReadOptions};
//!
//! let sheet = "item;profit;cpu\nweb;4,5;2\ndb;9;4\ncapacity;;6\n";
//! let model = kcs_io::read(sheet.as_bytes(), &ReadOptions::default())?;
//! let instance = model.instance();
//!
//! let both: Selection = instance.items().collect();
//! let mut sol = Vec::new();
//! kcs_io::write_answer(&mut sol, &model, &both, instance.value_of(&both), AnswerFormat::Sol)?;
//! assert_eq!(sol, b"=obj= 13.5\nweb 1\ndb 1\n");
//! # Ok::<(), kcs_io::Error>(())
//! ```
//!
//! [`Model::breaches`] checks a selection against the rows and bounds as the file wrote them.
//!
//! A file with floors is refused, unless the caller [asks for them](ReadOptions::floors) and so
//! knows to look for a [`Model::problem`].
//!
//! Any input may be gzipped, in UTF-8, UTF-16 or a legacy code page, with any line ending. Nothing
//! is misread in silence: what had to be assumed is a [warning](Model::warnings), and what cannot
//! be decided is an [`Error`] that names the place and the option that settles it. No input panics,
//! and none is followed past the [`limits`].
//!
//! | feature | adds |
//! |---|---|
//! | `compression` | reading bzip2, xz, zstd and a zip of one file; writing bzip2 and xz |
//! | `workbooks` | reading `.xlsx`, `.xlsb`, `.xls` and `.ods`; writing an answer as `.xlsx` |

mod answer;
mod benchmark;
mod contents;
mod decimal;
mod decode;
mod destination;
mod detect;
mod draft;
mod error;
mod exact;
mod format;
mod json;
pub mod limits;
mod lp;
mod model;
mod mps;
mod names;
mod noise;
mod number;
mod objective;
mod options;
mod precision;
mod program;
mod quantity;
mod read;
mod sheet;
mod sparse;
mod spelling;
mod stored;
mod tab;
mod text;
mod tolerance;
mod unpack;
mod workbook;
mod write;
mod written;

pub use answer::{
    AnswerFormat, AnswerWriter, Proposal, read_answer, read_answer_file, write_answer,
};
pub use destination::Destination;
pub use error::{Error, ErrorKind};
pub use format::Format;
pub use kcs_core::Sense;
pub use model::Model;
pub use objective::{Objective, ObjectiveKind};
pub use options::{DecimalMark, ReadOptions};
pub use program::{IntegerProgram, Reduction};
pub use quantity::Quantity;
pub use read::{read, read_file};
pub use tolerance::Tolerance;
pub use write::{WriteOptions, write, write_file, write_tables, write_with};
pub use written::Breach;
