//! Writing a model.

mod csv;
mod json;
mod lp;
mod mps;
mod terms;

use std::io::Write;
use std::path::Path;

pub(crate) use self::csv::Cell;
pub use self::csv::write_tables;
pub(crate) use self::json::Quoted;
use self::terms::Terms;
use crate::error::{Result, bail, fault};
use crate::{Destination, Format, Model, Sense};

/// How to write a model, beyond its format.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct WriteOptions {
    negate: bool,
    tabs: bool,
}

impl WriteOptions {
    /// Whether MPS and LP state a maximum as the minimum of the negated objective, for solvers that
    /// take no sense from MPS, such as CBC and GLPK.
    pub fn negate(mut self, negate: bool) -> Self {
        self.negate = negate;
        self
    }

    /// Whether tabs divide a sheet's cells, rather than commas.
    pub fn tabs(mut self, tabs: bool) -> Self {
        self.tabs = tabs;
        self
    }

    /// The options that a path's extension asks for: tabs for `.tsv`.
    pub fn from_path(path: impl AsRef<Path>) -> Self {
        Self::default().tabs(crate::format::extension(path.as_ref()).as_deref() == Some("tsv"))
    }

    fn delimiter(&self) -> char {
        if self.tabs { '\t' } else { ',' }
    }
}

/// Writes a model as MPS, LP, JSON or one CSV sheet. Returns warnings.
///
/// Reading the text gives the same instance, but for names that the format cannot hold: those are
/// escaped, with a warning. Time is linear in what is written. `out` should be buffered.
///
/// # Errors
///
/// Before anything is written: a format that is only read, or cannot hold the model.
pub fn write(out: impl Write, model: &Model, format: Format) -> Result<Vec<String>> {
    write_with(out, model, format, &WriteOptions::default())
}

/// Writes a model as [`write()`] does, with options.
pub fn write_with(
    mut out: impl Write,
    model: &Model,
    format: Format,
    options: &WriteOptions,
) -> Result<Vec<String>> {
    if model.objective.is_some() && format != Format::Json {
        bail!(Unsupported, "a submodular objective can be written only as JSON, or with --tables");
    }
    let sense = if options.negate { Sense::Minimize } else { model.sense() };
    let terms = match format {
        Format::Mps | Format::Lp => Terms::of_program(model, sense)?,
        Format::Json | Format::Csv if options.negate => {
            bail!(Unsupported, "--negate applies only to mps and lp")
        }
        Format::Json | Format::Csv => Terms::of_items(model),
        _ => bail!(Unsupported, "{format} is only read; mps, lp, json and csv can be written"),
    };
    let mut warnings = match format {
        Format::Mps => mps::write(&mut out, &terms),
        Format::Lp => lp::write(&mut out, &terms),
        Format::Json => json::write(&mut out, &terms, model.objective()),
        _ => csv::write_sheet(&mut out, &terms, options.delimiter()),
    }?;
    warnings.extend(terms.rounding);
    Ok(warnings)
}

/// Writes a model to a [`Destination`], in the format that the extension names. Returns warnings.
pub fn write_file(path: impl AsRef<Path>, model: &Model) -> Result<Vec<String>> {
    let path = path.as_ref();
    let unknown =
        || fault!(Unsupported, "the extension must be .mps, .lp, .json or .csv").in_file(path);
    let format = Format::from_path(path).ok_or_else(unknown)?;
    Destination::new(path)?
        .write(|out| write_with(out, model, format, &WriteOptions::from_path(path)))
}

/// Whether the model, written as LP, has a last variable that stands for the objective's constant.
pub(crate) fn has_constant_variable(model: &Model) -> bool {
    Terms::of_program(model, model.sense()).is_ok_and(|terms| terms.constant != 0.0)
}
