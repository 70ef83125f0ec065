//! The graph of one frame of points.

use super::boxes::Boxes;
use super::cliques::Cliques;
use super::kd_tree::KdTree;
use super::sort_polling;
use crate::Sink;
use crate::error::{Result, fail};
use crate::host::{Buf, Work};
use crate::limits::MAX_CELLS;
use crate::zigzag::Shortcut;

/// Sorted vertices and edges.
#[derive(Default)]
pub(super) struct Graph {
    pub vertices: Buf<u32>,
    pub edges: Buf<u64>,
}

pub(super) fn edge_key(u: u32, v: u32) -> u64 {
    u64::from(u.min(v)) << 32 | u64::from(u.max(v))
}

/// Those of `a` that are not in `b`. Both are sorted.
fn without<T: Ord + Copy>(a: &[T], mut b: &[T]) -> Work<Buf<T>> {
    Buf::collect(a.iter().copied().filter(|item| {
        while b.first().is_some_and(|other| other < item) {
            b = &b[1..];
        }
        b.first() != Some(item)
    }))
}

/// Sorts pairs of numbers below `count` by one of the two, keeping the order of those that are level.
fn sorted_by(
    side: usize,
    pairs: Buf<[u32; 2]>,
    count: usize,
    poll: &mut dyn FnMut(usize) -> Result<()>,
) -> Result<Buf<[u32; 2]>> {
    let (mut starts, mut sorted) = (Buf::filled(count + 1, 0)?, Buf::filled(pairs.len(), [0; 2])?);
    pairs.iter().for_each(|pair| starts[pair[side] as usize + 1] += 1);
    (0..count).for_each(|number| starts[number + 1] += starts[number]);
    for part in pairs.chunks(1 << 14) {
        poll(part.len())?;
        for &pair in part {
            let start: &mut usize = &mut starts[pair[side] as usize];
            (sorted[*start], *start) = (pair, *start + 1);
        }
    }
    Ok(sorted)
}

impl Graph {
    /// The graph in which point k is `vertices[k]`, with an edge for each pair of points.
    fn of_pairs(
        vertices: &[u32],
        mut pairs: Buf<[u32; 2]>,
        poll: &mut dyn FnMut(usize) -> Result<()>,
    ) -> Result<Self> {
        let (mut order, mut ranks) =
            (Buf::collect(vertices.iter().copied().zip(0u32..))?, Buf::filled(vertices.len(), 0)?);
        sort_polling(poll, &mut order, |&entry| entry)?;
        order.iter().zip(0..).for_each(|(&(_, point), rank)| ranks[point as usize] = rank);
        for pair in pairs.iter_mut() {
            let [a, b] = pair.map(|point| ranks[point as usize]);
            *pair = [a.min(b), a.max(b)];
        }
        let pairs = sorted_by(0, sorted_by(1, pairs, order.len(), poll)?, order.len(), poll)?;
        let vertices = Buf::collect(order.iter().map(|entry| entry.0))?;
        let edges = Buf::collect(
            pairs.iter().map(|&[a, b]| edge_key(vertices[a as usize], vertices[b as usize])),
        )?;
        Ok(Self { vertices, edges })
    }

    pub fn minus(&self, other: &Self) -> Work<Self> {
        Ok(Self {
            vertices: without(&self.vertices, &other.vertices)?,
            edges: without(&self.edges, &other.edges)?,
        })
    }

    pub fn apply(&self, sink: &mut dyn Sink, cliques: &mut Cliques, inserts: bool) -> Result<()> {
        for &vertex in self.vertices.iter().filter(|_| inserts) {
            cliques.vertex(sink, true, vertex)?;
        }
        for &key in self.edges.iter() {
            cliques.edge(sink, inserts, [(key >> 32) as u32, key as u32])?;
        }
        self.vertices.iter().filter(|_| !inserts).try_for_each(|&v| cliques.vertex(sink, false, v))
    }
}

/// One frame: the vertex and the coordinates of each point.
#[derive(Clone, Copy, Default)]
pub(super) struct Frame<'a> {
    pub vertices: &'a [u32],
    pub coordinates: &'a [f64],
}

impl<'a> Frame<'a> {
    /// Its points that stand for one of these sorted vertices.
    pub fn among(self, axes: usize, vertices: &'a [u32]) -> impl Iterator<Item = (u32, &'a [f64])> {
        let points = self.vertices.iter().copied().zip(self.coordinates.chunks_exact(axes));
        points.filter(|(vertex, _)| vertices.binary_search(vertex).is_ok())
    }
}

/// Refuses a radius that is far too large, before the pairs are listed.
fn check_huddle(frame: usize, size: usize, top_dim: usize) -> Result<()> {
    let mut simplices = 1.0;
    for dim in 0..size.min(top_dim + 1) {
        simplices *= (size - dim) as f64 / (dim + 1) as f64;
        if simplices > MAX_CELLS as f64 {
            fail!(
                Limit,
                "frame {frame}: {size} points are all within the radius, which makes more than {MAX_CELLS} cliques of dimension {dim}"
            );
        }
    }
    Ok(())
}

/// What makes the graph of a frame.
#[derive(Clone, Copy)]
pub(super) struct Rule {
    pub axes: usize,
    pub radius: f64,
    pub top_dim: usize,
}

impl Rule {
    fn graph(
        self,
        number: usize,
        frame: Frame,
        poll: &mut dyn FnMut(usize) -> Result<()>,
    ) -> Result<Graph> {
        let boxes = Boxes::new(frame.coordinates, self.axes, self.radius)?;
        let mut pairs = Buf::new();
        match boxes
            .filter(|boxes| check_huddle(number, boxes.most_together(), self.top_dim).is_ok())
        {
            Some(boxes) => pairs = boxes.pairs(poll)?,
            None => {
                let tree = KdTree::new(frame.coordinates, self.axes, poll)?;
                check_huddle(number, tree.huddle(self.radius), self.top_dim)?;
                tree.pairs(self.radius, &mut pairs, poll)?;
            }
        }
        Graph::of_pairs(frame.vertices, pairs, poll)
    }

    /// The graphs of one or more of the frames from number `first` on, the last first. An engine's
    /// threads share them out.
    pub fn next_graphs(
        self,
        sink: &mut dyn Sink,
        first: usize,
        frames: &[Frame],
    ) -> Result<Buf<Result<Graph>>> {
        let points = frames.iter().take(1 << 12).map(|frame| frame.vertices.len()).sum();
        let engine =
            Shortcut::of(sink).map(|engine| (engine.options().threads_for(points), engine));
        let Some((threads @ 2.., mut engine)) = engine.filter(|_| frames.len() > 1) else {
            return Ok(Buf::collect([self.graph(first, frames[0], &mut |work| sink.poll(work))])?);
        };
        // Each thread gets a few frames, and enough points to be worth starting for.
        let (mut copies, mut points) = (Buf::new(), 0);
        for frame in frames {
            copies.push((Buf::copy_of(frame.vertices)?, Buf::copy_of(frame.coordinates)?))?;
            points += frame.vertices.len() + 16;
            if points >= 1 << 13 && copies.len().is_multiple_of(threads.saturating_mul(2)) {
                break;
            }
        }
        let mut graphs = engine.on_workers(
            (self, first, copies),
            threads,
            |(rule, first, copies), workers| {
                workers.map(copies.len(), |at, pulse| {
                    let frame = Frame { vertices: &copies[at].0, coordinates: &copies[at].1 };
                    Ok(rule.graph(first + at, frame, &mut |work| Ok(pulse.tick(work)?)))
                })
            },
        )?;
        graphs.reverse();
        Ok(graphs)
    }
}
