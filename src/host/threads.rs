//! The one place where the library starts threads.

use super::{memory, placing};
use std::sync::Mutex;
use std::thread::{Builder, JoinHandle};
use std::time::{Duration, Instant};

pub(crate) const THREAD_NAME: &str = "zz worker";

/// The address space that a thread takes as it starts: its stack, and with glibc a new arena.
const ROOM_TO_START: usize = if cfg!(all(unix, target_env = "gnu")) { 160 << 20 } else { 8 << 20 };

/// How long a thread waits without sleeping. One that is woken may have to share the processor of
/// its waker for some milliseconds, which is as long as many tasks take.
pub(super) const WATCH: Duration = Duration::from_millis(4);

/// Whether something comes true soon.
pub(super) fn watch(is_true: impl Fn() -> bool) -> bool {
    let mut start = None;
    while !is_true() {
        if start.get_or_insert_with(Instant::now).elapsed() >= WATCH {
            return false;
        }
        std::thread::yield_now();
    }
    true
}

/// Waits until its threads have exited, even in a panic.
struct Joined(Vec<JoinHandle<()>>);

impl Drop for Joined {
    fn drop(&mut self) {
        self.0.drain(..).for_each(|thread| drop(thread.join()));
    }
}

/// Runs `own` on this thread, while up to `helpers` new ones each run `help`. One that cannot be
/// started is left out.
///
/// [`std::thread::scope`] would give the host's thread a handle that is never freed, which leak
/// checkers report.
#[allow(unsafe_code)]
pub(super) fn with_helpers(helpers: usize, help: &(dyn Fn() + Sync), own: impl FnOnce()) {
    // No helper ends until all have been moved. It is boxed to be off this stack, which a callback may switch.
    let starting = &*Box::new(Mutex::new(()));
    let mut started = Joined(Vec::with_capacity(helpers));
    let is_starting = starting.lock();
    let help = move || {
        help();
        drop(starting.lock());
    };
    // A failed allocation in a starting thread would end the process. Those that have just been
    // started may not have taken their room yet.
    while started.0.len() < helpers
        && memory::has_room((started.0.len() + 1).saturating_mul(ROOM_TO_START))
    {
        // SAFETY: `started` has room for the handle, and joins the thread while what `help` borrows is there.
        let spawned = unsafe { Builder::new().name(THREAD_NAME.into()).spawn_unchecked(help) };
        let Ok(thread) = spawned else { break };
        placing::move_aside(&thread);
        started.0.push(thread);
    }
    drop(is_starting);
    own();
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    #[test]
    fn a_panic_does_not_pass_until_the_helpers_have_ended() {
        let ended = AtomicUsize::new(0);
        let help = || {
            std::thread::sleep(Duration::from_millis(30));
            ended.fetch_add(1, Relaxed);
        };
        assert!(std::panic::catch_unwind(|| with_helpers(2, &help, || panic!())).is_err());
        assert_eq!(ended.load(Relaxed), 2);
    }
}
