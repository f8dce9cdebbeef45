//! The lattice method, step by step.

pub use super::settings::{Orthogonalisation, Settings};
