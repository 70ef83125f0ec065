//! Union-find.

use super::Buf;
use crate::host::Work;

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
        // The first two steps are made without a test, which would often be mispredicted.
        loop {
            let above = self.parent[self.parent[x as usize] as usize];
            self.parent[x as usize] = above;
            if self.parent[above as usize] == above {
                return above;
            }
            x = above;
        }
    }

    #[inline]
    pub fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.root(a), self.root(b));
        self.join_roots(a, b);
    }

    #[inline]
    pub fn join_roots(&mut self, a: u32, b: u32) {
        self.parent[a.max(b) as usize] = a.min(b);
    }
}
