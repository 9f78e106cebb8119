//! Writing a model.

mod csv;
mod json;
mod lp;
mod mps;
mod unfolded;

use std::io::Write;
use std::path::Path;

pub(crate) use self::csv::Cell;
pub use self::csv::write_tables;
pub(crate) use self::json::Quoted;
use crate::error::{Result, bail, fault};
use crate::model::Shift;
use crate::{Destination, Format, Model};

/// Writes a model as MPS, LP, JSON or one CSV sheet. Returns warnings.
///
/// Reading the text gives the same instance, but for names that the format cannot hold: those are
/// escaped, with a warning. Time is linear in what is written. `out` should be buffered.
///
/// # Errors
///
/// Before anything is written: a format that is only read, or cannot hold the model.
pub fn write(mut out: impl Write, model: &Model, format: Format) -> Result<Vec<String>> {
    if model.objective.is_some() && format != Format::Json {
        bail!(Unsupported, "a submodular objective can be written only as JSON, or with --tables");
    }
    let warnings = match format {
        Format::Mps => [mps::write(&mut out, model)?, None],
        Format::Lp => [lp::write(&mut out, model)?, None],
        Format::Json => json::write(&mut out, model).map(|()| [None, folding(model)])?,
        Format::Csv => [csv::write_sheet(&mut out, model)?, folding(model)],
        _ => bail!(Unsupported, "{format} is only read; mps, lp, json and csv can be written"),
    };
    Ok(warnings.into_iter().flatten().collect())
}

/// Writes a model to a [`Destination`], in the format that the extension names. Returns warnings.
pub fn write_file(path: impl AsRef<Path>, model: &Model) -> Result<Vec<String>> {
    let path = path.as_ref();
    let unknown =
        || fault!(Unsupported, "the extension must be .mps, .lp, .json or .csv").in_file(path);
    let format = Format::from_path(path).ok_or_else(unknown)?;
    Destination::new(path)?.write(|out| write(out, model, format))
}

/// A warning for the formats that hold only the instance.
fn folding(model: &Model) -> Option<String> {
    let warning = "the format has no minimising, constant or lower bounds, so they are folded in: \
        values are gains over the lower bounds, and copies count from them";
    (model.shift != Shift::default()).then(|| warning.into())
}
