//! Shortening a loop within its class, by a shortest path in a tube around it.
//!
//! A *state* is a vertex with the class of the walk that led there. The loop is a path from the
//! state (v, 0) to (v, its class), and any other path between those two is a loop of that class.

use super::graph::{Arc, Graph};
use crate::algebra::Field;
use crate::homology::{Slice, Sum, Vector, scaled};
use crate::host::{Buf, Map, NONE, Pulse, Work};

/// The tube grows until it has this many states for each of the loop's own.
const THICKNESS: usize = 8;

#[derive(Clone, Copy)]
struct State {
    vertex: u32,
    hash: u64,
    /// The state before it at the same vertex.
    sibling: u32,
    /// The arcs and the weight of the best path to it, that path's last arc, and where that starts.
    cost: (u32, u64),
    arc: Arc,
    parent: u32,
}

/// Room for searches to work in.
#[derive(Default)]
pub(super) struct Tube {
    /// By vertex, its latest state.
    latest: Buf<u32>,
    states: Buf<State>,
    queue: Buf<u32>,
}

impl Tube {
    #[inline]
    fn find(&self, vertex: u32, hash: u64) -> Option<u32> {
        let mut at = self.latest[vertex as usize];
        while self.states.get(at as usize)?.hash != hash {
            at = self.states[at as usize].sibling;
        }
        Some(at)
    }

    #[inline]
    fn include(&mut self, vertex: u32, hash: u64) -> Work<u32> {
        if let Some(known) = self.find(vertex, hash) {
            return Ok(known);
        }
        let (new, sibling) = (self.states.len() as u32, self.latest[vertex as usize]);
        self.states.push(State {
            vertex,
            hash,
            sibling,
            cost: (NONE, 0),
            arc: Arc::default(),
            parent: NONE,
        })?;
        self.latest[vertex as usize] = new;
        Ok(new)
    }

    /// Lays the tube around a closed walk, and returns the state at its end. That at its start is 0.
    fn lay(&mut self, graph: &Graph, walk: &[Arc], pulse: &mut Pulse) -> Work<u32> {
        while let Some(state) = self.states.pop() {
            self.latest[state.vertex as usize] = NONE;
        }
        let (mut end, mut hash) = (self.include(walk[walk.len() - 1].to, 0)?, 0);
        for &arc in walk {
            hash = graph.extend(hash, arc);
            end = self.include(arc.to, hash)?;
        }
        let mut layer = 0..self.states.len();
        while !layer.is_empty() && self.states.len() < THICKNESS * walk.len() {
            for at in layer.clone() {
                let State { vertex, hash, .. } = self.states[at];
                pulse.tick(graph.arcs(vertex).len())?;
                for &arc in graph.arcs(vertex) {
                    self.include(arc.to, graph.extend(hash, arc))?;
                }
            }
            layer = layer.end..self.states.len();
        }
        Ok(end)
    }

    /// Replaces a closed walk by the cheapest in its tube that passes through its start.
    fn search(
        &mut self,
        graph: &Graph,
        weights: &[u32],
        walk: &mut Buf<Arc>,
        pulse: &mut Pulse,
    ) -> Work {
        let (end, mut next) = (self.lay(graph, walk, pulse)?, 0);
        self.states[0].cost = (0, 0);
        self.queue.assign(&[0])?;
        while let Some(&at) = self.queue.get(next).filter(|&&at| at != end) {
            let State { vertex, hash, cost, .. } = self.states[at as usize];
            pulse.tick(graph.arcs(vertex).len())?;
            for &arc in graph.arcs(vertex) {
                let Some(to) = self.find(arc.to, graph.extend(hash, arc)) else { continue };
                let state = &mut self.states[to as usize];
                let cost = (cost.0 + 1, cost.1 + u64::from(weights[arc.edge() as usize]));
                if state.cost.0 == NONE {
                    self.queue.push(to)?;
                }
                if cost < state.cost {
                    (state.cost, state.arc, state.parent) = (cost, arc, at);
                }
            }
            next += 1;
        }
        let path = std::iter::successors(Some(&self.states[end as usize]), |last| {
            self.states.get(last.parent as usize)
        });
        walk.clear();
        walk.extend(path.filter(|state| state.parent != NONE).map(|state| state.arc))?;
        walk.reverse();
        Ok(())
    }

