//! The Rips zigzag of moving points, or of a sequence of point clouds.

use super::cliques::{self, Cliques, distinct, position};
use super::kd_tree::KdTree;
use super::{frames, point_count, require_length, sort_polling};
use crate::error::{Result, fail};
use crate::host::{Buf, Work};
use crate::limits::MAX_CELLS;
use crate::tight::Geometry;
use crate::zigzag::{Half, Shortcut};
use crate::{Join, Sink};

/// Frames of points.
#[derive(Clone, Copy, Debug)]
pub struct Clouds<'a> {
    /// The coordinates of every point, point by point and frame by frame.
    pub coordinates: &'a [f64],
    /// The number of coordinates of a point.
    pub axes: usize,
    /// The number of points in each frame.
    pub sizes: &'a [usize],
    /// The vertex that each point stands for. A vertex that is in two neighbouring frames has moved.
    /// Without ids, the points are the vertices 0, 1, and so on, counted through all frames.
    pub ids: Option<&'a [u32]>,
    /// The time of each frame, if there are times.
    pub times: Option<&'a [f64]>,
}

/// Sorted vertices and edges.
#[derive(Default)]
struct Graph {
    vertices: Buf<u32>,
    edges: Buf<u64>,
}

fn edge_key(u: u32, v: u32) -> u64 {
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

impl Graph {
    fn minus(&self, other: &Self) -> Work<Self> {
        Ok(Self {
            vertices: without(&self.vertices, &other.vertices)?,
            edges: without(&self.edges, &other.edges)?,
        })
    }

    fn apply(&self, sink: &mut dyn Sink, cliques: &mut Cliques, inserts: bool) -> Result<()> {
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
struct Frame<'a> {
    vertices: &'a [u32],
    coordinates: &'a [f64],
}

impl<'a> Frame<'a> {
    /// Its points that stand for one of these sorted vertices.
    fn among(self, axes: usize, vertices: &'a [u32]) -> impl Iterator<Item = (u32, &'a [f64])> {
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
struct Rule {
    axes: usize,
    radius: f64,
    top_dim: usize,
}

impl Rule {
    fn graph(
        self,
        number: usize,
        frame: Frame,
        poll: &mut dyn FnMut(usize) -> Result<()>,
    ) -> Result<Graph> {
        let (tree, mut pairs) = (KdTree::new(frame.coordinates, self.axes, poll)?, Buf::new());
        check_huddle(number, tree.huddle(self.radius), self.top_dim)?;
        tree.pairs(self.radius, &mut pairs, poll)?;
        let key =
            |&[a, b]: &[u32; 2]| edge_key(frame.vertices[a as usize], frame.vertices[b as usize]);
        let mut graph = Graph {
            vertices: Buf::copy_of(frame.vertices)?,
            edges: Buf::collect(pairs.iter().map(key))?,
        };
        sort_polling(poll, &mut graph.vertices, |&vertex| vertex)?;
        sort_polling(poll, &mut graph.edges, |&key| key)?;
        Ok(graph)
    }

    /// The graphs of one or more of the frames from number `first` on, the last first. An engine's
    /// threads share them out.
    fn next_graphs(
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

/// Builds the zigzag of the Rips complexes of the frames, with simplices up to `top_dim`. Two
/// points are joined if their distance is at most `radius`.
///
/// A union is the clique complex of the edges of both frames, and of those between a point that
/// leaves and one that arrives. For points that do not move, that is the Rips complex of both clouds.
pub fn rips(
    sink: &mut dyn Sink,
    clouds: &Clouds,
    radius: f64,
    top_dim: usize,
    join: Join,
) -> Result<()> {
    let Clouds { coordinates, axes, sizes, ids, times } = *clouds;
    frames::check(sink, sizes.len(), times, join)?;
    if radius.is_nan() || radius < 0.0 {
        fail!(InvalidArgument, "the radius must be 0 or more, not {radius}");
    }
    let count = point_count(coordinates, axes)?;
    require_length("points", count, sizes.iter().fold(0, |sum, &size| size.saturating_add(sum)))?;
    require_length("ids", ids.map_or(count, <[u32]>::len), count)?;
    let all_ids = || (0..count).map(|point| ids.map_or(point as u32, |ids| ids[point]));
    let names = distinct(sink, all_ids())?;
    let vertices = Buf::collect(all_ids().map(|id| position(&names, id)))?;
    let (mut all, mut last_seen) = (Buf::new(), Buf::filled(names.len(), usize::MAX)?);
    let mut start = 0;
    for (number, &size) in sizes.iter().enumerate() {
        let vertices = &vertices[start..start + size];
        for &vertex in vertices {
            if std::mem::replace(&mut last_seen[vertex as usize], number) == number {
                fail!(
                    RepeatedVertex,
                    "frame {number}: vertex {} is repeated",
                    names[vertex as usize]
                );
            }
        }
        all.push(Frame { vertices, coordinates: &coordinates[start * axes..][..size * axes] })?;
        start += size;
    }

    cliques::build(sink, (&names, top_dim), true, &|sink, cliques| {
        let (mut before, mut old, mut coming) = (Frame::default(), Graph::default(), Buf::new());
        for (number, &frame) in all.iter().enumerate() {
            if coming.is_empty() {
                coming =
                    Rule { axes, radius, top_dim }.next_graphs(sink, number, &all[number..])?;
            }
            let new = coming.pop().expect("there is a graph for the next frame")?;
            let poll = &mut |work| sink.poll(work);
            let (mut entering, mut leaving) = (new.minus(&old)?, old.minus(&new)?);
            if !join.deletes_first() && !leaving.vertices.is_empty() {
                let (mut gone, mut places) = (Buf::new(), Buf::new());
                for (vertex, point) in before.among(axes, &leaving.vertices) {
                    gone.push(vertex)?;
                    places.append(point)?;
                }
                let tree = KdTree::new(&places, axes, poll)?;
                for (vertex, point) in frame.among(axes, &entering.vertices) {
                    poll(64)?;
                    tree.around(point, radius, u32::MAX, &mut |near, _| {
                        entering.edges.push(edge_key(vertex, gone[near as usize]))?;
                        leaving.edges.push(edge_key(vertex, gone[near as usize]))
                    })?;
                }
            }
            frames::advance(sink, number, times, join, |sink, half| match half {
                Half::Insertions => entering.apply(sink, cliques, true),
                Half::Deletions => leaving.apply(sink, cliques, false),
            })?;
            (before, old) = (frame, new);
        }
        Ok(())
    })?;
    let geometry = || {
        let mut geometry = Geometry::new(axes, join.complexes_per_frame());
        for frame in all.iter() {
            geometry.push_frame(
                frame.vertices.iter().map(|&vertex| names[vertex as usize]),
                frame.coordinates,
            )?;
        }
        Ok(geometry)
    };
    Ok(Shortcut::of(sink).map_or(Ok(()), |mut engine| engine.set_geometry(geometry))?)
}

/// [`rips`] for `points` points that are in every frame: point k of each frame is vertex k.
pub fn moving_rips(
    sink: &mut dyn Sink,
    coordinates: &[f64],
    [points, axes]: [usize; 2],
    times: Option<&[f64]>,
    radius: f64,
    top_dim: usize,
    join: Join,
) -> Result<()> {
    let count = point_count(coordinates, axes)?;
    let sizes = Buf::filled(count.checked_div(points).unwrap_or(0), points)?;
    let ids = Buf::collect((0..count).map(|point| (point % points.max(1)) as u32))?;
    rips(
        sink,
        &Clouds { coordinates, axes, sizes: &sizes, ids: Some(&ids), times },
        radius,
        top_dim,
        join,
    )
}
