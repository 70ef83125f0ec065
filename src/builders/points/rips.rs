//! The Rips zigzag of moving points, or of a sequence of point clouds.

use super::boxes::Boxes;
use super::clouds::{Clouds, Vertices};
use super::kd_tree::KdTree;
use super::periodic::{self, Surrounded};
use super::space::Cloud;
use super::thinning::thin;
use crate::builders::checks::{begin, require_length, top_dim};
use crate::builders::cliques::frame_graph::{FrameGraph, edge_key};
use crate::builders::cliques::sequence::{Graphs, build_sequence};
use crate::builders::frames::Frames;
use crate::error::{Result, fail};
use crate::filtration::{Fact, Intake};
use crate::host::{Buf, CancelCheck};
use crate::limits::MAX_CELLS;
use crate::scene::{Geometry, Lattices};
use crate::settings::{Settings, Use, required};

/// With fewer frames, numbering the points by their place costs more than it saves.
const FRAMES_FOR_REORDERING: usize = 4;

/// Builds the zigzag of the Rips complexes of the frames. Two points are joined if their distance is at
/// most the setting `radius`, or their frame's entry of `radii`.
///
/// A union is the clique complex of the edges of both frames, and of those among the points that leave and
/// those that arrive, up to the larger of the two radii. For points that do not move, that is the Rips
/// complex of both clouds. In a periodic `box` that changes, those that leave and those that arrive meet in the later one.
pub fn rips(sink: &mut dyn Intake, clouds: &Clouds, settings: &Settings) -> Result<()> {
    rips_counting_edges(sink, clouds, settings).map(drop)
}

/// [`rips`], which returns the number of edges of all frames.
pub(crate) fn rips_counting_edges(
    sink: &mut dyn Intake,
    clouds: &Clouds,
    settings: &Settings,
) -> Result<u64> {
    begin(sink, settings, &[Use::Rips, Use::RipsArrays])?;
    let frames = Frames::new(clouds.sizes.len(), clouds.times, settings)?;
    let radii = radii_of(settings, frames.count)?;
    if settings.landmarks == Some(0) {
        fail!(InvalidArgument, "the number of landmarks must be 1 or more");
    }
    clouds.check_lengths()?;
    if clouds.ids.is_none() {
        sink.describe(Fact::Positional);
    }
    let lattices = periodic::lattices(settings.r#box.as_deref(), clouds.axes, frames.count)?;
    let thinned = sink.cancellable(|cancel| thin(clouds, settings, &lattices, cancel))?;
    let clouds = thinned.of(clouds);
    let vertices = Vertices::new(sink, &thinned.ids, clouds.sizes)?;
    let top_dim = top_dim(sink, settings);
    let rips = Rips { all: clouds.all(), vertices, radii, top_dim, lattices };
    for frame in 0..frames.count {
        if let Some(lattice) = rips.lattices.of(frame) {
            periodic::check_radius(lattice, frame, rips.scale(frame))?;
        }
    }
    let edges = build_sequence(sink, &rips, frames, top_dim)?;
    if sink.options().needs_data() {
        let points = clouds.geometry(frames.join.complexes_per_frame())?;
        sink.describe(Fact::Points(Geometry { lattices: rips.lattices, ..points }));
    }
    Ok(edges)
}

/// One radius for all frames, or one for each.
fn radii_of(settings: &Settings, frames: usize) -> Result<&[f64]> {
    let radii = match (&settings.radius, &settings.radii) {
        (Some(_), Some(_)) => fail!(InvalidArgument, "give `radius` or `radii`, not both"),
        (_, Some(radii)) => radii,
        (radius, _) => std::slice::from_ref(required(radius.as_ref(), "radius")?),
    };
    if radii.len() != 1 {
        require_length("radii", radii.len(), frames)?;
    }
    let Some(frame) = radii.iter().position(|radius| radius.is_nan() || *radius < 0.0) else {
        return Ok(radii);
    };
    let place = if radii.len() == 1 { String::new() } else { format!("frame {frame}: ") };
    fail!(InvalidArgument, "{place}the radius must be 0 or more, not {}", radii[frame]);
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

struct Rips<'a> {
    /// The points of all frames in turn.
    all: Cloud<'a>,
    vertices: Vertices,
    radii: &'a [f64],
    top_dim: usize,
    lattices: Lattices,
}

impl Rips<'_> {
    fn cloud(&self, frame: usize) -> Cloud<'_> {
        let (points, axes) = (self.vertices.points(frame), self.all.axes);
        Cloud {
            coordinates: &self.all.coordinates[points.start * axes..points.end * axes],
            lattice: self.lattices.of(frame),
            ..self.all
        }
    }

    /// The graph of some points of a frame, which stand for these vertices.
    fn graph_of(
        &self,
        frame: usize,
        (vertices, coordinates): (&[u32], &[f64]),
        radius: f64,
        cancel: &mut CancelCheck,
    ) -> Result<FrameGraph> {
        let (cloud, mut pairs) = (Cloud { coordinates, ..self.all }, Buf::new());
        let surrounded = self
            .lattices
            .of(frame)
            .map(|lattice| Surrounded::new(cloud, lattice, radius))
            .transpose()?;
        let cloud = Cloud {
            coordinates: surrounded.as_ref().map_or(coordinates, |all| &all.coordinates),
            ..cloud
        };
        let is_small =
            |boxes: &Boxes| check_clique_size(frame, boxes.most_together(), self.top_dim).is_ok();
        match Boxes::new(cloud, radius, cancel)?.filter(is_small) {
            Some(boxes) => pairs = boxes.pairs(cancel)?,
            None => {
                let tree = KdTree::new(cloud, cancel)?;
                check_clique_size(frame, tree.large_clique_size(radius), self.top_dim)?;
                tree.pairs(radius, &mut pairs, cancel)?;
            }
        }
        if let Some(all) = surrounded {
            all.fold(&mut pairs);
        }
        Ok(FrameGraph::of_pairs(vertices, pairs, cancel)?)
    }

    /// The vertices and the coordinates of a frame's points that stand for one of these sorted vertices.
    fn among(&self, frame: usize, wanted: &[u32]) -> Result<(Buf<u32>, Buf<f64>)> {
        let all = self.vertices.of(frame);
        let points = Buf::collect(
            (0..all.len() as u32).filter(|&k| wanted.binary_search(&all[k as usize]).is_ok()),
        )?;
        let vertices = Buf::collect(points.iter().map(|&k| all[k as usize]))?;
        Ok((vertices, self.cloud(frame).select(points.iter().copied())?))
    }
}

