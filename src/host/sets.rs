//! Union-find.

use super::{Buf, Work};

/// Disjoint sets of the numbers below some count. The root of a set is its least member.
pub(crate) struct Sets {
    parent: Buf<u32>,
}

impl Sets {
    /// Each number in a set of its own.
    pub fn new(count: usize) -> Work<Self> {
        Ok(Self { parent: Buf::collect(0..count as u32)? })
    }

    #[inline]
    pub fn root(&mut self, mut x: u32) -> u32 {
        while self.parent[x as usize] != x {
            self.parent[x as usize] = self.parent[self.parent[x as usize] as usize];
            x = self.parent[x as usize];
        }
        x
    }

    #[inline]
    pub fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.root(a), self.root(b));
        self.parent[a.max(b) as usize] = a.min(b);
    }
}
