//! Shortening a loop within its class, by a shortest path in a tube around it.
//!
//! A *state* is a vertex with the class of the walk that led there. The loop is a path from the
//! state (v, 0) to (v, its class), and any other path between those two is a loop of that class.

use super::bridge::Bridge;
use super::graph::{Exit, Graph};
use crate::algebra::{Field, Vector, Zp, scaled};
use crate::homology::{Slice, Sum};
use crate::host::{Buf, CancelCheck, Map, NONE, Work};

/// The tube grows until it has this many states for each of the loop's own, if that has up to 48
/// arcs and if it has more.
const THICKNESS: [usize; 2] = [3, 8];
/// A tube that has come out this thick is searched only where it touches the loop twice.
const CROWDED: usize = 14;
/// The most loops of a cycle that are tried in pairs.
const MOST_JOINED: usize = 8;

#[derive(Clone, Copy)]
struct State {
    vertex: u32,
    hash: u64,
    /// The state before it at the same vertex.
    sibling: u32,
    /// Whether the tube has reached it more than once.
    is_met: bool,
    /// The arcs and the weight of the best path to it, that path's last arc, and where that starts.
    cost: (u32, u64),
    exit: Exit,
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
            self.states[known as usize].is_met = true;
            return Ok(known);
        }
        let new = self.states.len() as u32;
        let sibling = self.latest[vertex as usize];
        self.states.push(State {
            vertex,
            hash,
            sibling,
            is_met: false,
            cost: (NONE, 0),
            exit: Exit::default(),
            parent: NONE,
        })?;
        self.latest[vertex as usize] = new;
        Ok(new)
    }

    /// Lays the tube around a closed walk, and returns the state at its end. That at its start is 0.
    fn lay(&mut self, graph: &Graph, walk: &[Exit], cancel: &mut CancelCheck) -> Work<u32> {
        while let Some(state) = self.states.pop() {
            self.latest[state.vertex as usize] = NONE;
        }
        let mut end = self.include(walk[walk.len() - 1].arc.to, 0)?;
        let mut hash = 0;
        for &exit in walk {
            hash = graph.extend(hash, exit);
            end = self.include(exit.arc.to, hash)?;
        }
        self.states.iter_mut().for_each(|state| state.is_met = true);
        let mut layer = 0..self.states.len();
        while !layer.is_empty()
            && self.states.len() < THICKNESS[usize::from(walk.len() > 48)] * walk.len()
        {
            for at in layer.clone() {
                let State { vertex, hash, .. } = self.states[at];
                cancel.check(graph.exits(vertex).len())?;
                for &exit in graph.exits(vertex) {
                    self.include(exit.arc.to, graph.extend(hash, exit))?;
                }
            }
            layer = layer.end..self.states.len();
        }
        Ok(end)
    }

    /// Replaces a closed walk by the cheapest in its tube that passes through its start.
    fn search(&mut self, graph: &Graph, walk: &mut Buf<Exit>, cancel: &mut CancelCheck) -> Work {
        let (end, mut next) = (self.lay(graph, walk, cancel)?, 0);
        let is_crowded = self.states.len() > CROWDED * walk.len();
        self.states[0].cost = (0, 0);
        self.queue.assign(&[0])?;
        while let Some(&at) = self.queue.get(next).filter(|&&at| at != end) {
            let State { vertex, hash, cost, .. } = self.states[at as usize];
            cancel.check(graph.exits(vertex).len())?;
            for &exit in graph.exits(vertex) {
                let Some(to) = self.find(exit.arc.to, graph.extend(hash, exit)) else { continue };
                let state = &mut self.states[to as usize];
                let cost = (cost.0 + 1, cost.1 + u64::from(exit.weight));
                if is_crowded && !state.is_met {
                    continue;
                }
                if state.cost.0 == NONE {
                    self.queue.push(to)?;
                }
                if cost < state.cost {
                    (state.cost, state.exit, state.parent) = (cost, exit, at);
                }
            }
            next += 1;
        }
        let path = std::iter::successors(Some(&self.states[end as usize]), |last| {
            self.states.get(last.parent as usize)
        });
        walk.clear();
        walk.extend(path.filter(|state| state.parent != NONE).map(|state| state.exit))?;
        walk.reverse();
        Ok(())
    }

    /// Shortens a closed walk until it is best from two opposite starts. One of class zero vanishes.
    fn shorten_walk(
        &mut self,
        graph: &Graph,
        walk: &mut Buf<Exit>,
        cancel: &mut CancelCheck,
    ) -> Work {
        if walk.iter().fold(0, |hash, &exit| graph.extend(hash, exit)) == 0 {
            walk.clear();
        }
        for round in 0.. {
            if walk.is_empty() {
                break;
            }
            let before = walk.len();
            self.search(graph, walk, cancel)?;
            // A way out to the start and back again is no part of the loop.
            let pairs = walk.iter().zip(walk.iter().rev()).take(walk.len() / 2);
            let stem = pairs
                .take_while(|(out, back)| {
                    out.arc.edge() == back.arc.edge() && out.arc.to != back.arc.to
                })
                .count();
            walk.truncate(walk.len() - stem);
            walk.remove_range(0..stem);
            let half = walk.len() / 2;
            walk.rotate_left(half);
            if round > 0 && walk.len() == before {
                break;
            }
        }
        Ok(())
    }

    /// Makes one loop of two that are near each other, wherever that is shorter.
    fn join_loops(
        &mut self,
        graph: &Graph,
        field: Zp,
        loops: &mut [(u32, Buf<Exit>)],
        cancel: &mut CancelCheck,
    ) -> Work {
        for later in 1..loops.len().min(MOST_JOINED) {
            for earlier in 0..later {
                let ([(a, first), (b, second)], mut best) =
                    ([&loops[earlier], &loops[later]], None);
                let Some(bridge) = Bridge::between(graph, [first, second], cancel)? else {
                    continue;
                };
                for is_reversed in [false, true]
                    .into_iter()
                    .filter(|&own| *a == if own { field.neg(*b) } else { *b })
                {
                    let mut walk = bridge.joined(graph, [first, second], is_reversed)?;
                    self.shorten_walk(graph, &mut walk, cancel)?;
                    if walk.len()
                        < best
                            .as_ref()
                            .map_or(first.len() + second.len(), |best: &Buf<_>| best.len())
                    {
                        best = Some(walk);
                    }
                }
                if let Some(walk) = best {
                    loops[later] = (*a, walk);
                    loops[earlier].1.clear();
                }
            }
        }
        Ok(())
    }

    /// A cycle of the same hash, made by shortening each of the cycle's loops.
    pub fn shorten(
        &mut self,
        (slice, graph): (&Slice, &Graph),
        cycle: &[(u32, u32)],
        sum: &mut Sum,
        cancel: &mut CancelCheck,
    ) -> Work<Vector> {
        let field = slice.field;
        self.latest.grow_with(slice.vertices, || NONE)?;
        let has_no_ends = |term: &(u32, u32)| slice.boundaries[1].faces(term.0).is_empty();
        let mut loops = loops_of(slice, graph, cycle, sum)?;
        sum.add(field, cycle.iter().copied().filter(has_no_ends))?;
        loops.iter_mut().try_for_each(|(_, walk)| self.shorten_walk(graph, walk, cancel))?;
        // On the walls of a volume, loops are too long to be found as composites.
        if slice.core.is_some() {
            self.join_loops(graph, field, &mut loops, cancel)?;
        }
        for (a, walk) in loops.iter() {
            sum.add(field, scaled(field, *a, walk.iter().map(|exit| exit.arc.term(slice))))?;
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
) -> Work<Buf<(u32, Buf<Exit>)>> {
    let (field, mut loops) = (slice.field, Buf::new());
    let (mut path, mut places) = (Buf::<Exit>::new(), Map::default());
    rest.add(field, cycle.iter().copied())?;
    for (start, ..) in cycle.iter().filter_map(|term| slice.boundaries[1].ends(term.0)) {
        // What is left is a cycle, so a walk along it can go on until it meets itself.
        let mut vertex = start;
        places.insert(start, 0)?;
        let last_edge = |path: &[Exit]| path.last().map(|exit| exit.arc.edge());
        while let Some(&exit) = graph.exits(vertex).iter().find(|exit| {
            rest.get(exit.arc.edge()) != 0 && Some(exit.arc.edge()) != last_edge(&path)
        }) {
            path.push(exit)?;
            vertex = exit.arc.to;
            let Some(&place) = places.get(vertex) else {
                places.insert(vertex, path.len())?;
                continue;
            };
            let walk = Buf::copy_of(&path[place..])?;
            let a = field.div(rest.get(exit.arc.edge()), exit.arc.term(slice).1);
            rest.add(
                field,
                scaled(field, field.neg(a), walk.iter().map(|exit| exit.arc.term(slice))),
            )?;
            walk[..walk.len() - 1].iter().for_each(|exit| _ = places.remove(exit.arc.to));
            path.truncate(place);
            loops.push((a, walk))?;
        }
        places.remove(start);
    }
    rest.take().map(|_| loops)
}
