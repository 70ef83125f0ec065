//! The clique zigzag of the k-nearest-neighbour graphs of a sequence of clouds.

use super::clouds::{Clouds, Vertices, require_finite_point};
use super::nearest::nearest;
use super::periodic;
use super::space::{Cloud, length};
use crate::builders::checks::{begin, require_length, top_dim, total};
use crate::builders::cliques::frame_graph::FrameGraph;
use crate::builders::cliques::sequence::{Graphs, build_sequence};
use crate::builders::frames::Frames;
use crate::error::{Result, fail};
use crate::filtration::{Fact, Intake};
use crate::host::{Buf, CancelCheck};
use crate::limits::MAX_CELLS;
use crate::scene::Geometry;
use crate::settings::{Settings, Use, required};

/// Points with more coordinates are not copied into the result.
const MOST_AXES_KEPT: usize = 8;

/// Frames of points, each in a space of its own, such as the layers of a network.
#[derive(Clone, Copy, Debug)]
pub struct Layers<'a> {
    /// The coordinates of every point, point by point and frame by frame.
    pub coordinates: &'a [f64],
    /// The number of coordinates of a point in each frame.
    pub axes: &'a [usize],
    /// The number of points in each frame.
    pub sizes: &'a [usize],
    /// The vertex that each point stands for. Without ids, point k of each frame is vertex k.
    pub ids: Option<&'a [u32]>,
    /// The time of each frame, if there are times.
    pub times: Option<&'a [f64]>,
}

/// Builds the zigzag of the clique complexes of each frame's graph of nearest neighbours. Each point
/// chooses as many others as the setting `neighbours` says, and of two as near it takes the earlier. Two
/// frames are joined through the clique complex of the edges of either, or of both.
pub fn neighbours(sink: &mut dyn Intake, layers: &Layers, settings: &Settings) -> Result<()> {
    let Layers { coordinates, axes, sizes, ids, times } = *layers;
    begin(sink, settings, &[Use::Neighbours])?;
    let frames = Frames::new(sizes.len(), times, settings)?;
    let count = required(settings.neighbours, "neighbours")?;
    require_length("counts of axes", axes.len(), sizes.len())?;
    if count == 0 || axes.contains(&0) {
        fail!(InvalidArgument, "the numbers of neighbours and of axes must be 1 or more");
    }
    let lengths = sizes.iter().zip(axes).map(|(size, &axes)| size.saturating_mul(axes));
    require_length("coordinates", coordinates.len(), total(lengths))?;
    let points = total(sizes.iter().copied());
    require_length("ids", ids.map_or(points, <[u32]>::len), points)?;
    if sizes.iter().any(|&size| size.saturating_mul(count.min(size)) > MAX_CELLS) {
        fail!(Limit, "the points of a frame have more than {MAX_CELLS} neighbours in all");
    }
    if settings.r#box.is_some() && (settings.cosine || axes.iter().any(|&own| own != axes[0])) {
        fail!(
            InvalidArgument,
            "a `box` needs the same number of coordinates in all frames, and no `cosine`"
        );
    }
    let lattices = periodic::lattices(
        settings.r#box.as_deref().filter(|_| frames.count > 0),
        axes.first().map_or(1, |&own| own),
        frames.count,
    )?;
    let vertices = match ids {
        Some(ids) => Vertices::new(sink, ids, sizes)?,
        None => {
            sink.describe(Fact::Positional);
            Vertices::new(
                sink,
                &Buf::collect(sizes.iter().flat_map(|&size| 0..size as u32))?,
                sizes,
            )?
        }
    };
    let (mut choices, mut rest) = (Buf::new(), coordinates);
    for (frame, (&size, &axes)) in sizes.iter().zip(axes).enumerate() {
        let own = rest.split_off(..size * axes).unwrap_or_default();
        let coordinates = &prepared(frame, own, axes, settings.cosine)?;
        let (cloud, count) = (
            Cloud { coordinates, axes, lattice: lattices.of(frame) },
            count.min(size.saturating_sub(1)),
        );
        periodic::check_points(cloud, frame)?;
        choices.push(sink.on_workers(own.len(), |workers| nearest(cloud, count, workers))?)?;
    }
    let top_dim = top_dim(sink, settings);
    build_sequence(
        sink,
        &Neighbours { vertices, choices, count, mutual: settings.mutual },
        frames,
        top_dim,
    )?;
    let are_kept =
        |&&first: &&usize| first <= MOST_AXES_KEPT && axes.iter().all(|&own| own == first);
    if let Some(&axes) = axes.first().filter(are_kept).filter(|_| sink.options().needs_data()) {
        let clouds = Clouds { coordinates, axes, sizes, ids, times };
        let points = clouds.geometry(frames.join.complexes_per_frame())?;
        sink.describe(Fact::Points(Geometry { lattices, ..points }));
    }
    Ok(())
}

/// A copy of a frame's points, on the unit sphere if they are compared `by_angle`.
fn prepared(frame: usize, coordinates: &[f64], axes: usize, by_angle: bool) -> Result<Buf<f64>> {
    let mut points = Buf::copy_of(coordinates)?;
    for (number, point) in points.chunks_exact_mut(axes).enumerate() {
        require_finite_point(frame, number, point)?;
        if by_angle {
            let length = length(point.iter().copied());
            if length == 0.0 {
                fail!(InvalidArgument, "frame {frame}, point {number}: the origin has no angle");
            }
            point.iter_mut().for_each(|x| *x /= length);
        }
    }
    Ok(points)
}

struct Neighbours {
    vertices: Vertices,
    /// By frame, the points that each has chosen in turn, the nearest first.
    choices: Buf<Buf<u32>>,
    count: usize,
    mutual: bool,
}

impl Graphs for Neighbours {
    fn names(&self) -> &[u32] {
        &self.vertices.names
    }

    fn scale(&self, _: usize) -> f64 {
        self.count as f64
    }

    fn size(&self, frame: usize) -> usize {
        self.vertices.of(frame).len()
    }

    fn graph(
        &self,
        frame: usize,
        count: f64,
        _: &[u32],
        cancel: &mut CancelCheck,
    ) -> Result<FrameGraph> {
        let vertices = self.vertices.of(frame);
        let listed = (self.choices[frame].len() / vertices.len().max(1)).max(1);
        let count = listed.min(count as usize);
        let mut choices = Buf::new();
        self.choices[frame]
            .chunks_exact(listed)
            .try_for_each(|own| choices.append(&own[..count]))?;
        choices.chunks_exact_mut(count).for_each(<[u32]>::sort_unstable);
        let of = |point: u32| &choices[point as usize * count..][..count];
        let all = (0..).zip(choices.chunks_exact(count));
        let chosen =
            all.flat_map(|(point, others)| others.iter().map(move |&other| [point, other]));
        // An edge that both ends choose is listed once.
        let pairs = Buf::collect(chosen.filter(|&[point, other]| {
            if of(other).binary_search(&point).is_ok() { point < other } else { !self.mutual }
        }))?;
        Ok(FrameGraph::of_pairs(vertices, pairs, cancel)?)
    }
}
