//! The Rips zigzag of moving points, or of a sequence of point clouds.

use super::cliques::{self, distinct, position};
use super::graph::{Graph, edge_key};
use super::kd_tree::KdTree;
use super::rips_graph::{Frame, Rule, spatial_order};
use super::thinning::thin;
use super::{frames, point_count, require_length, resolve_top_dim, shrink};
use crate::barcode::{Geometry, Schedule};
use crate::error::{Result, fail};
use crate::host::Buf;
use crate::sink::Sink;
use crate::zigzag::{EngineAccess, Half, Join};
use std::cell::Cell;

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

/// Which points take part, and which of them are joined.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RipsOptions<'a> {
    /// One radius for all frames, or one for each.
    pub radii: &'a [f64],
    /// The most points that stay in a frame. They are chosen farthest first, from its first point.
    pub landmarks: Option<usize>,
    /// Whether a point with a NaN among its coordinates is absent from its frame, and not refused.
    pub nan_is_absent: bool,
    /// Whether, without ids, point k of each frame is vertex k.
    pub moving: bool,
}

impl<'a> RipsOptions<'a> {
    /// All points take part, and those within the radius are joined.
    pub fn new(radii: &'a [f64]) -> Self {
        Self { radii, landmarks: None, nan_is_absent: false, moving: false }
    }

    pub(super) fn thins(&self) -> bool {
        self.landmarks.is_some() || self.nan_is_absent
    }

