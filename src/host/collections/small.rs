//! A vector that holds its first few items itself.
//!
//! Where there are very many short lists, that saves an allocation for each, and a miss of the
//! processor's cache for each use.

use crate::host::{Work, memory};
use smallvec::SmallVec;
use std::ops::{Deref, DerefMut, Range};

/// A `SmallVec` whose growth is metered and can fail.
#[derive(Default)]
pub(crate) struct SmallBuf<T, const N: usize>(SmallVec<[T; N]>);

impl<T, const N: usize> SmallBuf<T, N> {
    #[inline]
    fn allocated_bytes(&self) -> usize {
        if self.0.spilled() { self.0.capacity() * size_of::<T>() } else { 0 }
    }
}

impl<T: Copy + Default, const N: usize> SmallBuf<T, N> {
    /// The first `len` of these items.
    #[inline]
    pub fn from_array(items: [T; N], len: usize) -> Self {
        Self(SmallVec::from_buf_and_len(items, len))
    }

    pub fn collect(items: impl Iterator<Item = T>) -> Work<Self> {
        let mut all = Self::default();
        all.reserve(items.size_hint().0)?;
        items.into_iter().try_for_each(|item| all.push(item)).map(|()| all)
    }

    #[inline]
    pub fn capacity(&self) -> usize {
        self.0.capacity()
    }

    #[inline]
    pub fn reserve(&mut self, more: usize) -> Work {
        if self.capacity() - self.len() < more { self.grow(more) } else { Ok(()) }
    }

    #[cold]
    fn grow(&mut self, more: usize) -> Work {
        let capacity = (self.len() + more).max(2 * self.capacity());
        let bytes = capacity * size_of::<T>() - self.allocated_bytes();
        memory::grow_by(bytes, || self.0.try_grow(capacity))
    }

    /// Frees its allocation too.
    #[inline]
    pub fn clear(&mut self) {
        if self.0.spilled() { *self = Self::default() } else { self.0.clear() }
    }

    #[inline]
    pub fn push(&mut self, item: T) -> Work {
        self.reserve(1).map(|()| self.0.push(item))
    }

    #[inline]
    pub fn insert(&mut self, at: usize, item: T) -> Work {
        self.reserve(1).map(|()| self.0.insert(at, item))
    }

    #[inline]
    pub fn remove(&mut self, at: usize) {
        self.0.remove(at);
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.0.truncate(len);
    }

    /// Replaces the contents. If they are few, it frees its allocation.
    #[inline]
    pub fn assign(&mut self, items: &[T]) -> Work {
        if items.len() <= N {
            self.clear();
        }
        self.splice(0..self.len(), items)
    }

    /// Replaces a range.
    #[inline]
    pub fn splice(&mut self, range: Range<usize>, items: &[T]) -> Work {
        let (overwriting, extra) = items.split_at(items.len().min(range.len()));
        self.reserve(extra.len())?;
        let end = range.start + overwriting.len();
        self[range.start..end].copy_from_slice(overwriting);
        if end < range.end {
            self.copy_within(range.end.., end);
            self.truncate(self.len() - (range.end - end));
        } else if !extra.is_empty() {
            self.0.insert_from_slice(end, extra);
        }
        Ok(())
    }

    pub fn retain(&mut self, keep: impl FnMut(&mut T) -> bool) {
        self.0.retain(keep);
    }
}

impl<T, const N: usize> Deref for SmallBuf<T, N> {
    type Target = [T];
    #[inline]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T, const N: usize> DerefMut for SmallBuf<T, N> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<T, const N: usize> Drop for SmallBuf<T, N> {
    #[inline]
    fn drop(&mut self) {
        if self.0.spilled() {
            memory::refund(self.allocated_bytes());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_does_what_a_vector_does_on_both_sides_of_its_limit() {
        let mut rng = fastrand::Rng::with_seed(4);
        let (mut small, mut vector) = (SmallBuf::<u32, 4>::default(), Vec::new());
        for _ in 0..3000 {
            let items = Vec::from_iter((0..rng.usize(..7)).map(|_| rng.u32(..100)));
            let start = rng.usize(..=vector.len());
            let range = start..rng.usize(start..=vector.len());
            match rng.u32(..6) {
                0 => (small.push(7).unwrap(), vector.push(7)),
                1 => (small.assign(&items).unwrap(), vector = items),
                2 => (small.retain(|item| *item < 60), vector.retain(|&item| item < 60)),
                3 => (small.insert(start, 9).unwrap(), vector.insert(start, 9)),
                4 if start < vector.len() => (small.remove(start), _ = vector.remove(start)),
                _ => (
                    small.splice(range.clone(), &items).unwrap(),
                    drop(vector.splice(range, items)),
                ),
            };
            assert_eq!(*small, *vector);
        }
        for item in 0..100 {
            let at = rng.usize(..=vector.len());
            small.insert(at, item).unwrap();
            vector.insert(at, item);
        }
        assert_eq!(*small, *vector);
    }
}
