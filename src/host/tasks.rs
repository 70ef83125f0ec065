//! Runs tasks that wait for each other on a few threads, all joined before the call returns.
//! No pool outlives the call, so a host that forks keeps working.

use super::progress::INTERVAL;
use super::{CancelCheck, Halt, Reporter, Stage, Work, memory, threads};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicI64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

type Job<'a> = Box<dyn FnOnce(&mut CancelCheck) -> Work + Send + 'a>;

/// Tasks, most urgent first.
#[derive(Default)]
pub(crate) struct Tasks<'a> {
    jobs: Vec<Option<Job<'a>>>,
    waits_for: Vec<Vec<usize>>,
    done: Vec<bool>,
    /// Whether a thread is waiting without sleeping.
    is_watched: bool,
    halt: Option<Halt>,
    panic: Option<Box<dyn std::any::Any + Send>>,
}

struct Shared<'a> {
    tasks: Mutex<Tasks<'a>>,
    changed: Condvar,
    /// The number of tasks that are done.
    done: AtomicUsize,
}

/// For this long, one idle thread watches for a task without sleeping. One that is woken may have
/// to share the processor of its waker for some milliseconds, which is as long as many tasks take.
const WATCH: Duration = Duration::from_millis(4);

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
        let shared =
            Shared { tasks: Mutex::new(self), changed: Condvar::new(), done: AtomicUsize::new(0) };
        let work = |reporter: &mut Reporter, is_helper| {
            memory::with_pool(pool.clone(), || shared.work(reporter, is_helper))
        };
        let help = || work(&mut Reporter::default(), true);
        threads::with_helpers(helpers, &help, || work(reporter, false));
        if let Some(pool) = &pool {
            memory::set_remaining(pool.load(Relaxed));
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

    fn work(&self, reporter: &mut Reporter, is_helper: bool) {
        let outcome =
            catch_unwind(AssertUnwindSafe(|| self.work_until_halted(reporter, is_helper)));
        let mut tasks = self.lock();
        match outcome {
            Ok(outcome) => tasks.halt = tasks.halt.or(outcome.err()),
            Err(panic) => (tasks.panic, tasks.halt) = (Some(panic), Some(Halt::Cancelled)),
        }
        self.changed.notify_all();
    }

    /// A helper leaves once every task has been taken. The calling thread reports until all are done.
    fn work_until_halted(&self, reporter: &mut Reporter, is_helper: bool) -> Work {
        let total = self.lock().jobs.len();
        let mut ask = || {
            self.lock().halt.map_or(Ok(()), Err)?;
            reporter.report(Stage::Finish, self.done.load(Relaxed) as u64, total as u64)
        };
        let mut has_watched = false;
        loop {
            ask()?;
            let mut tasks = self.lock();
            let done = self.done.load(Relaxed);
            if let Some((number, job)) = tasks.take_ready() {
                drop(tasks);
                job(&mut CancelCheck::new(&mut ask))?;
                self.mark_done(number);
                has_watched = false;
            } else if done == total || is_helper && tasks.jobs.iter().all(Option::is_none) {
                return Ok(());
            } else if has_watched || tasks.is_watched {
                drop(self.changed.wait_timeout(tasks, INTERVAL));
            } else {
                tasks.is_watched = true;
                drop(tasks);
                has_watched = !self.sees_more_than(done);
                self.lock().is_watched = false;
            }
        }
    }

    fn mark_done(&self, number: usize) {
        let mut tasks = self.lock();
        tasks.done[number] = true;
        self.done.fetch_add(1, Relaxed);
        drop(tasks);
        self.changed.notify_all();
    }

    /// Whether one more task is done soon.
    fn sees_more_than(&self, done: usize) -> bool {
        let start = Instant::now();
        while self.done.load(Relaxed) == done && start.elapsed() < WATCH {
            std::thread::yield_now();
        }
        self.done.load(Relaxed) > done
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
                    std::thread::sleep(2 * WATCH * u32::from(number % 20 == 0));
                    order.lock().unwrap().push(number);
                    Ok(())
                });
            }
            tasks.run(threads, &mut Reporter::default()).unwrap();
            let order = order.lock().unwrap();
            let place = |task: usize| order.iter().position(|&own| own == task).unwrap();
            assert_eq!(order.len(), waits.len());
            assert!((1..waits.len()).all(|task| place(waits[task].unwrap()) < place(task)));
        }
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
        assert_eq!(tasks.run(3, &mut Reporter::default()), Err(Halt::MemoryCap));
        assert_eq!(started.load(Relaxed), 0);
    }
}
