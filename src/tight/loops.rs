//! A short loop for each hole: de Pina's method for a minimum basis, with searches that start at
//! a few vertices in place of all.

use super::annotated::Annotated;
use super::graph::{Arc, Exit, Graph};
use crate::algebra::{Field, sum_terms};
use crate::homology::{Echelon, Vector};
use crate::host::{Buf, Map, NONE, Pulse, Work};

/// The arcs that the searches of one complex may follow, for each arc that it has.
const EFFORT: usize = 128;
/// The arcs that the searches of all checkpoints may follow from further sources.
const SPARE: usize = 1 << 24;
/// A loop of more arcs than this takes too long to search for again. It is left to its tube.
pub(super) const LONG: usize = 10;

/// The number of arcs of a loop, and their weight.
type Cost = (u32, u64);

/// A vertex in the tree of shortest paths.
#[derive(Clone, Copy, Default)]
struct Node {
    /// The number of the last search that reached it.
    search: u32,
    depth: u32,
    /// The way back to its parent.
    up: Arc,
    hash: u64,
    weight: u64,
}

struct Finder<'a> {
    complex: &'a Annotated,
    graph: &'a Graph,
    nodes: Buf<Node>,
    /// The vertices that the last search reached, nearest first.
    reached: Buf<u32>,
    searches: u32,
    /// The classes of the loops that have been taken.
    taken: Echelon,
    /// By the hash of a class, the number of loops that had been taken when it was last found
    /// independent of them, or `NONE` if it depends on them.
    verdicts: Map<u64, u32>,
    followed: usize,
}

/// A loop, its cost, and the vertices on it.
struct Found {
    cycle: Vector,
    cost: Cost,
    vertices: Buf<u32>,
}

impl Finder<'_> {
    /// The loop that an arc from `from` closes in the tree.
    fn closed_by(&self, from: u32, arc: Arc) -> Work<Found> {
        let (slice, weights) = (&self.complex.slice, &self.complex.weights[1]);
        let (mut cycle, mut ends) = (Buf::copy_of(&[arc.term(slice)])?, [from, arc.to]);
        let mut sides = [Buf::new(), Buf::new()];
        while ends[0] != ends[1] {
            let side = usize::from(
                self.nodes[ends[0] as usize].depth < self.nodes[ends[1] as usize].depth,
            );
            let up = self.nodes[ends[side] as usize].up;
            cycle.push(if side == 1 { up } else { up.reversed(ends[0]) }.term(slice))?;
            sides[side].push(std::mem::replace(&mut ends[side], up.to))?;
        }
        let cost = (
            cycle.len() as u32,
            cycle.iter().map(|term| u64::from(weights[term.0 as usize])).sum(),
        );
        let around =
            [ends[0]].into_iter().chain(sides[0].iter().rev().chain(sides[1].iter()).copied());
        Ok(Found { cycle, cost, vertices: Buf::collect(around)? })
    }

    /// Whether the loop that an arc closes, whose class has this hash, is independent of those taken.
    fn is_new(&mut self, hash: u64, from: u32, arc: Arc, pulse: &mut Pulse) -> Work<bool> {
        let taken = self.taken.rank() as u32;
        if let Some(&verdict) = self.verdicts.get(hash).filter(|&&verdict| verdict >= taken) {
            return Ok(verdict != NONE);
        }
        let cycle = self.closed_by(from, arc)?.cycle;
        let mut class = self.complex.annotations[1].class(cycle.iter().copied())?;
        self.followed += 16 + cycle.len() + class.len();
        self.taken.reduce(&mut class, None, pulse)?;
        self.verdicts.remove(hash);
        self.verdicts.insert(hash, if class.is_empty() { NONE } else { taken })?;
        Ok(!class.is_empty())
    }

    /// The new loop that the cheapest closed walk from `source` goes round, if that walk has at
    /// most `most` arcs. Such a walk is two shortest paths and an arc.
    fn search(&mut self, source: u32, most: u32, pulse: &mut Pulse) -> Work<Option<Found>> {
        let graph = self.graph;
        self.searches += 1;
        self.nodes[source as usize] = Node { search: self.searches, ..Node::default() };
        self.reached.assign(&[source])?;
        let (mut best, mut bound, mut next) = (None, (most, u64::MAX), 0);
        while let Some(&vertex) = self.reached.get(next) {
            let (node, arcs) = (self.nodes[vertex as usize], graph.exits(vertex));
            if 2 * node.depth >= bound.0 {
                break;
            }
            (next, self.followed) = (next + 1, self.followed + arcs.len());
            pulse.tick(arcs.len())?;
            for &exit @ Exit { arc, weight, .. } in arcs {
                let (other, hash) =
                    (&mut self.nodes[arc.to as usize], graph.extend(node.hash, exit));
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
                    if other.depth > node.depth && weight < other.weight {
                        *other = child();
                    }
                } else {
                    let cost = (node.depth + 1 + other.depth, weight + other.weight);
                    let class = graph.hashes.add(hash, graph.hashes.neg(other.hash));
                    if cost < bound && self.is_new(class, vertex, arc, pulse)? {
                        (best, bound) = (Some((vertex, arc)), cost);
                    }
                }
            }
        }
        best.map(|(from, arc)| self.closed_by(from, arc)).transpose()
    }

    /// Searches from `source`, and keeps what it finds if that is cheaper.
    fn improve(&mut self, best: &mut Found, source: u32, pulse: &mut Pulse) -> Work {
        if let Some(found) =
            self.search(source, best.cost.0, pulse)?.filter(|found| found.cost < best.cost)
        {
            *best = found;
        }
        Ok(())
    }

    /// A short new loop near a vertex. `spare` arcs may be followed beyond those that any loop needs.
    fn near(&mut self, source: u32, spare: usize, pulse: &mut Pulse) -> Work<Option<Vector>> {
        let Some(mut best) = self.search(source, NONE, pulse)? else { return Ok(None) };
        // The first loop had to reach out to the source. Its far side is close to the hole.
        let mut before = LONG + 1;
        while best.cycle.len() < before {
            before = best.cycle.len();
            let opposite = best.vertices[before / 2];
            self.improve(&mut best, opposite, pulse)?;
        }
        let (others, end) = match spare {
            usize::MAX => (Buf::collect(0..self.nodes.len() as u32)?, usize::MAX),
            _ => (
                Buf::collect(self.reached.iter().skip(1).take(spare / 8).copied())?,
                self.followed + spare,
            ),
        };
        for &other in others.iter() {
            if self.followed >= end {
                break;
            }
            self.improve(&mut best, other, pulse)?;
        }
        sum_terms(&mut best.cycle, self.complex.slice.field.prime(), |a, b| a.cmp(&b));
        Ok(Some(best.cycle))
    }
}

