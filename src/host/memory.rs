//! Fallible, metered allocation.
//!
//! A library may not replace the global allocator, so every collection that grows with the input
//! is a [`Buf`] or a `Table`. They charge the allowance of whichever engine runs on this thread.

use super::huge::Grown;
use super::{Halt, Work, pages, this_thread};
use std::cell::Cell;
use std::mem::{ManuallyDrop, MaybeUninit};
use std::ops::{Deref, DerefMut};
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

/// An allowance that is never used up, with room for refunds on top.
pub(crate) const UNLIMITED: i64 = i64::MAX / 2;

/// The allowance that the threads of one computation share.
pub(crate) type Pool = Arc<AtomicI64>;

// It has no destructor, so the library can be unloaded while the host's threads live on.
thread_local! {
    static POOL: ManuallyDrop<Cell<Option<Pool>>> = const { ManuallyDrop::new(Cell::new(None)) };
}

/// Makes an allowance this thread's until dropped.
pub(crate) struct Scope {
    outer: i64,
}

impl Scope {
    #[inline]
    pub fn enter(allowance: i64) -> Self {
        Self { outer: this_thread(|own| own.allowance.replace(allowance)) }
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
    this_thread(|own| own.allowance.get())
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
    this_thread(|own| own.allowance.set(allowance));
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

pub(super) fn charge(bytes: usize) -> Work {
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

/// The factor by which a full vector of this size grows. A middling one is copied into fresh memory
/// each time, which is slow, while room that is never touched costs nothing. But it counts against a cap.
fn growth(bytes: usize) -> usize {
    if (1 << 12..1 << 22).contains(&bytes) && !is_capped() { 4 } else { 2 }
}

/// A vector whose growth is metered and can fail.
#[derive(Debug, PartialEq)]
pub(crate) struct Buf<T>(Vec<T>);

impl<T> Buf<T> {
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    pub fn with_capacity(capacity: usize) -> Work<Self> {
        let mut buf = Self::new();
        buf.reserve(capacity)?;
        Ok(buf)
    }

    pub fn collect(items: impl IntoIterator<Item = T>) -> Work<Self> {
        let mut buf = Self::new();
        buf.extend(items)?;
        Ok(buf)
    }

    #[inline]
    pub fn reserve(&mut self, more: usize) -> Work {
        if self.0.capacity() - self.0.len() < more { self.grow(more) } else { Ok(()) }
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, more: usize) -> Work {
        let old = self.0.capacity();
        let new = self.0.len().saturating_add(more).max(old * growth(old * size_of::<T>())).max(4);
        let bytes = (new - old).saturating_mul(size_of::<T>());
        charge(bytes)?;
        self.0.try_reserve_exact(new - self.0.len()).map_err(|_| {
            refund(bytes);
            Halt::OutOfMemory
        })?;
        let len = self.0.len();
        let [used, needed, room] = [len, len + more, new].map(|items| items * size_of::<T>());
        Grown { address: self.0.as_ptr().addr(), used, needed, room }.choose_pages();
        keep_headroom_after(bytes)
    }

    #[inline]
    pub fn capacity(&self) -> usize {
        self.0.capacity()
    }

    #[inline]
    fn is_full(&self) -> bool {
        self.0.len() == self.0.capacity()
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) -> Work {
        if self.is_full() {
            self.grow(1)?;
        }
        self.0.push(item);
        Ok(())
    }

    #[inline]
    pub fn extend(&mut self, items: impl IntoIterator<Item = T>) -> Work {
        let mut items = items.into_iter();
        let (least, most) = items.size_hint();
        self.reserve(least)?;
        if most == Some(least) {
            self.0.extend(items);
            return Ok(());
        }
        items.try_for_each(|item| self.push(item))
    }

    /// Lengthens the vector to at least `len` items.
    #[inline]
    pub fn grow_with(&mut self, len: usize, item: impl FnMut() -> T) -> Work {
        if len > self.0.len() {
            self.reserve(len - self.0.len())?;
            self.0.resize_with(len, item);
        }
        Ok(())
    }

    /// Makes sure that there is an item at `index`. It adds a few more, so that indices which rise
    /// one by one seldom make it grow.
    #[inline(always)]
    pub fn reach(&mut self, index: usize, item: impl FnMut() -> T) -> Work {
        if index < self.0.len() { Ok(()) } else { self.grow_with(index + 32, item) }
    }

    /// The room beyond the items.
    pub(super) fn room(&mut self) -> &mut [MaybeUninit<T>] {
        self.0.spare_capacity_mut()
    }

    /// # Safety
    ///
    /// So many items must have been written, in the [`room`](Self::room) if they are new.
    #[allow(unsafe_code)]
    pub(super) unsafe fn set_len(&mut self, len: usize) {
        unsafe { self.0.set_len(len) }
    }

    /// The items, no longer metered.
    pub fn into_vec(mut self) -> Vec<T> {
        refund(self.0.capacity() * size_of::<T>());
        std::mem::take(&mut self.0)
    }

    pub fn pop(&mut self) -> Option<T> {
        self.0.pop()
    }

    pub fn remove(&mut self, at: usize) -> T {
        self.0.remove(at)
    }

    pub fn remove_range(&mut self, range: std::ops::Range<usize>) {
        self.0.drain(range);
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn truncate(&mut self, len: usize) {
        self.0.truncate(len);
    }

    pub fn retain(&mut self, keep: impl FnMut(&mut T) -> bool) {
        self.0.retain_mut(keep);
    }

    /// Keeps the items whose position `renumbering` does not send to [`NONE`](super::NONE).
    pub fn compact(&mut self, renumbering: &[u32]) {
        let mut fates = renumbering.iter();
        self.retain(|_| fates.next().is_some_and(|&new| new != super::NONE));
    }

    pub fn sort_dedup(&mut self)
    where
        T: Ord,
    {
        self.0.sort_unstable();
        self.0.dedup();
    }
}

impl<T: Clone> Buf<T> {
    #[inline]
    pub fn resize(&mut self, len: usize, item: T) -> Work {
        const { assert!(!std::mem::needs_drop::<T>(), "one clone is written over") };
        let more = len.saturating_sub(self.0.len());
        self.reserve(more)?;
        pages::map_if_fresh(&mut self.room()[..more], item.clone());
        self.0.resize(len, item);
        Ok(())
    }
}

impl<T: Copy> Buf<T> {
    pub fn filled(len: usize, item: T) -> Work<Self> {
        let mut buf = Self::new();
        buf.resize(len, item)?;
        Ok(buf)
    }

    pub fn copy_of(items: &[T]) -> Work<Self> {
        let mut buf = Self::new();
        buf.append(items)?;
        Ok(buf)
    }

    #[inline]
    pub fn append(&mut self, items: &[T]) -> Work {
        self.reserve(items.len())?;
        self.0.extend_from_slice(items);
        Ok(())
    }

    #[inline]
    pub fn insert_all(&mut self, at: usize, items: &[T]) -> Work {
        self.append(items)?;
        self.0[at..].rotate_right(items.len());
        Ok(())
    }

    /// Replaces the contents, keeping the allocation.
    #[inline]
    pub fn assign(&mut self, items: &[T]) -> Work {
        self.clear();
        self.append(items)
    }
}

impl<T> Default for Buf<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Deref for Buf<T> {
    type Target = [T];
    #[inline]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for Buf<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<T> Drop for Buf<T> {
    #[inline]
    fn drop(&mut self) {
        if self.0.capacity() > 0 {
            refund(self.0.capacity() * size_of::<T>());
        }
    }
}
