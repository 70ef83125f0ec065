//! The steps of a shrunk filtration, on their way to the batch route.

use crate::barcode::{Barcode, Filter, Store, Timeline};
use crate::batch;
use crate::complex::{Complex, Log, Step};
use crate::error::Result;
use crate::host::{Stage, Work, Workers};
use crate::sink::Sink;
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
            complex: Complex::new(prime),
            log: Log::default(),
            timeline: Timeline::default(),
            workers,
        }
    }

    #[inline]
    fn take(&mut self, step: Step) -> Result<()> {
        self.log.push(step, self.timeline.steps())?;
        self.idle()
    }

    /// A step that changes nothing, so that the complex after it has an index of its own.
    pub fn idle(&mut self) -> Result<()> {
        self.timeline.count_steps(1)?;
        self.poll(32)
    }

    /// Every bar that has a length.
    pub fn reduce(mut self, representatives: bool) -> Work<Barcode> {
        let (cells, filter) =
            (self.complex.into_cells(), Filter::any(&self.timeline, representatives));
        let bars = batch::run(&cells, &mut self.log, filter, self.workers)?;
        let mut store = Store { cells, ..bars };
        store.adopt(self.timeline);
        Ok(Barcode(Arc::new(store)))
    }
}

impl Sink for ShrunkSteps<'_, '_> {
    fn insert(&mut self, _: &[u32]) -> Result<()> {
        unreachable!("an image has no simplices")
    }

    fn delete(&mut self, _: &[u32]) -> Result<()> {
        unreachable!("an image has no simplices")
    }

    fn insert_cell(&mut self, id: u64, dim: usize, boundary: &[(u64, i64)]) -> Result<()> {
        self.complex.check_insert_cell(id, dim, boundary)?;
        let step = self.complex.insert_cell(id, dim)?;
        self.take(step)
    }

    fn delete_cell(&mut self, id: u64) -> Result<()> {
        let step = self.complex.delete_cell(id)?;
        self.take(step)
    }

    fn set_time(&mut self, time: f64) -> Result<()> {
        self.timeline.set_time(time)
    }

    fn next_complex(&mut self) -> Result<()> {
        self.timeline.next_complex()
    }

    #[inline]
    fn poll(&mut self, work: usize) -> Result<()> {
        Ok(self.workers.reporter.tick(work, Stage::Finish, 0, 0)?)
    }
}
