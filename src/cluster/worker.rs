//! A worker's side of a cluster: rebuilds a step from its name, and runs some of its units.

use super::message::{self, Receipt, StepName, Task};
use crate::code::{Code, CssCode};
use crate::distance::{Options, roster};
use crate::error::{Error, ErrorKind, Result};
use crate::search::{Bounds, Budget, Engine, Halt, Problem, Run};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

/// Runs tasks for one code. Keep it between tasks, since it holds the engine's set-up.
pub struct Worker {
    sides: Vec<Problem>,
    engine: Option<(StepName, Arc<dyn Engine>)>,
}

impl Worker {
    /// A worker for a search of `code`.
    pub fn new(code: &Code) -> Result<Self> {
        Budget::without_limit(|budget| Ok(Worker { sides: vec![Problem::new(code, budget)?], engine: None }))
    }

    /// A worker for a search of a CSS code.
    pub fn css(code: &CssCode) -> Result<Self> {
        Budget::without_limit(|budget| Ok(Worker { sides: code.problems(budget)?, engine: None }))
    }

    /// Runs a task from [`Dispatcher::next_task`](super::Dispatcher::next_task) with the options'
    /// threads and memory, and gives the receipt. A task from another version or code is refused.
    pub fn run(&mut self, task: &str, options: &Options) -> Result<String> {
        match self.work(message::decode(task)?, options) {
            Ok(receipt) => Ok(message::encode(&receipt)),
            Err(Halt::Failed(error)) => Err(error),
            Err(Halt::Stopped) => {
                Err(Error::new(ErrorKind::Input, "the task was stopped before its end", "Run it again"))
            }
        }
    }

    fn work(&mut self, task: Task, options: &Options) -> Run<Receipt> {
        let (name, start) = (task.step, Instant::now());
        let foreign =
            || Error::input("the task is for another code or plan", "Give every worker the same code and korkin");
        let problem = self.sides.get(name.side).filter(|problem| problem.fingerprint() == name.problem);
        let problem = problem.ok_or_else(foreign)?;
        let bounds = Bounds::lightest(task.ceiling.max(1));
        let context = options.context(problem, &bounds, &options.budget())?;
        let same_engine =
            |known: &StepName| (known.side, known.method, &known.plan) == (name.side, name.method, &name.plan);
        let engine = match &self.engine {
            Some((known, engine)) if same_engine(known) => engine.clone(),
            _ => roster::following(name.method, &name.plan, &options.lattice, &context)?,
        };
        self.engine = Some((name.clone(), engine.clone()));
        let step = engine.step(&name.key, &context)?;
        if step.units() != name.units || task.units.end > name.units {
            return Err(foreign().into());
        }
        let next = AtomicU64::new(task.units.start);
        let outcome = context.on_all_threads(|_| {
            let mut worker = step.worker()?;
            let units = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
            units
                .take_while(|&unit| unit < task.units.end)
                .try_for_each(|unit| context.check().and_then(|()| worker(unit)))
        });
        // A word of weight 1 stops the units, and leaves them nothing to find.
        if !matches!(outcome, Err(Halt::Stopped)) || !bounds.settled() {
            outcome?;
        }
        Ok(Receipt {
            ticket: task.ticket,
            units: task.units,
            word: bounds.witness().map(|whole| problem.project(&whole)),
            seconds: start.elapsed().as_secs_f64(),
            nodes: context.nodes.load(Relaxed),
        })
    }
}
