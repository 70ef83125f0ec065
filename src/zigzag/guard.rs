//! The one guard around every change that cannot be taken back.
//!
//! If such a change fails halfway, or a callback panics in it, the engine's parts no longer agree.
//! The engine then frees them and refuses all later calls.

use super::state::State;

impl State {
    #[inline]
    pub fn is_sound(&self) -> bool {
        !self.is_unusable
    }

    /// Runs a change that any failure leaves half made.
    #[inline(always)]
    pub fn guarded<T, E>(
        &mut self,
        change: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        self.guarded_except(|_| false, change)
    }

    /// The same for a change that is known to clean up after some errors.
    #[inline(always)]
    pub fn guarded_except<T, E>(
        &mut self,
        is_harmless: impl FnOnce(&E) -> bool,
        change: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        // It is set first, so that it stays set if a panic passes through.
        self.is_unusable = true;
        let outcome = change(self);
        if outcome.as_ref().err().is_none_or(is_harmless) {
            self.is_unusable = false;
        }
        outcome
    }

    /// Notes that the result has taken the engine's cells and timeline.
    pub fn mark_finished(&mut self) {
        self.is_unusable = true;
    }
}
