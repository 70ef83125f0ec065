//! The simplices of the highest dimension, for as long as they need no table.
//!
//! While a clique complex grows edge by edge, its triangles come by rising youngest facet. A new one
//! can then repeat only one with the same youngest and oldest facets, which an array by facet tells.
//! The table is made when a simplex comes out of that order, or one is looked up.

use crate::host::{Buf, NONE, Work};

#[derive(Default)]
pub(super) struct Unindexed {
    /// Their number of vertices, or 0 if all simplices are in the tables.
    pub width: usize,
    /// The youngest facet of the last of them.
    youngest: u32,
    /// By facet, the youngest facet of the last of them that had it as its oldest.
    last_with: Buf<u32>,
}

impl Unindexed {
    pub fn new(width: usize) -> Self {
        Self { width, ..Self::default() }
    }

    /// Takes a simplex with these facets if it is sure to be new. Returns whether it did.
    #[inline(always)]
    pub fn add(&mut self, facets: &[u32]) -> Work<bool> {
        let extremes = |(low, high): (u32, u32), &facet: &u32| (low.min(facet), high.max(facet));
        let (oldest, youngest) = facets.iter().fold((NONE, 0), extremes);
        self.last_with.reach(oldest as usize, || NONE)?;
        let last = &mut self.last_with[oldest as usize];
        let is_new = youngest >= self.youngest && *last != youngest;
        if is_new {
            (self.youngest, *last) = (youngest, youngest);
        }
        Ok(is_new)
    }
}
