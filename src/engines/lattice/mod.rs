//! The lattice engine.

use crate::error::Error;
use crate::search::{Context, Engine, Plan, Run};

/// Sets the engine up, following `plan` if there is one.
pub(crate) fn engine(_context: &Context, _settings: &api::Settings, _plan: Option<&Plan>) -> Run<Box<dyn Engine>> {
    Err(Error::unsupported("this method is not built yet", "Use another").into())
}
pub mod api;
