//! Codes on a constellation: the gain that a distance buys, and the error floor that it leaves.
//!
//! ```
//! use korkin::Options;
//! use korkin::modulation::Modulation;
//!
//! let golay = korkin::families::golay(24)?;
//! let figures = Modulation::Bpsk.assess(&golay, None, &Options::new())?;
//! assert_eq!((figures.lower(), figures.lightest_words()), (8, 759.0));
//! assert!((figures.gain() - 6.02).abs() < 0.01);
//! # Ok::<(), korkin::Error>(())
//! ```

mod assessment;
mod constellation;
mod pairwise;

pub use assessment::Assessment;
pub use constellation::Constellation;

use crate::error::{Error, Result};
use std::{fmt, str::FromStr};

/// A way to send a code's digits.
///
/// ```
/// use korkin::modulation::Modulation;
///
/// let modulation: Modulation = "hex243".parse()?;
/// assert!(modulation.carried(&korkin::families::golay(11)?).is_ok());
/// assert!(modulation.carried(&korkin::families::golay(23)?).is_err());
/// # Ok::<(), korkin::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Modulation {
    /// One bit on two points.
    Bpsk,
    /// Two bits on a square, one for each axis.
    Qpsk,
    /// Eight bits on a 16 × 16 square, with a reflected Gray code of four bits for each axis.
    Qam256,
    /// Five trits on 243 points of the hexagonal lattice, labelled by set partitioning.
    Hex243,
}

impl Modulation {
    /// Every modulation.
    pub const ALL: &[Modulation] = &[Modulation::Bpsk, Modulation::Qpsk, Modulation::Qam256, Modulation::Hex243];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        ["bpsk", "qpsk", "qam256", "hex243"][self as usize]
    }

    /// Its labelled points.
    pub fn constellation(self) -> Constellation {
        match self {
            Modulation::Bpsk => Constellation::gray(1, 0),
            Modulation::Qpsk => Constellation::gray(1, 1),
            Modulation::Qam256 => Constellation::gray(4, 4),
            Modulation::Hex243 => Constellation::hexagonal(5),
        }
    }
}

impl fmt::Display for Modulation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Modulation {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = Self::ALL.iter().copied().find(|modulation| modulation.name() == name);
        found.ok_or_else(|| Error::input(format!("`{name}` is no modulation"), "Use bpsk, qpsk, qam256 or hex243"))
    }
}
