//! The graph of one frame of points.

use super::boxes::Boxes;
use super::graph::Graph;
use super::kd_tree::KdTree;
use crate::error::{Result, fail};
use crate::host::{Buf, Work};
use crate::limits::MAX_CELLS;
use crate::sink::Sink;
use crate::zigzag::EngineAccess;

/// One frame: the vertex and the coordinates of each point.
#[derive(Clone, Copy, Default)]
pub(super) struct Frame<'a> {
    pub vertices: &'a [u32],
    pub coordinates: &'a [f64],
    pub radius: f64,
}

impl Frame<'_> {
    /// The vertices and the coordinates of its points that stand for one of these sorted vertices.
    pub fn among(self, axes: usize, wanted: &[u32]) -> Work<(Buf<u32>, Buf<f64>)> {
        let (mut vertices, mut coordinates) = (Buf::new(), Buf::new());
        for (&vertex, point) in self.vertices.iter().zip(self.coordinates.chunks_exact(axes)) {
            if wanted.binary_search(&vertex).is_ok() {
                vertices.push(vertex)?;
                coordinates.append(point)?;
            }
        }
        Ok((vertices, coordinates))
    }
}

/// The points of frames that all have the same ones, with neighbours close together. Numbered so,
/// they are worked on in the order of memory. It is empty where that would gain little.
pub(super) fn spatial_order(
    sink: &mut dyn Sink,
    frames: &[Frame],
    axes: usize,
) -> Result<Buf<u32>> {
    const LEAST_FRAMES: usize = 4;
    let Some(middle) = frames.get(frames.len() / 2) else { return Ok(Buf::new()) };
    let is_alike = |frame: &Frame| frame.vertices == middle.vertices;
    if frames.len() < LEAST_FRAMES
        || middle.vertices.len()
            < EngineAccess::of(sink)
                .map_or(0, |engine| engine.options().thresholds.points_for_reordering)
        || !frames.iter().all(is_alike)
    {
        return Ok(Buf::new());
    }
    KdTree::new(middle.coordinates, axes, &mut |work| sink.poll(work)).map(KdTree::into_order)
}

/// Refuses a radius that is far too large, before the pairs are listed.
fn check_clique_size(frame: usize, size: usize, top_dim: usize) -> Result<()> {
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
    pub top_dim: usize,
}

impl Rule {
    pub fn graph(
        self,
        number: usize,
        frame: Frame,
        poll: &mut dyn FnMut(usize) -> Result<()>,
    ) -> Result<Graph> {
        let boxes = Boxes::new(frame.coordinates, self.axes, frame.radius)?;
        let mut pairs = Buf::new();
        match boxes
            .filter(|boxes| check_clique_size(number, boxes.most_together(), self.top_dim).is_ok())
        {
            Some(boxes) => pairs = boxes.pairs(poll)?,
            None => {
                let tree = KdTree::new(frame.coordinates, self.axes, poll)?;
                check_clique_size(number, tree.large_clique_size(frame.radius), self.top_dim)?;
                tree.pairs(frame.radius, &mut pairs, poll)?;
            }
        }
        Graph::of_pairs(frame.vertices, pairs, poll)
    }

    /// If there is an `order`, point `order[k]` becomes vertex k.
    fn graph_in_order(
        self,
        number: usize,
        (frame, order): (Frame, &[u32]),
        poll: &mut dyn FnMut(usize) -> Result<()>,
    ) -> Result<Graph> {
        if order.is_empty() {
            return self.graph(number, frame, poll);
        }
        let mut coordinates = Buf::filled(frame.coordinates.len(), 0.0)?;
        for axis in 0..self.axes {
            for (point, &from) in coordinates.chunks_exact_mut(self.axes).zip(order) {
                point[axis] = frame.coordinates[from as usize * self.axes + axis];
            }
        }
        let vertices = Buf::collect(0..order.len() as u32)?;
        self.graph(number, Frame { vertices: &vertices, coordinates: &coordinates, ..frame }, poll)
    }

    /// The graphs of one or more of the frames from number `first` on, the last first, with their
    /// points in an `order`. An engine's threads share them out.
    pub fn next_graphs(
        self,
        sink: &mut dyn Sink,
        first: usize,
        (frames, order): (&[Frame], &[u32]),
    ) -> Result<Buf<Result<Graph>>> {
        let points = frames.iter().take(1 << 12).map(|frame| frame.vertices.len()).sum();
        let engine =
            EngineAccess::of(sink).map(|engine| (engine.options().threads_for(points), engine));
        let Some((threads @ 2.., mut engine)) = engine.filter(|_| frames.len() > 1) else {
            let poll = &mut |work| sink.poll(work);
            return Ok(Buf::collect([self.graph_in_order(first, (frames[0], order), poll)])?);
        };
        // Each thread gets a few frames, and enough points to be worth starting for.
        let (mut count, mut points) = (0usize, 0);
        for frame in frames {
            (count, points) = (count + 1, points + frame.vertices.len() + 16);
            if points >= 1 << 13 && count.is_multiple_of(threads.saturating_mul(2)) {
                break;
            }
        }
        let mut graphs = engine.on_workers(threads, |workers| {
            workers.map(count, |at, cancel| {
                let poll = &mut |work| Ok(cancel.check(work)?);
                Ok(self.graph_in_order(first + at, (frames[at], order), poll))
            })
        })?;
        graphs.reverse();
        Ok(graphs)
    }
}
