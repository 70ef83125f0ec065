//! Calls that make many steps: what a failed one leaves, and how a stopped one goes on.
//!
//! A builder cannot be paused. So one that was stopped is simply run again, and the engine passes
//! over what it has had already, checking by a hash that it is the same. If no step has been reduced
//! yet, it starts afresh.

use super::state::State;
use super::unfinished::{Before, Digest, Journal, Stopped};
use crate::error::{ErrorKind, Result, fail};
use crate::filtration::Origin;
use crate::host::hash_of;

impl State {
    /// Whether the engine's last input came from here, and was not completed.
    pub fn was_stopped_in(&self, origin: Origin) -> bool {
        let is_current = |stopped: Stopped| stopped.mark == self.timeline.mark();
        self.journal.stopped.is_some_and(|stopped| stopped.origin == origin && is_current(stopped))
    }

    /// Names the origin of the call at work. Returns whether that takes up one that was stopped.
    pub fn announce(&mut self, origin: Origin) -> Result<bool> {
        let starts_afresh =
            origin == Origin::Builder && self.stream.is_none() && self.was_stopped_in(origin);
        if starts_afresh {
            self.restart()?;
            self.journal.before = Some(self.before());
        }
        if self.journal.origin.replace(origin) != Some(origin) {
            if let Some(labels) = &self.setup.labels {
                (self.legend.labels, self.legend.is_positional) = (Some(labels.clone()), true);
            }
            let stopped = self.journal.stopped.filter(|_| self.was_stopped_in(origin));
            self.journal.digest = Digest::default();
            self.journal.repeats = stopped.map_or_else(Digest::default, |stopped| stopped.digest);
        }
        Ok(self.journal.repeats.count > 0 && self.journal.digest.count == 0)
    }

    /// Makes one change, given as its kind and a hash, unless the call made it before it was stopped.
    #[inline]
    pub fn once(
        &mut self,
        change: impl FnOnce() -> (u8, u64),
        make: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        if self.journal.origin.is_none() { make(self) } else { self.note_and_make(change, make) }
    }

    #[inline(never)]
    fn note_and_make(
        &mut self,
        change: impl FnOnce() -> (u8, u64),
        make: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let Journal { digest, repeats, .. } = self.journal;
        let next = Digest { count: digest.count + 1, hash: hash_of(&(digest.hash, change())) };
        if digest.count >= repeats.count {
            make(self)?;
        } else if next.count == repeats.count && next != repeats {
            return self.refuse_to_resume();
        } else {
            self.poll(4)?;
        }
        self.journal.digest = next;
        Ok(())
    }

    #[cold]
    fn refuse_to_resume(&mut self) -> Result<()> {
        // A file may have been rewritten to hold the rest, which is then read on the next try.
        self.journal.stopped.take_if(|stopped| stopped.origin != Origin::Builder);
        fail!(
            MixedInput,
            "the engine has the first {} steps of a call that was stopped, and this input does not begin with them",
            self.steps()
        )
    }

    fn before(&self) -> Before {
        Before {
            steps: self.steps(),
            mark: self.timeline.mark(),
            legend: self.legend.clone(),
            delivered: self.stream.as_ref().map_or(0, |stream| stream.delivered()),
        }
    }

    /// Runs a call that makes any number of steps.
    pub fn journaled<T>(&mut self, call: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (before, stopped) = (Some(self.before()), self.journal.stopped);
        self.journal = Journal { before, stopped, ..Journal::default() };
        let outcome = call(self).and_then(|value| {
            if self.journal.digest.count < self.journal.repeats.count {
                self.refuse_to_resume()?;
            }
            // The caller cannot tell a stop at the last step from any other, and may call again.
            self.check_stop_request()?;
            Ok(value)
        });
        let journal = std::mem::take(&mut self.journal);
        self.setup.reporter.recorded_steps = 0;
        if let Some(error) = outcome.as_ref().err().filter(|_| self.is_sound()) {
            self.take_back(journal, error.kind())?;
        }
        outcome
    }

    /// Undoes a failed call if it can. If not, the call can be resumed.
    fn take_back(&mut self, journal: Journal, kind: ErrorKind) -> Result<()> {
        let Journal { before: Some(before), origin, digest, stopped, .. } = journal else {
            return Ok(());
        };
        let Before { steps, mark, legend, delivered } = before;
        // Bars that the caller has had cannot be taken back, nor the steps that closed them.
        let is_refused_whole = origin == Some(Origin::Builder)
            && kind != ErrorKind::Cancelled
            && steps == 0
            && delivered == self.before().delivered;
        if self.steps() == steps {
            self.timeline.restore(mark);
            self.journal.stopped = stopped;
        } else if is_refused_whole {
            self.restart()?;
        } else {
            let mark = self.timeline.mark();
            self.journal.stopped = origin.map(|origin| Stopped { origin, digest, mark });
            return Ok(());
        }
        self.legend = legend;
        // Only a builder changes the options within a call, and it comes before any other step.
        if steps == 0 {
            self.options = self.setup.options.clone();
        }
        Ok(())
    }
}
