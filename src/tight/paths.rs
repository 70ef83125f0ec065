//! Trees of shortest paths, and the loops that one more arc closes in them.

use super::annotated::AnnotatedComplex;
use super::graph::{Arc, Exit, Graph};
use crate::algebra::Vector;
use crate::host::{Buf, CancelCheck, Map, NONE, Work};

/// The number of arcs of a loop, and their weight.
pub(super) type Cost = (u32, u64);

#[derive(Clone, Copy, Default)]
struct Node {
    /// The number of the last search that reached it, or `NONE` if searches are to avoid it.
    search: u32,
    depth: u32,
    /// The way back to its parent.
    up: Arc,
    hash: u64,
    weight: u64,
}

/// An arc that makes a closed walk of two paths from the source, whose class is not zero.
#[derive(Clone, Copy)]
pub(super) struct ClosingArc {
    from: u32,
    arc: Arc,
    /// The hash of the walk's class.
    pub hash: u64,
    pub cost: Cost,
}

/// A loop, its cost, and the vertices on it.
pub(super) struct Loop {
    pub cycle: Vector,
    pub cost: Cost,
    pub vertices: Buf<u32>,
}

pub(super) struct PathTree<'a> {
    complex: &'a AnnotatedComplex,
    graph: &'a Graph,
    nodes: Buf<Node>,
    searches: u32,
    /// The hashes of the exits. Loops whose hash is zero are not shown.
    pub table: Buf<u64>,
    /// The vertices that the last search reached, nearest first.
    pub reached: Buf<u32>,
    /// The work of all searches so far, in arcs.
    pub followed: usize,
}

impl<'a> PathTree<'a> {
    pub fn new(complex: &'a AnnotatedComplex, graph: &'a Graph) -> Work<Self> {
        let nodes = Buf::filled(complex.slice.vertices, Node::default())?;
        let table = Buf::copy_of(&graph.table)?;
        Ok(Self { complex, graph, nodes, searches: 0, table, reached: Buf::new(), followed: 0 })
    }

    /// Whether a loop that would be shown can begin with one of a vertex's arcs.
    pub fn is_promising(&self, vertex: u32) -> bool {
        let is_open = |exit: &Exit| self.nodes[exit.arc.to as usize].search != NONE;
        self.graph
            .exits(vertex)
            .iter()
            .any(|exit| self.table[exit.hash as usize] != 0 && is_open(exit))
    }

    /// Keeps searches away from a vertex, until all are admitted again.
    pub fn avoid(&mut self, vertex: u32) {
        self.nodes[vertex as usize].search = NONE;
    }

    pub fn admit_all(&mut self) {
        self.nodes.iter_mut().for_each(|node| node.search = 0);
    }

    /// The loop of a closed walk of the present search, without the way out to it and back.
    pub fn loop_of(&self, ClosingArc { from, arc, .. }: ClosingArc) -> Work<Loop> {
        let (slice, weights) = (&self.complex.slice, &self.complex.weights[1]);
        let mut ends = [from, arc.to];
        let most =
            1 + ends.map(|end| self.nodes[end as usize].depth as usize).iter().sum::<usize>();
        // One side's vertices are written from the front, and the other's from the back.
        let mut cycle = Buf::with_capacity(most)?;
        let mut vertices = Buf::filled(most, 0)?;
        let (mut front, mut back) = (0, most);
        cycle.push(arc.term(slice))?;
        while ends[0] != ends[1] {
            let side = usize::from(
                self.nodes[ends[0] as usize].depth < self.nodes[ends[1] as usize].depth,
            );
            let up = self.nodes[ends[side] as usize].up;
            cycle.push(if side == 1 { up } else { up.reversed(ends[0]) }.term(slice))?;
            let place = if side == 1 { front } else { back - 1 };
            vertices[place] = std::mem::replace(&mut ends[side], up.to);
            (front, back) = (front + side, back - (1 - side));
        }
        let cost = (
            cycle.len() as u32,
            cycle.iter().map(|term| u64::from(weights[term.0 as usize])).sum(),
        );
        vertices[front] = ends[0];
        vertices.remove_range(front + 1..back);
        vertices.rotate_left(front);
        Ok(Loop { cycle, cost, vertices })
    }

    /// Grows the tree from `source`, and shows each closed walk of at most `most` arcs. Where
    /// `show` returns true, only cheaper walks are shown from then on.
    #[inline]
    pub fn search(
        &mut self,
        source: u32,
        most: u32,
        cancel: &mut CancelCheck,
        mut show: impl FnMut(&mut Self, ClosingArc, &mut CancelCheck) -> Work<bool>,
    ) -> Work {
        let graph = self.graph;
        self.searches += 1;
        self.nodes[source as usize] = Node { search: self.searches, ..Node::default() };
        self.reached.assign(&[source])?;
        let (mut bound, mut next) = ((most, u64::MAX), 0);
        while let Some(&vertex) = self.reached.get(next) {
            let (node, arcs) = (self.nodes[vertex as usize], graph.exits(vertex));
            // A walk that closes here goes out this far and back, so it cannot be cheaper.
            if 2 * node.depth >= bound.0 {
                break;
            }
            (next, self.followed) = (next + 1, self.followed + arcs.len());
            cancel.check(arcs.len())?;
            for &exit @ Exit { arc, weight, .. } in arcs {
                let other = &mut self.nodes[arc.to as usize];
                if other.search == NONE {
                    continue;
                }
                let hash = graph.hashes.add(node.hash, self.table[exit.hash as usize]);
                let weight = node.weight + u64::from(weight);
                let child = || Node {
                    depth: node.depth + 1,
                    up: arc.reversed(vertex),
                    hash,
                    weight,
                    ..node
                };
                if other.search != node.search {
                    *other = child();
                    self.reached.push(arc.to)?;
                } else if other.hash == hash {
                    // Two paths of one class close no loop round a hole. The lighter is kept.
                    if other.depth > node.depth && weight < other.weight {
                        *other = child();
                    }
                } else {
                    let cost = (node.depth + 1 + other.depth, weight + other.weight);
                    let hash = graph.hashes.add(hash, graph.hashes.neg(other.hash));
                    if cost < bound
                        && show(self, ClosingArc { from: vertex, arc, hash, cost }, cancel)?
                    {
                        bound = cost;
                    }
                }
            }
        }
        Ok(())
    }
}

/// The cheapest loop that has been shown of each class, in the order in which the classes came.
#[derive(Default)]
pub(super) struct CheapestLoops {
    pub all: Buf<Loop>,
    positions: Map<u64, usize>,
}

impl CheapestLoops {
    /// Returns whether the loop was kept.
    #[inline]
    pub fn offer(&mut self, tree: &PathTree, closing: ClosingArc) -> Work<bool> {
        // A loop and its reverse are the same to us.
        let key = closing.hash.min(tree.graph.hashes.neg(closing.hash));
        match self.positions.get(key) {
            Some(&at) if self.all[at].cost <= closing.cost => return Ok(false),
            Some(&at) => self.all[at] = tree.loop_of(closing)?,
            None => {
                self.positions.insert(key, self.all.len())?;
                self.all.push(tree.loop_of(closing)?)?;
            }
        }
        Ok(true)
    }
}
