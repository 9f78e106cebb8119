//! Files that are written whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;
use tempfile::NamedTempFile;

use crate::Error;

/// A path that has been found writable.
///
/// Make one before long work, and [`write`](Self::write) to it after. The text goes to a
/// temporary file that then takes the path's place, so a failure leaves what was there. A path
/// that ends in `.gz` is gzipped. A device or a pipe is written in place.
#[derive(Clone, Debug)]
pub struct Destination {
    path: PathBuf,
}

impl Destination {
    /// Checks that the path can be written, and leaves nothing behind.
    pub fn new(path: impl Into<PathBuf>) -> Result<Self, Error> {
        let destination = Self { path: path.into() };
        destination.stage().map_err(|error| destination.refusal(error))?;
        Ok(destination)
    }

    /// The path, as it was given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Replaces the file by what `fill` writes, unless that fails.
    pub fn write<T>(
        &self,
        fill: impl FnOnce(&mut dyn Write) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let Some((staged, target)) = self.stage().map_err(|error| self.refusal(error))? else {
            let device = OpenOptions::new().append(true).open(&self.path);
            return self.pour(&device.map_err(|error| self.refusal(error))?, fill);
        };
        let result = self.pour(staged.as_file(), fill)?;
        staged.persist(target).map_err(|failure| self.refusal(failure.error))?;
        Ok(result)
    }

    /// A temporary file and the path that it is to take, unless the path is a device or a pipe.
    fn stage(&self) -> io::Result<Option<(NamedTempFile, PathBuf)>> {
        let existing = match fs::metadata(&self.path) {
            Ok(metadata) if metadata.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
            // `/dev/stdout` leads to a plain file when the shell sends it to one.
            Ok(metadata) if !metadata.is_file() || self.is_descriptor() => return Ok(None),
            Ok(metadata) => Some(metadata),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        if self.path.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        // Links are followed, so that the file they lead to is the one replaced.
        let target = fs::canonicalize(&self.path).or_else(|_| std::path::absolute(&self.path))?;
        let folder = target.parent().ok_or(io::ErrorKind::IsADirectory)?;
        let create = |path: &Path| File::create_new(path);
        let staged = tempfile::Builder::new().prefix(".kcs-").make_in(folder, create)?;
        if let Some(metadata) = existing {
            OpenOptions::new().append(true).open(&target)?;
            staged.as_file().set_permissions(metadata.permissions())?;
        }
        Ok(Some((staged, target)))
    }

    fn is_descriptor(&self) -> bool {
        ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|name| self.path.starts_with(name))
    }

    fn pour<T>(
        &self,
        file: &File,
        fill: impl FnOnce(&mut dyn Write) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let pour = || -> Result<T, Error> {
            if self.path.extension().is_some_and(|e| e.eq_ignore_ascii_case("gz")) {
                let mut packer = GzEncoder::new(file, Compression::default());
                let result = buffered(&mut packer, fill)?;
                packer.finish()?;
                Ok(result)
            } else {
                buffered(file, fill)
            }
        };
        pour().map_err(|error| error.in_file(&self.path))
    }

    fn refusal(&self, error: io::Error) -> Error {
        let message = format!("cannot be written: {error}");
        Error::new(crate::ErrorKind::Io(error.kind()), message).in_file(&self.path)
    }
}

fn buffered<T>(
    sink: impl Write,
    fill: impl FnOnce(&mut dyn Write) -> Result<T, Error>,
) -> Result<T, Error> {
    let mut out = BufWriter::with_capacity(1 << 16, sink);
    let result = fill(&mut out)?;
    out.flush()?;
    Ok(result)
}
