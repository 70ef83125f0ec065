//! Independent pieces of work, spread over threads.

use super::tasks::Tasks;
use super::{Buf, Pulse, Stage, Watch, Work, away};
use std::sync::{Arc, Mutex, PoisonError};

/// The threads that a computation may use, and its way to the caller.
pub(crate) struct Workers<'a> {
    pub threads: usize,
    pub watch: &'a mut Watch,
}

impl Workers<'_> {
    /// Runs `job` on `data` with up to `threads` threads, and gives `data` back.
    pub fn run<D: Send + Sync + 'static, T: Send + 'static>(
        data: D,
        threads: usize,
        watch: &mut Watch,
        job: fn(&D, &mut Workers) -> Work<T>,
    ) -> (D, Work<T>) {
        let data = Arc::new(data);
        let threaded =
            move |data: &D, watch: &mut Watch| job(data, &mut Workers { threads, watch });
        let outcome = (threads > 1).then(|| away::run(&data, watch, threaded)).flatten();
        let outcome = outcome.unwrap_or_else(|| job(&data, &mut Workers { threads: 1, watch }));
        (Arc::into_inner(data).expect("the thread has ended"), outcome)
    }

    /// Runs work that cannot be shared out.
    pub fn alone<T>(&mut self, job: impl FnOnce(&mut Pulse) -> Work<T>) -> Work<T> {
        job(&mut Pulse::new(&mut || self.watch.report(Stage::Finish, 0, 0)))
    }

    /// One `S` for each thread, to be lent to [`each`](Self::each).
    pub fn scratch<S: Default>(&self) -> Work<Buf<S>> {
        // More threads than this would only take turns at the queue.
        Buf::collect((0..self.threads.min(256)).map(|_| S::default()))
    }

    /// Runs `job` on every item. Its outcome must not depend on what the scratch was used for before.
    pub fn each<T: Send, S: Send>(
        &mut self,
        items: &mut [T],
        scratch: &mut [S],
        job: impl Fn(&mut T, &mut S, &mut Pulse) -> Work + Sync,
    ) -> Work {
        let threads = items.len().min(scratch.len());
        let (queue, job) = (&Mutex::new(items.iter_mut()), &job);
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let mut tasks = Tasks::default();
        for scratch in &mut scratch[..threads] {
            tasks.add(None, move |pulse| {
                while let Some(item) = next() {
                    pulse.tick(16)?;
                    job(item, scratch, pulse)?;
                }
                Ok(())
            });
        }
        tasks.run(threads, self.watch)
    }

    /// The outcomes of `job` for 0, 1, and so on below `count`.
    pub fn map<T: Send>(
        &mut self,
        count: usize,
        job: impl Fn(usize, &mut Pulse) -> Work<T> + Sync,
    ) -> Work<Buf<T>> {
        let mut slots = Buf::collect((0..count).map(|number| (number, None)))?;
        self.each(&mut slots, &mut self.scratch::<()>()?, |(number, slot), (), pulse| {
            job(*number, pulse).map(|outcome| *slot = Some(outcome))
        })?;
        Buf::collect(slots.iter_mut().filter_map(|slot| slot.1.take()))
    }
}
