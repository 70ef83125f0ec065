//! The place in which one task leaves its output for another.

use std::sync::{Arc, Mutex, PoisonError};

const IN_ORDER: &str = "a task runs after those that it waits for";

/// Carries one task's output to the task that waits for it.
pub(crate) struct Handover<T>(Mutex<Option<T>>);

impl<T> Handover<T> {
    pub fn holding(value: T) -> Self {
        Self(Mutex::new(Some(value)))
    }

    pub fn put(&self, value: T) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(value);
    }

    /// `None` if no task makes it.
    pub fn take(&self) -> Option<T> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    pub fn awaited(&self) -> T {
        self.take().expect(IN_ORDER)
    }
}

impl<T> Handover<Arc<T>> {
    /// For one of several tasks that read it. It is freed once it has been taken and they are done.
    pub fn shared(&self) -> Arc<T> {
        let value = self.0.lock().unwrap_or_else(PoisonError::into_inner).clone();
        value.expect(IN_ORDER)
    }
}

impl<T> Default for Handover<T> {
    fn default() -> Self {
        Self(Mutex::new(None))
    }
}
