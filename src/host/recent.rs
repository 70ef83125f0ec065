//! Answers of the system that are kept for a while, as asking takes longer than a small engine's whole work.

use std::sync::Mutex;
use std::time::{Duration, Instant};

const FRESH_FOR: Duration = Duration::from_secs(1);

pub(super) struct Recent<T>(Mutex<Option<(Instant, T)>>);

impl<T: Copy> Recent<T> {
    pub const fn new() -> Self {
        Self(Mutex::new(None))
    }

    pub fn get(&self, ask: impl FnOnce() -> T) -> T {
        // Waiting could last for ever in a process that was forked while another thread held the lock.
        let Ok(mut last) = self.0.try_lock() else { return ask() };
        last.take_if(|last| last.0.elapsed() >= FRESH_FOR);
        last.get_or_insert_with(|| (Instant::now(), ask())).1
    }
}

/// The number of processors that this process may use.
pub(crate) fn processors() -> usize {
    static COUNT: Recent<usize> = Recent::new();
    COUNT.get(|| std::thread::available_parallelism().map_or(1, usize::from))
}
