//! Kernels of the random engine.