    /// Shortens a closed walk until it is best from two opposite starts. One of class zero vanishes.
    fn shorten_walk(
        &mut self,
        graph: &Graph,
        weights: &[u32],
        walk: &mut Buf<Arc>,
        pulse: &mut Pulse,
    ) -> Work {
        let mut in_vain = 0;
        while in_vain < 2 && !walk.is_empty() {
            let before = walk.len();
            self.search(graph, weights, walk, pulse)?;
            // A way out to the start and back again is no part of the loop.
            let pairs = walk.iter().zip(walk.iter().rev()).take(walk.len() / 2);
            let stem = pairs
                .take_while(|(out, back)| out.edge() == back.edge() && out.to != back.to)
                .count();
            walk.truncate(walk.len() - stem);
            walk.splice(0..stem, &[])?;
            let half = walk.len() / 2;
            walk.rotate_left(half);
            in_vain = if walk.len() < before { 0 } else { in_vain + 1 };
        }
        Ok(())
    }

    /// A cycle of the same hash, made by shortening each of the cycle's loops.
    pub fn shorten(
        &mut self,
        (slice, graph, weights): (&Slice, &Graph, &[u32]),
        cycle: &[(u32, u32)],
        sum: &mut Sum,
        pulse: &mut Pulse,
    ) -> Work<Vector> {
        let field = slice.field;
        self.latest.grow_with(slice.vertices, || NONE)?;
        let has_no_ends = |term: &(u32, u32)| slice.boundaries[1].faces(term.0).is_empty();
        let mut loops = loops_of(slice, graph, cycle, sum)?;
        sum.add(field, cycle.iter().copied().filter(has_no_ends))?;
        for (a, walk) in loops.iter_mut() {
            self.shorten_walk(graph, weights, walk, pulse)?;
            sum.add(field, scaled(field, *a, walk.iter().map(|arc| arc.term(slice))))?;
        }
        sum.take()
    }
}

/// The edges with ends of a cycle, as multiples of simple loops. `rest` is zero before and after.
fn loops_of(
    slice: &Slice,
    graph: &Graph,
    cycle: &[(u32, u32)],
    rest: &mut Sum,
) -> Work<Buf<(u32, Buf<Arc>)>> {
    let (field, mut loops) = (slice.field, Buf::new());
    let (mut path, mut places) = (Buf::<Arc>::new(), Map::default());
    rest.add(field, cycle.iter().copied())?;
    for (start, ..) in cycle.iter().filter_map(|term| slice.boundaries[1].ends(term.0)) {
        // What is left is a cycle, so a walk along it can go on until it meets itself.
        let mut vertex = start;
        places.insert(start, 0)?;
        let last_edge = |path: &[Arc]| path.last().map(|arc| arc.edge());
        while let Some(&arc) = graph
            .arcs(vertex)
            .iter()
            .find(|arc| rest.get(arc.edge()) != 0 && Some(arc.edge()) != last_edge(&path))
        {
            path.push(arc)?;
            vertex = arc.to;
            let Some(&place) = places.get(vertex) else {
                places.insert(vertex, path.len())?;
                continue;
            };
            let (walk, a) =
                (Buf::copy_of(&path[place..])?, field.div(rest.get(arc.edge()), arc.term(slice).1));
            rest.add(field, scaled(field, field.neg(a), walk.iter().map(|arc| arc.term(slice))))?;
            walk[..walk.len() - 1].iter().for_each(|arc| _ = places.remove(arc.to));
            path.truncate(place);
            loops.push((a, walk))?;
        }
        places.remove(start);
    }
    rest.take().map(|_| loops)
}
