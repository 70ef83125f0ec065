//! An engine as builders and readers see it.

use super::state::State;
use crate::error::{Result, fail};
use crate::filtration::{Fact, Intake, Origin, Shrunk, Sink};
use crate::host::{Reporter, hash_of, hash_words};
use crate::settings::Options;
use crate::times::TimeKind;
use std::sync::Arc;

// Each change goes through the journal, so that a call which was stopped can be resumed.
impl Sink for State {
    fn insert(&mut self, vertices: &[u32]) -> Result<()> {
        self.once(|| (0, hash_words(vertices)), |state| state.insert(vertices))
    }

    fn delete(&mut self, vertices: &[u32]) -> Result<()> {
        self.once(|| (1, hash_words(vertices)), |state| state.delete(vertices))
    }

    fn insert_cell(&mut self, id: u64, dim: usize, boundary: &[(u64, i64)]) -> Result<()> {
        let hash = || boundary.iter().fold(id, |hash, term| hash_of(&(hash, term)));
        self.once(|| (2, hash()), |state| state.insert_cell(id, dim, boundary))
    }

    fn delete_cell(&mut self, id: u64) -> Result<()> {
        self.once(|| (3, id), |state| state.delete_cell(id))
    }

    fn set_time(&mut self, time: f64) -> Result<()> {
        self.once(|| (4, time.to_bits()), |state| state.set_time(time))
    }

    fn next_complex(&mut self) -> Result<()> {
        self.once(|| (5, 0), State::next_complex)
    }

    fn poll(&mut self, work: usize) -> Result<()> {
        Ok(State::poll(self, work)?)
    }
}

impl Intake for State {
    fn options(&self) -> &Options {
        &self.options
    }

    fn set_labels(&mut self, names: &mut dyn Iterator<Item = &str>) -> Result<()> {
        Ok(self.legend.set_labels(names)?)
    }

    fn begin(&mut self, origin: Origin) -> Result<()> {
        let is_resumed = self.announce(origin)?;
        let is_fresh = self.steps() == 0 && !self.timeline.has_stamps();
        if origin == Origin::Builder && !is_resumed && !is_fresh {
            fail!(
                MixedInput,
                "a builder or a table needs an engine that has been given nothing else"
            );
        }
        Ok(())
    }

    fn describe(&mut self, fact: Fact) {
        let (scene, keeps_scene) = (&mut self.legend.scene, self.options.keeps_scene());
        match fact {
            Fact::Positional => self.legend.is_positional = true,
            Fact::CountsTimes => self.timeline.counts_times = !self.options.count_steps,
            Fact::Dimensions(count) => self.legend.dimensions = Some(count),
            Fact::MaxDim(dim) => self.options.max_dim = Some(dim),
            Fact::Points(points) => {
                let points = Some(Arc::new(points));
                self.geometry = points.clone().filter(|_| self.options.tight);
                scene.points = scene.points.take().or(points.filter(|_| keeps_scene));
            }
            #[cfg(feature = "readers")]
            Fact::ShownAt(points) => scene.points = Some(Arc::new(points)),
            Fact::Domain(domain) => scene.domain = Some(Arc::new(domain)),
        }
    }

    fn declare_times(&mut self, kind: TimeKind, unit: Option<f64>) -> Result<()> {
        // The caller may have said what the numbers stand for.
        if kind != TimeKind::Numbers || !self.setup.clock.kind.has_unit() {
            (self.legend.times, self.legend.time_unit) = (kind, unit);
        }
        self.convert_min_length()
    }

    fn time_kind(&self) -> TimeKind {
        State::time_kind(self)
    }

    fn is_streaming(&self) -> bool {
        self.stream.is_some()
    }

    fn takes_shrunk(&self, has_frames: bool) -> bool {
        // The wired route shows every step to its caller.
        let needs_steps = !has_frames && self.options.count_steps;
        self.options.shrink && self.stream.is_none() && !needs_steps
    }

    fn adopt(&mut self, shrunk: Box<dyn Shrunk>) -> Result<()> {
        self.convert_min_length().map(|()| self.shrunk = Some(shrunk))
    }

    fn reporter(&mut self) -> Option<(&mut Reporter, u32)> {
        Some((&mut self.setup.reporter, self.timeline.steps()))
    }
}
