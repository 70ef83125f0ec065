//! Keeps the helpers out of their tasks while the calling thread is in its callback.
//!
//! Tasks borrow from the caller's stack, which a callback may move away for a while, as Python's
//! greenlets do.
//!
//! A helper stops only where it asks whether to go on. So no task may ask that while it holds a lock
//! which another needs: each would wait for the other.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, RwLock};

#[derive(Default)]
pub(super) struct Gate {
    /// Without it, a helper that leaves and enters at once would get in again before the caller.
    turnstile: Mutex<()>,
    inside: RwLock<()>,
    /// Only a hint: a helper that sees it late keeps the caller waiting until it looks again.
    is_closing: AtomicBool,
}

impl Gate {
    /// Lets a helper in until it drops what is returned.
    pub fn enter(&self) -> impl Sized {
        drop(self.turnstile.lock());
        self.inside.read()
    }

    /// Whether the caller is waiting for the helpers to leave.
    pub fn is_closing(&self) -> bool {
        self.is_closing.load(Relaxed)
    }

    /// Waits for the helpers to leave, and keeps them out until what is returned is dropped.
    pub fn close(&self) -> impl Sized {
        let turnstile = self.turnstile.lock();
        self.is_closing.store(true, Relaxed);

        let alone = self.inside.write();
        self.is_closing.store(false, Relaxed);
        (alone, turnstile)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_helper_that_leaves_gets_in_again_only_after_a_waiting_caller() {
        for _ in 0..20 {
            let (gate, has_called) = (Gate::default(), AtomicBool::new(false));
            let inside = gate.enter();
            std::thread::scope(|scope| {
                scope.spawn(|| {
                    let _closed = gate.close();
                    has_called.store(true, Relaxed);
                });
                while !gate.is_closing() {
                    std::thread::yield_now();
                }
                drop(inside);
                let _inside = gate.enter();
                assert!(has_called.load(Relaxed) && !gate.is_closing());
            });
        }
    }
}
