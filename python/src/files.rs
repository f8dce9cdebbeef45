//! Reading and writing codes.

use crate::code::{self, Code};
use crate::failure::{Failure, Result};
use crate::job::set;
use korkin::formats::{self, ReadOptions, WriteOptions};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::path::PathBuf;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Reading {
    role: Option<String>,
    q: Option<u32>,
    polynomial: Option<String>,
    elements: Option<String>,
    circulant: Option<usize>,
    binary_image: bool,
    puncture: Option<String>,
    format: Option<String>,
}

fn parsed<T: std::str::FromStr>(text: Option<String>) -> std::result::Result<Option<T>, T::Err> {
    text.map(|text| text.parse()).transpose()
}

impl Reading {
    fn options(self) -> korkin::Result<ReadOptions> {
        let mut options = ReadOptions::new().binary_image(self.binary_image);
        options = set(options, self.role.as_deref().map(code::role).transpose()?, ReadOptions::role);
        options = set(options, self.q, ReadOptions::field);
        options = set(options, self.polynomial, ReadOptions::polynomial);
        options = set(options, parsed(self.elements)?, ReadOptions::elements);
        options = set(options, self.circulant, ReadOptions::circulant);
        options = set(options, parsed(self.puncture)?, ReadOptions::puncture);
        Ok(set(options, parsed(self.format)?, ReadOptions::format))
    }
}

/// Every code in some bytes or at a path, each with how it was read.
#[pyfunction]
pub fn read(py: Python<'_>, source: &Bound<'_, PyAny>, reading: Reading) -> PyResult<Vec<(Code, String)>> {
    let options = reading.options().map_err(Failure::from)?;
    let loaded = if let Ok(bytes) = source.cast::<PyBytes>() {
        let bytes = bytes.as_bytes();
        py.detach(|| formats::parse(bytes, &options))
    } else {
        let path: PathBuf = source.extract()?;
        py.detach(|| formats::read(path, &options))
    };
    let loaded = loaded.map_err(Failure::from)?;
    Ok(loaded.iter().map(|loaded| (Code(loaded.code().clone()), loaded.reading().into())).collect())
}

/// The content of a file, and a note for each thing that its format loses.
#[pyfunction]
#[pyo3(signature = (code, format, role, elements, comment))]
pub fn write(
    py: Python<'_>,
    code: &Code,
    format: &str,
    role: Option<&str>,
    elements: Option<String>,
    comment: Option<String>,
) -> Result<(Vec<u8>, Vec<String>)> {
    let mut options = WriteOptions::new().format(format.parse()?);
    options = set(options, role.map(code::role).transpose()?, WriteOptions::role);
    options = set(options, parsed(elements)?, WriteOptions::elements);
    options = set(options, comment, WriteOptions::comment);
    let written = py.detach(|| formats::write(&code.0, &options))?;
    Ok((written.bytes().to_vec(), written.notes().to_vec()))
}

#[pyfunction]
pub fn save(py: Python<'_>, path: PathBuf, content: &[u8]) -> Result<()> {
    Ok(py.detach(|| korkin::write_atomically(path, content))?)
}
