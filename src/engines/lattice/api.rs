//! The lattice method, step by step: embed a code, reduce the basis, drop the auxiliary rows,
//! orthogonalise, and enumerate.
//!
//! [`trace`] runs all five steps and keeps what each produced. [`Basis`] has the first four one by
//! one. To prove a distance fast, give [`Settings`] to [`Options::lattice`](crate::Options::lattice).
//!
//! ```
//! use korkin::lattice::{self, Basis, Orthogonalisation};
//! use korkin::{Code, Field, Matrix, Options};
//!
//! let rows = [[1, 1, 1, 0], [0, 1, 2, 1]];
//! let tetracode = Code::from_generator(Matrix::from_rows(&Field::new(3)?, &rows)?);
//!
//! let scale = 6u32.into();
//! let reduced = Basis::scaled(&tetracode, &scale)?.lll(0.99)?;
//! let basis = reduced.without_auxiliary(4, &scale).expect("6 is large enough");
//! let orthogonal = basis.orthogonalise(Orthogonalisation::Householder)?;
//! assert_eq!(orthogonal.squared_lengths()[0], 3.0);
//!
//! assert_eq!(lattice::trace(&tetracode, &Options::new())?.lower, Some(3));
//! # Ok::<(), korkin::Error>(())
//! ```

pub use super::MAX_LENGTH;
pub use super::basis::{Basis, GramSchmidt};
pub use super::scaling::Equations;
pub use super::settings::{Embedding, Orthogonalisation, Scale, Settings};
pub use super::trace::{Trace, trace};
pub use num_bigint::{BigInt, BigUint};
