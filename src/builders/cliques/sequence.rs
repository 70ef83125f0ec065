//! The clique zigzag of any builder that has a graph for each frame.

use super::build::build;
use super::complex::Outline;
use super::frame_graph::FrameGraph;
use crate::builders::frames::Frames;
use crate::builders::shrink;
use crate::error::Result;
use crate::filtration::{Half, Intake};
use crate::host::{Buf, CancelCheck};
use std::cell::Cell;

/// Frames are taken in batches of about this many points or pairs, so that starting threads pays.
const BATCH: usize = 1 << 16;

/// Data that has a graph at each frame and each *scale*: a radius, a threshold or a number of neighbours.
/// Vertices are positions among the [`names`](Self::names).
pub(crate) trait Graphs: Sync {
    /// The vertices of all frames, rising.
    fn names(&self) -> &[u32];

    /// The scale that the settings give a frame.
    fn scale(&self, frame: usize) -> f64;

    /// About the work of a frame's graph, in points.
    fn size(&self, frame: usize) -> usize;

    /// With a [`spatial_order`](Self::spatial_order), the vertex `order[k]` becomes k. Otherwise that is empty.
    fn graph(
        &self,
        frame: usize,
        scale: f64,
        order: &[u32],
        cancel: &mut CancelCheck,
    ) -> Result<FrameGraph>;

    /// Whether all vertices are there throughout. The graphs then list none.
    fn keeps_all_vertices(&self) -> bool {
        false
    }

    /// The edges that only the union of a frame and the one before has. `lacking` has what each of the
    /// two, the earlier first, has and the other lacks.
    fn bridges(
        &self,
        _frame: usize,
        _lacking: [&FrameGraph; 2],
        _: &mut CancelCheck,
    ) -> Result<Buf<u64>> {
        Ok(Buf::new())
    }

    /// The vertices with neighbours close together, if every frame has them all and there are at least
    /// `least`. In that order, shrinking finds neighbours close together in memory.
    fn spatial_order(&self, _least: usize, _: &mut CancelCheck) -> Result<Buf<u32>> {
        Ok(Buf::new())
    }
}

/// The graphs of some frames from `first` on, the last first. Threads share them out.
fn next_batch(
    sink: &mut dyn Intake,
    graphs: &dyn Graphs,
    (first, count): (usize, usize),
    order: &[u32],
) -> Result<Buf<Result<FrameGraph>>> {
    let (threads, mut end, mut size) = (sink.options().threads_for(BATCH), first, 0);
    while end < count && (size < BATCH || !(end - first).is_multiple_of(threads)) {
        (size, end) = (size + graphs.size(end) + 16, end + 1);
    }
    let mut batch = sink.on_workers(size, |workers| {
        workers.map(end - first, |at, cancel| {
            Ok(graphs.graph(first + at, graphs.scale(first + at), order, cancel))
        })
    })?;
    batch.reverse();
    Ok(batch)
}

/// Builds the zigzag of the frames' clique complexes. Returns the number of edges of all frames.
pub(crate) fn build_sequence(
    sink: &mut dyn Intake,
    graphs: &dyn Graphs,
    frames: Frames,
    top_dim: usize,
) -> Result<u64> {
    let (names, edges) = (graphs.names(), Cell::new(0));
    let mut order = Buf::new();
    if shrink::cliques::is_wanted(sink, top_dim, true) {
        let least = sink.options().thresholds.points_for_reordering;
        order = sink.cancellable(|cancel| graphs.spatial_order(least, cancel))?;
    }
    build(sink, Outline { names, top_dim, has_frames: true, order: &order }, &|sink, cliques| {
        let order = if cliques.is_reordered { &order[..] } else { &[] };
        let (mut old, mut batch) = (FrameGraph::default(), Buf::new());
        edges.set(0);
        for frame in 0..frames.count {
            if batch.is_empty() {
                batch = next_batch(sink, graphs, (frame, frames.count), order)?;
            }
            let new = batch.pop().expect("a batch has a graph for the next frame")?;
            edges.set(edges.get() + new.edges.len() as u64);
            sink.poll(old.edges.len() + new.edges.len())?;
            let (mut entering, mut leaving) = (new.minus(&old)?, old.minus(&new)?);
            if frame == 0 && graphs.keeps_all_vertices() {
                entering.vertices.extend(0..names.len() as u32)?;
            }
            // Only points that come and go can be near each other in neither frame.
            let has_both = !entering.vertices.is_empty() && !leaving.vertices.is_empty();
            if has_both && !frames.join.deletes_first() {
                let bridges = sink
                    .cancellable(|cancel| graphs.bridges(frame, [&leaving, &entering], cancel))?;
                entering.edges.append(&bridges)?;
                leaving.edges.append(&bridges)?;
            }
            frames.advance(sink, frame, |sink, half| match half {
                Half::Insertions => entering.apply(sink, cliques, true),
                Half::Deletions => leaving.apply(sink, cliques, false),
            })?;
            old = new;
        }
        Ok(())
    })?;
    Ok(edges.get())
}
