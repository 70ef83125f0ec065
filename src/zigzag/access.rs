//! What a builder may do besides making steps, when its sink is an engine.

use super::shrunk::Shrunk;
use super::state::State;
use super::{Options, Origin};
use crate::barcode::{Domain, Geometry};
use crate::error::Result;
use crate::host::{Work, Workers};
use crate::sink::Sink;
use std::sync::Arc;

/// The engine behind a sink.
pub(crate) struct EngineAccess<'a>(&'a mut State);

impl<'a> EngineAccess<'a> {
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

    /// Names what makes the steps. Returns whether that takes up a call that was stopped.
    pub fn announce(sink: &mut dyn Sink, origin: Origin) -> Result<bool> {
        EngineAccess::of(sink).map_or(Ok(false), |engine| engine.0.announce(origin))
    }

    /// Tells that the vertices or cells are positions in the builder's data.
    pub fn set_positional(sink: &mut dyn Sink) {
        if let Some(EngineAccess(state)) = EngineAccess::of(sink) {
            state.legend.is_positional = true;
        }
    }

    /// Tells that times are seconds since 1970.
    pub fn set_dates(sink: &mut dyn Sink) {
        if let Some(EngineAccess(state)) = EngineAccess::of(sink) {
            state.legend.has_dates = true;
        }
    }

    /// Reports no bars above a dimension.
    pub fn set_max_dim(sink: &mut dyn Sink, dim: usize) {
        if let Some(EngineAccess(state)) = EngineAccess::of(sink) {
            state.options.max_dim = Some(dim);
        }
    }

    /// Whether the steps are taken as they come, so that their bars may be in the caller's hands.
    pub fn is_streaming(&self) -> bool {
        self.0.stream.is_some()
    }

    /// Has progress reported for steps that are noted down, and not made.
    pub fn set_recorded_steps(sink: &mut dyn Sink, steps: usize) {
        if let Some(EngineAccess(state)) = EngineAccess::of(sink) {
            state.reporter.recorded_steps = steps as u64;
        }
    }

    pub fn adopt(sink: &mut dyn Sink, shrunk: Box<dyn Shrunk>) {
        EngineAccess::of(sink).expect("only an engine is given a shrunk filtration").0.shrunk =
            Some(shrunk);
    }

    /// Tells where a builder's vertices are, if that is of use.
    pub fn set_geometry(sink: &mut dyn Sink, make: impl FnOnce() -> Work<Geometry>) -> Work {
        let Some(EngineAccess(state)) = EngineAccess::of(sink) else { return Ok(()) };
        let is_tight = state.options.tight;
        let is_kept = state.options.keeps_scene();
        let geometry = (is_tight || is_kept).then(make).transpose()?.map(Arc::new);
        state.geometry = geometry.clone().filter(|_| is_tight);
        state.legend.scene.points =
            state.legend.scene.points.take().or(geometry.filter(|_| is_kept));
        Ok(())
    }

    /// Tells where the caller wants the vertices to be shown.
    pub fn set_positions(sink: &mut dyn Sink, geometry: Geometry) {
        if let Some(EngineAccess(state)) = EngineAccess::of(sink) {
            state.legend.scene.points = Some(Arc::new(geometry));
        }
    }

    /// Tells what the ids of a builder's cells refer to, if that is kept.
    pub fn set_domain(
        sink: &mut dyn Sink,
        make: impl FnOnce(&mut dyn FnMut(usize) -> Work) -> Work<Domain>,
    ) -> Work {
        if let Some(EngineAccess(state)) =
            EngineAccess::of(sink).filter(|engine| engine.options().keeps_scene())
        {
            state.legend.scene.domain = Some(Arc::new(make(&mut |work| state.poll(work))?));
        }
        Ok(())
    }

    /// Runs a builder's job on the engine's threads.
    pub fn on_workers<T>(&mut self, threads: usize, job: impl FnOnce(&mut Workers) -> T) -> T {
        let steps = self.0.timeline.steps();
        self.0.reporter.while_building(steps, |reporter| job(&mut Workers::new(threads, reporter)))
    }
}
