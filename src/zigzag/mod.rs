//! The safe Rust API: options, steps in, result out.

mod anew;
#[cfg(test)]
mod cancelling_tests;
mod certify;
mod coarse;
mod finish;
mod guard;
mod intake;
mod journal;
mod routes;
mod setup;
mod shrunk;
mod snapshot;
mod state;
mod steps;
mod stream;
mod unfinished;

use crate::barcode::{Barcode, Legend};
use crate::builders::Clouds;
use crate::complex::{Action, at_step};
use crate::error::{Error, ErrorKind, Result, fail};
use crate::filtration::Intake;
use crate::host::{Progress, Reporter, SmallBuf, default_cap, memory};
use crate::settings::{Options, Settings};
use crate::times::{Clock, TimeKind};
use state::State;
use std::fmt::Display;
use std::ops::ControlFlow;
use std::sync::Arc;

/// Computes the barcode of a zigzag filtration, with representatives.
///
/// A refused step changes nothing, and the engine goes on. If memory runs out halfway through a
/// step, the engine frees what it holds and every later call returns that error.
pub struct Zigzag {
    /// The state, or why there is none any more.
    state: Result<Box<State>, ErrorKind>,
    /// The number of steps, once the state no longer has it.
    final_steps: u32,
    /// The bytes that it may still allocate.
    allowance: i64,
}

impl Zigzag {
    /// An engine whose complex is empty.
    pub fn new(options: &Options) -> Result<Self> {
        options.check()?;
        let cap = options.memory_cap.filter(|&cap| cap > 0).or_else(default_cap);
        let allowance = cap.unwrap_or(u64::MAX).min(memory::UNLIMITED as u64) as i64;
        Ok(Self { state: Ok(Box::new(State::new(options.clone())?)), final_steps: 0, allowance })
    }

    /// Runs one call under this engine's memory cap.
    #[inline(always)]
    fn call<T>(
        &mut self,
        what: impl Display,
        work: impl FnOnce(&mut State) -> Result<T>,
    ) -> Result<T> {
        let state = match &mut self.state {
            Ok(state) if state.is_sound() => state,
            _ => return Err(self.why_stopped(what)),
        };
        let scope = memory::Scope::enter(self.allowance);
        let outcome = work(state);
        if !state.is_sound() {
            self.stop(outcome.as_ref().err().map_or(ErrorKind::Finished, Error::kind));
        }
        self.allowance = scope.leave();
        outcome
    }

    /// Frees a state that has been finished, or has failed.
    #[cold]
    fn stop(&mut self, reason: ErrorKind) {
        self.final_steps = self.steps() as u32;
        self.state = Err(reason);
    }

    #[cold]
    fn why_stopped(&self, what: impl Display) -> Error {
        // A state that is still here but unsound had a callback panic, which the caller caught.
        let kind = self.state.as_ref().map_or_else(|&kind| kind, |_| ErrorKind::Internal);
        at_step(stopped(kind), self.steps(), what)
    }

    /// Inserts a simplex, whose faces must be there. Its vertices may come in any order.
    #[inline(always)]
    pub fn insert(&mut self, vertices: &[u32]) -> Result<()> {
        self.call(Action { inserts: true, vertices }, |state| state.insert(vertices))
    }

    /// Deletes a simplex that is a face of no other.
    #[inline(always)]
    pub fn delete(&mut self, vertices: &[u32]) -> Result<()> {
        self.call(Action { inserts: false, vertices }, |state| state.delete(vertices))
    }

    /// Inserts a general cell. Its boundary lists the ids of its faces with integer coefficients,
    /// and must be a cycle. An id can be used again once its cell is deleted.
    pub fn insert_cell(&mut self, id: u64, dim: usize, boundary: &[(u64, i64)]) -> Result<()> {
        self.call(format_args!("insert cell {id}"), |state| state.insert_cell(id, dim, boundary))
    }

