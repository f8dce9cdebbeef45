//! Searches for good codes.
