//! What the plots share.
