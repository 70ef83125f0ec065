//! The clique zigzag of a sequence of graphs, from edge lists or matrices.

use crate::builders::checks::{begin, require_length, top_dim, total, volume};
use crate::builders::cliques::frame_graph::{FrameGraph, edge_key};
use crate::builders::cliques::sequence::{Graphs, build_sequence};
use crate::builders::frames::Frames;
use crate::builders::order::{distinct, ordered, position};
use crate::builders::threshold::Threshold;
use crate::error::{Result, fail};
use crate::filtration::{Fact, Intake};
use crate::host::{Buf, CancelCheck, Work, sort_polling};
use crate::settings::{Settings, Use};

/// A list of pairs for each frame.
#[derive(Clone, Copy, Debug)]
pub struct EdgeLists<'a> {
    /// The pairs of all frames in turn, in any order and direction. A vertex that is paired with
    /// itself is in that frame, and has no edge by it.
    pub pairs: &'a [[u32; 2]],
    /// The weight or the distance of each pair. Of a pair that is repeated, the strongest counts.
    pub weights: Option<&'a [f64]>,
    /// The number of pairs in each frame.
    pub sizes: &'a [usize],
    /// The time of each frame, if there are times.
    pub times: Option<&'a [f64]>,
}

/// A square matrix of weights or distances for each frame.
#[derive(Clone, Copy, Debug)]
pub struct Matrices<'a> {
    /// All entries, row by row and frame by frame.
    pub entries: &'a [f64],
    /// The number of rows and of columns.
    pub side: usize,
    /// The time of each frame, if there are times.
    pub times: Option<&'a [f64]>,
}

/// Builds the zigzag of the clique complexes of some graphs. Two frames are joined through the clique
/// complex of the edges of either, or of both.
///
/// With `isolated`, every vertex of any frame is there throughout. Without, a frame has those
/// that have an edge in it or are paired with themselves.
pub fn graphs(sink: &mut dyn Intake, lists: &EdgeLists, settings: &Settings) -> Result<()> {
    let EdgeLists { pairs, weights, sizes, times } = *lists;
    let frames = begin_graphs(sink, sizes.len(), times, settings)?;
    require_length("pairs", pairs.len(), total(sizes.iter().copied()))?;
    match weights {
        Some(weights) => require_length("weights", weights.len(), pairs.len())?,
        None if settings.threshold.or(settings.share).is_none() || pairs.is_empty() => {}
        None => fail!(InvalidArgument, "a threshold or a share needs weights"),
    }
    let mut starts = Buf::copy_of(&[0])?;
    for (frame, &size) in sizes.iter().enumerate() {
        sink.poll(size)?;
        let is_bad =
            |&k: &usize| pairs[k][0] != pairs[k][1] && weights.is_some_and(|all| all[k].is_nan());
        if let Some(number) = (starts[frame]..starts[frame] + size).position(|k| is_bad(&k)) {
            fail!(InvalidArgument, "frame {frame}, pair {number}: its weight is NaN");
        }
        starts.push(starts[frame] + size)?;
    }
    let names = distinct(sink, pairs.as_flattened().iter().copied())?;
    let top_dim = top_dim(sink, settings);
    let weighted = Weighted { source: Source::Lists(lists, starts), names, settings };
    build_sequence(sink, &weighted, frames, top_dim).map(drop)
}

/// [`graphs`] for matrices. Vertex k is row k, and the diagonal is ignored. Where an entry differs from
/// its mirror image, the stronger of those that are not 0 counts, so one triangle is enough.
pub fn matrices(sink: &mut dyn Intake, matrices: &Matrices, settings: &Settings) -> Result<()> {
    let Matrices { entries, side, times } = *matrices;
    let area = volume(&[side, side])?;
    require_length("entries", entries.len(), entries.len().next_multiple_of(area))?;
    let frames = begin_graphs(sink, entries.len() / area, times, settings)?;
    for (number, row) in entries.chunks_exact(side).enumerate() {
        sink.poll(side / 8)?;
        let (frame, own) = (number / side, number % side);
        if let Some(other) = (0..side).find(|&column| row[column].is_nan() && column != own) {
            let (u, v) = (own.min(other), own.max(other));
            fail!(InvalidArgument, "frame {frame}: the entry of vertices {u} and {v} is NaN");
        }
    }
    sink.describe(Fact::Positional);
    let top_dim = top_dim(sink, settings);
    let weighted = Weighted {
        source: Source::Matrices(matrices),
        names: Buf::collect(0..side as u32)?,
        settings,
    };
    build_sequence(sink, &weighted, frames, top_dim).map(drop)
}

