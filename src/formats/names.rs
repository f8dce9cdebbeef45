//! The formats and the spellings, and what each is called.

use super::text::quoted;
use crate::code::Role;
use crate::error::{Error, Result};
use std::fmt;
use std::str::FromStr;

/// A file format. It parses from, and displays as, the name that the command line uses.
///
/// ```
/// use korkin::formats::Format;
///
/// assert_eq!("mtx".parse::<Format>()?, Format::MatrixMarket);
/// assert!(!Format::Tables.is_writable());
/// # Ok::<(), korkin::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Rows of entries, plain or as an algebra system prints them.
    Dense,
    /// `k n q`, then the rows.
    Guava,
    /// `k n matrix dimensions`, then rows in brackets.
    Algorithm994,
    /// Blocks of `n,k,d` and packed rows.
    Tables,
    /// The low-weight decoding challenge.
    Challenge,
    /// MacKay's alist, binary or not, with the columns first.
    Alist,
    /// An alist with the rows first.
    AlistRowsFirst,
    /// A table of circulant shifts.
    Qc,
    /// Non-binary LDPC: (index, value) pairs for each row.
    Rows,
    /// Non-binary LDPC: all indices, then all values.
    Split,
    /// MatrixMarket.
    MatrixMarket,
    /// A NumPy array.
    Npy,
    /// A SciPy sparse matrix, or an archive of NumPy arrays.
    Npz,
}

impl Format {
    /// Every format.
    pub const ALL: &[Format] = &[
        Self::Dense,
        Self::Guava,
        Self::Algorithm994,
        Self::Tables,
        Self::Challenge,
        Self::Alist,
        Self::AlistRowsFirst,
        Self::Qc,
        Self::Rows,
        Self::Split,
        Self::MatrixMarket,
        Self::Npy,
        Self::Npz,
    ];

    /// The name that the command line uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Dense => "dense",
            Self::Guava => "guava",
            Self::Algorithm994 => "algorithm994",
            Self::Tables => "tables",
            Self::Challenge => "challenge",
            Self::Alist => "alist",
            Self::AlistRowsFirst => "alist-rows-first",
            Self::Qc => "qc",
            Self::Rows => "rows",
            Self::Split => "split",
            Self::MatrixMarket => "mtx",
            Self::Npy => "npy",
            Self::Npz => "npz",
        }
    }

    /// Whether [`write`](super::write()) can write it.
    pub fn is_writable(self) -> bool {
        !matches!(self, Self::Tables | Self::Challenge)
    }

    /// Whether comments may be written into it.
    pub(super) fn has_comments(self) -> bool {
        !matches!(self, Self::Guava | Self::Algorithm994 | Self::Npy | Self::Npz)
    }

    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Dense => "dense text",
            Self::Guava => "GUAVA",
            Self::Algorithm994 => "Algorithm 994",
            Self::Tables => "code tables",
            Self::Challenge => "low-weight challenge",
            Self::Alist => "alist",
            Self::AlistRowsFirst => "alist with rows first",
            Self::Qc => "QC table",
            Self::Rows => "non-binary LDPC in rows",
            Self::Split => "non-binary LDPC, split",
            Self::MatrixMarket => "MatrixMarket",
            Self::Npy => "NumPy .npy",
            Self::Npz => "NumPy .npz",
        }
    }

    /// What a matrix in this format is, unless something says otherwise.
    pub(super) fn role(self) -> Option<Role> {
        match self {
            Self::Dense | Self::Npy | Self::Npz => None,
            Self::Guava | Self::Algorithm994 | Self::Tables => Some(Role::Generator),
            _ => Some(Role::ParityCheck),
        }
    }
}

/// How a file spells field elements. α is x, or the least primitive root in a prime field.
///
/// ```
/// use korkin::formats::{self, Elements, ReadOptions};
///
/// let options = ReadOptions::new().role(korkin::Role::Generator).field(8).elements(Elements::Power);
/// let codes = formats::parse(b"0 -1 1 3", &options)?;
/// // In GF(8), α³ = α + 1.
/// assert_eq!(Vec::from_iter(codes[0].code().matrix().entries()), [(0, 0, 1), (0, 2, 2), (0, 3, 3)]);
/// # Ok::<(), korkin::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Elements {
    /// Base-p digit i is the coefficient of x^i.
    Integer,
    /// v means α^v, and −1 means zero.
    Power,
    /// v means α^(v−1), and 0 means zero.
    PowerPlusOne,
}

impl Elements {
    /// Every spelling.
    pub const ALL: &[Elements] = &[Self::Integer, Self::Power, Self::PowerPlusOne];

    /// The name that the command line uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Integer => "integer",
            Self::Power => "power",
            Self::PowerPlusOne => "power+1",
        }
    }
}

pub(super) fn role_name(role: Role) -> &'static str {
    match role {
        Role::Generator => "generator",
        Role::ParityCheck => "parity-check",
    }
}

fn find<T: Copy>(text: &str, what: &str, all: &[T], name: fn(T) -> &'static str) -> Result<T> {
    all.iter().copied().find(|&item| name(item).eq_ignore_ascii_case(text)).ok_or_else(|| {
        let names: Vec<_> = all.iter().map(|&item| name(item)).collect();
        Error::input(format!("{} is not a {what}", quoted(text)), format!("Use one of {}", names.join(", ")))
    })
}

pub(super) fn parse_role(text: &str) -> Result<Role> {
    find(text, "role", &[Role::Generator, Role::ParityCheck], role_name)
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        find(text, "format", Self::ALL, Self::name)
    }
}

impl FromStr for Elements {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        find(text, "spelling", Self::ALL, Self::name)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl fmt::Display for Elements {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
