//! Reading and writing codes.
