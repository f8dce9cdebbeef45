//! Kernels of the infoset engine.
