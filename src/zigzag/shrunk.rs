//! An engine that holds a shrunk filtration in place of a builder's steps.
//!
//! Only `finish` works on the shrunk one. Whatever else needs the true complex first has the true
//! steps made after all, so it cannot tell the difference.

use super::Options;
use super::state::State;
use crate::barcode::{Barcode, Graph, Life, Store, Timeline};
use crate::error::Result;
use crate::homology::Slice;
use crate::host::{Buf, CancelCheck, Work, Workers};
use crate::sink::Sink;
use crate::tight::{self, Complexes, Rewrite, Source};
use std::mem::take;
use std::sync::Arc;

/// A builder's filtration, in a form that is quicker to reduce. It agrees with the true one at its
/// *stations*: complexes between which the true steps all insert or all delete.
pub(crate) trait Shrunk: Send + Sync {
    /// The number of true steps.
    fn steps(&self) -> u32;

    /// Makes the true steps, and calls `at_station` at each station.
    fn replay(&self, sink: &mut dyn Sink, at_station: &dyn Fn() -> Work) -> Result<()>;

    /// The bars that `options.filter` keeps.
    fn reduce(&self, options: &Options, workers: &mut Workers) -> Result<Reduced>;

    /// The true complexes of a sequence, by the number of the station.
    fn frames(&self) -> Option<&dyn Complexes>;

    /// The true vertices and edges, if it has simplices, with the stations at these indices.
    fn graph(&self, _stations: &[u32]) -> Work<Option<Buf<Life>>> {
        Ok(None)
    }
}

pub(crate) struct Reduced {
    pub store: Store,
    pub timeline: Timeline,
    /// The index that each station has in the result.
    pub stations: Buf<u32>,
    /// Whether the bars that live only at one station between two smaller ones are left out.
    pub lacks_peaks: bool,
}

/// Frames by their indices in the result.
struct Indexed<'a>(&'a dyn Complexes, &'a [u32]);

impl Indexed<'_> {
    fn station(&self, index: u32) -> u32 {
        self.1.partition_point(|&station| station < index) as u32
    }
}

impl Complexes for Indexed<'_> {
    fn size(&self, index: u32) -> usize {
        self.0.size(self.station(index))
    }

    fn slice(&self, index: u32, top_dim: usize, cancel: &mut CancelCheck) -> Work<Slice> {
        self.0.slice(self.station(index), top_dim, cancel)
    }
}

impl State {
    /// The number of steps made.
    #[inline]
    pub fn steps(&self) -> u32 {
        self.shrunk.as_ref().map_or(self.timeline.steps(), |shrunk| shrunk.steps())
    }

    /// Makes the true steps of a shrunk filtration, if there is one. A failure changes nothing.
    #[inline]
    pub fn unshrink(&mut self) -> Result<()> {
        if self.shrunk.is_some() { self.make_true_steps() } else { Ok(()) }
    }

    #[cold]
    fn make_true_steps(&mut self) -> Result<()> {
        let (Some(shrunk), mut whole) = (&self.shrunk, State::new(self.options.clone())?) else {
            return Ok(());
        };
        whole.reporter = take(&mut self.reporter);
        let outcome = shrunk.replay(&mut whole, &|| Ok(()));
        self.reporter = take(&mut whole.reporter);
        outcome.map(|()| {
            *self = Self {
                legend: take(&mut self.legend),
                journal: take(&mut self.journal),
                geometry: self.geometry.take(),
                reporter: take(&mut self.reporter),
                ..whole
            }
        })
    }

    /// If this fails, the engine is as it was.
    pub(super) fn finish_shrunk(&mut self, shrunk: Box<dyn Shrunk>) -> Result<Barcode> {
        let outcome = self.reduce_shrunk(&*shrunk).and_then(|(mut reduced, rewrites)| {
            self.certify_shrunk(&*shrunk, &mut reduced, &rewrites)?;
            if self.options.keeps_scene() {
                let lives = shrunk.graph(&reduced.stations)?;
                self.legend.scene.graph = lives.map(|lives| Arc::new(Graph::of_lives(lives)));
            }
            Ok(reduced)
        });
        self.shrunk = Some(shrunk);
        outcome.map(|reduced| self.publish(reduced.store, reduced.timeline))
    }

    /// The bars, and tighter representatives if those are wanted.
    fn reduce_shrunk(&mut self, shrunk: &dyn Shrunk) -> Result<(Reduced, Buf<Rewrite>)> {
        let threads = self.options.threads_for(shrunk.steps() as usize / 8);
        let workers = &mut Workers::new(threads, &mut self.reporter);
        let reduced = shrunk.reduce(&self.options, workers)?;
        let Some(frames) = shrunk.frames().filter(|_| self.options.tight) else {
            return Ok((reduced, Buf::new()));
        };
        let mut stations = Buf::copy_of(&reduced.stations)?;
        stations.sort_dedup();
        let input = tight::Input {
            store: &reduced.store,
            timeline: &reduced.timeline,
            filter: self.options.reported(&reduced.timeline),
            source: Source::Frames(&Indexed(frames, &reduced.stations)),
            geometry: self.geometry.as_deref(),
            stations: &stations,
            for_checker: self.options.verify,
            thresholds: &self.options.thresholds,
        };
        let rewrites = tight::run(&input, workers)?;
        Ok((reduced, rewrites))
    }
}
