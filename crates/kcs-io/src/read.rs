//! Reading a model.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::text::Text;
use crate::{Error, Model, Sense, mps};

/// How to read a file.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReadOptions {
    sense: Option<Sense>,
}

impl ReadOptions {
    /// Overrules the sense of an MPS or LP file.
    pub fn sense(mut self, sense: Sense) -> Self {
        self.sense = Some(sense);
        self
    }
}

/// Reads an MPS file, which may be gzipped.
pub fn read_file(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Model, Error> {
    let path = path.as_ref();
    let file = File::open(path).map_err(Error::from);
    file.and_then(|file| read(file, options)).map_err(|error| error.in_file(path))
}

/// Reads MPS from a stream.
pub fn read(bytes: impl Read, options: &ReadOptions) -> Result<Model, Error> {
    let mut text = Text::new(bytes)?;
    let mut model = mps::read(&mut text)?.into_model(options.sense)?;
    model.warnings.extend(text.warning());
    Ok(model)
}
