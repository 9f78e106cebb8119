//! The arguments that say how to write a model.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use kcs::io::{Destination, ErrorKind, Format, Model};

use crate::failure::{Failure, Result};
use crate::input::is_standard;
use crate::{parse, terminal};

const WRITABLE: &[Format] = &[Format::Mps, Format::Lp, Format::Json, Format::Csv];

#[derive(clap::Args)]
pub(crate) struct Output {
    /// The format to write [default: by the extension; mps on standard output]
    #[arg(long, global = true, value_name = "NAME", value_parser = parse::one_of(WRITABLE, Format::name))]
    to: Option<Format>,
    /// Write CSV as tables: items in NAME.csv, beside NAME.uses.csv and NAME.capacities.csv
    #[arg(long, global = true, conflicts_with = "to")]
    tables: bool,
}

/// Where a model is to go, found sound before any work is done.
pub(crate) enum Target {
    Stdout(Format),
    File(Destination, Format),
    Tables(Destination),
}

impl Output {
    pub(crate) fn target(&self, path: &Path) -> Result<Target> {
        let usage = |message: &str| Err(Failure::Usage(message.into()));
        let format = self.to.or(Format::from_path(path)).filter(|format| WRITABLE.contains(format));
        match (format, self.tables) {
            (Some(Format::Csv), true) => Ok(Target::Tables(Destination::new(path)?)),
            (_, true) => usage("--tables needs a path that ends in .csv"),
            _ if is_standard(path) => Ok(Target::Stdout(format.unwrap_or(Format::Mps))),
            (Some(format), _) => Ok(Target::File(Destination::new(path)?, format)),
            (None, _) => usage("end the output's name in .mps, .lp, .json or .csv, or pass --to"),
        }
    }
}

impl Target {
    pub(crate) fn write(&self, model: &Model) -> Result {
        let warnings = match self {
            Self::Stdout(format) => to_stdout(|out| kcs::io::write(out, model, *format)),
            Self::File(file, format) => file.write(|out| kcs::io::write(out, model, *format)),
            Self::Tables(items) => kcs::io::write_tables(items.path(), model),
        }?;
        terminal::warn(&warnings);
        Ok(())
    }
}

/// Runs a writer on standard output, whose reader may stop listening.
pub(crate) fn to_stdout(
    write: impl FnOnce(&mut dyn Write) -> std::result::Result<Vec<String>, kcs::io::Error>,
) -> std::result::Result<Vec<String>, kcs::io::Error> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|warnings| Ok(out.flush().map(|()| warnings)?)) {
        Err(error) if error.kind() == ErrorKind::Io(io::ErrorKind::BrokenPipe) => Ok(Vec::new()),
        result => result,
    }
}
