//! The options that name a code, and the reading of it.

use korkin::{Code, Result};
use std::path::Path;

/// How to read a code.
#[derive(clap::Args)]
pub struct Reading {}

/// A code, and what to call it.
pub struct Named {
    /// The file, and the place in it if it holds several codes. Safe to print.
    pub name: String,
    pub code: Code,
    /// How the file was read: format, role, field, modulus and spelling. Safe to print.
    pub reading: String,
}

impl Reading {
    /// Every code in a file, or in standard input for `-`.
    pub fn all(&self, _path: &Path) -> Result<Vec<Named>> {
        Ok(Vec::new())
    }

    /// The only code in a file.
    pub fn one(&self, path: &Path) -> Result<Named> {
        Ok(self.all(path)?.remove(0))
    }
}
