//! A zigzag of spheres, and of the cells that relate them, on its way to the batch route.

use crate::barcode::{Filter, Store, Timeline};
use crate::batch;
use crate::complex::{Complex, Log, Step};
use crate::error::Result;
use crate::host::{Stage, Work, Workers};
use crate::thresholds::Thresholds;

/// A sphere is a cell with no boundary, and its id is twice its number. Relations have odd ids.
pub(super) struct Spheres<'a, 'w> {
    complex: Complex,
    log: Log,
    /// The dimension of the spheres.
    dim: usize,
    pub timeline: Timeline,
    workers: &'a mut Workers<'w>,
}

impl<'a, 'w> Spheres<'a, 'w> {
    /// Spheres that stand for components are points. They then make a graph, where union-find does the work.
    pub fn new(prime: u32, are_components: bool, workers: &'a mut Workers<'w>) -> Self {
        Self {
            complex: Complex::new(prime, u64::MAX),
            log: Log::default(),
            dim: if are_components { 0 } else { 2 },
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

    pub fn insert(&mut self, id: u64, boundary: &[(u64, i64)]) -> Result<()> {
        let dim = self.dim + (id % 2) as usize;
        self.complex.check_insert_cell(id, dim, boundary)?;
        let step = self.complex.insert_cell(id, dim)?;
        self.take(step)
    }

    pub fn delete(&mut self, id: u64) -> Result<()> {
        let step = self.complex.delete_cell(id)?;
        self.take(step)
    }

    /// Every bar of the spheres that has a length.
    pub fn reduce(mut self, representatives: bool, thresholds: &Thresholds) -> Work<Store> {
        let cells = self.complex.into_cells();
        let filter = Filter { max_dim: self.dim, ..Filter::any(&self.timeline, representatives) };
        let bars = batch::run(&cells, &mut self.log, filter, thresholds, self.workers)?;
        Ok(Store { cells, timeline: self.timeline, ..bars })
    }
}
