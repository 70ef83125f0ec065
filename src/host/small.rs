//! A vector that holds its first few items itself.
//!
//! Where there are very many short lists, that saves an allocation for each, and a miss of the
//! processor's cache for each use.

use super::{Buf, Work};
use std::ops::{Deref, DerefMut, Range};

pub(crate) enum SmallBuf<T, const N: usize> {
    Inline(u8, [T; N]),
    Heap(Buf<T>),
}

impl<T: Copy + Default, const N: usize> SmallBuf<T, N> {
    #[inline]
    pub fn capacity(&self) -> usize {
        match self {
            Self::Inline(..) => N,
            Self::Heap(items) => items.capacity(),
        }
    }

    #[inline]
    pub fn reserve(&mut self, more: usize) -> Work {
        match self {
            Self::Inline(len, _) if usize::from(*len) + more <= N => Ok(()),
            Self::Inline(..) => self.move_out(more),
            Self::Heap(items) => items.reserve(more),
        }
    }

    #[inline(never)]
    fn move_out(&mut self, more: usize) -> Work {
        let mut items = Buf::with_capacity((self.len() + more).max(2 * N))?;
        items.append(self)?;
        *self = Self::Heap(items);
        Ok(())
    }

    /// New items have no particular value.
    #[inline]
    fn set_len(&mut self, new: usize) -> Work {
        self.reserve(new.saturating_sub(self.len()))?;
        match self {
            Self::Inline(len, _) => *len = new as u8,
            Self::Heap(items) => items.resize(new, T::default())?,
        }
        Ok(())
    }

    /// Frees its allocation too. Assigning a new one would go through memory, and stall the processor.
    #[inline(always)]
    pub fn clear(&mut self) {
        match self {
            Self::Inline(len, _) => *len = 0,
            Self::Heap(_) => self.free(),
        }
    }

    #[inline(never)]
    fn free(&mut self) {
        *self = Self::default();
    }

    #[inline]
    pub fn truncate(&mut self, most: usize) {
        match self {
            Self::Inline(len, _) => *len = usize::from(*len).min(most) as u8,
            Self::Heap(items) => items.truncate(most),
        }
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) -> Work {
        if self.push_if_room(item) { Ok(()) } else { self.grow_and_push(item) }
    }

    #[inline(never)]
    fn grow_and_push(&mut self, item: T) -> Work {
        self.splice(self.len()..self.len(), &[item])
    }

    /// Returns whether there was room.
    #[inline(always)]
    pub fn push_if_room(&mut self, item: T) -> bool {
        match self {
            Self::Inline(len, items) if usize::from(*len) < N => {
                (items[usize::from(*len)], *len) = (item, *len + 1);
                true
            }
            Self::Inline(..) => false,
            Self::Heap(items) => items.len() < items.capacity() && items.push(item).is_ok(),
        }
    }

    #[inline]
    pub fn insert(&mut self, at: usize, item: T) -> Work {
        // A few later items are moved sooner one by one.
        if self.len() - at > 16 {
            return self.splice(at..at, &[item]);
        }
        self.push(item)?;
        self[at..].iter_mut().fold(item, |moving, place| std::mem::replace(place, moving));
        Ok(())
    }

    #[inline]
    pub fn remove(&mut self, at: usize) {
        let last = self.len() - 1;
        if at < last {
            self.copy_within(at + 1.., at);
        }
        self.truncate(last);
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
        let (old_len, end) = (self.len(), range.start + items.len());
        let new_len = old_len + end - range.end;
        self.set_len(new_len.max(old_len))?;
        if range.end < old_len && end != range.end {
            self.copy_within(range.end..old_len, end);
        }
        self[range.start..end].copy_from_slice(items);
        self.truncate(new_len);
        Ok(())
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&mut T) -> bool) {
        let (items, mut kept) = (&mut self[..], 0);
        for k in 0..items.len() {
            if keep(&mut items[k]) {
                items[kept] = items[k];
                kept += 1;
            }
        }
        self.truncate(kept);
    }
}

impl<T: Copy + Default, const N: usize> Default for SmallBuf<T, N> {
    #[inline]
    fn default() -> Self {
        Self::Inline(0, [T::default(); N])
    }
}

impl<T, const N: usize> Deref for SmallBuf<T, N> {
    type Target = [T];
    #[inline(always)]
    fn deref(&self) -> &[T] {
        match self {
            Self::Inline(len, items) => &items[..usize::from(*len).min(N)],
            Self::Heap(items) => items,
        }
    }
}

impl<T, const N: usize> DerefMut for SmallBuf<T, N> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        match self {
            Self::Inline(len, items) => &mut items[..usize::from(*len).min(N)],
            Self::Heap(items) => items,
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
