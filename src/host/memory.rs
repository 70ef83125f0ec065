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

/// A thread draws this much more than it needs from a pool, so that threads seldom meet there.
const ADVANCE: i64 = 1 << 15;

// These have no destructors, so the library can be unloaded while the host's threads live on. The functions
// that use them are never inlined: a callback may come back on another thread, and a caller that had kept their
// addresses would then charge the wrong one.
thread_local! {
    /// The bytes that this thread may still allocate, before it draws on a pool if it has one.
    static ALLOWANCE: Cell<i64> = const { Cell::new(UNLIMITED) };
    static POOL: ManuallyDrop<Cell<Option<Pool>>> = const { ManuallyDrop::new(Cell::new(None)) };
}

#[inline(never)]
fn replace_allowance(allowance: i64) -> i64 {
    ALLOWANCE.replace(allowance)
}

#[inline(never)]
fn replace_pool(pool: Option<Pool>) -> Option<Pool> {
    POOL.with(|current| current.replace(pool))
}

/// Makes an allowance this thread's until dropped.
pub(crate) struct Scope {
    outer: i64,
}

impl Scope {
    #[inline]
    pub fn enter(allowance: i64) -> Self {
        Self { outer: replace_allowance(allowance) }
    }

    /// Returns what is left of the allowance.
    #[inline]
    pub fn leave(self) -> i64 {
        replace_allowance(ManuallyDrop::new(self).outer)
    }
}

impl Drop for Scope {
    #[inline]
    fn drop(&mut self) {
        replace_allowance(self.outer);
    }
}

/// The bytes that this thread may still allocate.
#[inline(never)]
pub(crate) fn remaining() -> i64 {
    ALLOWANCE.get()
}

/// Gives this thread its earlier pool back when dropped.
struct OuterPool(Option<Pool>);

impl Drop for OuterPool {
    fn drop(&mut self) {
        replace_pool(self.0.take());
    }
}

/// Runs `work` with this thread's allowance in a pool, which other threads can draw on too.
pub(crate) fn pooled<T>(work: impl FnOnce(&Pool) -> T) -> T {
    let pool = Arc::new(AtomicI64::new(remaining()));
    let outcome = work(&pool);
    replace_allowance(pool.load(Relaxed));
    outcome
}

/// Runs `work` with this thread drawing on `pool`.
pub(crate) fn drawing_on(pool: &Pool, work: impl FnOnce()) {
    let (_outer, scope) = (OuterPool(replace_pool(Some(pool.clone()))), Scope::enter(0));
    work();
    pool.fetch_add(scope.leave(), Relaxed);
}

/// Runs the caller's code, whose allocations are not the engine's.
pub(crate) fn unmetered<T>(work: impl FnOnce() -> T) -> T {
    let (_outer, _scope) = (OuterPool(replace_pool(None)), Scope::enter(UNLIMITED));
    work()
}

/// Adds `bytes` to the allowance. Returns whether any is left.
#[inline(never)]
fn adjust(bytes: i64) -> bool {
    let mut own = ALLOWANCE.get() + bytes;
    if !(0..=2 * ADVANCE).contains(&own) {
        POOL.with(|current| {
            let Some(pool) = current.take() else { return };
            let drawn = |left: i64| (ADVANCE - own).min(left);
            let before = pool.fetch_update(Relaxed, Relaxed, |left| Some(left - drawn(left)));
            own += drawn(before.unwrap_or(0));
            current.set(Some(pool));
        });
    }
    ALLOWANCE.set(own);
    own >= 0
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
    if !adjust(-(bytes as i64)) {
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
