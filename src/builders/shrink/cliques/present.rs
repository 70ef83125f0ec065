//! The life of each vertex and edge that is in a graph now.
//!
//! Most builders change edges by rising lower end. So those are kept under that end, where they are
//! then read in order. A hash table, which would miss the processor's cache for each, takes the rest.

use crate::algebra::Lanes;
use crate::builders::cliques::frame_graph::edge_key;
use crate::host::{Buf, Map, NONE, Work};

/// The higher ends of some of a vertex's edges, and their lives. A free place has the end `NONE`.
/// Together they fill a line of the processor's cache.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Edges {
    ends: Lanes,
    lives: [u32; Lanes::COUNT],
}

impl Edges {
    const EMPTY: Self = Self { ends: Lanes([NONE as i32; Lanes::COUNT]), lives: [0; Lanes::COUNT] };

    #[inline]
    fn place(&self, end: u32) -> Option<usize> {
        let places = self.ends.equal(end as i32);
        (places != 0).then(|| places.trailing_zeros() as usize)
    }
}

pub(super) struct Present {
    vertices: Buf<u32>,
    edges: Buf<Edges>,
    other_edges: Map<u64, u32>,
}

/// Each method takes an edge's ends in increasing order, or a vertex and `NONE`.
impl Present {
    pub fn new() -> Self {
        Self { vertices: Buf::new(), edges: Buf::new(), other_edges: Map::default() }
    }

    #[inline]
    pub fn insert(&mut self, [low, high]: [u32; 2], life: u32) -> Work {
        if high == NONE {
            self.vertices.grow_with(low as usize + 1, || NONE)?;
            self.vertices[low as usize] = life;
            return Ok(());
        }
        self.edges.grow_with(low as usize + 1, || Edges::EMPTY)?;
        let own = &mut self.edges[low as usize];
        let Some(at) = own.place(NONE) else {
            return self.other_edges.insert(edge_key(low, high), life);
        };
        (own.ends.0[at], own.lives[at]) = (high as i32, life);
        Ok(())
    }

    #[inline]
    pub fn remove(&mut self, [low, high]: [u32; 2]) -> u32 {
        if high == NONE {
            return self.vertices[low as usize];
        }
        let own = &mut self.edges[low as usize];
        let Some(at) = own.place(high) else {
            return self
                .other_edges
                .remove(edge_key(low, high))
                .expect("a builder deletes only what is there");
        };
        own.ends.0[at] = NONE as i32;
        own.lives[at]
    }
}
