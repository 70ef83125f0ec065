//! The one place where the library starts threads.

use crate::host::memory;
use std::thread::{Builder, JoinHandle};

pub(crate) const THREAD_NAME: &str = "zz worker";

/// The address space that a thread takes as it starts: its stack, and with glibc a new arena.
const ROOM_TO_START: usize = if cfg!(all(unix, target_env = "gnu")) { 160 << 20 } else { 8 << 20 };

/// Threads that are joined when this is dropped, even in a panic.
struct Joined(Vec<JoinHandle<()>>);

impl Drop for Joined {
    fn drop(&mut self) {
        self.0.drain(..).for_each(|thread| drop(thread.join()));
    }
}

/// Runs `own` on this thread. From its first call of the function that it gets, up to `count` others each
/// run `help`. One that cannot be started is left out.
///
/// [`std::thread::scope`] would give the host's thread a handle that is never freed, which leak
/// checkers report.
#[allow(unsafe_code)]
pub(super) fn with_helpers(
    count: usize,
    help: &(dyn Fn() + Sync),
    own: impl FnOnce(&mut dyn FnMut()),
) {
    let (mut helpers, mut missing) = (Joined(Vec::with_capacity(count)), count);
    own(&mut || {
        // A failed allocation in a starting thread would end the process. Those that have just been
        // started may not have taken their room yet.
        let has_room = |new: &usize| memory::has_room(new.saturating_mul(ROOM_TO_START));
        for _ in (1..=std::mem::take(&mut missing)).take_while(has_room) {
            // SAFETY: `helpers` joins the thread before `help` goes out of scope.
            let thread = unsafe { Builder::new().name(THREAD_NAME.into()).spawn_unchecked(help) };
            helpers.0.extend(thread);
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::Barrier;
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    #[test]
    fn a_panic_does_not_pass_until_the_helpers_have_left_their_work() {
        let (started, ended) = (Barrier::new(3), AtomicUsize::new(0));
        let help = || {
            started.wait();
            std::thread::sleep(std::time::Duration::from_millis(30));
            ended.fetch_add(1, Relaxed);
        };
        let round = || {
            with_helpers(2, &help, |start| {
                start();
                panic!("{:?}", started.wait())
            })
        };
        assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(round)).is_err());
        assert_eq!(ended.load(Relaxed), 2);
    }
}
