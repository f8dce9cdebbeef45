//! Reading and writing the files that codes are kept in.
//!
//! The format is told from the content. Where two readings fit and give different codes, the
//! file is refused, and the error names the option that settles it.
//!
//! ```
//! use korkin::formats::{self, Format, ReadOptions};
//!
//! let table = "5 3 31\n1 2 4 8 16\n5 10 20 9 18\n25 19 7 14 28\n";
//! let loaded = formats::parse(table.as_bytes(), &ReadOptions::new())?.remove(0);
//! assert_eq!(loaded.format(), Format::Qc);
//! assert_eq!((loaded.code().n(), loaded.code().k()?), (155, 64));
//! # Ok::<(), korkin::Error>(())
//! ```

mod alist;
mod brackets;
mod challenge;
mod dense;
mod detect;
mod draft;
mod guava;
mod market;
mod names;
mod nonbinary;
mod numpy;
mod positions;
mod qc;
mod setting;
mod symbolic;
mod tables;
mod tags;
mod text;
mod title;
mod write;

pub use names::{Elements, Format};
pub use positions::Positions;
pub use write::{WriteOptions, Written, write};

use crate::code::{Code, Role};
use crate::error::{Error, ErrorKind, Result};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// The size of the largest file that is read.
pub const MAX_BYTES: u64 = 1 << 31;

/// What the caller knows about a file. Each setting overrides the file's own.
///
/// ```
/// use korkin::Role;
/// use korkin::formats::{self, ReadOptions};
///
/// let text = b"1 0 2 1\n0 1 1 1\n";
/// assert!(formats::parse(text, &ReadOptions::new()).is_err());
/// let codes = formats::parse(text, &ReadOptions::new().role(Role::Generator).field(3))?;
/// assert_eq!(codes[0].code().k()?, 2);
/// # Ok::<(), korkin::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReadOptions {
    role: Option<Role>,
    order: Option<u32>,
    polynomial: Option<String>,
    elements: Option<Elements>,
    circulant: Option<usize>,
    binary_image: bool,
    puncture: Option<Positions>,
    format: Option<Format>,
}

impl ReadOptions {
    /// Takes everything from the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// What the matrix is.
    pub fn role(self, role: Role) -> Self {
        Self { role: Some(role), ..self }
    }

    /// The order of the field.
    pub fn field(self, q: u32) -> Self {
        Self { order: Some(q), ..self }
    }

    /// The modulus of an extension field, as `67`, `0x43` or `x^6+x+1`.
    pub fn polynomial(self, polynomial: impl Into<String>) -> Self {
        Self { polynomial: Some(polynomial.into()), ..self }
    }

    /// How the file spells field elements.
    pub fn elements(self, elements: Elements) -> Self {
        Self { elements: Some(elements), ..self }
    }

    /// The circulant size of a shift table that has no header.
    pub fn circulant(self, size: usize) -> Self {
        Self { circulant: Some(size), ..self }
    }

    /// Whether to take the binary image of a code over GF(2^m).
    pub fn binary_image(self, binary_image: bool) -> Self {
        Self { binary_image, ..self }
    }

    /// The positions that are not sent, in place of the file's own. In a binary image they are bits.
    pub fn puncture(self, positions: Positions) -> Self {
        Self { puncture: Some(positions), ..self }
    }

    /// The format, for a file that fits several.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }
}

/// A code from a file, and how it was read.
///
/// ```
/// let codes = korkin::formats::parse(b"4,2,2\n1011\n0110\n\n3,1,3\n111\n", &Default::default())?;
/// assert_eq!(codes[1].label(), Some("3,1,3"));
/// assert_eq!(codes[1].reading(), "code tables, 1 x 3 generator matrix over GF(2)");
/// # Ok::<(), korkin::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Loaded {
    code: Code,
    format: Format,
    label: Option<String>,
    reading: String,
}

impl Loaded {
    /// The code.
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// The format of the file.
    pub fn format(&self) -> Format {
        self.format
    }

    /// What the file calls this code, in formats that hold several. It has no control characters.
    pub fn label(&self) -> Option<&str> {
        self.label.as_deref()
    }

    /// The format, role, field, modulus, spelling and puncturing that were used, in words.
    pub fn reading(&self) -> &str {
        &self.reading
    }
}

/// Every code in a file: at least one.
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Vec<Loaded>> {
    let path = path.as_ref();
    let codes = File::open(path).map_err(unreadable).and_then(|file| {
        check_length(file.metadata().map_err(unreadable)?.len())?;
        read_from(file, options)
    });
    codes.map_err(|error| error.in_file(path.display()))
}

/// Every code in a stream: at least one.
pub fn read_from(stream: impl Read, options: &ReadOptions) -> Result<Vec<Loaded>> {
    let mut bytes = Vec::new();
    stream.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    parse(&bytes, options)
}

/// Every code in the content of a file: at least one.
pub fn parse(bytes: &[u8], options: &ReadOptions) -> Result<Vec<Loaded>> {
    check_length(bytes.len() as u64)?;
    detect::load(bytes, options)
}

fn check_length(length: u64) -> Result<()> {
    if length > MAX_BYTES {
        return Err(Error::limit("the file is past the limit of 2 GiB", "Use a sparse format, such as alist"));
    }
    Ok(())
}

fn unreadable(error: io::Error) -> Error {
    let cause = match error.kind() {
        io::ErrorKind::NotFound => "no such file".into(),
        kind => format!("cannot be read: {kind}"),
    };
    Error::new(ErrorKind::Io, cause, "Give the path of a file that can be read")
}
