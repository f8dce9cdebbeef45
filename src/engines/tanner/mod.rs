//! The Tanner engine: exact distances of codes with sparse checks.
//!
//! A word grows from a root column. While a check is open, some further column must close it, so
//! the walk branches on a set of which one must follow. One step rules out every weight up to a limit.

mod branch;
mod graph;
mod sample;
mod state;
#[cfg(test)]
mod tests;
mod values;
mod walk;

use crate::code::symmetry::{Monomial, Orbits};
use crate::code::{Code, Role};
use crate::error::Error;
use crate::matrix::Matrix;
use crate::search::{Budget, Context, Engine, Plan, Problem, Run, Step, StepKey, Worker, lock};
use graph::{BINARY, Graph, Mode, SUPPORT, TERNARY};
use sample::Profile;
use std::collections::HashMap;
use std::sync::Mutex;
use walk::{Share, Walk};

/// Names the shape of the tree. Raise it with any change to the branching, as units then differ.
const TREE_VERSION: u32 = 1;

pub(crate) struct Tanner {
    graph: Graph,
    symmetry: Vec<Monomial>,
    /// Whether every word has even weight.
    even: bool,
    profiles: Mutex<HashMap<u32, Profile>>,
}

pub(crate) fn engine(context: &Context, plan: Option<&Plan>) -> Run<Box<dyn Engine>> {
    Ok(Box::new(Tanner::on_input(context)?.following(plan)?))
}

/// The checks on the sent positions, over symbols where a binary image allows it, and the bits in a column.
fn own_checks(problem: &Problem, budget: &Budget) -> Run<(Matrix, u32)> {
    let code = problem.code();
    let symbols = code.symbol_code().filter(|_| code.is_punctured_by_symbols());
    let bits = symbols.map_or(1, |symbols| symbols.field().degree());
    let in_symbols;
    let problem = match symbols {
        Some(symbols) => {
            let hidden = code.punctured().iter().map(|&j| (j / bits) as usize);
            in_symbols = Problem::new(&symbols.puncture(hidden)?, budget)?;
            &in_symbols
        }
        None => problem,
    };
    let checks = match code.role() {
        Role::ParityCheck => problem.sent_matrix(budget)?.clone(),
        Role::Generator => problem.dual(budget)?.rows.to_sparse()?,
    };
    Ok((checks, bits))
}

impl Tanner {
    /// The engine on the input's own checks, or on a basis of the dual of a generator.
    pub fn on_input(context: &Context) -> Run<Self> {
        let (checks, bits) = own_checks(context.problem, &context.budget)?;
        Self::new(checks, bits, context.problem.automorphisms(&context.budget)?.to_vec(), context)
    }

    /// The engine on any `checks` of the problem's code, with `bits` positions to a column.
    pub fn new(checks: Matrix, bits: u32, symmetry: Vec<Monomial>, context: &Context) -> Run<Self> {
        let mut orbits = Orbits::new(context.problem.n(), &symmetry);
        let leader: Vec<u32> = (0..checks.columns() as u32).map(|j| orbits.leader(j * bits) / bits).collect();
        let even = checks.field().order() == 2 && is_even(&checks, context)?;
        context.budget.check()?;
        Ok(Tanner { graph: Graph::new(checks, bits, &leader), symmetry, even, profiles: Mutex::default() })
    }

    /// Refuses a plan whose units would differ from this engine's.
    pub fn following(self, plan: Option<&Plan>) -> Run<Self> {
        if plan.is_some_and(|plan| *plan != self.plan()) {
            return Err(Error::input("the saved plan is for another Tanner graph", "Start the search afresh").into());
        }
        Ok(self)
    }

    /// The heaviest weight below `target` that a word can have.
    fn limit(&self, target: u32) -> u32 {
        let limit = target.saturating_sub(1).min(self.graph.columns.len() as u32 * self.graph.bits);
        limit - u32::from(self.even) * (limit % 2)
    }

