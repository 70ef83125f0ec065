//! Progress reports and cancellation.

use super::{Buf, Halt, Work, memory};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

/// The part of the work that a [`Progress`] report is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Reading, building or taking steps. `done` counts steps.
    Steps,
    /// Reducing buffered steps, or checking. `done` counts units of `total`.
    Finish,
}

/// How far long work has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The part of the work.
    pub stage: Stage,
    /// What has been done.
    pub done: u64,
    /// What there is to do, or 0 if that is unknown.
    pub total: u64,
}

pub(crate) type ProgressFn = Box<dyn FnMut(Progress) -> ControlFlow<()> + Send>;

/// How often the caller hears of progress.
pub(super) const INTERVAL: Duration = Duration::from_millis(20);

/// Units of work, each about one term of a chain, between two looks at the clock.
const STRIDE: isize = 1 << 14;

/// The caller's progress callback, kept from being called too often.
#[derive(Default)]
pub(crate) struct Reporter {
    callback: Option<ProgressFn>,
    /// The least time between two calls of the callback.
    interval: Duration,
    last: Option<Instant>,
    credit: isize,
    /// The steps made so far, while a builder's threads are at work.
    building: Option<u32>,
    /// The steps that a builder has noted down to be shrunk, which count as done.
    pub recorded_steps: u64,
}

impl Reporter {
    pub fn new(callback: ProgressFn) -> Self {
        Self { interval: INTERVAL, ..Self::by_work(callback) }
    }

    /// One that reports after each stride of work, whatever the clock says.
    pub fn by_work(callback: ProgressFn) -> Self {
        Self { callback: Some(callback), ..Self::default() }
    }

    #[inline]
    pub fn tick(&mut self, work: usize, stage: Stage, done: u64, total: u64) -> Work {
        self.credit -= work as isize;
        if self.credit < 0 { self.report(stage, done, total) } else { Ok(()) }
    }

    /// Runs a part of `finish` whose length is not known.
    pub fn while_finishing<T>(&mut self, work: impl FnOnce(&mut CancelCheck) -> T) -> T {
        work(&mut CancelCheck::new(&mut || self.report(Stage::Finish, 0, 0)))
    }

    /// Reports all that `work` does as part of making steps, of which there are this many so far.
    pub fn while_building<T>(&mut self, steps: u32, work: impl FnOnce(&mut Self) -> T) -> T {
        self.building = Some(steps);
        let outcome = work(self);
        self.building = None;
        outcome
    }

    /// Whether a report would now reach the callback.
    pub fn is_due(&self) -> bool {
        self.callback.is_some() && self.last.is_none_or(|last| last.elapsed() >= self.interval)
    }

    #[cold]
    pub fn report(&mut self, stage: Stage, done: u64, total: u64) -> Work {
        self.credit = STRIDE;
        if self.is_due() { self.report_now(stage, done, total) } else { Ok(()) }
    }

    pub(super) fn report_now(&mut self, stage: Stage, done: u64, total: u64) -> Work {
        let Some(callback) = &mut self.callback else { return Ok(()) };
        let progress = match self.building {
            Some(steps) => Progress {
                stage: Stage::Steps,
                done: self.recorded_steps.max(u64::from(steps)),
                total: 0,
            },
            None if stage == Stage::Steps => {
                Progress { stage, done: self.recorded_steps.max(done), total }
            }
            None => Progress { stage, done, total },
        };
        let flow = memory::unmetered(|| callback(progress));
        if flow.is_break() {
            // The next call asks again at once, whatever the clock says.
            (self.last, self.credit) = (None, 0);
            return Err(Halt::Cancelled);
        }
        self.last = Some(Instant::now());
        Ok(())
    }
}

/// Lets a long loop ask, now and then, whether to go on.
pub(crate) struct CancelCheck<'a> {
    ask: &'a mut dyn FnMut() -> Work,
    credit: isize,
}

impl<'a> CancelCheck<'a> {
    pub fn new(ask: &'a mut dyn FnMut() -> Work) -> Self {
        Self { ask, credit: 0 }
    }

    /// Runs work that nobody can cancel.
    pub fn never<T>(work: impl FnOnce(&mut CancelCheck) -> T) -> T {
        work(&mut CancelCheck::new(&mut || Ok(())))
    }

    /// A vector that is filled in parts: fresh memory is slow to touch.
    pub fn filled<T: Copy>(&mut self, len: usize, item: T) -> Work<Buf<T>> {
        let mut buf = Buf::new();
        self.grow(&mut buf, len, item)?;
        Ok(buf)
    }

    /// Lengthens a vector to at least `len` items, in parts.
    pub fn grow<T: Copy>(&mut self, buf: &mut Buf<T>, len: usize, item: T) -> Work {
        buf.reserve(len.saturating_sub(buf.len()))?;
        while buf.len() < len {
            let part = (len - buf.len()).min(1 << 18);
            self.check(part)?;
            buf.resize(buf.len() + part, item)?;
        }
        Ok(())
    }

    /// Drops a vector in parts. With millions of items that each own memory, that takes long.
    pub fn free<T>(&mut self, mut items: Buf<T>) -> Work {
        const PART: usize = 1 << 14;
        while items.len() > PART {
            items.truncate(items.len() - PART);
            // glibc puts off joining small free blocks until a large one is asked for, and then joins them all.
            memory::has_room(1 << 12);
            self.check(16 * PART)?;
        }
        Ok(())
    }

    /// Counts `work` units, and fails if the caller has cancelled. It asks only now and then.
    #[inline]
    pub fn check(&mut self, work: usize) -> Work {
        self.credit -= work as isize;
        if self.credit < 0 {
            self.credit = STRIDE;
            return (self.ask)();
        }
        Ok(())
    }
}
