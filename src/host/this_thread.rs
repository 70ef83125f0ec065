//! What a thread knows of the call that it is in.

use super::memory::UNLIMITED;
use std::cell::Cell;

/// A shared library pays a call for each thread-local variable that a function uses. So those that
/// every step needs are one.
pub(crate) struct ThisThread {
    /// The bytes that it may still allocate.
    pub(super) allowance: Cell<i64>,
    /// Whether a panic would be the library's own, in a call from C.
    pub is_in_c_call: Cell<bool>,
}

// It has no destructor, so the library can be unloaded while the host's threads live on.
thread_local! {
    static THIS_THREAD: ThisThread =
        const { ThisThread { allowance: Cell::new(UNLIMITED), is_in_c_call: Cell::new(false) } };
}

#[inline(always)]
pub(crate) fn this_thread<T>(read: impl FnOnce(&ThisThread) -> T) -> T {
    THIS_THREAD.with(read)
}
