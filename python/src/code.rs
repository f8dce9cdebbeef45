//! Classical and CSS codes. A matrix crosses as `(row, column, value)` triples of little-endian 32-bit integers.

use crate::failure::{Result, refusal};
use crate::job::{Job, Options, Report, set};
use korkin::spectrum::Request;
use korkin::{Field, Matrix, Role, Word};
use pyo3::prelude::*;

/// The order of a field, and its modulus unless that is the default.
pub type FieldName = (u32, Option<String>);

pub fn field((q, polynomial): FieldName) -> korkin::Result<Field> {
    polynomial.map_or_else(|| Field::new(q), |text| Field::with_polynomial(q, &text))
}

pub fn role(name: &str) -> korkin::Result<Role> {
    match name {
        "generator" => Ok(Role::Generator),
        "parity-check" => Ok(Role::ParityCheck),
        _ => Err(refusal(format!("`{name}` is no role"), "Use \"generator\" or \"parity-check\"")),
    }
}

#[pyclass(frozen, module = "korkin._native")]
pub struct Code(pub korkin::Code);

#[pymethods]
impl Code {
    #[new]
    fn new(py: Python<'_>, role: &str, field: FieldName, shape: (usize, usize), triples: &[u8]) -> Result<Self> {
        py.detach(|| {
            let numbers = triples.as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes)).collect::<Vec<_>>();
            let triples: &[[u32; 3]] = numbers.as_chunks().0;
            if triples.iter().any(|triple| triple[2] >= Field::MAX_ORDER) {
                return Err(refusal("an entry is in no field", "Give elements in integer form").into());
            }
            let entries = triples.iter().map(|&[i, j, value]| (i as usize, j as usize, value as u16));
            let matrix = Matrix::from_entries(&self::field(field)?, shape.0, shape.1, entries)?;
            Ok(Code(korkin::Code::new(matrix, self::role(role)?)))
        })
    }

    fn n(&self) -> usize {
        self.0.n()
    }

    fn k(&self, py: Python<'_>) -> Result<usize> {
        Ok(py.detach(|| self.0.k())?)
    }

    fn field(&self) -> FieldName {
        (self.0.field().order(), self.0.field().polynomial_text())
    }

    fn role(&self) -> &'static str {
        if self.0.role() == Role::Generator { "generator" } else { "parity-check" }
    }

    fn shape(&self) -> (usize, usize) {
        (self.0.matrix().rows(), self.0.matrix().columns())
    }

    fn triples(&self) -> Vec<u8> {
        let numbers = self.0.matrix().entries().flat_map(|(i, j, value)| [i as u32, j as u32, value.into()]);
        numbers.flat_map(u32::to_le_bytes).collect()
    }

    fn punctured(&self) -> Vec<u32> {
        self.0.punctured().to_vec()
    }

    fn symbol_code(&self) -> Option<Code> {
        self.0.symbol_code().cloned().map(Code)
    }

    fn puncture(&self, positions: Vec<usize>) -> Result<Code> {
        Ok(Code(self.0.puncture(positions)?))
    }

    fn binary_image(&self, py: Python<'_>) -> Result<Code> {
        Ok(Code(py.detach(|| self.0.binary_image())?))
    }

    fn dual(&self, py: Python<'_>) -> Result<Code> {
        Ok(Code(py.detach(|| self.0.dual())?))
    }

    /// The same code on the sent positions, given by a matrix in this role.
    fn with_role(&self, py: Python<'_>, role: &str) -> Result<Code> {
        let role = self::role(role)?;
        Ok(Code(korkin::Code::new(py.detach(|| self.0.to_matrix(role))?, role)))
    }

    fn weight_of(&self, py: Python<'_>, word: Vec<(u32, u16)>) -> Result<Option<u32>> {
        Ok(py.detach(|| self.0.weight_of(&Word::new(word)))?)
    }

    fn info(&self, py: Python<'_>) -> Result<(String, String)> {
        let report = py.detach(|| Report::of(&self.0.info()?))?;
        Ok((report.json, report.text))
    }

    fn distance(&self, options: &Options) -> Result<Job> {
        let code = self.0.clone();
        Job::start(options, move |options| Report::of(&code.distance(options)?))
    }

    #[pyo3(signature = (options, max_weight, words))]
    fn spectrum(&self, options: &Options, max_weight: Option<u32>, words: bool) -> Result<Job> {
        let (code, request) = (self.0.clone(), set(Request::new().words(words), max_weight, Request::max_weight));
        Job::start(options, move |options| {
            let spectrum = code.spectrum(options, &request)?;
            Ok(Report { json: spectrum.to_json(None), text: spectrum.to_string(), code: None })
        })
    }
}

#[pyclass(frozen, module = "korkin._native")]
pub struct CssCode(pub korkin::CssCode);

#[pymethods]
impl CssCode {
    #[new]
    fn new(py: Python<'_>, x: &Code, z: &Code) -> Result<Self> {
        Ok(CssCode(py.detach(|| korkin::CssCode::new(&x.0, &z.0))?))
    }

    fn k(&self, py: Python<'_>) -> Result<usize> {
        Ok(py.detach(|| self.0.k())?)
    }

    fn is_logical(&self, py: Python<'_>, word: Vec<(u32, u16)>) -> Result<(bool, bool)> {
        Ok(py.detach(|| self.0.is_logical(&Word::new(word)))?)
    }

    fn distance(&self, options: &Options) -> Result<Job> {
        let code = self.0.clone();
        Job::start(options, move |options| Report::of(&code.distance(options)?))
    }
}
