//! The four searches. They know neither each other nor files, terminals or clocks.

pub(crate) mod infoset;
pub(crate) mod lattice;
pub(crate) mod random;
pub(crate) mod tanner;
