//! Which searches suit a problem, and how each is started.

use super::cycles::Cycles;
use super::search::{Means, Search};
use super::target::Target;
use super::{impulse, stern};
use crate::search::{Context, Problem, Run};
use std::sync::Arc;

#[derive(Clone, Debug)]
enum Kind {
    Stern,
    Impulse,
    Cycles,
}

/// A search that is not started yet.
#[derive(Clone)]
pub(super) struct Recipe {
    kind: Kind,
    pub target: Arc<Target>,
    /// Its claim on the effort before anything is known of its yield.
    pub prior: f64,
}

pub(super) enum Started {
    Search(Box<dyn Search>),
    Recipes(Vec<Recipe>),
}

impl Recipe {
    pub fn name(&self) -> String {
        format!("{:?} n={} q={}", self.kind, self.target.matrix().columns(), self.target.field().order())
    }

    /// Whether it can find any word of the code.
    pub fn is_general(&self) -> bool {
        matches!(self.kind, Kind::Stern | Kind::Impulse)
    }

    /// The nominal seconds of starting it, or infinity if it does not fit in `memory`.
    pub fn setup_cost(&self, memory: usize) -> f64 {
        match self.kind {
            Kind::Stern => stern::setup_cost(&self.target, memory),
            Kind::Impulse => impulse::setup_cost(&self.target, memory),
            Kind::Cycles => 1e-6,
        }
    }
}

/// What the threads share.
pub(super) struct Roster {
    whole: Arc<Target>,
    /// The code over GF(2^m) if there is one, and else the whole.
    symbols: Arc<Target>,
}

impl Roster {
    pub fn new(problem: &Problem) -> Run<Self> {
        let whole = Arc::new(Target::whole(problem));
        Ok(Roster { symbols: Target::symbols(problem)?.map_or_else(|| whole.clone(), Arc::new), whole })
    }

    /// The searches to begin with.
    pub fn recipes(&self) -> Vec<Recipe> {
        let mut recipes = Vec::new();
        let mut add = |kind, target: &Arc<Target>, prior| recipes.push(Recipe { kind, target: target.clone(), prior });
        if self.symbols.is_sparse() {
            add(Kind::Impulse, &self.symbols, 1.0);
            if Cycles::suits(&self.symbols) {
                add(Kind::Cycles, &self.symbols, 2.0);
            }
        }
        add(Kind::Stern, &self.whole, 1.0);
        if !Arc::ptr_eq(&self.whole, &self.symbols) {
            add(Kind::Stern, &self.symbols, 0.5);
        }
        if let Ok(only) = std::env::var("ONLY") {
            recipes.retain(|r| r.name().contains(&only));
        }
        recipes
    }

    pub fn start(&self, recipe: &Recipe, context: &Context, means: Means) -> Run<Started> {
        let target = &recipe.target;
        Ok(Started::Search(match &recipe.kind {
            Kind::Stern => stern::start(target, means)?,
            Kind::Impulse => impulse::start(target, means),
            Kind::Cycles => Box::new(Cycles::new(target)),
        }))
    }
}
