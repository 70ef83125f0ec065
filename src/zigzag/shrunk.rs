//! An engine that holds a shrunk filtration in place of a builder's steps.
//!
//! Only `finish` works on the shrunk one. Whatever else needs the true complex first has the true
//! steps made after all, so it cannot tell the difference.

use super::state::State;
use crate::barcode::Barcode;
use crate::error::Result;
use crate::filtration::{Reduced, Shrunk};
use crate::homology::Slice;
use crate::host::{Buf, CancelCheck, Work};
use crate::tight::{self, Cliques, Complexes, Source, Tightened};
use std::mem::take;
use std::sync::Arc;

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

    fn rises(&self, index: u32) -> bool {
        self.0.rises(self.station(index))
    }

    fn core(&self, index: u32, top_dim: usize, cancel: &mut CancelCheck) -> Work<Slice> {
        self.0.core(self.station(index), top_dim, cancel)
    }

    fn cliques(&self, index: u32, dim: usize) -> Work<Option<Cliques>> {
        self.0.cliques(self.station(index), dim)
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
        whole.setup = take(&mut self.setup);
        whole.legend = self.legend.clone();
        whole.timeline.counts_times = self.timeline.counts_times;
        let outcome = shrunk.replay(&mut whole, &|| Ok(()));
        self.setup = take(&mut whole.setup);
        outcome.map(|()| {
            *self = Self {
                journal: take(&mut self.journal),
                built: self.built,
                geometry: self.geometry.take(),
                setup: take(&mut self.setup),
                ..whole
            }
        })
    }

    /// If this fails, the engine is as it was.
    pub(super) fn finish_shrunk(&mut self, shrunk: Box<dyn Shrunk>) -> Result<Barcode> {
        let outcome = self.reduce_shrunk(&*shrunk);
        self.shrunk = Some(shrunk);
        outcome.map(|reduced| self.publish(reduced.store, reduced.timeline))
    }

    /// The bars with their final representatives.
    fn reduce_shrunk(&mut self, shrunk: &dyn Shrunk) -> Result<Reduced> {
        let (options, work) = (&self.options, shrunk.steps() as usize / 8);
        let workers = &mut options.workers(work, &mut self.setup.reporter);
        let mut reduced = shrunk.reduce(options, workers)?;
        let graph = if options.needs_data() { shrunk.graph(&reduced.stations)? } else { None };
        let mut tightened = Tightened::default();
        if let Some(frames) = shrunk.frames().filter(|_| options.tight) {
            let mut stations = Buf::copy_of(&reduced.stations)?;
            stations.sort_dedup();
            let input = tight::Input {
                store: &reduced.store,
                timeline: &reduced.timeline,
                filter: options.reported(&reduced.timeline),
                source: Source::Frames(&Indexed(frames, &reduced.stations)),
                geometry: self.geometry.as_deref(),
                stations: &stations,
                graph: graph.as_ref().map(|graph| graph.lives(&reduced.store.cells)).transpose()?,
                for_checker: options.verify,
                thresholds: &options.thresholds,
            };
            tightened = tight::run(&input, workers)?;
        }
        self.certify_shrunk(shrunk, &mut reduced, &tightened.rewrites)?;
        if self.options.tight {
            reduced.store.mark_tight(&tightened.rough);
        }
        self.legend.scene.graph = graph.filter(|_| self.options.keeps_scene()).map(Arc::new);
        Ok(reduced)
    }
}
