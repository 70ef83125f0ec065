//! Independent pieces of work, spread over threads.

use super::tasks::Tasks;
use crate::host::{Buf, CancelCheck, Reporter, Work};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// The number of threads that a computation may use, and its way to the caller.
pub(crate) struct Workers<'a> {
    pub threads: usize,
    /// Work that is over before this would lose more by starting threads than it gains.
    help_from: Instant,
    pub reporter: &'a mut Reporter,
}

/// One thread's scratch. A line of the processor's cache that it shared with the next thread's would
/// pass to and fro at every write.
#[derive(Default)]
#[repr(align(128))]
pub(crate) struct Apart<S>(S);

impl<'a> Workers<'a> {
    pub fn new(threads: usize, alone_for: Duration, reporter: &'a mut Reporter) -> Self {
        Self { threads, help_from: Instant::now() + alone_for, reporter }
    }

    pub fn run(&mut self, tasks: Tasks) -> Work {
        tasks.run(self.threads, self.help_from, self.reporter)
    }

    /// Runs work that cannot be shared out.
    pub fn alone<T>(&mut self, job: impl FnOnce(&mut CancelCheck) -> Work<T>) -> Work<T> {
        self.reporter.while_finishing(job)
    }

    /// One `S` for each thread, to be lent to [`each`](Self::each).
    pub fn scratch<S: Default>(&self) -> Work<Buf<Apart<S>>> {
        // More threads than this would only take turns at the queue.
        Buf::collect((0..self.threads.min(256)).map(|_| Apart::default()))
    }

    /// Runs `job` on every item. Its outcome must not depend on what the scratch was used for before.
    pub fn each<T: Send, S: Send>(
        &mut self,
        items: &mut [T],
        scratch: &mut [Apart<S>],
        job: impl Fn(&mut T, &mut S, &mut CancelCheck) -> Work + Sync,
    ) -> Work {
        let threads = items.len().min(scratch.len());
        let (queue, job) = (&Mutex::new(items.iter_mut()), &job);
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let mut tasks = Tasks::default();
        for Apart(scratch) in &mut scratch[..threads] {
            tasks.add([], move |cancel| {
                while let Some(item) = next() {
                    cancel.check(16)?;
                    job(item, scratch, cancel)?;
                }
                Ok(())
            });
        }
        self.run(tasks)
    }

    /// The outcomes of `job` for 0, 1, and so on below `count`.
    pub fn map<T: Send>(
        &mut self,
        count: usize,
        job: impl Fn(usize, &mut CancelCheck) -> Work<T> + Sync,
    ) -> Work<Buf<T>> {
        let mut slots = Buf::collect((0..count).map(|number| (number, None)))?;
        self.each(&mut slots, &mut self.scratch::<()>()?, |(number, slot), (), cancel| {
            job(*number, cancel).map(|outcome| *slot = Some(outcome))
        })?;
        Buf::collect(slots.iter_mut().filter_map(|slot| slot.1.take()))
    }
}
