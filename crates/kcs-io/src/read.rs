//! Reading a model in any format.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::benchmark::{auction, coverage, graph, hypergraph, knapsack, set_packing};
use crate::error::Result;
use crate::text::Text;
use crate::{Error, Format, Model, ReadOptions, detect, format, json, lp, mps, sheet};

/// Reads the model in a file, which may be gzipped.
///
/// The file is streamed: time and memory are linear in the model's size. MPS is parsed on the
/// current rayon pool.
///
/// # Errors
///
/// The first fault found, with the file and, where it has one, the line.
pub fn read_file(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Model> {
    let path = path.as_ref();
    let mut model = with_file(path, |text| read_text(text, Format::from_path(path), options))?;
    if format::extension(path).as_deref() == Some("clq") && !options.complement {
        let warning = "solving for an independent set; for a clique, pass --complement";
        model.warnings.push(warning.into());
    }
    Ok(model)
}

/// Reads a model from a stream, as [`read_file`] does but with no extension to go by.
pub fn read(bytes: impl Read, options: &ReadOptions) -> Result<Model> {
    read_text(Text::new(bytes)?, None, options)
}

/// Opens a file as text, and names it in any error.
pub(crate) fn with_file<T>(path: &Path, read: impl FnOnce(Text<'_>) -> Result<T>) -> Result<T> {
    let text = File::open(path).map_err(Error::from).and_then(Text::new);
    text.and_then(read).map_err(|error| error.in_file(path))
}

fn read_text(
    mut text: Text<'_>,
    suggested: Option<Format>,
    options: &ReadOptions,
) -> Result<Model> {
    let format = match options.format {
        Some(format) => format,
        None if options.is_for_sheets() => suggested.unwrap_or(Format::Csv),
        None => detect::format(suggested, &text.head()?)?,
    };
    options.check(format)?;
    let text = &mut text;
    let mut model = match format {
        Format::Mps => mps::read(text)?.into_model(options.sense),
        Format::Lp => lp::read(text)?.into_model(options.sense),
        Format::Json => json::read(text),
        Format::Csv => sheet::read(text, options),
        Format::Mknap => knapsack::read_first_kind(text, options),
        Format::Mknap2 => knapsack::read_second_kind(text, options),
        Format::Pisinger => knapsack::read_pisinger(text, options),
        Format::Cats => auction::read(text),
        Format::Spp => set_packing::read(text),
        Format::Dimacs => graph::read_dimacs(text, options),
        Format::Metis => graph::read_metis(text, options),
        Format::Hmetis => hypergraph::read(text, options),
        Format::Bmcp => coverage::read(text),
    }?;
    if let Some(objective) = &model.objective {
        model.warnings.extend(objective.check(&model.instance)?);
    }
    model.warnings.extend(text.warning());
    model.format = Some(format);
    Ok(model)
}
