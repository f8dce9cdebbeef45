//! The structure of a code.
