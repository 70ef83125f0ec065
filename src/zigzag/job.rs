//! The batch route with what surrounds it: the choice of threads, and gathering its bars.

use super::Options;
use crate::barcode::{Store, Timeline};
use crate::batch;
use crate::complex::{Cells, Step};
use crate::host::{Buf, Watch, Work, away};
use std::sync::Arc;

/// Below this many steps, threads cost more than they save.
const THREADED_FROM: usize = 4096;

/// All that the batch route reads.
pub(super) struct Job {
    pub cells: Cells,
    pub steps: Buf<Step>,
    pub timeline: Timeline,
    pub options: Options,
}

impl Job {
    /// Returns the job, and its bars without their cells.
    pub fn run(mut self, watch: &mut Watch) -> (Self, Work<Store>) {
        let threads =
            if self.steps.len() < THREADED_FROM { 1 } else { self.options.thread_count() };
        self.options.threads = threads;
        let job = Arc::new(self);
        let threaded = |job: &Self, watch: &mut Watch| job.reduce(job.options.threads, watch);
        let outcome = (threads > 1).then(|| away::run(&job, watch, threaded)).flatten();
        let outcome = outcome.unwrap_or_else(|| job.reduce(1, watch));
        (Arc::into_inner(job).expect("the thread has ended"), outcome)
    }

    fn reduce(&self, threads: usize, watch: &mut Watch) -> Work<Store> {
        let filter = self.options.filter(&self.timeline);
        let shelves = batch::run(&self.cells, &self.steps, filter, threads, watch)?;
        Store::gather(
            self.cells.prime,
            shelves,
            filter.representatives,
            self.timeline.steps(),
            watch,
        )
    }
}
