//! What a builder may do besides making steps, when its sink is an engine.

use super::state::State;
use crate::Sink;
use crate::host::Work;
use crate::tight::Geometry;

/// The engine behind a sink.
pub(crate) struct Shortcut<'a>(&'a mut State);

impl<'a> Shortcut<'a> {
    pub fn of(sink: &'a mut dyn Sink) -> Option<Self> {
        sink.as_any()?.downcast_mut().map(Self)
    }

    /// Tells where the vertices are, if that is of use.
    pub fn set_geometry(&mut self, make: impl FnOnce() -> Work<Geometry>) -> Work {
        self.0.geometry = self.0.options.tight.then(make).transpose()?;
        Ok(())
    }
}
