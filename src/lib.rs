//! The minimum distance of a linear code, with a proof and a witness.
#![allow(dead_code, unused_imports)]

pub mod cluster;
mod code;
pub mod design;
mod distance;
mod engines;
mod error;
pub mod families;
mod field;
mod files;
pub mod formats;
pub mod info;
mod kernels;
mod matrix;
pub mod modulation;
mod search;
pub mod spectrum;
#[cfg(test)]
mod testing;

pub use code::{Code, CssCode, Role, Word};
pub use distance::{Distance, Method, Options, Side};
pub use engines::lattice::api as lattice;
pub use error::{Error, ErrorKind, Result};
pub use field::Field;
pub use files::write_atomically;
pub use kernels::vector_level;
pub use matrix::Matrix;
pub use search::{Monitor, Status};
