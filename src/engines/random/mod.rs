//! Searches for light words. They lower the upper bound and prove nothing.

use crate::search::{Context, Run};

/// A search that can be continued.
#[derive(Default)]
pub(crate) struct Hunt {}

impl Hunt {
    /// Searches on for about `effort` seconds of one thread, shared among all threads.
    pub fn run(&mut self, _context: &Context, _effort: f64) -> Run<()> {
        Ok(())
    }

    /// Whether the rule for stopping without a time limit is met.
    pub fn is_exhausted(&self) -> bool {
        true
    }

    /// How often a word of the best weight was found again.
    pub fn repeats(&self) -> u64 {
        0
    }
}
