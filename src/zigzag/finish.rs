//! From all the steps to the result: reducing, tightening and certifying.

use super::Options;
use super::state::State;
use crate::barcode::{Barcode, Store, Timeline};
use crate::batch;
use crate::checker::{Checker, Station};
use crate::complex::{Cells, Step};
use crate::error::Result;
use crate::host::{Buf, Pulse, Stage, Watch, Work, Workers, memory};
use crate::tight::{self, Geometry, History, Rewrite, Source};
use std::mem::{replace, take};
use std::sync::Arc;

/// Bars as a route has found them, with the short ones that tightening or checking needs.
struct Found {
    store: Store,
    /// The indices at which alone the cycles need to hold, if they are tight and in a sequence.
    stations: Buf<u32>,
}

/// What the threads that tighten read.
struct Tightening {
    store: Store,
    history: History,
    stations: Buf<u32>,
    timeline: Timeline,
    geometry: Option<Geometry>,
    options: Options,
}

/// The indices at which a complex of a sequence ends or the steps change direction.
fn stations(timeline: &Timeline, history: &History) -> Work<Buf<u32>> {
    let mut stations = Buf::new();
    if timeline.is_sequence() {
        stations.extend(history.turns().chain(timeline.moments()))?;
        stations.sort_dedup();
    }
    Ok(stations)
}

/// Lends a store to a check, as a barcode whose indices count steps.
fn check(
    store: Store,
    watch: &mut Watch,
    test: impl FnOnce(&Barcode, &mut Pulse) -> Result<()>,
) -> Result<Store> {
    let barcode = Barcode(Arc::new(store));
    test(&barcode, &mut Pulse::new(&mut || watch.report(Stage::Finish, 0, 0)))?;
    Ok(Arc::into_inner(barcode.0).expect("the checker keeps no reader"))
}

/// Gives bars their tight representatives. With a checker, they are certified at the stations.
pub(super) fn rewrite(
    mut store: Store,
    rewrites: &[Rewrite],
    judge: Option<(&Checker, &[Station], usize)>,
    watch: &mut Watch,
) -> Result<Store> {
    if let Some((checker, stations, max_dim)) = judge {
        let witnesses =
            rewrites.iter().map(|new| (new.record, new.witness.as_ref().unwrap_or(&new.draft)));
        store.rewrite(witnesses, watch)?;
        store = check(store, watch, |bars, pulse| {
            checker.certify_stations(bars, stations, max_dim, pulse)
        })?;
    }
    store.rewrite(rewrites.iter().map(|new| (new.record, &new.draft)), watch)?;
    Ok(store)
}

impl State {
    pub fn finish(&mut self) -> Result<Barcode> {
        self.catch_up()?;
        self.watch.report(Stage::Finish, 0, 0)?;
        memory::keep_headroom()?;
        self.torn = true;
        if let Some(shrunk) = self.shrunk.take() {
            return self.finish_shrunk(shrunk);
        }
        let (found, rewrites) = match self.stream.is_some() {
            true => self.finish_wired()?,
            false => self.finish_batch()?,
        };
        let store = self.certify(found, &rewrites)?;
        let timeline = take(&mut self.timeline);
        Ok(self.publish(store, timeline))
    }

    /// Drops the bars that the options leave out, and moves to the caller's indices.
    pub fn publish(&mut self, mut store: Store, timeline: Timeline) -> Barcode {
        if self.options.verify || self.options.tight {
            let filter = self.options.reported(&timeline);
            store.records.retain(|record| filter.keeps(record.span));
        }
        store.labels = self.labels.take();
        store.adopt(timeline);
        Barcode(Arc::new(store))
    }

    fn take_cells(&mut self) -> Cells {
        replace(&mut self.complex.cells, Cells::new(self.options.field))
    }

    fn finish_wired(&mut self) -> Work<(Found, Buf<Rewrite>)> {
        match self.close_stream()? {
            (store, None) => Ok((Found { store, stations: Buf::new() }, Buf::new())),
            (store, Some(history)) => self.tighten(store, history),
        }
    }

