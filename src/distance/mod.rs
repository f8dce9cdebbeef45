//! The public entry, and the choice among engines.

mod options;
mod report;

pub use options::{Method, Options};
pub use report::Distance;

use crate::code::{Code, Word};
use crate::engines::{infoset, lattice, random::Hunt, tanner};
use crate::error::Result;
use crate::search::units::{Progress, prove};
use crate::search::{Bounds, Budget, Context, Engine, Halt, Problem, Run};
use std::sync::atomic::Ordering;
use std::time::Instant;

impl Code {
    /// Proves the minimum distance, or as much of it as the options allow.
    pub fn distance(&self, options: &Options) -> Result<Distance> {
        let (start, budget) = (Instant::now(), options.budget());
        let problem = Budget::without_limit(|budget| Problem::new(self, budget))?;
        let bounds = Bounds::lightest(options.at_least.unwrap_or(u32::MAX).min(self.n() as u32 + 1));
        let context = options.context(&problem, &bounds, &budget)?;
        let mut hunt = Hunt::default();
        let mut search = || -> Run<()> {
            let Some(word) = problem.first_word(&budget)? else { return Ok(()) };
            context.offer(word)?;
            if options.method == Method::Random {
                while options.time_limit.is_some() || !hunt.is_exhausted() {
                    context.check()?;
                    hunt.run(&context, 0.1)?;
                }
                return Ok(());
            }
            let engine = exact_engine(options.method, options, &context)?;
            prove(engine.as_ref(), &mut Progress::default(), u32::MAX, &context, &|_| Ok(()))
        };
        if let Err(Halt::Failed(error)) = search() {
            return Err(error);
        }
        let (lower, upper) = (problem.has_words().then(|| bounds.lower()), bounds.upper());
        Ok(Distance {
            n: self.n(),
            k: Some(problem.k()),
            q: self.field().order(),
            lower,
            upper,
            exact: lower == upper,
            witness: bounds.witness(),
            method: options.method,
            seconds: start.elapsed().as_secs_f64(),
            nodes: context.nodes.load(Ordering::Relaxed),
            repeats: (options.method == Method::Random).then(|| hunt.repeats()),
        })
    }

    /// The sent weight of `word` if it is a word of this code, by the same independent check that
    /// every witness passes. The word includes punctured positions.
    pub fn weight_of(&self, word: &Word) -> Result<Option<u32>> {
        Budget::without_limit(|budget| {
            let whole = Problem::new(&self.unpunctured(), budget)?;
            let sent = word.support().iter().filter(|j| self.punctured().binary_search(j).is_err());
            let member = *word == Word::new([]) || whole.certify(word, budget)?.is_some();
            Ok(member.then(|| sent.count() as u32))
        })
    }
}

fn exact_engine(method: Method, options: &Options, context: &Context) -> Run<Box<dyn Engine>> {
    match method {
        Method::Lattice => lattice::engine(context, &options.lattice, None),
        Method::Tanner => tanner::engine(context, None),
        _ => infoset::engine(context, None),
    }
}

/// Collects every word up to the weight that the context's bounds list, by the options' method.
/// If it halts, the words lighter than the bounds' `lower` are still complete.
pub(crate) fn list_words(options: &Options, context: &Context) -> Run<()> {
    let engine = exact_engine(options.method, options, context)?;
    let run = prove(engine.as_ref(), &mut Progress::default(), u32::MAX, context, &|_| Ok(()));
    context.bounds.close_under(engine.symmetry(), context.problem.field())?;
    run
}
