//! The graph of the edges that last through a range of indices, for any range, and shortest paths in it.

use crate::algebra::{Field, Zp, sum_terms};
use crate::host::{Buf, CancelCheck, Groups, NONE, Work};
use crate::scene::Life;

/// An edge's ends in increasing order, with a coefficient.
pub(super) type Term = ([u32; 2], u32);

/// One life of an edge, in the list of one of its ends.
#[derive(Clone, Copy, Default)]
struct Stay {
    to: u32,
    first: u32,
    last: u32,
    /// The length of the list up to the last stay before this one that ends later.
    outlasted: u32,
}

pub(super) struct LastingGraph {
    /// Rising. Vertices are positions here.
    names: Buf<u32>,
    /// By rising `first`.
    stays: Groups<Stay>,
}

#[derive(Clone, Copy, Default)]
struct Node {
    search: u32,
    depth: u32,
    parent: u32,
    /// The position of the nearest of the ends that are to be joined.
    source: u32,
}

/// Room for one thread to search in.
#[derive(Default)]
pub(super) struct Search {
    nodes: Buf<Node>,
    count: u32,
    queue: Buf<u32>,
}

impl LastingGraph {
    pub fn new(lives: &[Life], cancel: &mut CancelCheck) -> Work<Self> {
        let mut names = Buf::collect(
            lives.iter().filter(|life| life.ends[0] == life.ends[1]).map(|life| life.ends[0]),
        )?;
        names.sort_dedup();
        let mut graph = Self { names, stays: Groups::default() };
        let mut edges = Buf::new();
        for life in lives.iter().filter(|life| life.ends[0] != life.ends[1]) {
            cancel.check(8)?;
            edges.push(Life { ends: life.ends.map(|name| graph.vertex(name)), ..*life })?;
        }
        edges.sort_unstable_by_key(|life| (life.first, life.ends));
        let both_ways = |&Life { ends: [u, v], first, last }: &Life| {
            [(u, v), (v, u)].map(|(from, to)| (from, Stay { to, first, last, outlasted: 0 }))
        };
        graph.stays = Groups::new(graph.names.len(), || edges.iter().flat_map(both_ways), cancel)?;
        for vertex in 0..graph.names.len() as u32 {
            let stays = graph.stays.of_mut(vertex);
            for at in 0..stays.len() {
                let mut end = at;
                while end > 0 && stays[end - 1].last <= stays[at].last {
                    end = stays[end - 1].outlasted as usize;
                }
                stays[at].outlasted = end as u32;
            }
        }
        Ok(graph)
    }

    fn vertex(&self, name: u32) -> u32 {
        match self.names.get(name as usize) {
            Some(&own) if own == name => name,
            _ => self.names.partition_point(|&other| other < name) as u32,
        }
    }

    /// The neighbours of a vertex throughout a range.
    fn neighbours(&self, vertex: u32, [first, last]: [u32; 2]) -> impl Iterator<Item = u32> {
        let stays = self.stays.of(vertex);
        let mut end = stays.partition_point(|stay| stay.first <= first);
        std::iter::from_fn(move || {
            while stays[..end].last()?.last < last {
                end = stays[end - 1].outlasted as usize;
            }
            end -= 1;
            Some(stays[end].to)
        })
    }

    pub fn has(&self, ends: [u32; 2], range: [u32; 2]) -> bool {
        let [u, v] = ends.map(|name| self.vertex(name));
        let [u, v] = if self.stays.of(u).len() <= self.stays.of(v).len() { [u, v] } else { [v, u] };
        self.neighbours(u, range).any(|other| other == v)
    }

    /// The edge in the middle of a shortest path between any two of some vertices, if that has at most `most` edges.
    /// Ends whose coefficients cancel are preferred.
    fn meeting(
        &self,
        (field, ends): (Zp, &[(u32, u32)]),
        (range, most): ([u32; 2], usize),
        search: &mut Search,
        cancel: &mut CancelCheck,
    ) -> Work<Option<[u32; 2]>> {
        let Search { nodes, count, queue } = search;
        nodes.grow_with(self.names.len(), Node::default)?;
        *count += 1;
        queue.clear();
        for (source, &(vertex, _)) in (0..).zip(ends) {
            nodes[vertex as usize] = Node { search: *count, depth: 0, parent: NONE, source };
            queue.push(vertex)?;
        }
        let (mut best, mut next) = (((most as u32 + 1, false), None), 0);
        while let Some(&vertex) =
            queue.get(next).filter(|&&vertex| 2 * nodes[vertex as usize].depth + 1 < best.0.0)
        {
            let node = nodes[vertex as usize];
            next += 1;
            for to in self.neighbours(vertex, range) {
                cancel.check(1)?;
                let other = &mut nodes[to as usize];
                if other.search != node.search {
                    *other = Node { depth: node.depth + 1, parent: vertex, ..node };
                    queue.push(to)?;
                } else if other.source != node.source {
                    let is_left =
                        field.add(ends[node.source as usize].1, ends[other.source as usize].1) != 0;
                    let cost = (node.depth + 1 + other.depth, is_left);
                    if cost < best.0 {
                        best = (cost, Some([vertex, to]));
                    }
                }
            }
        }
        Ok(best.1)
    }

    /// A chain of fewer edges with the same boundary, all of which last through a range, if one is found. The nearest ends
    /// are joined first.
    pub fn shortcut(
        &self,
        (field, chain): (Zp, &[Term]),
        range: [u32; 2],
        search: &mut Search,
        cancel: &mut CancelCheck,
    ) -> Work<Option<Buf<Term>>> {
        let boundary = |&([u, v], a): &Term| [(self.vertex(u), field.neg(a)), (self.vertex(v), a)];
        let (mut ends, mut paths) = (Buf::collect(chain.iter().flat_map(boundary))?, Buf::new());
        sum_terms(&mut ends, field.prime(), |a, b| a.cmp(&b));
        while !ends.is_empty() {
            let most = (chain.len() - paths.len()).saturating_sub(ends.len().div_ceil(2));
            let Some([u, v]) = self.meeting((field, &ends), (range, most), search, cancel)? else {
                return Ok(None);
            };
            let nodes = &search.nodes;
            let [from, to] = [u, v].map(|end| nodes[end as usize].source as usize);
            // The path from the first source to the second takes over what the first has.
            let a = field.neg(std::mem::take(&mut ends[from].1));
            ends[to].1 = field.add(ends[to].1, field.neg(a));
            ends.retain(|end| end.1 != 0);
            let mut walk = |tail: u32, head: u32| {
                let [tail, head] = [tail, head].map(|vertex| self.names[vertex as usize]);
                paths.push(if tail < head {
                    ([tail, head], a)
                } else {
                    ([head, tail], field.neg(a))
                })
            };
            walk(u, v)?;
            for (mut vertex, is_outwards) in [(u, true), (v, false)] {
                while nodes[vertex as usize].parent != NONE {
                    let parent = nodes[vertex as usize].parent;
                    if is_outwards { walk(parent, vertex) } else { walk(vertex, parent) }?;
                    vertex = parent;
                }
            }
        }
        Ok((paths.len() < chain.len()).then_some(paths))
    }
}