    /// [`insert_cell`](Self::insert_cell) for a boundary that is copied under the memory cap.
    pub(crate) fn insert_cell_of(
        &mut self,
        id: u64,
        dim: usize,
        mut boundary: impl Iterator<Item = (u64, i64)>,
    ) -> Result<()> {
        self.call(format_args!("insert cell {id}"), |state| {
            let mut terms = SmallBuf::<_, 8>::default();
            boundary
                .try_for_each(|term| terms.push(term))
                .map_err(|halt| state.refusal(halt.into(), format_args!("insert cell {id}")))?;
            state.insert_cell(id, dim, &terms)
        })
    }

    /// Deletes a general cell that is in the boundary of no other.
    pub fn delete_cell(&mut self, id: u64) -> Result<()> {
        self.call(format_args!("delete cell {id}"), |state| state.delete_cell(id))
    }

    /// Inserts the missing faces of a simplex, by rising dimension, and then the simplex. Each is
    /// a step. If the simplex is there already, nothing happens.
    pub fn insert_with_faces(&mut self, vertices: &[u32]) -> Result<()> {
        self.call(Action { inserts: true, vertices }, |state| state.insert_with_faces(vertices))
    }

    /// Deletes the cofaces of a simplex, by falling dimension, and then the simplex. Each is a step.
    pub fn delete_with_cofaces(&mut self, vertices: &[u32]) -> Result<()> {
        self.call(Action { inserts: false, vertices }, |state| state.delete_with_cofaces(vertices))
    }

    /// Sets the time of the steps that follow. The first call must come before the first step, and
    /// times must all rise or all fall.
    pub fn set_time(&mut self, time: f64) -> Result<()> {
        self.call("set the time", |state| state.set_time(time))
    }

    /// Makes a step at a time, if one is given. If the step is refused, the time is not set either.
    #[inline]
    pub fn at_time(
        &mut self,
        time: Option<f64>,
        step: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let Some(time) = time else { return step(self) };
        self.call("set the time", State::unshrink)?;
        let mark = self.state.as_ref().ok().map(|state| state.timeline.mark());
        self.set_time(time)?;
        step(self).inspect_err(|_| {
            if let (Ok(state), Some(mark)) = (&mut self.state, mark) {
                state.timeline.restore(mark);
            }
        })
    }

    /// Begins the next complex of a sequence: the steps that follow lead to it. Bars and cycles
    /// then count these complexes from 0, not steps. The first call must come before the first step.
    pub fn next_complex(&mut self) -> Result<()> {
        self.call("begin a complex", State::next_complex)
    }

    /// Makes the next complex of a sequence the one with these simplices and all their faces.
    /// With `max_dim`, faces above `max_dim + 1` are left out until a single step follows. With the
    /// setting `top_dim`, those above it are left out for good, and a simplex may have any size. Unless there is a
    /// `max_dim`, only the bars below `top_dim` are then reported.
    ///
    /// If it is stopped on the way, the next snapshot completes it first. If that is the same
    /// one again, it does nothing more.
    pub fn snapshot<S: AsRef<[u32]>>(
        &mut self,
        simplices: impl IntoIterator<Item = S>,
        time: Option<f64>,
        settings: &Settings,
    ) -> Result<()> {
        self.call("take a snapshot", |state| state.snapshot(simplices, time, settings))
    }

    /// Says what the times of the next input stand for. That is refused if it does not agree with the
    /// times so far, or with `min_length`, which has a unit just if the times have one.
    ///
    /// `exact` has the times as integers, in any unit, where a double may not hold them. They are refused if
    /// they would be rounded together, with the last one before, or with their sums with `window`.
    pub fn declare_times(&mut self, kind: TimeKind, exact: &[i64], window: f64) -> Result<()> {
        self.call("declare the times", |state| {
            // What was said for a call that made no step binds nobody.
            let has_input = state.steps() > 0 || state.timeline.has_stamps();
            let before = state.setup.clock;
            let so_far =
                if has_input { before.of_kind(state.time_kind()) } else { Clock::default() };
            state.setup.clock = so_far.then(kind, exact, window)?;
            if kind == TimeKind::Unknown {
                return Ok(());
            }
            state.convert_min_length().inspect_err(|_| state.setup.clock = before)
        })
    }

