//! A vector given by its nonzero entries.

use crate::field::Field;
use crate::matrix::Entry;
use serde::{Deserialize, Serialize};

/// A word: its nonzero positions, 0-based and ascending, and their values in integer form.
///
/// ```
/// let word = korkin::Word::new([(2, 1), (0, 1), (1, 1), (5, 0)]);
/// assert_eq!(word.support(), [0, 1, 2]);
/// let hamming = korkin::families::hamming(3, &korkin::Field::binary())?;
/// assert_eq!(hamming.weight_of(&word)?, Some(3));
/// # Ok::<(), korkin::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Word {
    support: Vec<u32>,
    values: Vec<u16>,
}

impl Word {
    /// A word from `(position, value)` pairs in any order. Zeros are dropped.
    pub fn new(entries: impl IntoIterator<Item = (u32, u16)>) -> Self {
        let mut entries: Vec<Entry> = entries.into_iter().filter(|entry| entry.1 != 0).collect();
        entries.sort_unstable();
        let (support, values) = entries.into_iter().unzip();
        Word { support, values }
    }

    /// The nonzero positions.
    pub fn support(&self) -> &[u32] {
        &self.support
    }

    /// The value at each position of the support.
    pub fn values(&self) -> &[u16] {
        &self.values
    }

    pub(crate) fn from_dense(vector: &[u16]) -> Self {
        Self::new((0..).zip(vector.iter().copied()))
    }

    pub(crate) fn to_dense(&self, length: usize) -> Vec<u16> {
        let mut vector = vec![0; length];
        self.entries().for_each(|(j, value)| vector[j as usize] = value);
        vector
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = Entry> + '_ {
        self.support.iter().copied().zip(self.values.iter().copied())
    }

    pub(crate) fn weight(&self) -> u32 {
        self.support.len() as u32
    }

    /// Whether a word from outside is well formed, for this length and field.
    pub(crate) fn fits(&self, length: usize, field: &Field) -> bool {
        self.support.len() == self.values.len()
            && self.support.is_sorted_by(|a, b| a < b)
            && self.entries().all(|(j, value)| (j as usize) < length && field.nonzero().contains(&value))
    }

    /// The multiple whose first entry is 1.
    pub(crate) fn normalised(mut self, field: &Field) -> Self {
        if let Some(&first) = self.values.first() {
            self.values.iter_mut().for_each(|value| *value = field.div(*value, first));
        }
        self
    }

    /// The binary image of a word over GF(2^m).
    pub(crate) fn to_bits(&self, m: u32) -> Self {
        Self::new(self.entries().flat_map(|(j, value)| (0..m).map(move |i| (j * m + i, value >> i & 1))))
    }

    /// The word over GF(2^m) whose binary image this is.
    pub(crate) fn to_symbols(&self, m: u32) -> Self {
        let symbols = self.support.chunk_by(|a, b| a / m == b / m);
        Self::new(symbols.map(|bits| (bits[0] / m, bits.iter().map(|bit| 1u16 << (bit % m)).sum())))
    }
}
