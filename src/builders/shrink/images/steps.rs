//! The steps of a shrunk filtration, on their way to the batch route.

use crate::barcode::{Barcode, Filter, Store, Timeline};
use crate::batch;
use crate::complex::{Complex, Log, Step};
use crate::error::Result;
use crate::host::{Stage, Work, Workers};
use crate::settings::Options;
use std::sync::Arc;

pub(super) struct ShrunkSteps<'a, 'w> {
    complex: Complex,
    log: Log,
    pub timeline: Timeline,
    workers: &'a mut Workers<'w>,
}

impl<'a, 'w> ShrunkSteps<'a, 'w> {
    pub fn new(prime: u32, workers: &'a mut Workers<'w>) -> Self {
        Self {
            complex: Complex::new(prime, u64::MAX),
            log: Log::default(),
            timeline: Timeline::default(),
            workers,
        }
    }

    #[inline]
    fn take(&mut self, step: Step) -> Result<()> {
        self.log.push(step, self.timeline.steps())?;
        self.timeline.count_steps(1)?;
        Ok(self.workers.reporter.tick(32, Stage::Finish, 0, 0)?)
    }

    pub fn insert_cell(&mut self, id: u64, dim: usize, boundary: &[(u64, i64)]) -> Result<()> {
        self.complex.check_insert_cell(id, dim, boundary)?;
        let step = self.complex.insert_cell(id, dim)?;
        self.take(step)
    }

    pub fn delete_cell(&mut self, id: u64) -> Result<()> {
        let step = self.complex.delete_cell(id)?;
        self.take(step)
    }

    /// Every bar that has a length.
    pub fn reduce(mut self, options: &Options) -> Work<Barcode> {
        let (cells, filter) =
            (self.complex.into_cells(), Filter::any(&self.timeline, options.representatives));
        let bars = batch::run(&cells, &mut self.log, filter, &options.thresholds, self.workers)?;
        let mut store = Store { cells, ..bars };
        store.adopt(self.timeline);
        Ok(Barcode(Arc::new(store)))
    }
}
