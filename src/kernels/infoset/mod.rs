//! Kernels of the infoset engine: arithmetic on packed symbols, and the search for close pairs.

mod lanes;
mod pairs;
mod vectors;

pub(crate) use lanes::{Addition, Digits, Lanes, with_addition};
pub(crate) use pairs::{Buckets, Observer, close_pairs};
