//! Symmetries of a code, found from its matrix and verified before they are used.

pub(crate) mod shifts;

use super::Word;
use crate::field::Field;

/// A map that keeps weights: the entry at j moves to `image[j]`, multiplied by `scale[j]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Monomial {
    pub image: Vec<u32>,
    pub scale: Vec<u16>,
}

impl Monomial {
    pub fn apply(&self, word: &Word, field: &Field) -> Word {
        Word::new(word.entries().map(|(j, value)| (self.image[j as usize], field.mul(self.scale[j as usize], value))))
    }
}
