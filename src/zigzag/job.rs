//! The batch route with what surrounds it: the choice of threads, and gathering its bars.

use super::Options;
use crate::barcode::{Store, Timeline};
use crate::batch;
use crate::complex::{Cells, Step};
use crate::host::{Buf, Watch, Work, Workers};

/// All that the batch route reads.
pub(super) struct Job {
    pub cells: Cells,
    pub steps: Buf<Step>,
    pub timeline: Timeline,
    pub options: Options,
}

impl Job {
    /// Returns the job, and its bars without their cells.
    pub fn run(self, watch: &mut Watch) -> (Self, Work<Store>) {
        let threads = self.options.threads_for(self.steps.len());
        Workers::run(self, threads, watch, |job, workers| {
            batch::run(&job.cells, &job.steps, job.options.filter(&job.timeline), workers)
        })
    }
}