fn begin_graphs<'a>(
    sink: &mut dyn Intake,
    count: usize,
    times: Option<&'a [f64]>,
    settings: &Settings,
) -> Result<Frames<'a>> {
    begin(sink, settings, &[Use::Graphs])?;
    match (settings.threshold, settings.share) {
        (Some(_), Some(_)) => fail!(InvalidArgument, "give a threshold or a share, not both"),
        (None, None) if settings.distances => {
            fail!(InvalidArgument, "distances need a threshold or a share")
        }
        (_, Some(share)) if !(0.0..=1.0).contains(&share) => {
            fail!(InvalidArgument, "the share must be from 0 to 1, not {share}")
        }
        (threshold, _) => Threshold::new(threshold, settings.distances)?,
    };
    Frames::new(count, times, settings)
}

enum Source<'a> {
    /// With the number of pairs before each frame.
    Lists(&'a EdgeLists<'a>, Buf<usize>),
    Matrices(&'a Matrices<'a>),
}

/// Pairs with a weight or a distance. The scale is the threshold or the share, whichever the settings have.
struct Weighted<'a> {
    source: Source<'a>,
    names: Buf<u32>,
    settings: &'a Settings,
}

/// An edge with its weight or its negated distance, so that more is stronger.
type Candidate = (u64, f64);

impl Weighted<'_> {
    /// The distinct pairs of a frame that pass a threshold, sorted, and the vertices that are paired with themselves.
    fn candidates(
        &self,
        frame: usize,
        threshold: Threshold,
        cancel: &mut CancelCheck,
    ) -> Work<(Buf<Candidate>, Buf<u32>)> {
        let (mut candidates, mut named, are_distances) =
            (Buf::new(), Buf::new(), self.settings.distances);
        let mut offer = |u: u32, v: u32, value: f64| match threshold.admits(value) {
            true => candidates.push((edge_key(u, v), if are_distances { -value } else { value })),
            false => Ok(()),
        };
        match self.source {
            Source::Lists(lists, ref starts) => {
                for k in starts[frame]..starts[frame + 1] {
                    cancel.check(4)?;
                    match lists.pairs[k].map(|vertex| position(&self.names, vertex)) {
                        [u, v] if u == v => named.push(u)?,
                        [u, v] => offer(u, v, lists.weights.map_or(1.0, |weights| weights[k]))?,
                    }
                }
                let key = |edge: &Candidate| (edge.0, !ordered(edge.1));
                sort_polling(&mut |work| cancel.check(work), &mut candidates, key)?;
                let mut last = None;
                candidates.retain(|edge| last.replace(edge.0) != Some(edge.0));
            }
            Source::Matrices(&Matrices { entries, side, .. }) => {
                let matrix = &entries[frame * side * side..];
                for row in 0..side {
                    cancel.check(side - row)?;
                    for column in row + 1..side {
                        let value = match (matrix[row * side + column], matrix[column * side + row])
                        {
                            (0.0, other) | (other, 0.0) => other,
                            (a, b) if are_distances => a.min(b),
                            (a, b) => a.max(b),
                        };
                        offer(row as u32, column as u32, value)?;
                    }
                }
            }
        }
        Ok((candidates, named))
    }
}

/// The least strength within a share of the candidates, the strongest first.
fn least_in_share(candidates: &[Candidate], share: f64) -> Work<Option<f64>> {
    let Some(last) = ((share * candidates.len() as f64).round() as usize).checked_sub(1) else {
        return Ok(None);
    };
    let mut strengths = Buf::collect(candidates.iter().map(|edge| edge.1))?;
    Ok(Some(*strengths.select_nth_unstable_by(last, |a, b| b.total_cmp(a)).1))
}

impl Graphs for Weighted<'_> {
    fn names(&self) -> &[u32] {
        &self.names
    }

    fn scale(&self, _: usize) -> f64 {
        self.settings.threshold.or(self.settings.share).unwrap_or(0.0)
    }

    fn size(&self, frame: usize) -> usize {
        // A point takes as long as several pairs.
        match self.source {
            Source::Lists(lists, _) => lists.sizes[frame] / 4,
            Source::Matrices(matrices) => matrices.side * matrices.side / 16,
        }
    }

    fn graph(
        &self,
        frame: usize,
        scale: f64,
        _: &[u32],
        cancel: &mut CancelCheck,
    ) -> Result<FrameGraph> {
        let Settings { threshold, share, distances, isolated, .. } = *self.settings;
        let threshold = match (threshold.map(|_| scale), distances) {
            // An infinite distance is no edge.
            (bound, true) => Threshold::AtMost(bound.map_or(f64::MAX, |bound| bound.min(f64::MAX))),
            (bound, false) => Threshold::new(bound, false)?,
        };
        let (mut candidates, named) = self.candidates(frame, threshold, cancel)?;
        if share.is_some() {
            let least = least_in_share(&candidates, scale)?;
            candidates.retain(|edge| least.is_some_and(|least| edge.1 >= least));
        }
        let edges = Buf::collect(candidates.iter().map(|edge| edge.0))?;
        Ok(FrameGraph::of_edges(edges, (!isolated).then_some(named))?)
    }

    fn keeps_all_vertices(&self) -> bool {
        self.settings.isolated
    }
}
