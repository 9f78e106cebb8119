//! Writing an answer.

use std::io::Write;

use kcs_core::Selection;

use crate::error::Result;
use crate::json::VERSION;
use crate::number::Shortest;
use crate::spelling::{Alphabet, Speller};
use crate::write::{Cell, Quoted};
use crate::{AnswerFormat, Model};

/// Writes a selection, and its `value` in the instance, in the file's own terms. Returns warnings.
///
/// A `.sol` file spells names as our MPS files do. `out` should be buffered.
///
/// # Panics
///
/// If the selection is from a larger instance.
pub fn write_answer(
    mut out: impl Write,
    model: &Model,
    selection: &Selection,
    value: f64,
    format: AnswerFormat,
) -> Result<Vec<String>> {
    let (instance, value) = (model.instance(), Shortest(model.file_value(value)));
    let chosen =
        model.file_copies(selection).into_iter().map(|(item, copies)| (item, Shortest(copies)));
    let alphabet = if format == AnswerFormat::Csv { Alphabet::Cell } else { Alphabet::Word };
    let speller = Speller::new(instance, alphabet);
    match format {
        AnswerFormat::Sol => {
            writeln!(out, "=obj= {value}")?;
            for (item, copies) in chosen {
                writeln!(out, "{} {copies}", speller.item(item))?;
            }
        }
        AnswerFormat::Csv => {
            writeln!(out, "item,copies")?;
            for (item, copies) in chosen {
                writeln!(out, "{},{copies}", Cell(&speller.item(item)))?;
            }
        }
        AnswerFormat::Json => {
            write!(
                out,
                "{{\n  \"version\": {VERSION},\n  \"value\": {value},\n  \"selection\": {{"
            )?;
            for (index, (item, copies)) in chosen.enumerate() {
                let comma = if index == 0 { "" } else { "," };
                write!(out, "{comma}\n    {}: {copies}", Quoted(&instance.item_name(item)))?;
            }
            writeln!(out, "\n  }}\n}}")?;
        }
    }
    Ok(speller.warning().into_iter().collect())
}
