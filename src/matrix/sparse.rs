//! The matrix that users give, stored by rows with its zeros left out.

use crate::error::{Error, Result};
use crate::field::Field;

/// A position and its nonzero value.
pub(crate) type Entry = (u32, u16);

/// A matrix over a finite field. Only nonzero entries take memory.
///
/// ```
/// use korkin::{Field, Matrix};
///
/// let field = Field::new(3)?;
/// let matrix = Matrix::from_rows(&field, &[[1, 0, 2], [0, 0, 1]])?;
/// assert_eq!(matrix, Matrix::from_entries(&field, 2, 3, [(0, 0, 1), (0, 2, 2), (1, 2, 1)])?);
/// assert_eq!(matrix.entries().count(), 3);
/// # Ok::<(), korkin::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matrix {
    field: Field,
    columns: usize,
    starts: Vec<usize>,
    entries: Vec<Entry>,
}

impl Matrix {
    /// The most rows, and the most columns.
    pub const MAX_SIDE: usize = 1 << 22;
    /// The most nonzero entries.
    pub const MAX_ENTRIES: usize = 1 << 26;

    /// A matrix from rows of equal length, with elements in integer form.
    pub fn from_rows<R: AsRef<[u16]>>(field: &Field, rows: &[R]) -> Result<Self> {
        let columns = rows.first().map_or(0, |row| row.as_ref().len());
        if let Some(i) = rows.iter().position(|row| row.as_ref().len() != columns) {
            return Err(Error::input(
                format!("row {i} has {} entries, but row 0 has {columns}", rows[i].as_ref().len()),
                "Give rows of one length",
            ));
        }
        let entries = rows
            .iter()
            .enumerate()
            .flat_map(|(i, row)| row.as_ref().iter().enumerate().map(move |(j, &value)| (i, j, value)));
        Self::from_entries(field, rows.len(), columns, entries)
    }

    /// A matrix from 0-based `(row, column, value)` triples in any order. Values at one place add up.
    pub fn from_entries(
        field: &Field,
        rows: usize,
        columns: usize,
        entries: impl IntoIterator<Item = (usize, usize, u16)>,
    ) -> Result<Self> {
        Self::check_size(rows, columns, 0)?;
        let mut triples = Vec::new();
        for (i, j, value) in entries {
            if i >= rows || j >= columns {
                let cause = format!("the entry ({i}, {j}) lies outside a {rows} x {columns} matrix");
                return Err(Error::input(cause, "Count rows and columns from 0"));
            }
            if u32::from(value) >= field.order() {
                let cause = format!("the entry {value} at ({i}, {j}) is not in {field}");
                return Err(Error::input(cause, format!("Use 0 to {}, or a larger field", field.order() - 1)));
            }
            if value != 0 {
                Self::check_size(rows, columns, triples.len() + 1)?;
                triples.push((i as u32, j as u32, value));
            }
        }
        triples.sort_unstable_by_key(|&(i, j, _)| (i, j));
        let mut matrix = Self::empty(field, columns);
        let mut rest = &triples[..];
        for i in 0..rows as u32 {
            let (row, later) = rest.split_at(rest.iter().take_while(|triple| triple.0 == i).count());
            let places = row.chunk_by(|a, b| a.1 == b.1);
            matrix.push_row(places.map(|same| (same[0].1, same.iter().fold(0, |sum, t| field.add(sum, t.2)))));
            rest = later;
        }
        Ok(matrix)
    }

    /// Refuses a size past the limits, before anything is allocated for it.
    pub(crate) fn check_size(rows: usize, columns: usize, entries: usize) -> Result<()> {
        let cause = if rows.max(columns) > Self::MAX_SIDE {
            format!("a {rows} x {columns} matrix is past the limit of {} rows or columns", Self::MAX_SIDE)
        } else if entries > Self::MAX_ENTRIES {
            format!("{entries} nonzero entries are past the limit of {}", Self::MAX_ENTRIES)
        } else {
            return Ok(());
        };
        Err(Error::limit(cause, "Check the sizes, or use a smaller code"))
    }

    /// A matrix with no rows yet.
    pub(crate) fn empty(field: &Field, columns: usize) -> Self {
        Matrix { field: field.clone(), columns, starts: vec![0], entries: Vec::new() }
    }

    /// Appends a row given in ascending columns. Zeros are dropped.
    pub(crate) fn push_row(&mut self, row: impl IntoIterator<Item = Entry>) {
        self.entries.extend(row.into_iter().filter(|entry| entry.1 != 0));
        self.starts.push(self.entries.len());
        debug_assert!(self.row(self.rows() - 1).is_sorted_by(|a, b| a.0 < b.0));
    }

    /// The field of the entries.
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The nonzero entries as `(row, column, value)`, row by row.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, u16)> + '_ {
        (0..self.rows()).flat_map(move |i| self.row(i).iter().map(move |&(j, value)| (i, j as usize, value)))
    }

    pub(crate) fn nonzeros(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub(crate) fn row(&self, i: usize) -> &[Entry] {
        &self.entries[self.starts[i]..self.starts[i + 1]]
    }

    pub(crate) fn iter_rows(&self) -> impl ExactSizeIterator<Item = &[Entry]> + Clone {
        (0..self.rows()).map(|i| self.row(i))
    }

    pub(crate) fn get(&self, i: usize, j: usize) -> u16 {
        let row = self.row(i);
        row.binary_search_by_key(&(j as u32), |entry| entry.0).map_or(0, |at| row[at].1)
    }

    pub(crate) fn transposed(&self) -> Matrix {
        let mut starts = vec![0; self.columns + 1];
        self.entries.iter().for_each(|&(j, _)| starts[j as usize + 1] += 1);
        (0..self.columns).for_each(|j| starts[j + 1] += starts[j]);
        let mut next = starts.clone();
        let mut entries = vec![(0, 0); self.entries.len()];
        for (i, j, value) in self.entries() {
            entries[next[j]] = (i as u32, value);
            next[j] += 1;
        }
        Matrix { field: self.field.clone(), columns: self.rows(), starts, entries }
    }

    /// The matrix of these columns, which must ascend.
    pub(crate) fn select_columns(&self, kept: &[u32]) -> Matrix {
        let mut place = vec![None; self.columns];
        kept.iter().zip(0..).for_each(|(&j, at)| place[j as usize] = Some(at));
        let mut matrix = Self::empty(&self.field, kept.len());
        for row in self.iter_rows() {
            matrix.push_row(row.iter().filter_map(|&(j, value)| Some((place[j as usize]?, value))));
        }
        matrix
    }

    /// The product with a column vector.
    pub(crate) fn times(&self, vector: &[u16]) -> Vec<u16> {
        (0..self.rows()).map(|i| self.row_times(i, vector)).collect()
    }

    pub(crate) fn row_times(&self, i: usize, vector: &[u16]) -> u16 {
        let field = &self.field;
        self.row(i).iter().fold(0, |sum, &(j, value)| field.add(sum, field.mul(value, vector[j as usize])))
    }

    /// The sum of the rows, each times its coefficient.
    pub(crate) fn combine_rows(&self, coefficients: impl IntoIterator<Item = Entry>) -> Vec<u16> {
        let mut sum = vec![0; self.columns];
        for (i, factor) in coefficients.into_iter().filter(|entry| entry.1 != 0) {
            for &(j, value) in self.row(i as usize) {
                sum[j as usize] = self.field.add(sum[j as usize], self.field.mul(factor, value));
            }
        }
        sum
    }
}
