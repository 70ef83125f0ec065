//! The life of each vertex and edge that is in a graph now.
//!
//! Most builders change edges by rising lower end. So those are kept under that end, where they are
//! then read in order. A hash table, which would miss the processor's cache for each, takes the rest.

use crate::host::{Buf, Map, NONE, Work};

/// With their lives they fill a line of the processor's cache.
const KEPT: usize = 8;

/// The higher ends of some of a vertex's edges, and their lives. A free place has the end `NONE`.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Edges {
    ends: [u32; KEPT],
    lives: [u32; KEPT],
}

impl Edges {
    #[inline]
    fn place(&self, end: u32) -> Option<usize> {
        let places = (0..KEPT).fold(0u32, |places, k| places | u32::from(self.ends[k] == end) << k);
        (places != 0).then(|| places.trailing_zeros() as usize)
    }
}

pub(super) struct Present {
    vertices: Buf<u32>,
    edges: Buf<Edges>,
    other_edges: Map<u64, u32>,
}

fn key([low, high]: [u32; 2]) -> u64 {
    u64::from(low) << 32 | u64::from(high)
}

/// Each method takes an edge's ends in increasing order, or a vertex and `NONE`.
impl Present {
    pub fn new() -> Self {
        Self { vertices: Buf::new(), edges: Buf::new(), other_edges: Map::default() }
    }

    #[inline]
    pub fn insert(&mut self, ends @ [low, high]: [u32; 2], life: u32) -> Work {
        let low = low as usize;
        if high == NONE {
            self.vertices.grow_with(low + 1, || NONE)?;
            self.vertices[low] = life;
            return Ok(());
        }
        self.edges.grow_with(low + 1, || Edges { ends: [NONE; KEPT], lives: [0; KEPT] })?;
        let own = &mut self.edges[low];
        let Some(at) = own.place(NONE) else { return self.other_edges.insert(key(ends), life) };
        (own.ends[at], own.lives[at]) = (high, life);
        Ok(())
    }

    #[inline]
    pub fn remove(&mut self, ends @ [low, high]: [u32; 2]) -> u32 {
        if high == NONE {
            return self.vertices[low as usize];
        }
        let own = &mut self.edges[low as usize];
        let Some(at) = own.place(high) else {
            return self
                .other_edges
                .remove(key(ends))
                .expect("a builder deletes only what is there");
        };
        own.ends[at] = NONE;
        own.lives[at]
    }
}
