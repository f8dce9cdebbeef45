//! The library's errors as Python's exceptions.

use korkin::{Error, ErrorKind};
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pub struct Failure(Error);

pub type Result<T> = std::result::Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Failure(error)
    }
}

impl From<Failure> for PyErr {
    fn from(Failure(error): Failure) -> Self {
        let message = error.to_string();
        let reworded =
            Python::attach(|py| py.import("korkin._wording")?.call_method1("reword", (&message,))?.extract());
        let message: String = reworded.unwrap_or(message);
        match error.kind() {
            ErrorKind::Io => PyOSError::new_err(message),
            ErrorKind::Internal => PyRuntimeError::new_err(message),
            _ => PyValueError::new_err(message),
        }
    }
}

pub fn refusal(cause: impl Into<String>, cure: &str) -> Error {
    Error::new(ErrorKind::Input, cause, cure)
}

pub fn fault(cause: impl Into<String>) -> Error {
    Error::new(ErrorKind::Internal, cause, "This is a fault in korkin: please report it with the input")
}
