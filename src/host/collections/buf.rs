//! The vector that everything else is made of.

use crate::host::{NONE, Work, memory};
use std::ops::{Deref, DerefMut};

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
        let size = (self.0.len(), self.0.capacity());
        memory::grow_vector::<T, _>(size, more, |more| self.0.try_reserve_exact(more))
    }

    #[inline]
    pub fn capacity(&self) -> usize {
        self.0.capacity()
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) -> Work {
        self.reserve(1)?;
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

    /// The items, no longer metered.
    pub fn into_vec(mut self) -> Vec<T> {
        memory::refund(self.0.capacity() * size_of::<T>());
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

    /// Keeps the items whose position `renumbering` does not send to [`NONE`].
    pub fn compact(&mut self, renumbering: &[u32]) {
        let mut fates = renumbering.iter();
        self.retain(|_| fates.next().is_some_and(|&new| new != NONE));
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
        self.reserve(len.saturating_sub(self.0.len()))?;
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
    #[cfg(feature = "page")]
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
            memory::refund(self.0.capacity() * size_of::<T>());
        }
    }
}