/// Short loops whose classes are independent. They are a basis unless that takes too much work.
pub(super) fn short_loops(
    complex: &Annotated,
    graph: &Graph,
    checkpoints: usize,
    pulse: &mut Pulse,
) -> Work<Buf<Vector>> {
    let (slice, annotation, mut loops) = (&complex.slice, &complex.annotations[1], Buf::new());
    let mut finder = Finder {
        complex,
        graph,
        nodes: Buf::filled(slice.vertices, Node::default())?,
        reached: Buf::new(),
        searches: 0,
        taken: Echelon::new(slice.field),
        verdicts: Map::default(),
        followed: 0,
    };
    // A small complex can afford to try every vertex, which makes the basis a minimum one.
    let (arcs, betti) = (graph.arc_count(), annotation.betti().max(1));
    let allowance = (SPARE / checkpoints).min(1 << 18);
    let is_small = slice.vertices.saturating_mul(arcs).saturating_mul(betti) <= allowance;
    let spare = if is_small { usize::MAX } else { allowance.min(64 * arcs) / betti };
    // A generator is where peeling came round a hole from both sides, so it is near one. Its search
    // may find a smaller hole first. It then waits until all the others have had their turn.
    let mut waiting = Buf::collect(annotation.generators())?;
    while !waiting.is_empty() {
        let rank = finder.taken.rank();
        for &(row, edge) in waiting.iter() {
            let cycle = match slice.boundaries[1].ends(edge) {
                _ if finder.followed > EFFORT * arcs + 2 * allowance => return Ok(loops),
                _ if finder.taken.has(row) => continue,
                Some((source, ..)) => finder.near(source, spare, pulse)?,
                None => Some(Buf::copy_of(&[(edge, 1)])?),
            };
            if let Some(cycle) = cycle
                && finder.taken.add(annotation.class(cycle.iter().copied())?, 0, pulse)?
            {
                loops.push(cycle)?;
            }
        }
        waiting.retain(|(row, _)| !finder.taken.has(*row) && finder.taken.rank() > rank);
    }
    Ok(loops)
}
