//! From all the steps to the result: reducing and tightening.
//!
//! Each stage puts back what it has borrowed if it fails. So a finish that is cancelled or runs out
//! of memory can be made again.

use super::Options;
use super::state::State;
use crate::barcode::{Barcode, Geometry, Graph, Store, Timeline};
use crate::batch;
use crate::complex::{Cells, Log};
use crate::error::{Error, ErrorKind, Result};
use crate::host::{Buf, Stage, Work, Workers, memory};
use crate::tight::{self, History, Rewrite, Source};
use std::mem::{replace, take};
use std::sync::{Arc, Mutex, PoisonError};

/// Bars as a route has found them, with the short ones that tightening or checking needs.
pub(super) struct Found {
    pub store: Store,
    /// The lives of the store's cells, if the bars are to be tightened.
    pub history: Option<History>,
}

/// What the threads that reduce read. They must own it, so the engine lends it for the time.
struct Reduction {
    cells: Cells,
    log: Mutex<Log>,
    timeline: Timeline,
    options: Options,
}

impl Reduction {
    fn run(&self, workers: &mut Workers) -> Work<Store> {
        let mut log = self.log.lock().unwrap_or_else(PoisonError::into_inner);
        batch::run(&self.cells, &mut log, self.options.filter(&self.timeline), workers)
    }
}

/// What the threads that tighten read.
struct Tightening {
    store: Store,
    history: History,
    timeline: Timeline,
    geometry: Option<Arc<Geometry>>,
    options: Options,
}

/// New representatives for some bars.
#[derive(Default)]
pub(super) struct Tightened {
    pub rewrites: Buf<Rewrite>,
    /// In a sequence, the indices at which alone they need to hold.
    pub stations: Buf<u32>,
}

impl Tightening {
    fn run(&self, workers: &mut Workers) -> Work<Tightened> {
        let mut stations = Buf::new();
        if self.timeline.is_sequence() {
            stations.extend(self.history.turns().chain(self.timeline.moments()))?;
            stations.sort_dedup();
        }
        let input = tight::Input {
            store: &self.store,
            timeline: &self.timeline,
            filter: self.options.reported(&self.timeline),
            source: Source::Steps(&(&self.store.cells, &self.history)),
            geometry: self.geometry.as_deref(),
            stations: &stations,
            for_checker: self.options.verify,
        };
        Ok(Tightened { rewrites: tight::run(&input, workers)?, stations })
    }
}

impl State {
    pub fn finish(&mut self) -> Result<Barcode> {
        self.check_stop_request()?;
        self.catch_up()?;
        self.reporter.report(Stage::Finish, 0, 0)?;
        memory::keep_headroom()?;
        if self.stream.is_some() && self.closed.is_none() {
            self.close_stream()?;
        }
        let is_put_back = |error: &Error| {
            matches!(
                error.kind(),
                ErrorKind::Cancelled | ErrorKind::MemoryCap | ErrorKind::OutOfMemory
            )
        };
        let barcode = self.guarded_except(is_put_back, |state| {
            match (state.shrunk.take(), state.closed.take()) {
                (Some(shrunk), _) => state.finish_shrunk(shrunk),
                (_, Some(found)) => {
                    state.complete(found, |state, found| state.closed = Some(found))
                }
                _ => state.finish_batch(),
            }
        })?;
        self.mark_finished();
        Ok(barcode)
    }

    /// Drops the bars that the options leave out, and moves to the caller's indices.
    pub fn publish(&mut self, mut store: Store, timeline: Timeline) -> Barcode {
        if self.options.verify || self.options.tight {
            let filter = self.options.reported(&timeline);
            store.records.retain(|record| filter.keeps(record.span()));
        }
        (store.legend, store.max_dim) = (take(&mut self.legend), self.options.max_dim);
        store.adopt(timeline);
        Barcode(Arc::new(store))
    }

    fn take_cells(&mut self) -> Cells {
        replace(&mut self.complex.cells, Cells::new(self.options.field))
    }

    fn finish_batch(&mut self) -> Result<Barcode> {
        let store = self.reduce()?;
        let history = || self.reporter.while_finishing(|cancel| History::of_log(&self.log, cancel));
        let history = self.options.tight.then(history).transpose()?;
        let found = Found { store: Store { cells: self.take_cells(), ..store }, history };
        self.complete(found, |state, found| state.complex.cells = found.store.cells)
    }

    /// The batch route's bars, without their cells.
    fn reduce(&mut self) -> Work<Store> {
        let threads = self.options.threads_for(self.timeline.steps() as usize);
        let job = Reduction {
            cells: self.take_cells(),
            log: take(&mut self.log).into(),
            timeline: take(&mut self.timeline),
            options: self.options.clone(),
        };
        let (job, outcome) = Workers::run(job, threads, &mut self.reporter, Reduction::run);
        self.complex.cells = job.cells;
        self.log = job.log.into_inner().unwrap_or_else(PoisonError::into_inner);
        self.timeline = job.timeline;
        outcome
    }

    /// Tightens, certifies and publishes. After a failure, `put_back` gets the bars as they came.
    fn complete(&mut self, mut found: Found, put_back: fn(&mut Self, Found)) -> Result<Barcode> {
        if let Err(error) = self.tighten_and_certify(&mut found) {
            put_back(self, found);
            return Err(error);
        }
        // The wired route has no steps left, and has renumbered its cells.
        if self.options.keeps_scene() && self.stream.is_none() && found.store.cells.simplicial {
            self.legend.scene.graph = Some(Arc::new(Graph::of_log(take(&mut self.log))));
        }
        let timeline = take(&mut self.timeline);
        Ok(self.publish(found.store, timeline))
    }

    fn tighten_and_certify(&mut self, found: &mut Found) -> Result<()> {
        let tightened = self.tighten(found)?;
        let is_changed = !tightened.rewrites.is_empty();
        let backup = is_changed.then(|| found.store.backup()).transpose()?;
        let certified = self.certify(&mut found.store, &tightened);
        if let (Err(_), Some(backup)) = (&certified, backup) {
            found.store.restore(backup);
        }
        certified
    }

    fn tighten(&mut self, found: &mut Found) -> Work<Tightened> {
        found.history.as_mut().map_or(Ok(()), History::index)?;
        let Some(history) = found.history.take() else { return Ok(Tightened::default()) };
        // Tightening takes far longer for each step than reducing does.
        let threads = self.options.threads_for(8 * self.timeline.steps() as usize);
        let job = Tightening {
            store: replace(&mut found.store, Store::empty(self.options.field)),
            history,
            timeline: take(&mut self.timeline),
            geometry: self.geometry.take(),
            options: self.options.clone(),
        };
        let (job, outcome) = Workers::run(job, threads, &mut self.reporter, Tightening::run);
        *found = Found { store: job.store, history: Some(job.history) };
        (self.timeline, self.geometry) = (job.timeline, job.geometry);
        outcome
    }
}
