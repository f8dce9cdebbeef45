//! The search's side of a cluster: cuts a step into tasks, and counts the receipts.

use super::message::{self, Receipt, StepName, Task};
use crate::code::symmetry::mix;
use crate::distance::Method;
use crate::error::{Error, Result};
use crate::search::units::{Finished, Progress};
use crate::search::{Context, Engine, Run, Step, lock};
use std::sync::atomic::Ordering;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// The seconds that a task should take: long beside its delivery, short beside a lost worker.
const TASK_SECONDS: f64 = 1.0;

/// Hands out a search's work as tasks. Give it to [`Options::cluster`](crate::Options::cluster).
/// Clones refer to the same search.
#[derive(Clone, Debug, Default)]
pub struct Dispatcher(Arc<(Mutex<Desk>, Condvar)>);

#[derive(Debug, Default)]
struct Desk {
    slots: usize,
    open: Option<Open>,
    receipts: Vec<Receipt>,
}

/// The step that is being handed out.
#[derive(Debug)]
struct Open {
    ticket: u64,
    step: StepName,
    ceiling: u32,
    /// What was finished before this run, and the first unit not yet handed out.
    finished: Finished,
    next: u64,
    /// The units and seconds of the receipts so far.
    measured: (u64, f64),
}

/// A step, and what a worker needs to rebuild it.
pub(crate) struct Job<'a> {
    pub side: usize,
    pub method: Method,
    pub engine: &'a dyn Engine,
    pub step: &'a dyn Step,
}

impl Dispatcher {
    /// A dispatcher with no search yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Says how many tasks run at once, so that the end of a step is shared evenly.
    pub fn set_slots(&self, slots: usize) {
        lock(&self.0.0).slots = slots;
    }

    pub(crate) fn slots(&self) -> usize {
        lock(&self.0.0).slots.max(1)
    }

    /// A task for [`Worker::run`](super::Worker::run), or `None` if there is none just now.
    /// Each is handed out once. Its receipt must come back, so run it again if its worker is lost.
    pub fn next_task(&self) -> Option<String> {
        let slots = self.slots() as u64;
        let mut desk = lock(&self.0.0);
        let open = desk.open.as_mut()?;
        let start = open.finished.next_open(open.next);
        let left = open.step.units.checked_sub(start).filter(|&left| left > 0)?;
        // The first tasks are small, until their receipts show how long a unit takes.
        let (units, seconds) = open.measured;
        let per_task = (TASK_SECONDS * units as f64 / seconds.max(1e-6)).min(8.0 * units as f64);
        let size = (per_task as u64).max(4).min((left / (2 * slots)).max(per_task as u64 / 16)).clamp(1, left);
        open.next = start + size;
        let task =
            Task { ticket: open.ticket, step: open.step.clone(), units: start..open.next, ceiling: open.ceiling };
        Some(message::encode(&task))
    }

    /// Takes a worker's receipt. One that comes twice counts once, and one for an earlier step not at all.
    pub fn deliver(&self, receipt: &str) -> Result<()> {
        let receipt = message::decode(receipt)?;
        lock(&self.0.0).receipts.push(receipt);
        self.0.1.notify_all();
        Ok(())
    }

    /// Has the open units of the current step run elsewhere.
    pub(crate) fn run(
        &self,
        job: &Job,
        progress: &mut Progress,
        context: &Context,
        after_unit: &dyn Fn(&Progress) -> Run<()>,
    ) -> Run<()> {
        let (key, finished) = progress.current.clone().expect("a step is under way");
        let (problem, units) = (context.problem.fingerprint(), job.step.units());
        let step = StepName { problem, side: job.side, method: job.method, plan: job.engine.plan(), key, units };
        let ticket = message::encode(&step).bytes().fold(0, |hash, byte| mix(hash ^ u64::from(byte)));
        let open = Open { ticket, step, ceiling: context.ceiling(), finished, next: 0, measured: (0, 0.0) };
        lock(&self.0.0).open = Some(open);
        context.budget.monitor().begin(job.step.label(), units);
        let outcome = self.collect(ticket, units, progress, context, after_unit);
        lock(&self.0.0).open = None;
        outcome
    }

    fn collect(
        &self,
        ticket: u64,
        units: u64,
        progress: &mut Progress,
        context: &Context,
        after_unit: &dyn Fn(&Progress) -> Run<()>,
    ) -> Run<()> {
        let (start, before) = (Instant::now(), progress.finished().count());
        while progress.finished().next_open(0) < units {
            context.check()?;
            let waiting = self
                .0
                .1
                .wait_timeout_while(lock(&self.0.0), Duration::from_millis(20), |desk| desk.receipts.is_empty());
            let receipts = std::mem::take(&mut waiting.unwrap_or_else(PoisonError::into_inner).0.receipts);
            for receipt in receipts.into_iter().filter(|receipt| receipt.ticket == ticket) {
                if let Some(word) = receipt.word {
                    if context.problem.certify(&word, &context.budget)?.is_none() {
                        let cause = "a worker sent a word that fails the witness check";
                        return Err(Error::input(cause, "Check that worker's installation and memory").into());
                    }
                    context.offer(word)?;
                }
                let known = progress.finished().count();
                (receipt.units.start..receipt.units.end.min(units)).for_each(|unit| progress.finished().insert(unit));
                let done = progress.finished().count();
                if let Some(open) = lock(&self.0.0).open.as_mut().filter(|_| done > known) {
                    open.ceiling = context.ceiling();
                    open.measured = (open.measured.0 + done - known, open.measured.1 + receipt.seconds);
                    context.nodes.fetch_add(receipt.nodes, Ordering::Relaxed);
                }
                context.budget.monitor().advance(done, done - before, start.elapsed());
                after_unit(progress)?;
            }
        }
        Ok(())
    }
}