    fn check(&self, frames: usize) -> Result<()> {
        if self.radii.len() != 1 {
            require_length("radii", self.radii.len(), frames)?;
        }
        match self.radii.iter().position(|radius| radius.is_nan() || *radius < 0.0) {
            Some(0) if self.radii.len() == 1 => {
                fail!(InvalidArgument, "the radius must be 0 or more, not {}", self.radii[0])
            }
            Some(frame) => fail!(
                InvalidArgument,
                "frame {frame}: the radius must be 0 or more, not {}",
                self.radii[frame]
            ),
            None if self.landmarks == Some(0) => {
                fail!(InvalidArgument, "the number of landmarks must be 1 or more")
            }
            None => Ok(()),
        }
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
    rips_with(sink, clouds, &RipsOptions::new(&[radius]), top_dim, join)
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
    let clouds = Clouds { coordinates, axes, sizes: &sizes, ids: None, times };
    rips_with(
        sink,
        &clouds,
        &RipsOptions { moving: true, ..RipsOptions::new(&[radius]) },
        top_dim,
        join,
    )
}

/// [`rips`] with a radius for each frame, landmarks or absent points. In a union, the points that
/// leave and those that arrive are all joined up to the larger of the two radii.
pub fn rips_with(
    sink: &mut dyn Sink,
    clouds: &Clouds,
    options: &RipsOptions,
    top_dim: usize,
    join: Join,
) -> Result<()> {
    rips_counting(sink, clouds, options, top_dim, join).map(drop)
}

/// [`rips_with`], which returns the number of edges of all frames.
pub(crate) fn rips_counting(
    sink: &mut dyn Sink,
    clouds: &Clouds,
    options: &RipsOptions,
    top_dim: usize,
    join: Join,
) -> Result<u64> {
    let Clouds { coordinates, axes, sizes, ids, times } = *clouds;
    frames::check(sink, sizes.len(), times, join)?;
    options.check(sizes.len())?;
    let count = point_count(coordinates, axes)?;
    require_length("points", count, frames::total(sizes))?;
    require_length("ids", ids.map_or(count, <[u32]>::len), count)?;
    let rule = Rule { axes, top_dim: resolve_top_dim(sink, top_dim) };
    if ids.is_none() {
        EngineAccess::set_positional(sink);
    }
    let mut thinned = thin(sink, clouds, options)?;
    let names = distinct(sink, thinned.ids.iter().copied())?;
    thinned.ids.iter_mut().for_each(|id| *id = position(&names, *id));
    let mut coordinates = if options.thins() { &thinned.coordinates[..] } else { coordinates };
    let mut all = Buf::new();
    let mut rest = &thinned.ids[..];
    let mut last_seen = Buf::filled(names.len(), usize::MAX)?;
    for (number, (&size, &radius)) in
        thinned.sizes.iter().zip(options.radii.iter().cycle()).enumerate()
    {
        let vertices = rest.split_off(..size).unwrap_or_default();
        for &vertex in vertices {
            if std::mem::replace(&mut last_seen[vertex as usize], number) == number {
                fail!(
                    RepeatedVertex,
                    "frame {number}: vertex {} is repeated",
                    names[vertex as usize]
                );
            }
        }
        all.push(Frame {
            vertices,
            coordinates: coordinates.split_off(..size * axes).unwrap_or_default(),
            radius,
        })?;
    }

    let edges = Cell::new(0);
    let is_shrunk = shrink::cliques::is_wanted(sink, rule.top_dim, true);
    let order = if is_shrunk { spatial_order(sink, &all, axes)? } else { Buf::new() };
    let positions = Buf::collect(order.iter().map(|&point| all[0].vertices[point as usize]))?;
    cliques::build_reordered(sink, (&names, rule.top_dim), true, &positions, &|sink, cliques| {
        let order = if cliques.is_reordered { &order[..] } else { &[] };
        let (mut old, mut coming) = (Graph::default(), Buf::new());
        edges.set(0);
        for number in 0..all.len() {
            if coming.is_empty() {
                coming = rule.next_graphs(sink, number, (&all[number..], order))?;
            }
            let new = coming.pop().expect("there is a graph for the next frame")?;
            edges.set(edges.get() + new.edges.len() as u64);
            let (mut entering, mut leaving) = (new.minus(&old)?, old.minus(&new)?);
            if !join.deletes_first() && number > 0 {
                let sides = [(all[number - 1], &leaving), (all[number], &entering)];
                let bridges = bridges(sink, rule, number, sides)?;
                entering.edges.append(&bridges)?;
                leaving.edges.append(&bridges)?;
            }
            frames::advance(sink, number, times, join, |sink, half| match half {
                Half::Insertions => entering.apply(sink, cliques, true),
                Half::Deletions => leaving.apply(sink, cliques, false),
            })?;
            old = new;
        }
        Ok(())
    })?;
    let geometry = || {
        let mut geometry = Geometry::new(axes, Schedule::new(join.complexes_per_frame(), times)?);
        for frame in all.iter() {
            geometry.push_frame(
                frame.vertices.iter().map(|&vertex| names[vertex as usize]),
                frame.coordinates,
            )?;
        }
        Ok(geometry)
    };
    EngineAccess::set_geometry(sink, geometry)?;
    Ok(edges.get())
}

/// The edges that only the union of two frames has. Each side is a frame and what the other lacks of it.
fn bridges(
    sink: &mut dyn Sink,
    rule: Rule,
    number: usize,
    sides: [(Frame, &Graph); 2],
) -> Result<Buf<u64>> {
    let (poll, mut bridges) = (&mut |work| sink.poll(work), Buf::new());
    if sides.iter().any(|side| side.1.vertices.is_empty()) {
        return Ok(bridges);
    }
    let radius = sides[0].0.radius.max(sides[1].0.radius);
    let [gone, come] = sides.map(|(frame, own)| frame.among(rule.axes, &own.vertices));
    let (gone, come) = (gone?, come?);
    let tree = KdTree::new(&gone.1, rule.axes, poll)?;
    for (&vertex, point) in come.0.iter().zip(come.1.chunks_exact(rule.axes)) {
        poll(64)?;
        tree.around(point, radius, u32::MAX, &mut |near, _| {
            bridges.push(edge_key(vertex, gone.0[near as usize]))
        })?;
    }
    for ((frame, own), (vertices, coordinates)) in sides.into_iter().zip([&gone, &come]) {
        if frame.radius < radius {
            let wider = rule.graph(number, Frame { vertices, coordinates, radius }, poll)?;
            bridges.append(&wider.minus(own)?.edges)?;
        }
    }
    Ok(bridges)
}
