//! From all the steps to the result: reducing and tightening.
//!
//! Each stage puts back what it has borrowed if it fails. So a finish that is cancelled or runs out
//! of memory can be made again.

use super::anew::Old;
use super::certify::rewrite;
use super::state::State;
use super::stream::Found;
use crate::barcode::{Barcode, Span, Store, Timeline};
use crate::batch;
use crate::complex::Cells;
use crate::error::{Error, ErrorKind, Result};
use crate::host::{Buf, Stage, Work, memory};
use crate::scene::{Domain, Skeleton};
use crate::tight::{self, History, Source, Tightened};
use crate::times::TimeKind;
use std::mem::{replace, take};
use std::sync::Arc;

impl State {
    pub fn finish(&mut self) -> Result<Barcode> {
        self.check_stop_request()?;
        self.catch_up()?;
        self.setup.reporter.report(Stage::Finish, 0, 0)?;
        memory::keep_headroom()?;
        let layers = self.complex.cells.layers.len();
        self.legend.scene.is_extended |= self.built.is_some_and(|built| built != self.steps());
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
            let said = state.legend.dimensions;
            state.legend.dimensions = said.or(Some(layers));
            let outcome = match (state.shrunk.take(), state.closed.take()) {
                (Some(shrunk), _) => state.finish_shrunk(shrunk),
                (_, Some(found)) => {
                    state.complete(found, |state, found| state.closed = Some(found))
                }
                _ => state.finish_batch(),
            };
            outcome.inspect_err(|_| state.legend.dimensions = said)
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
        self.legend.times = if timeline.is_timed() { self.time_kind() } else { TimeKind::Unknown };
        self.legend.cycles = self.options.cycle_choice();
        if !self.options.keeps_scene() {
            self.legend.scene.domain = None;
        }
        let points = &mut self.legend.scene.points;
        *points = self.setup.positions.take().or(points.take());
        (store.legend, store.max_dim) = (take(&mut self.legend), self.options.max_dim);
        store.adopt(timeline);
        Barcode(Arc::new(store))
    }

    fn finish_batch(&mut self) -> Result<Barcode> {
        let store = self.reduce()?;
        let history =
            || self.setup.reporter.while_finishing(|cancel| History::of_log(&self.log, cancel));
        let history = self.options.tight.then(history).transpose()?;
        let cells = replace(&mut self.complex.cells, Cells::new(self.options.field));
        let found = Found { store: Store { cells, ..store }, history };
        self.complete(found, |state, found| state.complex.cells = found.store.cells)
    }

    /// The batch route's bars, without their cells.
    fn reduce(&mut self) -> Work<Store> {
        let workers =
            &mut self.options.workers(self.timeline.steps() as usize, &mut self.setup.reporter);
        let filter = self.options.filter(&self.timeline);
        batch::run(&self.complex.cells, &mut self.log, filter, &self.options.thresholds, workers)
    }

    /// Tightens, certifies and publishes. After a failure, `put_back` gets the bars as they came.
    fn complete(&mut self, mut found: Found, put_back: fn(&mut Self, Found)) -> Result<Barcode> {
        if let Err(error) = self.tighten_and_certify(&mut found) {
            put_back(self, found);
            return Err(error);
        }
        // The wired route has no steps left, and has renumbered its cells.
        if self.options.keeps_scene() && self.stream.is_none() && found.store.cells.simplicial {
            // Bars that are tight already have no use for the higher simplices.
            let top_dim = (!self.options.tight).then(|| self.options.highest_dim() + 1);
            self.legend.scene.graph =
                Some(Arc::new(Skeleton::of_log(take(&mut self.log), top_dim)));
        }
        let count_only = Timeline::plain(self.timeline.steps());
        let timeline = replace(&mut self.timeline, count_only);
        Ok(self.publish(found.store, timeline))
    }

    fn tighten_and_certify(&mut self, found: &mut Found) -> Result<()> {
        let Found { store, history: Some(history) } = found else {
            return self.certify(&mut found.store, &[], &[]);
        };
        // Outlines come from the images themselves. The engine that finds them certifies them.
        let is_film = matches!(self.legend.scene.domain.as_deref(), Some(Domain::Images(_)));
        let is_outlined =
            is_film && !self.legend.scene.is_extended && self.options.chosen.is_none();
        let (tightened, stations) = match is_outlined {
            true => {
                (self.certify(store, &[], &[]).and_then(|()| self.outlines(store))?, Buf::new())
            }
            false => self.tighten(store, history)?,
        };
        let backup = store.backup()?;
        let rewritten = match is_outlined {
            true => rewrite(store, &tightened.rewrites, &mut self.setup.reporter),
            false => self.certify(store, &tightened.rewrites, &stations),
        };
        match rewritten {
            Ok(()) => store.mark_tight(&tightened.rough),
            Err(_) => store.restore(backup),
        }
        rewritten
    }

    fn outlines(&mut self, store: &Store) -> Result<Tightened> {
        let filter = self.options.reported(&self.timeline);
        let is_reported = |span: Span| !span.boundary && filter.keeps(span);
        let bars = Buf::collect(
            (0..store.records.len()).filter(|&bar| is_reported(store.records[bar].span())),
        )?;
        let old = Old { store, timeline: &self.timeline, scene: &self.legend.scene };
        old.tightened(&bars, &self.options, &mut self.setup.reporter)
    }

    /// In a sequence, it also returns the stations, at which alone the new representatives need to hold.
    fn tighten(&mut self, store: &Store, history: &mut History) -> Result<(Tightened, Buf<u32>)> {
        history.index()?;
        let mut stations = Buf::new();
        if self.timeline.has_frames() {
            stations.extend(history.turns().chain(self.timeline.moments()))?;
            stations.sort_dedup();
        }
        let graph = store.cells.simplicial.then(|| history.graph(&store.cells)).transpose()?;
        let input = tight::Input {
            store,
            timeline: &self.timeline,
            filter: self.options.reported(&self.timeline),
            source: Source::Steps(&(&store.cells, &*history)),
            geometry: self.geometry.as_deref(),
            stations: &stations,
            graph: graph.as_deref(),
            for_checker: self.options.verify,
            thresholds: &self.options.thresholds,
        };
        // Tightening takes far longer for each step than reducing does.
        let work = 8 * self.timeline.steps() as usize;
        let tightened =
            tight::run(&input, &mut self.options.workers(work, &mut self.setup.reporter))?;
        Ok((tightened, stations))
    }
}
