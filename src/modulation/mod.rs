//! Codes on a constellation.
