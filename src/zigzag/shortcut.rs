//! What a builder may do besides making steps, when its sink is an engine.

use super::Options;
use super::shrunk::Shrunk;
use super::state::State;
use crate::Sink;
use crate::host::{Work, Workers};
use crate::tight::Geometry;

/// The engine behind a sink.
pub(crate) struct Shortcut<'a>(&'a mut State);

impl<'a> Shortcut<'a> {
    pub fn of(sink: &'a mut dyn Sink) -> Option<Self> {
        sink.as_any()?.downcast_mut().map(Self)
    }

    /// The engine, if it will take a shrunk filtration in place of the steps.
    pub fn for_shrinking(sink: &'a mut dyn Sink, is_sequence: bool) -> Option<Self> {
        // The wired route shows every step to its caller. And outside a sequence every step has an
        // index of its own, at which a tight cycle must lie in the true complex.
        Self::of(sink).filter(|Self(state)| {
            state.options.shrink && state.stream.is_none() && (is_sequence || !state.options.tight)
        })
    }

    pub fn options(&self) -> &Options {
        &self.0.options
    }

    pub fn adopt(sink: &mut dyn Sink, shrunk: Box<dyn Shrunk>) {
        Shortcut::of(sink).expect("only an engine is given a shrunk filtration").0.shrunk =
            Some(shrunk);
    }

    /// Tells where the vertices are, if that is of use.
    pub fn set_geometry(&mut self, make: impl FnOnce() -> Work<Geometry>) -> Work {
        self.0.geometry = self.0.options.tight.then(make).transpose()?;
        Ok(())
    }

    /// Runs a builder's job on the engine's threads.
    pub fn on_workers<D: Send + Sync + 'static, T: Send + 'static>(
        &mut self,
        data: D,
        threads: usize,
        job: fn(&D, &mut Workers) -> Work<T>,
    ) -> Work<T> {
        let steps = self.0.timeline.steps();
        self.0.watch.while_building(steps, |watch| Workers::run(data, threads, watch, job).1)
    }
}
