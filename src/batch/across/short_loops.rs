//! A short loop through a new edge, in the graph as it is at that step.
//!
//! The longest-lived loop through an edge may go round very many holes, and Across would have to
//! take each of them out again. Any loop through the edge will do for a start, and a short one
//! mostly goes round a single hole.

use crate::algebra::Field;
use crate::batch::input::Input;
use crate::host::{Buf, CancelCheck, NONE, Work};

/// The edges that a vertex remembers. With the rest of its node they fill a line of the processor's cache.
const KEPT: usize = 7;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Node {
    /// Its edges that last longest, in no particular order: the other end, and the rank or `NONE`.
    edges: [(u32, u32); KEPT],
    /// The last search that came by, and from which end: see `mark`.
    mark: u32,
    /// Its position in the queue of that search.
    place: u32,
}

/// A vertex that a search has reached, by the edge with this rank from the vertex at this position.
#[derive(Clone, Copy)]
struct Reached {
    vertex: u32,
    rank: u32,
    from: u32,
}

pub(crate) struct ShortLoops<'a, F> {
    input: &'a Input<'a, F>,
    /// Empty until the first search.
    nodes: Buf<Node>,
    /// The edges below this number have been offered to their ends.
    listed: u32,
    queue: Buf<Reached>,
    terms: Buf<(u32, u32)>,
}

/// Edges are numbered below 2^31, so each has two marks of its own.
fn mark(edge: u32, side: u32) -> u32 {
    2 * edge + side
}

impl<'a, F: Field> ShortLoops<'a, F> {
    pub fn new(input: &'a Input<'a, F>) -> Self {
        Self { input, nodes: Buf::new(), listed: 0, queue: Buf::new(), terms: Buf::new() }
    }

    /// Lists the edges before `edge` whose ranks are below `limit`.
    fn list_until(&mut self, edge: u32, limit: u32, cancel: &mut CancelCheck) -> Work {
        let lone = Node { edges: [(0, NONE); KEPT], mark: NONE, place: 0 };
        cancel.grow(&mut self.nodes, self.input.lifetimes[0].len(), lone)?;
        for earlier in std::mem::replace(&mut self.listed, edge)..edge {
            cancel.check(8)?;
            let rank = self.input.lifetimes[1].rank[earlier as usize];
            let Some((tail, head, _)) = self.input.cells.ends(earlier).filter(|_| rank < limit)
            else {
                continue;
            };
            for (end, other) in [(tail, head), (head, tail)] {
                let edges = self.nodes[end as usize].edges.iter_mut();
                if let Some(worst) = edges.max_by_key(|own| own.1).filter(|own| own.1 > rank) {
                    *worst = (other, rank);
                }
            }
        }
        Ok(())
    }

    /// Searches from both ends of an edge at once, along the ranks below `limit`. Returns the move
    /// by which one search reaches a vertex of the other.
    fn meet(&mut self, edge: u32, limit: u32, most_vertices: usize) -> Work<Option<Reached>> {
        let mut at = 0;
        while at < self.queue.len() && self.queue.len() < most_vertices {
            let Node { edges, mark: own, .. } = self.nodes[self.queue[at].vertex as usize];
            for (vertex, rank) in edges.into_iter().filter(|&(_, rank)| rank < limit) {
                let reached = Reached { vertex, rank, from: at as u32 };
                let node = &mut self.nodes[vertex as usize];
                if node.mark / 2 != edge {
                    (node.mark, node.place) = (own, self.queue.len() as u32);
                    self.queue.push(reached)?;
                } else if node.mark != own {
                    return Ok(Some(reached));
                }
            }
            at += 1;
        }
        Ok(None)
    }

    /// Adds `a` times the path from the end where a search began to `reached`.
    fn add_path(&mut self, mut reached: Reached, a: u32) -> Work {
        let (input, edges) = (self.input, &self.input.lifetimes[1]);
        while let Some(&before) = self.queue.get(reached.from as usize) {
            let b = input.leading_from(before.vertex, edges.cell[reached.rank as usize]);
            self.terms.push((reached.rank, input.field.mul(a, b)))?;
            reached = before;
        }
        Ok(())
    }

    /// The terms, in ranks, of a loop through `edge`, unless the search would visit more than
    /// `most_vertices`. Edges must be asked for in rising order.
    pub fn find(
        &mut self,
        edge: u32,
        most_vertices: usize,
        cancel: &mut CancelCheck,
    ) -> Work<Option<&[(u32, u32)]>> {
        let (field, edges) = (self.input.field, &self.input.lifetimes[1]);
        let Some((tail, head, c)) = self.input.cells.ends(edge) else { return Ok(None) };
        let limit = edges.outlasting(edges.inserted_at[edge as usize]);
        self.list_until(edge, limit, cancel)?;
        self.queue.clear();
        for (side, vertex) in (0..).zip([head, tail]) {
            let node = &mut self.nodes[vertex as usize];
            (node.mark, node.place) = (mark(edge, side), side);
            self.queue.push(Reached { vertex, rank: NONE, from: NONE })?;
        }
        let met = self.meet(edge, limit, most_vertices)?;
        cancel.check(8 * self.queue.len())?;
        let Some(met) = met else { return Ok(None) };

        // The loop goes on from the head to where the searches meet, and back from there to the tail.
        let other = self.nodes[met.vertex as usize];
        let a = if other.mark == mark(edge, 1) { c } else { field.neg(c) };
        self.terms.assign(&[(edges.rank[edge as usize], 1)])?;
        self.add_path(met, a)?;
        self.add_path(self.queue[other.place as usize], field.neg(a))?;
        Ok(Some(&self.terms))
    }
}
