//! Writing an answer.

use std::io::Write;

use kcs_core::Selection;

use crate::number::Shortest;
use crate::spelling::{Alphabet, Speller};
use crate::{Error, Model};

/// Writes a selection that is worth `value` as a `.sol` file. Returns warnings.
pub fn write_answer(
    out: &mut dyn Write,
    model: &Model,
    selection: &Selection,
    value: f64,
) -> Result<Vec<String>, Error> {
    let speller = Speller::new(model.instance(), Alphabet::Word);
    writeln!(out, "=obj= {}", Shortest(model.file_value(value)))?;
    for (item, copies) in model.file_copies(selection) {
        writeln!(out, "{} {}", speller.item(item), Shortest(copies))?;
    }
    Ok(speller.warning().into_iter().collect())
}
