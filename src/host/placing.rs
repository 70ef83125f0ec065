//! Where a new thread begins to run.
//!
//! In a virtual machine, Linux takes an idle processor for one that is not to be had. It then queues a
//! new thread behind the one that started it, for some milliseconds: as long as many tasks take.

use std::thread::JoinHandle;

/// Moves a thread off the processor of this one, if it may run on another. It is then as free as
/// before. The thread must not have ended, or the request would be taken for the caller's own.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
pub(super) fn move_aside(thread: &JoinHandle<()>) {
    use std::os::unix::thread::JoinHandleExt;
    const SIZE: usize = size_of::<libc::cpu_set_t>();
    // SAFETY: zeros are an empty set, `own` is within the sets, and the handle keeps the thread's id valid.
    unsafe {
        let mut allowed: libc::cpu_set_t = std::mem::zeroed();
        // A filter of system calls may forbid the move by ending the process.
        if libc::prctl(libc::PR_GET_SECCOMP) != 0
            || libc::sched_getaffinity(0, SIZE, &mut allowed) != 0
        {
            return;
        }
        let own = usize::try_from(libc::sched_getcpu()).ok().filter(|&own| own < 8 * SIZE);
        let Some(own) = own else { return };
        let mut others = allowed;
        libc::CPU_CLR(own, &mut others);
        if libc::pthread_setaffinity_np(thread.as_pthread_t() as _, SIZE, &others) == 0 {
            libc::pthread_setaffinity_np(thread.as_pthread_t() as _, SIZE, &allowed);
        }
    }
}

#[cfg(not(target_os = "linux"))]
pub(super) fn move_aside(_: &JoinHandle<()>) {}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use crate::host::threads::Crew;
    use std::sync::{Barrier, Mutex};

    fn allowed_processors() -> String {
        let status = std::fs::read_to_string("/proc/thread-self/status").unwrap();
        status.lines().find(|line| line.starts_with("Cpus_allowed_list")).unwrap().into()
    }

    #[test]
    fn no_thread_is_left_bound_to_fewer_processors() {
        let (before, started, seen) =
            (allowed_processors(), Barrier::new(3), Mutex::new(Vec::new()));
        let look = || {
            started.wait();
            seen.lock().unwrap().push(allowed_processors());
        };
        Crew::default().with_helpers(2, &look, look);
        assert_eq!(*seen.lock().unwrap(), [&before[..]; 3]);
        // Some of these are done before they are moved.
        (0..100).for_each(|_| Crew::default().with_helpers(5, &|| (), || ()));
        assert_eq!(allowed_processors(), before);
    }
}
