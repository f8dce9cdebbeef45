//! What all engines share: the problem, the bounds, the budget, work units and the witness check.

mod bounds;
mod budget;
mod context;
mod monitor;
mod problem;
pub(crate) mod schedule;
pub(crate) mod units;
mod witness;

pub(crate) use bounds::Bounds;
pub(crate) use budget::{Budget, Halt, Run};
pub(crate) use context::Context;
pub(crate) use monitor::lock;
pub use monitor::{Monitor, Status};
pub(crate) use problem::Problem;
pub(crate) use units::{Engine, Plan, Step, StepKey, Worker};

use rand::SeedableRng;
use std::sync::OnceLock;

/// A generator whose output is the same on every machine.
pub(crate) type Rng = rand_xoshiro::Xoshiro256PlusPlus;

/// One of many independent generators for a seed.
pub(crate) fn rng(seed: u64, stream: u64) -> Rng {
    Rng::seed_from_u64(seed.wrapping_mul(0xd134_2543_de82_ef95).rotate_left(29) ^ stream)
}

/// Fills `cell` once, unless the computation halts.
pub(crate) fn cached<T>(cell: &OnceLock<T>, compute: impl FnOnce() -> Run<T>) -> Run<&T> {
    if let Some(value) = cell.get() {
        return Ok(value);
    }
    let value = compute()?;
    Ok(cell.get_or_init(|| value))
}
