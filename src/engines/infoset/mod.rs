//! The infoset engine.

pub(crate) mod divisibility;

use crate::error::Error;
use crate::search::{Context, Engine, Plan, Run};

/// Sets the engine up, following `plan` if there is one.
pub(crate) fn engine(_context: &Context, _plan: Option<&Plan>) -> Run<Box<dyn Engine>> {
    Err(Error::unsupported("this method is not built yet", "Use another").into())
}