    /// If this fails, all that it borrowed is put back, so it can be tried again.
    fn finish_batch(&mut self) -> Work<(Found, Buf<Rewrite>)> {
        let outcome = self.reduce().and_then(|store| {
            if !self.options.tight {
                let store = Store { cells: self.take_cells(), ..store };
                return Ok((Found { store, stations: Buf::new() }, Buf::new()));
            }
            let ask = &mut || self.watch.report(Stage::Finish, 0, 0);
            let history = History::of_steps(&self.buffered, &mut Pulse::new(ask))?;
            let store = Store { cells: self.take_cells(), ..store };
            self.tighten(store, history)
        });
        self.torn = outcome.is_ok();
        outcome
    }

    /// The batch route's bars, without their cells.
    fn reduce(&mut self) -> Work<Store> {
        type Job = (Cells, Buf<Step>, Timeline, Options);
        let threads = self.options.threads_for(self.buffered.len());
        let job = (
            self.take_cells(),
            take(&mut self.buffered),
            take(&mut self.timeline),
            self.options.clone(),
        );
        let (job, outcome) = Workers::run(job, threads, &mut self.watch, |job: &Job, workers| {
            let (cells, steps, timeline, options) = job;
            batch::run(cells, steps, options.filter(timeline), workers)
        });
        (self.complex.cells, self.buffered, self.timeline, _) = job;
        outcome
    }

    /// If this fails, the engine gets the store's cells back.
    fn tighten(&mut self, store: Store, mut history: History) -> Work<(Found, Buf<Rewrite>)> {
        let stations = match history.index().and_then(|()| stations(&self.timeline, &history)) {
            Ok(stations) => stations,
            Err(halt) => {
                self.complex.cells = store.cells;
                return Err(halt);
            }
        };
        // Tightening takes far longer for each step than reducing does.
        let threads = self.options.threads_for(8 * self.timeline.steps() as usize);
        let (timeline, geometry) = (take(&mut self.timeline), self.geometry.take());
        let job = Tightening {
            store,
            history,
            stations,
            timeline,
            geometry,
            options: self.options.clone(),
        };
        let (job, outcome) = Workers::run(job, threads, &mut self.watch, |job, workers| {
            let input = tight::Input {
                store: &job.store,
                timeline: &job.timeline,
                filter: job.options.reported(&job.timeline),
                source: Source::Steps(&(&job.store.cells, &job.history)),
                geometry: job.geometry.as_ref(),
                stations: &job.stations,
                for_checker: job.options.verify,
            };
            tight::run(&input, workers)
        });
        let Tightening { store, stations, timeline, geometry, .. } = job;
        (self.timeline, self.geometry) = (timeline, geometry);
        match outcome {
            Ok(rewrites) => Ok((Found { store, stations }, rewrites)),
            Err(halt) => {
                self.complex.cells = store.cells;
                Err(halt)
            }
        }
    }

    /// The bars with their final representatives, certified if that is asked for.
    fn certify(
        &mut self,
        Found { mut store, stations }: Found,
        rewrites: &[Rewrite],
    ) -> Result<Store> {
        let (watch, partial) = (&mut self.watch, self.options.max_dim.is_some());
        let Some(mut checker) = self.checker.take() else {
            return rewrite(store, rewrites, None, watch);
        };
        if stations.is_empty() {
            store = rewrite(store, rewrites, None, watch)?;
            return check(store, watch, |bars, pulse| checker.certify(bars, partial, pulse));
        }
        // The tight cycles of a sequence hold at its stations only. The loose ones hold at every step.
        store = check(store, watch, |bars, pulse| checker.certify(bars, partial, pulse))?;
        let station = |&index: &u32| Station { index, step: index, may_lack_bars: false };
        let stations = Buf::collect(stations.iter().map(station))?;
        rewrite(store, rewrites, Some((&checker, &stations, self.options.top_dim())), watch)
    }
}