impl Graphs for Rips<'_> {
    fn names(&self) -> &[u32] {
        &self.vertices.names
    }

    fn scale(&self, frame: usize) -> f64 {
        self.radii[frame % self.radii.len()]
    }

    fn size(&self, frame: usize) -> usize {
        self.vertices.of(frame).len()
    }

    fn graph(
        &self,
        frame: usize,
        radius: f64,
        order: &[u32],
        cancel: &mut CancelCheck,
    ) -> Result<FrameGraph> {
        let (vertices, cloud) = (self.vertices.of(frame), self.cloud(frame));
        if order.is_empty() {
            return self.graph_of(frame, (vertices, cloud.coordinates), radius, cancel);
        }
        let mut point_of = Buf::filled(vertices.len(), 0)?;
        vertices.iter().zip(0..).for_each(|(&vertex, point)| point_of[vertex as usize] = point);
        let coordinates = cloud.select(order.iter().map(|&vertex| point_of[vertex as usize]))?;
        self.graph_of(frame, (&Buf::collect(0..order.len() as u32)?, &coordinates), radius, cancel)
    }

    fn bridges(
        &self,
        frame: usize,
        lacking: [&FrameGraph; 2],
        cancel: &mut CancelCheck,
    ) -> Result<Buf<u64>> {
        let (frames, mut bridges) = ([frame - 1, frame], Buf::new());
        let radius = self.scale(frame - 1).max(self.scale(frame));
        let gone = self.among(frame - 1, &lacking[0].vertices)?;
        let come = self.among(frame, &lacking[1].vertices)?;
        let tree = KdTree::new(Cloud { coordinates: &gone.1, ..self.cloud(frame) }, cancel)?;
        for (&vertex, point) in come.0.iter().zip(come.1.chunks_exact(self.all.axes)) {
            cancel.check(64)?;
            tree.around(point, radius, u32::MAX, &mut |near, _| {
                bridges.push(edge_key(vertex, gone.0[near as usize]))
            })?;
        }
        for ((own, edges), (vertices, coordinates)) in
            frames.into_iter().zip(lacking).zip([&gone, &come])
        {
            if self.scale(own) < radius {
                if let Some(lattice) = self.lattices.of(own) {
                    periodic::check_radius(lattice, own, radius)?;
                }
                let wider = self.graph_of(own, (vertices, coordinates), radius, cancel)?;
                bridges.append(&wider.minus(edges)?.edges)?;
            }
        }
        Ok(bridges)
    }

    fn spatial_order(&self, least: usize, cancel: &mut CancelCheck) -> Result<Buf<u32>> {
        let (frames, all) = (self.vertices.frame_count(), self.names().len());
        if frames < FRAMES_FOR_REORDERING
            || all < least
            || (0..frames).any(|frame| self.size(frame) < all)
        {
            return Ok(Buf::new());
        }
        let mut order = KdTree::new(self.cloud(frames / 2), cancel)?.into_order();
        order.iter_mut().for_each(|point| *point = self.vertices.of(frames / 2)[*point as usize]);
        Ok(order)
    }
}
