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
use crate::scene::Skeleton;
use crate::tight::{self, Complexes, Rewrite, Source};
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
                geometry: self.geometry.take(),
                setup: take(&mut self.setup),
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
                self.legend.scene.graph = lives.map(|lives| Arc::new(Skeleton::of_lives(lives)));
            }
            Ok(reduced)
        });
        self.shrunk = Some(shrunk);
        outcome.map(|reduced| self.publish(reduced.store, reduced.timeline))
    }

    /// The bars, and tighter representatives if those are wanted.
    fn reduce_shrunk(&mut self, shrunk: &dyn Shrunk) -> Result<(Reduced, Buf<Rewrite>)> {
        let workers =
            &mut self.options.workers(shrunk.steps() as usize / 8, &mut self.setup.reporter);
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