    /// Says how many seconds 1 stands for in the durations that have been declared. By default they are seconds.
    pub fn set_time_unit(&mut self, seconds: f64) -> Result<()> {
        self.call("set the unit of time", |state| {
            if !(seconds.is_normal() && seconds > 0.0) {
                fail!(InvalidArgument, "a unit of time must be above 0 and finite, not {seconds}");
            }
            state.setup.clock.unit = Some(seconds);
            Ok(())
        })
    }

    /// Says where the vertices are, for input that has no coordinates of its own, such as a mesh or a
    /// network. It makes no step and changes no cycle, and may come at any time before the finish.
    ///
    /// Without ids, point k of each frame is vertex k. Several frames need times, and each holds from its time on.
    pub fn set_positions(&mut self, clouds: &Clouds) -> Result<()> {
        self.call("set the positions", |state| {
            clouds.as_positions().map(|points| state.setup.positions = Some(Arc::new(points)))
        })
    }

    /// Names the vertices 0, 1, and so on, of the builder that is fed next. If that is refused,
    /// the names go with it. No names at all take back those that were given.
    pub fn set_labels<'a>(&mut self, mut names: impl Iterator<Item = &'a str>) -> Result<()> {
        self.call("name the vertices", |state| {
            let mut legend = Legend::default();
            legend.set_labels(&mut names)?;
            state.setup.labels = legend.labels.filter(|labels| labels.len() > 0);
            Ok(())
        })
    }

    /// Runs a builder or a reader on this engine, so that its memory counts against the cap too.
    ///
    /// A builder or a table that is refused leaves nothing behind, unless the bar callback has had
    /// some of its bars. If it was stopped, running it again on the same input makes the steps
    /// that are left. So does reading a file of steps again, from the same path.
    pub fn feed<T>(&mut self, source: impl FnOnce(&mut dyn Intake) -> Result<T>) -> Result<T> {
        self.call("take more steps", |state| {
            let outcome = state.journaled(|state| source(state));
            if outcome.is_ok() && state.legend.scene.domain.is_some() {
                state.built = state.built.or(Some(state.steps()));
            }
            // A builder of nothing binds no later input.
            state.timeline.counts_times &= state.steps() > 0 || state.timeline.has_stamps();
            // The same call may come again after it was cancelled, and then needs the names too.
            if !outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::Cancelled) {
                state.setup.labels = None;
            }
            outcome
        })
    }

    /// Calls `callback` with each bar as it closes, and in `finish` with each that is still alive.
    /// The bar comes as a barcode of its own. Unless `keep` is set, the engine then forgets it, and
    /// `finish` returns no bars. This chooses the wired route, and must come before it has begun.
    ///
    /// The callback stops the work by breaking. The step that
    /// closed the bar is made. The builder, snapshot or finish at work, or else the next step, then
    /// returns [`ErrorKind::Cancelled`], and can be made again. Each bar is delivered once.
    pub fn on_bar(
        &mut self,
        keep: bool,
        callback: impl FnMut(Barcode) -> ControlFlow<()> + Send + 'static,
    ) -> Result<()> {
        self.call("set a bar callback", |state| {
            if !keep && state.options.verify {
                fail!(Unavailable, "bars that are not kept cannot be verified");
            }
            if state.stream.as_ref().is_some_and(|stream| stream.taken > 0) {
                fail!(
                    Unavailable,
                    "the bar callback must be set before the wired route takes a step"
                );
            }
            state.start_stream("bar callback")?.set_callback(Box::new(callback), keep);
            Ok(())
        })
    }

    /// Calls `callback`, on the calling thread, about 50 times a second during long work. If it
    /// breaks, the call at work returns [`ErrorKind::Cancelled`]. The steps made so far stay.
    pub fn on_progress(
        &mut self,
        callback: impl FnMut(Progress) -> ControlFlow<()> + Send + 'static,
    ) -> Result<()> {
        self.call("set a progress callback", |state| {
            state.setup.reporter = Reporter::new(Box::new(callback));
            Ok(())
        })
    }

    /// Drops a request to stop that no call has met, as the caller knows of it already.
    pub(crate) fn forget_stop(&mut self) {
        if let Ok(state) = &mut self.state {
            state.is_stop_requested = false;
        }
    }

    /// Whether a builder or a reader has numbered the vertices or cells, from 0, by their positions
    /// in its data or among its names. Languages that count from 1 need to know.
    pub fn is_positional(&self) -> bool {
        self.state.as_ref().is_ok_and(|state| state.legend.is_positional)
    }

    /// The number of steps made.
    pub fn steps(&self) -> u64 {
        u64::from(self.state.as_ref().map_or(self.final_steps, |state| state.steps()))
    }

    /// The Betti number of the current complex. This chooses the wired route.
    pub fn betti(&mut self, dim: usize) -> Result<usize> {
        self.call("read a Betti number", |state| {
            if let Some(max_dim) = state.options.max_dim.filter(|&max_dim| dim > max_dim) {
                fail!(Unavailable, "dimension {dim} is above the highest one reported, {max_dim}");
            }
            Ok(state.live()?.betti(dim))
        })
    }

    /// The bars that are alive now, with their representatives so far. The last piece of each is
    /// its current cycle. Later steps may add one representative to another. This chooses the
    /// wired route.
    pub fn living(&mut self) -> Result<Barcode> {
        self.call("read the living bars", State::living)
    }

    /// Ends the filtration and returns its barcode. If it is cancelled, it can be made again. If
    /// the batch route is cancelled or runs out of memory, the engine is as it was before.
    pub fn finish(&mut self) -> Result<Barcode> {
        self.call("finish", State::finish)
    }

    /// [`Barcode::tighten`] with this engine's threads, memory cap, progress callback and `verify`. The engine's own
    /// steps play no part, and it stays as it is.
    pub fn tighten(&mut self, barcode: &Barcode, bars: Option<&[usize]>) -> Result<Barcode> {
        self.call("tighten", |state| {
            // The caller owns the result, so its memory is not the engine's.
            let _restored = memory::Scope::enter(memory::remaining());
            anew::tighten(barcode, bars, &state.setup.options, &mut state.setup.reporter)
        })
    }

    /// [`tighten`](Self::tighten), which leaves the result as it is if it has not kept its complexes, or if they are too large.
    pub fn tighten_for_drawing(&mut self, barcode: &Barcode, bars: &[usize]) -> Result<Barcode> {
        match self.tighten(barcode, Some(bars)) {
            Err(error)
                if matches!(
                    error.kind(),
                    ErrorKind::Unavailable | ErrorKind::MemoryCap | ErrorKind::Limit
                ) =>
            {
                Ok(barcode.clone())
            }
            outcome => outcome,
        }
    }
}

impl Barcode {
    /// The same bars in the same order, with tight cycles for those with these numbers, or for all. Bars with the same
    /// ends as one of them are tightened too, and all others keep their cycles. Together they are still a full set of
    /// compatible representatives.
    ///
    /// It needs the complexes, which a result keeps unless it is of the wired route or of general cells, or `keep_data`
    /// was off. Only the frames and dimensions of these bars are looked at.
    pub fn tighten(&self, bars: Option<&[usize]>) -> Result<Barcode> {
        Zigzag::new(&Options::default())?.tighten(self, bars)
    }
}

#[cold]
fn stopped(kind: ErrorKind) -> Error {
    Error::new(
        kind,
        match kind {
            ErrorKind::Finished => "the engine has been finished",
            ErrorKind::OutOfMemory => "the engine has run out of memory",
            ErrorKind::MemoryCap => "the engine has reached its memory cap",
            _ => "the engine has failed in an earlier call",
        },
    )
}

impl std::fmt::Debug for Zigzag {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Zigzag").field("steps", &self.steps()).finish_non_exhaustive()
    }
}
