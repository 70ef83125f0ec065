//! A priority queue whose growth is metered and can fail.

use crate::host::{Work, memory};
use std::collections::BinaryHeap;

/// A binary heap with its greatest item on top.
pub(crate) struct Heap<T>(BinaryHeap<T>);

impl<T: Ord + Copy> Heap<T> {
    pub const fn new() -> Self {
        Self(BinaryHeap::new())
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    #[inline]
    pub fn peek(&self) -> Option<T> {
        self.0.peek().copied()
    }

    #[inline]
    pub fn push(&mut self, item: T) -> Work {
        let size = (self.0.len(), self.0.capacity());
        if size.0 == size.1 {
            memory::grow_vector::<T, _>(size, 1, |more| self.0.try_reserve_exact(more))?;
        }
        self.0.push(item);
        Ok(())
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        self.0.pop()
    }

    #[inline]
    pub fn pop_if(&mut self, test: impl FnOnce(&T) -> bool) -> Option<T> {
        self.peek().filter(test).and_then(|_| self.pop())
    }
}

impl<T: Ord + Copy> Default for Heap<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Drop for Heap<T> {
    fn drop(&mut self) {
        memory::refund(self.0.capacity() * size_of::<T>());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn items_leave_in_falling_order() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut heap = Heap::new();
        let mut held = Vec::new();
        for _ in 0..3000 {
            if rng.u8(..5) < 3 {
                held.push(rng.u8(..));
                heap.push(held[held.len() - 1]).unwrap();
                held.sort_unstable();
            } else {
                assert_eq!(heap.pop(), held.pop());
            }
        }
    }
}
