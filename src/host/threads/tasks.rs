//! Runs tasks that wait for each other on a few threads.

use super::gate::Gate;
use super::helpers::with_helpers;
use crate::host::progress::INTERVAL;
use crate::host::{CancelCheck, Halt, Reporter, Stage, Work, memory};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Instant;

type Job<'a> = Box<dyn FnOnce(&mut CancelCheck) -> Work + Send + 'a>;

/// A job with the number of its task.
type Taken<'a> = (usize, Job<'a>);

/// Tasks, most urgent first.
#[derive(Default)]
pub(crate) struct Tasks<'a> {
    /// `None` once a thread has taken it.
    jobs: Vec<Option<Job<'a>>>,
    waits_for: Vec<Vec<usize>>,
    is_done: Vec<bool>,
    panic: Option<Box<dyn std::any::Any + Send>>,
}

struct Shared<'a> {
    tasks: Mutex<Tasks<'a>>,
    changed: Condvar,
    /// The number of tasks that are done.
    done: AtomicUsize,
    /// The first failure. Tasks look at this and at the gate every few microseconds, and only read
    /// them: a lock would pass between the processors' caches each time.
    halt: OnceLock<Halt>,
    gate: Gate,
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
        self.is_done.push(false);
        self.jobs.len() - 1
    }

    fn take_ready(&mut self) -> Option<Taken<'a>> {
        let is_done = |&task: &usize| self.is_done[task];
        let ready = (0..self.jobs.len())
            .find(|&k| self.jobs[k].is_some() && self.waits_for[k].iter().all(is_done))?;
        Some((ready, self.jobs[ready].take()?))
    }

    /// Runs every task. Only the calling thread reports, and it works alone until the time for help has come.
    pub fn run(self, threads: usize, help_from: Instant, reporter: &mut Reporter) -> Work {
        let helpers = threads.min(self.jobs.len()).saturating_sub(1);
        // What a helper reads outside a task is boxed, to keep it off this stack.
        let shared = &*Box::new(Shared {
            tasks: Mutex::new(self),
            changed: Condvar::new(),
            done: AtomicUsize::new(0),
            halt: OnceLock::new(),
            gate: Gate::default(),
        });
        memory::pooled(|pool| {
            let help = Box::new(|| memory::drawing_on(pool, || shared.work(|| shared.help())));
            with_helpers(helpers, &*help, |start| {
                let mut is_waiting = helpers > 0;
                let mut start_if_due = || {
                    if is_waiting && Instant::now() >= help_from {
                        is_waiting = false;
                        start();
                    }
                };
                memory::drawing_on(pool, || {
                    shared.work(|| shared.lead(reporter, &mut start_if_due))
                })
            });
        });
        if let Some(panic) = shared.lock().panic.take() {
            resume_unwind(panic);
        }
        shared.check_halt()
    }
}

impl<'a> Shared<'a> {
    fn lock(&self) -> MutexGuard<'_, Tasks<'a>> {
        self.tasks.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Does one thread's part, and stops all if that fails.
    fn work(&self, part: impl FnOnce() -> Work) {
        match catch_unwind(AssertUnwindSafe(part)) {
            Ok(Ok(())) => {}
            Ok(Err(halt)) => self.halt_all(halt),
            Err(panic) => {
                self.lock().panic = Some(panic);
                self.halt_all(Halt::Cancelled);
            }
        }
        self.changed.notify_all();
    }

    /// Works and reports until all tasks are done.
    fn lead(&self, reporter: &mut Reporter, start_helpers: &mut dyn FnMut()) -> Work {
        let total = self.lock().jobs.len();
        let mut ask = || {
            self.check_halt()?;
            start_helpers();
            if !reporter.is_due() {
                return Ok(());
            }
            let _closed = self.gate.close();
            let done = self.done.load(Relaxed) as u64;
            // It is noted at once, for a job may keep the failure as its outcome and go on.
            (reporter.report_now(Stage::Finish, done, total as u64))
                .inspect_err(|&halt| self.halt_all(halt))
        };
        let is_over = |_: &Tasks| self.done.load(Relaxed) == total;
        let mut last = None;
        while let Some((number, job)) = self.next(last, &mut ask, is_over)? {
            job(&mut CancelCheck::new(&mut ask))?;
            last = Some(number);
        }
        Ok(())
    }

    /// Works until all tasks have been taken.
    fn help(&self) -> Work {
        let is_over = |tasks: &Tasks| tasks.jobs.iter().all(Option::is_none);
        let mut last = None;
        while let Some((number, job)) = self.next(last, &mut || self.check_halt(), is_over)? {
            let mut inside = Some(self.gate.enter());
            job(&mut CancelCheck::new(&mut || {
                if self.gate.is_closing() {
                    drop(inside.take());
                    inside = Some(self.gate.enter());
                }
                self.check_halt()
            }))?;
            last = Some(number);
        }
        Ok(())
    }

    fn check_halt(&self) -> Work {
        self.halt.get().copied().map_or(Ok(()), Err)
    }

    fn halt_all(&self, halt: Halt) {
        self.halt.get_or_init(|| halt);
    }

    /// Ends this thread's `last` task, and waits for one that is ready. It keeps asking whether to go on.
    fn next(
        &self,
        last: Option<usize>,
        ask: &mut dyn FnMut() -> Work,
        is_over: impl Fn(&Tasks) -> bool,
    ) -> Work<Option<Taken<'a>>> {
        if let Some(ready) = last.and_then(|last| self.mark_done(last)) {
            return ask().map(|()| Some(ready));
        }

        loop {
            ask()?;
            let mut tasks = self.lock();
            let ready = tasks.take_ready();
            if ready.is_some() || is_over(&tasks) {
                return Ok(ready);
            }
            drop(self.changed.wait_timeout(tasks, INTERVAL));
        }
    }

