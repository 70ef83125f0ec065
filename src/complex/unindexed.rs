//! The simplices of the highest dimension, for as long as they need no table.
//!
//! While a clique complex grows edge by edge, its triangles come by rising youngest facet. A new one
//! can then repeat only one with the same youngest and oldest facets, which an array by facet tells.
//! The table is made when a simplex comes out of that order, or one is looked up.

use super::Complex;
use super::living::Living;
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
        self.last_with
            .reach(facets.iter().fold(0, |high, &facet| facet.max(high)) as usize, || NONE)?;
        Ok(self.add_in_room(facets))
    }

    /// [`add`](Self::add) if that needs no growth.
    #[inline(always)]
    pub fn add_in_room(&mut self, facets: &[u32]) -> bool {
        let extremes = |(low, high): (u32, u32), &facet: &u32| (low.min(facet), high.max(facet));
        let (oldest, youngest) = facets.iter().fold((NONE, 0), extremes);
        match self.last_with.get_mut(oldest as usize) {
            Some(last) if youngest >= self.youngest && *last != youngest => {
                (self.youngest, *last) = (youngest, youngest);
                true
            }
            _ => false,
        }
    }
}

impl Complex {
    /// Makes sure that the simplices with this many vertices are in their table. A failure changes nothing.
    #[inline]
    pub(super) fn index(&mut self, width: usize) -> Work {
        if width == self.unindexed.width { self.index_all() } else { Ok(()) }
    }

    #[cold]
    pub(super) fn index_all(&mut self) -> Work {
        let Some(dim) = self.unindexed.width.checked_sub(1) else { return Ok(()) };
        let living = Living::of(&self.cells, dim)?;
        (self.simplices[dim], self.unindexed) = (living, Unindexed::default());
        Ok(())
    }
}
