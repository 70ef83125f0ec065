//! Runs tasks that wait for each other on a few threads, all joined before the call returns.
//! No pool outlives the call, so a host that forks keeps working.

use super::progress::INTERVAL;
use super::{CancelCheck, Halt, Reporter, Stage, Work, memory, threads};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::AtomicI64;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

type Job<'a> = Box<dyn FnOnce(&mut CancelCheck) -> Work + Send + 'a>;

/// Tasks, most urgent first.
#[derive(Default)]
pub(crate) struct Tasks<'a> {
    jobs: Vec<Option<Job<'a>>>,
    waits_for: Vec<Vec<usize>>,
    done: Vec<bool>,
    halt: Option<Halt>,
    panic: Option<Box<dyn std::any::Any + Send>>,
}

struct Shared<'a> {
    tasks: Mutex<Tasks<'a>>,
    changed: Condvar,
}

impl<'a> Tasks<'a> {
    /// Adds a task that starts once those in `after` are done, where there are any, and returns its number.
    pub fn add(
        &mut self,
        after: impl IntoIterator<Item = Option<usize>>,
        job: impl FnOnce(&mut CancelCheck) -> Work + Send + 'a,
    ) -> usize {
        self.jobs.push(Some(Box::new(job)));
        self.waits_for.push(after.into_iter().flatten().collect());
        self.done.push(false);
        self.jobs.len() - 1
    }

    fn take_ready(&mut self) -> Option<(usize, Job<'a>)> {
        let ready = (0..self.jobs.len())
            .find(|&k| self.jobs[k].is_some() && self.waits_for[k].iter().all(|&j| self.done[j]))?;
        Some((ready, self.jobs[ready].take()?))
    }

    /// Runs every task. Only the calling thread reports to `reporter`.
    pub fn run(self, threads: usize, reporter: &mut Reporter) -> Work {
        let helpers = threads.min(self.jobs.len()).saturating_sub(1);
        // Without a cap, the threads need not wait for each other to count every allocation.
        let pool = memory::is_capped().then(|| Arc::new(AtomicI64::new(memory::remaining())));
        let shared = Shared { tasks: Mutex::new(self), changed: Condvar::new() };
        let work =
            |reporter: &mut Reporter| memory::with_pool(pool.clone(), || shared.work(reporter));
        threads::with_helpers(helpers, &|| work(&mut Reporter::default()), || work(reporter));
        if let Some(pool) = &pool {
            memory::set_remaining(pool.load(std::sync::atomic::Ordering::Relaxed));
        }
        let mut tasks = shared.lock();
        if let Some(panic) = tasks.panic.take() {
            resume_unwind(panic);
        }
        tasks.halt.map_or(Ok(()), Err)
    }
}

impl<'a> Shared<'a> {
    fn lock(&self) -> MutexGuard<'_, Tasks<'a>> {
        self.tasks.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn work(&self, reporter: &mut Reporter) {
        let outcome = catch_unwind(AssertUnwindSafe(|| self.work_until_halted(reporter)));
        let mut tasks = self.lock();
        match outcome {
            Ok(outcome) => tasks.halt = tasks.halt.or(outcome.err()),
            Err(panic) => (tasks.panic, tasks.halt) = (Some(panic), Some(Halt::Cancelled)),
        }
        self.changed.notify_all();
    }

    fn work_until_halted(&self, reporter: &mut Reporter) -> Work {
        let mut ask = || {
            let tasks = self.lock();
            let done = tasks.done.iter().filter(|&&done| done).count();
            let total = tasks.done.len();
            tasks.halt.map_or(Ok(()), Err)?;
            drop(tasks);
            reporter.report(Stage::Finish, done as u64, total as u64)
        };
        loop {
            ask()?;
            let mut tasks = self.lock();
            if let Some((number, job)) = tasks.take_ready() {
                drop(tasks);
                job(&mut CancelCheck::new(&mut ask))?;
                self.lock().done[number] = true;
                self.changed.notify_all();
            } else if tasks.done.iter().all(|&done| done) {
                return Ok(());
            } else {
                drop(self.changed.wait_timeout(tasks, INTERVAL));
            }
        }
    }
}
