//! A matrix as its file spells it, before its role, field and spelling are settled.

use super::{Format, Positions};
use crate::error::{Error, Result};
use crate::matrix::Matrix;

/// What the numbers of a draft are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Values {
    /// Elements in integer form, whatever the options say: the ones of a pattern, or evaluated symbols.
    Final,
    /// Integers, unless a spelling is stated.
    Bare,
    /// The labels of a non-binary graph: never zero, and with no usual spelling.
    Labels,
}

/// A number and its line, which is 0 in a file without lines.
#[derive(Clone, Copy)]
pub(super) struct Seen {
    pub value: i32,
    line: usize,
}

impl Seen {
    pub fn error(self, cause: String, cure: impl Into<String>) -> Error {
        let error = Error::input(cause, cure);
        if self.line > 0 { error.at_line(self.line) } else { error }
    }
}

#[derive(Clone)]
pub(super) struct Draft {
    pub format: Format,
    pub values: Values,
    pub rows: usize,
    pub columns: usize,
    pub entries: Vec<(u32, u32, i32)>,
    /// The field that the data itself names, and where.
    pub order: Option<(u32, usize)>,
    /// Whether an algebra system wrote it, and so the modulus is Conway's.
    pub conway: bool,
    pub circulant: Option<usize>,
    pub punctured: Option<Positions>,
    pub label: Option<String>,
    pub lowest: Seen,
    pub highest: Seen,
}

impl Draft {
    pub fn new(format: Format, values: Values, rows: usize, columns: usize) -> Result<Self> {
        Matrix::check_size(rows, columns, 0)?;
        if columns == 0 {
            return Err(Error::input("the matrix has no columns", "Give a code of length 1 or more"));
        }
        Ok(Draft {
            format,
            values,
            rows,
            columns,
            entries: Vec::new(),
            order: None,
            conway: false,
            circulant: None,
            punctured: None,
            label: None,
            lowest: Seen { value: i32::MAX, line: 0 },
            highest: Seen { value: i32::MIN, line: 0 },
        })
    }

    #[inline]
    pub fn push(&mut self, i: usize, j: usize, value: i32, line: usize) -> Result<()> {
        if self.entries.len() == Matrix::MAX_ENTRIES {
            Matrix::check_size(self.rows, self.columns, self.entries.len() + 1)?;
        }
        if value < self.lowest.value {
            self.lowest = Seen { value, line };
        }
        if value > self.highest.value {
            self.highest = Seen { value, line };
        }
        self.entries.push((i as u32, j as u32, value));
        Ok(())
    }

    pub fn transpose(&mut self) {
        (self.rows, self.columns) = (self.columns, self.rows);
        self.entries.iter_mut().for_each(|(i, j, _)| std::mem::swap(i, j));
    }

    /// An entry that is neither 0 nor 1.
    pub fn not_binary(&self) -> Option<Seen> {
        Some(self.highest).filter(|seen| seen.value > 1).or(Some(self.lowest).filter(|seen| seen.value < 0))
    }
}
