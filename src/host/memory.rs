//! Fallible, metered allocation.
//!
//! A library may not replace the global allocator, so every collection that grows with the input
//! is one of `host::collections`. They charge the allowance of whichever engine runs on this thread.

use super::{Halt, Work};
use allocator_api2::alloc::{AllocError, Allocator, Global, Layout};
use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::ptr::NonNull;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

/// An allowance that is never used up, with room for refunds on top.
pub(crate) const UNLIMITED: i64 = i64::MAX / 2;

/// The allowance that the threads of one computation share.
pub(crate) type Pool = Arc<AtomicI64>;

// These have no destructors, so the library can be unloaded while the host's threads live on.
thread_local! {
    /// The bytes that this thread may still allocate, unless it charges a pool.
    static ALLOWANCE: Cell<i64> = const { Cell::new(UNLIMITED) };
    static POOL: ManuallyDrop<Cell<Option<Pool>>> = const { ManuallyDrop::new(Cell::new(None)) };
}

/// Makes an allowance this thread's until dropped.
pub(crate) struct Scope {
    outer: i64,
}

impl Scope {
    #[inline]
    pub fn enter(allowance: i64) -> Self {
        Self { outer: ALLOWANCE.replace(allowance) }
    }
}

impl Drop for Scope {
    #[inline]
    fn drop(&mut self) {
        set_remaining(self.outer);
    }
}

/// The bytes that may still be allocated.
#[inline]
pub(crate) fn remaining() -> i64 {
    ALLOWANCE.get()
}

/// Whether the allowance could ever be used up. Threads share a pool only if it could.
pub(crate) fn is_capped() -> bool {
    let has_pool = POOL.with(|current| {
        let pool = current.take();
        let is_there = pool.is_some();
        current.set(pool);
        is_there
    });
    has_pool || remaining() < UNLIMITED / 2
}

#[inline]
pub(crate) fn set_remaining(allowance: i64) {
    ALLOWANCE.set(allowance);
}

/// Runs `work` with this thread charging `pool`, or its own allowance if there is none.
pub(crate) fn with_pool<T>(pool: Option<Pool>, work: impl FnOnce() -> T) -> T {
    struct Restore(Option<Pool>);
    impl Drop for Restore {
        fn drop(&mut self) {
            POOL.with(|pool| pool.set(self.0.take()));
        }
    }
    let _restore = Restore(POOL.with(|current| current.replace(pool)));
    work()
}

/// Runs the caller's code, whose allocations are not the engine's.
pub(crate) fn unmetered<T>(work: impl FnOnce() -> T) -> T {
    let _scope = Scope::enter(UNLIMITED);
    with_pool(None, work)
}

/// Adds `bytes` to the allowance and returns what is left.
fn adjust(bytes: i64) -> i64 {
    POOL.with(|current| match current.take() {
        Some(pool) => {
            let left = pool.fetch_add(bytes, Relaxed) + bytes;
            current.set(Some(pool));
            left
        }
        None => {
            set_remaining(remaining() + bytes);
            remaining()
        }
    })
}

/// Whether this much could be allocated now. Nothing is touched, so asking costs little.
pub(super) fn has_room(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let found = probe.try_reserve_exact(bytes).is_ok();
    std::hint::black_box(&mut probe);
    found
}

/// Growth from this size on is followed by a look at what is left.
const LARGE: usize = 1 << 16;

/// Fails while there is still room for the few small allocations that Rust cannot let fail.
pub(crate) fn keep_headroom() -> Work {
    if has_room(1 << 20) { Ok(()) } else { Err(Halt::OutOfMemory) }
}

/// To be called once a collection has grown by `bytes`. Only large growth is worth the look.
pub(super) fn keep_headroom_after(bytes: usize) -> Work {
    if bytes >= LARGE { keep_headroom() } else { Ok(()) }
}

fn charge(bytes: usize) -> Work {
    if bytes as u64 > UNLIMITED as u64 / 2 {
        return Err(Halt::OutOfMemory);
    }
    if adjust(-(bytes as i64)) < 0 {
        refund(bytes);
        return Err(Halt::MemoryCap);
    }
    Ok(())
}

pub(super) fn refund(bytes: usize) {
    adjust(bytes as i64);
}

/// Charges `bytes`, and then has `allocate` take them.
pub(super) fn grow_by<E>(bytes: usize, allocate: impl FnOnce() -> Result<(), E>) -> Work {
    charge(bytes)?;
    allocate().map_err(|_| {
        refund(bytes);
        Halt::OutOfMemory
    })?;
    keep_headroom_after(bytes)
}

/// Makes room for `more` items in a full vector of `T`, by at least doubling it. `reserve_exact` gets
/// the number of items to make room for beyond `len`.
pub(super) fn grow_vector<T, E>(
    (len, capacity): (usize, usize),
    more: usize,
    reserve_exact: impl FnOnce(usize) -> Result<(), E>,
) -> Work {
    let new = len.saturating_add(more).max(2 * capacity).max(4);
    grow_by((new - capacity).saturating_mul(size_of::<T>()), || reserve_exact(new - len))
}

/// The allocator of hash tables, whose sizes only they know.
#[derive(Clone, Copy, Default)]
pub(super) struct Metered;

// SAFETY: every block comes from the global allocator and goes back to it.
#[allow(unsafe_code)]
unsafe impl Allocator for Metered {
    fn allocate(&self, layout: Layout) -> Result<NonNull<[u8]>, AllocError> {
        charge(layout.size()).map_err(|_| AllocError)?;
        Global.allocate(layout).inspect_err(|_| refund(layout.size()))
    }

    unsafe fn deallocate(&self, block: NonNull<u8>, layout: Layout) {
        refund(layout.size());
        // SAFETY: the caller has had the block from `allocate`.
        unsafe { Global.deallocate(block, layout) }
    }
}

impl Metered {
    /// Why it has refused a block.
    pub fn why_refused(layout: Layout) -> Halt {
        charge(layout.size()).map(|()| refund(layout.size())).err().unwrap_or(Halt::OutOfMemory)
    }
}
