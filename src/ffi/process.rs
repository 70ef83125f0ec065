//! Whether the host's process has a single thread, and so needs no atomic instruction to lock an engine.

use std::ptr;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering::Relaxed};

#[derive(Clone, Copy)]
pub(super) struct Process {
    /// The C library clears it before it starts a second thread.
    has_one_thread: &'static AtomicBool,
}

impl Process {
    pub fn current() -> Self {
        static UNKNOWN: AtomicBool = AtomicBool::new(false);
        // Threads may each look it up. One that waited for another could be holding the loader's lock.
        static FLAG: AtomicPtr<AtomicBool> = AtomicPtr::new(ptr::null_mut());
        // SAFETY: only a reference that lasts as long as the process is stored.
        let has_one_thread = unsafe { FLAG.load(Relaxed).as_ref() }.unwrap_or_else(|| {
            let flag = find_flag().unwrap_or(&UNKNOWN);
            FLAG.store(ptr::from_ref(flag).cast_mut(), Relaxed);
            flag
        });
        Self { has_one_thread }
    }

    /// If it is true, it stays so until this very thread starts another.
    #[inline(always)]
    pub fn is_single_threaded(self) -> bool {
        self.has_one_thread.load(Relaxed)
    }
}

/// It is looked up by name, so that the library still loads with a glibc before 2.32.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn find_flag() -> Option<&'static AtomicBool> {
    // SAFETY: it is a byte that is 0 or 1 and lasts as long as the process.
    unsafe {
        let flag = libc::dlsym(libc::RTLD_DEFAULT, c"__libc_single_threaded".as_ptr());
        // The host should not find an error of ours.
        libc::dlerror();
        flag.cast::<AtomicBool>().as_ref()
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn find_flag() -> Option<&'static AtomicBool> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_process_with_a_second_thread_is_not_taken_for_single_threaded() {
        let process = Process::current();
        assert!(!std::thread::spawn(move || process.is_single_threaded()).join().unwrap());
    }
}
