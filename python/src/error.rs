//! Our errors as Python's exceptions.

use std::fmt::Display;
use std::io;

use kcs::io::ErrorKind;
use pyo3::PyErr;
use pyo3::exceptions::{PyRuntimeError, PyValueError};

pyo3::import_exception!(kcs._errors, UnsupportedModelError);

/// A sound model of a kind that is not solved here.
pub(crate) fn unsupported(error: impl Display) -> PyErr {
    UnsupportedModelError::new_err(error.to_string())
}

/// A fault in the caller's input.
pub(crate) fn invalid(error: impl Display) -> PyErr {
    PyValueError::new_err(error.to_string())
}

pub(crate) fn of_file(error: kcs::io::Error) -> PyErr {
    match error.kind() {
        ErrorKind::Io(kind)
            if !matches!(
                kind,
                io::ErrorKind::InvalidData
                    | io::ErrorKind::InvalidInput
                    | io::ErrorKind::UnexpectedEof
            ) =>
        {
            io::Error::new(kind, error.to_string()).into()
        }
        ErrorKind::NotPacking => unsupported(error),
        _ => invalid(error),
    }
}

pub(crate) fn of_solve(error: kcs::Error) -> PyErr {
    match error {
        kcs::Error::Threads(_) => PyRuntimeError::new_err(error.to_string()),
        kcs::Error::Instance(kcs::core::Error::Uncountable { .. }) => unsupported(error),
        _ => invalid(error),
    }
}