    fn profile(&self, limit: u32, context: &Context) -> Run<Profile> {
        if let Some(profile) = lock(&self.profiles).get(&limit) {
            return Ok(profile.clone());
        }
        let sample = |population| match self.graph.mode {
            BINARY => Profile::new::<BINARY>(&self.graph, limit, population, context),
            TERNARY => Profile::new::<TERNARY>(&self.graph, limit, population, context),
            _ => Profile::new::<SUPPORT>(&self.graph, limit, population, context),
        };
        // A closer look pays only for a search that is neither trivial nor hopeless.
        let mut profile = sample(16)?;
        if (2e-3..1e9).contains(&profile.seconds) {
            profile = sample(if (0.5..1e6).contains(&profile.seconds) { 256 } else { 48 })?;
        }
        lock(&self.profiles).insert(limit, profile.clone());
        Ok(profile)
    }
}

/// Whether the all-ones check follows from the others.
fn is_even(checks: &Matrix, context: &Context) -> Run<bool> {
    let (code, ones) = (context.problem.code(), vec![1; checks.columns()]);
    let is_input = code.role() == Role::ParityCheck && code.symbol_code().is_none() && code.punctured().is_empty();
    let code = if is_input { code.clone() } else { Code::from_parity_check(checks.clone()) };
    Ok(code.triangular(&context.budget)?.spans(code.matrix(), ones))
}

impl Engine for Tanner {
    fn plan(&self) -> Plan {
        serde_json::json!({ "tree": TREE_VERSION, "graph": self.graph.fingerprint() })
    }

    fn proved(&self, done: &[StepKey]) -> u32 {
        let proved = done.iter().map(|key| key.target).max().unwrap_or(1);
        proved + u32::from(self.even) * (proved % 2)
    }

    fn next(&self, _done: &[StepKey], target: u32, context: &Context) -> Run<StepKey> {
        Ok(StepKey { target, detail: self.profile(self.limit(target), context)?.radices(&self.graph) })
    }

    fn step<'a>(&'a self, key: &StepKey, context: &'a Context) -> Run<Box<dyn Step + 'a>> {
        let units = key.detail.iter().try_fold(1u64, |units, &radix| units.checked_mul(radix.into()));
        let units = units.filter(|&units| units > 0);
        let units = units.ok_or_else(|| Error::input("the saved step has no units", "Start the search afresh"))?;
        Ok(Box::new(Sweep {
            graph: &self.graph,
            limit: self.limit(key.target),
            radices: key.detail.clone(),
            units,
            context,
        }))
    }

    fn estimate(&self, done: &[StepKey], target: u32, context: &Context) -> Run<f64> {
        Ok(if self.proved(done) >= target { 0.0 } else { self.profile(self.limit(target), context)?.seconds })
    }

    fn symmetry(&self) -> &[Monomial] {
        &self.symmetry
    }
}

/// The search for every word up to one weight.
struct Sweep<'a> {
    graph: &'a Graph,
    limit: u32,
    radices: Vec<u32>,
    units: u64,
    context: &'a Context<'a>,
}

impl Sweep<'_> {
    fn walker<const MODE: Mode>(&self) -> Worker<'_> {
        let mut walk = Walk::<MODE>::new(self.graph, self.limit, false, self.context);
        Box::new(move |mut unit| {
            let digit = |&radix: &u32| {
                let digit = (unit % u64::from(radix)) as u32;
                unit /= u64::from(radix);
                digit
            };
            let digits: Vec<u32> = self.radices.iter().map(digit).collect();
            walk.run(&Share { radices: &self.radices, digits: &digits })
        })
    }
}

impl Step for Sweep<'_> {
    fn label(&self) -> String {
        format!("tanner, weight {}", self.limit)
    }

    fn units(&self) -> u64 {
        self.units
    }

    fn worker(&self) -> Run<Worker<'_>> {
        Ok(match self.graph.mode {
            BINARY => self.walker::<BINARY>(),
            TERNARY => self.walker::<TERNARY>(),
            _ => self.walker::<SUPPORT>(),
        })
    }
}
