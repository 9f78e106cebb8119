//! The arguments that name a model and say how to read it.

use std::io;
use std::path::{Path, PathBuf};

use kcs_io::{Destination, Model, ReadOptions, Sense};

use crate::failure::{Failure, Result};
use crate::terminal;

#[derive(clap::Args)]
pub(crate) struct Input {
    /// The model, perhaps gzipped; - for standard input
    #[arg(value_name = "FILE")]
    pub(crate) path: PathBuf,
    /// Maximise an MPS or LP objective, whatever the file says
    #[arg(long, alias = "maximise", conflicts_with = "minimize")]
    maximize: bool,
    /// Minimise an MPS or LP objective, whatever the file says
    #[arg(long, alias = "minimise")]
    minimize: bool,
}

impl Input {
    /// Reads the model, and passes its warnings on.
    pub(crate) fn read(&self) -> Result<Model> {
        let mut options = ReadOptions::default();
        if self.maximize || self.minimize {
            options = options.sense(if self.maximize { Sense::Maximize } else { Sense::Minimize });
        }
        let model = match is_standard(&self.path) {
            true => kcs_io::read(io::stdin().lock(), &options)?,
            false => kcs_io::read_file(&self.path, &options)?,
        };
        terminal::warn(model.warnings());
        Ok(model)
    }

    /// Checks that a path can be written, and is not a file that the model comes from.
    pub(crate) fn destination(&self, path: &Path) -> Result<Destination> {
        if is_same_file(&self.path, path) {
            return Err(Failure::Usage(format!(
                "writing {} would destroy the model",
                path.display()
            )));
        }
        Ok(Destination::new(path)?)
    }
}

/// Whether a path stands for standard input or output.
pub(crate) fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

pub(crate) fn is_same_file(a: &Path, b: &Path) -> bool {
    let full = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
    full(a) == full(b)
}
