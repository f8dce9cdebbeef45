//! The lattice method, step by step.

/// How the lattice is built and reduced.
#[derive(Clone, Debug, Default)]
pub struct Settings {}