    /// Takes the most urgent task before any other thread can. That mostly goes on from this one, whose
    /// results are in this processor's cache.
    fn mark_done(&self, number: usize) -> Option<Taken<'a>> {
        let mut tasks = self.lock();
        tasks.is_done[number] = true;
        let ready = tasks.take_ready();
        self.done.fetch_add(1, Relaxed);
        drop(tasks);
        self.changed.notify_all();
        ready
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::ops::ControlFlow;
    use std::time::Duration;

    const PAUSE: Duration = Duration::from_millis(4);

    #[test]
    fn each_task_runs_once_after_those_that_it_waits_for() {
        let mut rng = fastrand::Rng::with_seed(6);
        for threads in [1, 2, 5] {
            let waits = Vec::from_iter((0..60).map(|k| (k > 0).then(|| rng.usize(..k))));
            let order = &Mutex::new(Vec::new());
            let mut tasks = Tasks::default();
            for (number, &earlier) in waits.iter().enumerate() {
                tasks.add([earlier], move |_| {
                    // Some take so long that the idle threads fall asleep.
                    std::thread::sleep(2 * PAUSE * u32::from(number % 20 == 0));
                    order.lock().unwrap().push(number);
                    Ok(())
                });
            }
            tasks.run(threads, Instant::now(), &mut Reporter::default()).unwrap();
            let order = order.lock().unwrap();
            let place = |task: usize| order.iter().position(|&own| own == task).unwrap();
            assert_eq!(order.len(), waits.len());
            assert!((1..waits.len()).all(|task| place(waits[task].unwrap()) < place(task)));
        }
    }

    #[test]
    fn no_helper_starts_before_its_time() {
        let (caller, mut tasks) = (std::thread::current().id(), Tasks::default());
        for _ in 0..4 {
            tasks.add([], move |_| {
                std::thread::sleep(PAUSE);
                assert_eq!(std::thread::current().id(), caller);
                Ok(())
            });
        }
        tasks.run(3, Instant::now() + Duration::from_secs(3600), &mut Reporter::default()).unwrap();
    }

    #[test]
    fn a_chain_of_tasks_stays_on_one_thread() {
        let (threads, mut tasks) = (&Mutex::new(Vec::new()), Tasks::default());
        (0..50).fold(None, |before, _| {
            Some(tasks.add([before], |_| {
                std::thread::sleep(PAUSE / 20);
                threads.lock().unwrap().push(std::thread::current().id());
                Ok(())
            }))
        });
        tasks.run(3, Instant::now(), &mut Reporter::default()).unwrap();
        let threads = threads.lock().unwrap();
        assert_eq!(*threads, [threads[0]; 50]);
    }

    #[test]
    fn no_task_goes_on_while_the_caller_is_in_its_callback() {
        static PROGRESS: AtomicUsize = AtomicUsize::new(0);
        let mut calls = 0;
        let mut reporter = Reporter::new(Box::new(move |_| {
            let before = PROGRESS.load(Relaxed);
            std::thread::sleep(2 * PAUSE);
            assert_eq!(PROGRESS.load(Relaxed), before);
            calls += usize::from(before > 0);
            if calls < 3 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        }));
        let mut tasks = Tasks::default();
        for _ in 0..3 {
            tasks.add([], |cancel| {
                loop {
                    PROGRESS.fetch_add(1, Relaxed);
                    cancel.check(1)?;
                }
            });
        }
        assert_eq!(tasks.run(3, Instant::now(), &mut reporter), Err(Halt::Cancelled));
    }

    #[test]
    fn a_failure_ends_all_threads_before_the_tasks_that_wait_for_it() {
        let started = &AtomicUsize::new(0);
        let mut tasks = Tasks::default();
        let failing = tasks.add([], |_| Err(Halt::MemoryCap));
        for _ in 0..4 {
            tasks.add([Some(failing)], |_| {
                started.fetch_add(1, Relaxed);
                Ok(())
            });
        }
        assert_eq!(tasks.run(3, Instant::now(), &mut Reporter::default()), Err(Halt::MemoryCap));
        assert_eq!(started.load(Relaxed), 0);
    }
}
