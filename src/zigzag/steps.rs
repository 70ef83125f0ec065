//! Single steps. Each is validated before anything changes, and is then passed on to its route.

use super::state::{STEP_WORK, State};
use super::stream::Stream;
use crate::checker::Checker;
use crate::complex::{Action, Step, at_step, sorted};
use crate::error::{Error, ErrorKind, Result, fail};
use std::fmt::Display;

fn is_refusal(error: &Error) -> bool {
    !matches!(error.kind(), ErrorKind::OutOfMemory | ErrorKind::MemoryCap)
}

impl State {
    /// Makes ready for a change of the complex or its time.
    #[inline(always)]
    pub fn prepare(&mut self) -> Result<()> {
        if self.stream.as_ref().is_some_and(Stream::is_closing) {
            fail!(
                Finished,
                "a finish was stopped after it had closed some bars, and must be made again"
            );
        }
        self.unshrink()
    }

    /// Whether earlier calls have left nothing to do before a step. Only the wired route has a
    /// callback that may have asked to stop.
    #[inline(always)]
    fn is_settled(&self) -> bool {
        self.is_sound()
            && self.stream.is_none()
            && self.shrunk.is_none()
            && self.capped.is_none()
            && !self.options.min_length_has_unit
    }

    /// All that may refuse or cancel a step comes before the complex is touched.
    #[inline(always)]
    fn before_step(&mut self) -> Result<()> {
        if !self.is_settled() {
            self.settle()?;
        }
        self.poll(STEP_WORK)?;
        self.timeline.check_room(1)
    }

    /// Completes what earlier calls have postponed.
    #[inline(never)]
    fn settle(&mut self) -> Result<()> {
        // A builder may have ignored the error of an earlier step.
        if !self.is_sound() {
            fail!(Internal, "the engine has failed in an earlier step");
        }
        self.prepare()?;
        self.convert_min_length()?;
        self.complete_snapshot_faces()?;
        self.check_stop_request()?;
        if self.stream.is_some() && !(self.log.dims.is_empty() && self.buffered.is_empty()) {
            self.catch_up()?;
        }
        Ok(())
    }

    /// Names the step and the cell at fault.
    #[cold]
    pub fn refusal(&self, error: Error, action: impl Display) -> Error {
        at_step(error, self.steps(), action)
    }

    #[inline(always)]
    pub fn insert(&mut self, vertices: &[u32]) -> Result<()> {
        self.step::<true>(vertices)
    }

    #[inline(always)]
    pub fn delete(&mut self, vertices: &[u32]) -> Result<()> {
        self.step::<false>(vertices)
    }

    /// Makes a step, or says why it cannot.
    #[inline(never)]
    fn step<const INSERTS: bool>(&mut self, vertices: &[u32]) -> Result<()> {
        let outcome = sorted(vertices, |simplex| {
            self.before_step()?;
            let cell = match INSERTS {
                true => self.guarded_except(is_refusal, |state| state.complex.insert(simplex))?,
                // Deleting either changes nothing or is complete.
                false => self.complex.delete(simplex)?,
            };
            let step = Step { cell, dim: simplex.len() as u8 - 1, inserts: INSERTS };
            let check = |checker: &mut Checker| match INSERTS {
                true => checker.insert(simplex),
                false => checker.delete(simplex),
            };
            self.guarded(|state| state.route(step, check))
        });
        outcome.map_err(|error| self.refusal(error, Action { inserts: INSERTS, vertices }))
    }

    pub fn insert_cell(&mut self, id: u64, dim: usize, boundary: &[(u64, i64)]) -> Result<()> {
        let outcome = self.before_step().and_then(|()| {
            self.complex.check_insert_cell(id, dim, boundary)?;
            self.guarded(|state| {
                let step = state.complex.insert_cell(id, dim)?;
                state.route(step, |checker| checker.insert_cell(id, dim, boundary))
            })
        });
        outcome.map_err(|error| self.refusal(error, format_args!("insert cell {id}")))
    }

    pub fn delete_cell(&mut self, id: u64) -> Result<()> {
        let outcome = self.before_step().and_then(|()| {
            let step = self.complex.delete_cell(id)?;
            self.guarded(|state| state.route(step, |checker| checker.delete_cell(id)))
        });
        outcome.map_err(|error| self.refusal(error, format_args!("delete cell {id}")))
    }

    pub fn set_time(&mut self, time: f64) -> Result<()> {
        self.prepare()?;
        self.timeline.set_time(time).map_err(|error| self.refusal(error, "set the time"))
    }

    pub fn next_complex(&mut self) -> Result<()> {
        self.prepare()?;
        self.timeline.next_complex().map_err(|error| self.refusal(error, "begin a complex"))?;
        self.legend.scene.is_extended |= self.built.is_some();
        Ok(())
    }
}
