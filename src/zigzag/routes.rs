//! Where a valid step goes: into the log for the batch route, or at once to the wired route.

use super::state::{STEP_WORK, State};
use super::stream::{Context, Stream};
use crate::barcode::Barcode;
use crate::checker::Checker;
use crate::complex::{Log, Step};
use crate::error::{Result, fail};
use crate::host::{Buf, CancelCheck, Halt, Reporter, Stage, Work};
use crate::settings::{Algorithm, Options};
use crate::wired::WiredOptions;

/// The wired route borrows its own accumulators to report bars. Only cancelling leaves them clean.
fn is_cancellation(halt: &Halt) -> bool {
    *halt == Halt::Cancelled
}

impl State {
    /// The wired route, which must have been started, beside what its reports read.
    #[inline]
    fn wired(&mut self) -> (&mut Stream, Context<'_>, &mut Reporter) {
        let context = Context {
            cells: &self.complex.cells,
            filter: self.options.filter(&self.timeline),
            reported: self.options.reported(&self.timeline),
            legend: &self.legend,
            times: self.time_kind(),
            max_dim: self.options.max_dim,
        };
        let stream = self.stream.as_mut().expect("the wired route has been started");
        (stream, context, &mut self.setup.reporter)
    }

    /// Passes on a step that the complex has taken. `check` gives the same step to the checker.
    #[inline(always)]
    pub fn route(
        &mut self,
        step: Step,
        check: impl FnOnce(&mut Checker) -> Result<()>,
    ) -> Result<()> {
        if let Some(checker) = &mut self.checker {
            check(checker)?;
        }
        if self.stream.is_some() {
            return Ok(self.stream_step(step)?);
        }
        self.log.push(step, self.timeline.steps())?;
        self.timeline.count_step();
        Ok(())
    }

    #[inline(never)]
    fn stream_step(&mut self, step: Step) -> Work {
        // The bar that the step closes is read with the step counted. But the step counts only if
        // the caller gets that bar.
        self.timeline.count_step();
        let (stream, context, _) = self.wired();
        let taken = stream.take(step, &context);
        taken.inspect_err(|_| self.timeline.uncount_step())?;
        if let Some(stream) = &mut self.stream {
            self.is_stop_requested = stream.deliver().is_break();
            if stream.wants_to_reclaim() {
                let last_only = self.options.cycles_to_find().last_only;
                stream.reclaim(&mut self.complex, &mut self.timeline, last_only)?;
            }
        }
        Ok(())
    }

    /// Chooses the wired route, for the sake of `what`.
    pub fn start_stream(&mut self, what: &str) -> Result<&mut Stream> {
        let Options { field, boundary, representatives, algorithm, tight, thresholds, .. } =
            self.options;
        if algorithm == Algorithm::Batch {
            fail!(Unavailable, "the batch route has no {what}: choose wired or auto");
        }
        self.prepare()?;
        let settings = WiredOptions {
            max_dim: self.options.highest_dim(),
            boundary,
            representatives,
            cycle_dims: self.options.cycles_to_find().dims,
            thresholds,
        };
        Ok(self.stream.get_or_insert_with(|| Stream::new(field, settings, tight)))
    }

    /// Gives the wired route the steps that were buffered. It can be cancelled and taken up again.
    pub fn catch_up(&mut self) -> Work {
        let Some(taken) = self.stream.as_ref().map(|stream| stream.taken as usize) else {
            return Ok(());
        };
        if !self.log.dims.is_empty() {
            self.buffered = self.setup.reporter.while_finishing(|cancel| self.log.steps(cancel))?;
            self.log = Log::default();
        }
        let total = self.buffered.len();
        for next in taken..total {
            self.setup.reporter.tick(STEP_WORK, Stage::Finish, next as u64, total as u64)?;
            let step = self.buffered[next];
            let flow = self.guarded(|state| {
                let (stream, context, _) = state.wired();
                stream.take(step, &context).map(|()| stream.deliver())
            })?;
            if flow.is_break() {
                return Err(Halt::Cancelled);
            }
        }
        self.buffered = Buf::new();
        Ok(())
    }

    /// The wired route, having taken every step.
    pub fn live(&mut self) -> Result<&mut Stream> {
        self.start_stream("live state")?;
        self.catch_up()?;
        Ok(self.wired().0)
    }

    pub fn living(&mut self) -> Result<Barcode> {
        self.live()?;
        Ok(self.report_bars(Stream::living)?)
    }

    /// Closes the wired route's living bars. If it is cancelled, it goes on at the next call.
    pub fn close_stream(&mut self) -> Work {
        self.closed = Some(self.report_bars(Stream::finish)?);
        Ok(())
    }

    fn report_bars<T>(
        &mut self,
        report: fn(&mut Stream, &Context, &mut CancelCheck) -> Work<T>,
    ) -> Work<T> {
        self.guarded_except(is_cancellation, |state| {
            let (stream, context, reporter) = state.wired();
            reporter.while_finishing(|cancel| report(stream, &context, cancel))
        })
    }
}
