//! Named codes.
