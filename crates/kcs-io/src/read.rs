//! Reading a model in any format.

use std::io::Read;
use std::path::Path;

use crate::benchmark::{assignment, auction, coverage, graph, hypergraph, knapsack, sets};
use crate::contents::{Contents, with_file};
use crate::error::{Result, bail};
use crate::precision::Precision;
use crate::tab::Tab;
use crate::text::Text;
use crate::{Format, Model, ReadOptions, Tolerance, detect, format, json, lp, mps, sheet};

/// Reads the model in a file, which may be packed.
///
/// Text is streamed: time and memory are linear in the model's size. A large MPS file is parsed on
/// the current rayon pool, and any other on the calling thread alone.
///
/// # Errors
///
/// The first fault found, with the file and, where it has one, the line.
pub fn read_file(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Model> {
    let path = path.as_ref();
    with_file(path, options.code_page(), |contents| read_contents(contents, path, options))
}

/// Reads a model from a stream, as [`read_file`] does but with no extension to go by.
pub fn read(bytes: impl Read, options: &ReadOptions) -> Result<Model> {
    read_contents(Contents::open(bytes, options.code_page())?, Path::new(""), options)
}

fn read_contents(contents: Contents<'_>, path: &Path, options: &ReadOptions) -> Result<Model> {
    options.tolerance.check()?;
    let precision = Precision::new(options.digits);
    let mut model = match contents {
        Contents::Text(mut text) => {
            let name = text.name().map_or(path, Path::new).to_owned();
            read_text(&mut text, &name, options, &precision)?
        }
        Contents::Workbook(tabs) => read_workbook(&tabs, options, &precision)?,
    };
    if let Some(objective) = &model.objective {
        model.warnings.extend(objective.check(model.instance())?);
    }
    let is_exact = options.tolerance == Tolerance::default();
    model.warnings.extend(precision.warnings(model.amounts().take_while(|_| is_exact)));
    // A model that was reduced from a general program has had its rows widened on the way.
    if model.written.is_some() { Ok(model) } else { model.with_tolerance(options.tolerance) }
}

fn read_text(
    text: &mut Text<'_>,
    path: &Path,
    options: &ReadOptions,
    precision: &Precision,
) -> Result<Model> {
    let head = text.head()?;
    if head.is_empty() {
        bail!(Invalid, "the file is empty");
    }
    let (format, doubt) = match options.format {
        Some(format) => (format, None),
        None => detect::format(path, &head, text, options.is_for_sheets())?,
    };
    options.check(format)?;
    let read = match format {
        Format::Mps => mps::read,
        Format::Lp => lp::read,
        Format::Json => json::read,
        Format::Csv => sheet::read_csv,
        Format::Mknap => knapsack::read_first_kind,
        Format::Mknap2 => knapsack::read_second_kind,
        Format::Pisinger => knapsack::read_pisinger,
        Format::Cats => auction::read,
        Format::Spp => sets::read_packing,
        Format::Scp => sets::read_covering,
        Format::Gap => assignment::read,
        Format::Dimacs => graph::read_dimacs,
        Format::Pace => graph::read_pace,
        Format::Metis => graph::read_metis,
        Format::Hmetis => hypergraph::read,
        Format::Bmcp => coverage::read,
        Format::Workbook => bail!(Invalid, "this is text, not a workbook; leave out --format"),
    };
    let mut model = read(text, options, precision).map_err(|error| {
        let is_pasted = matches!(format, Format::Mps | Format::Lp) && head.contains('\u{a0}');
        if is_pasted {
            error.with_hint("the text has no-break spaces, which are no blanks")
        } else {
            error
        }
    })?;
    model.warnings.extend(doubt.into_iter().chain(text.warning()));
    if format::extension(path).as_deref() == Some("clq") && !options.complement {
        let warning = "solving for an independent set; for a clique, pass --complement";
        model.warnings.push(warning.into());
    }
    Ok(Model { format: Some(format), code_page: text.code_page(), ..model })
}

fn read_workbook(tabs: &[Tab], options: &ReadOptions, precision: &Precision) -> Result<Model> {
    if let Some(format) = options.format.filter(|f| !matches!(f, Format::Workbook | Format::Csv)) {
        bail!(Invalid, "this is a workbook, not {format}; leave out --format");
    }
    options.check(Format::Workbook)?;
    Ok(Model { format: Some(Format::Workbook), ..sheet::read_workbook(tabs, options, precision)? })
}
