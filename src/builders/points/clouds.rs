//! Frames of points, and the vertices that they stand for.

use super::space::Cloud;
use crate::builders::checks::{point_count, require_finite, require_length, total};
use crate::builders::order::{distinct, position};
use crate::error::{Result, fail};
use crate::filtration::Sink;
use crate::host::{Buf, Work};
use crate::scene::{Geometry, Schedule};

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
    /// Without ids, the points are the vertices 0, 1, and so on: counted through all frames, or with the
    /// setting `moving` within each.
    pub ids: Option<&'a [u32]>,
    /// The time of each frame, if there are times.
    pub times: Option<&'a [f64]>,
}

impl<'a> Clouds<'a> {
    /// One frame without ids.
    pub fn single(coordinates: &'a [f64], axes: usize, size: &'a usize) -> Self {
        Self { coordinates, axes, sizes: std::slice::from_ref(size), ids: None, times: None }
    }

    /// Refuses arrays whose lengths do not agree.
    pub(super) fn check_lengths(&self) -> Result<()> {
        let count = point_count(self.coordinates, self.axes)?;
        require_length("points", count, total(self.sizes.iter().copied()))?;
        require_length("ids", self.ids.map_or(count, <[u32]>::len), count)
    }

    /// The points of all frames as one cloud.
    pub(super) fn all(&self) -> Cloud<'a> {
        Cloud { coordinates: self.coordinates, axes: self.axes, lattice: None }
    }

    pub(super) fn check_finite(&self) -> Result<()> {
        self.all().points().enumerate().try_for_each(|(number, point)| {
            require_finite("coordinate", point)
                .map_err(|error| error.at(format_args!("point {number}")))
        })
    }

    /// Without ids, point k of each frame is vertex k.
    pub(crate) fn geometry(&self, complexes_per_frame: u64) -> Work<Geometry> {
        let Self { coordinates, axes, sizes, ids, times } = *self;
        let mut geometry = Geometry::new(axes, Schedule::new(complexes_per_frame, times)?);
        let mut start = 0;
        for &size in sizes {
            let vertices = (0..size).map(|k| ids.map_or(k as u32, |ids| ids[start + k]));
            geometry.push_frame(vertices, &coordinates[start * axes..][..size * axes])?;
            start += size;
        }
        Ok(geometry)
    }

    /// The geometry that [`Zigzag::set_positions`](crate::Zigzag::set_positions) keeps.
    pub(crate) fn as_positions(&self) -> Result<Geometry> {
        let frames = self.sizes.len();
        self.check_lengths()?;
        require_length("times", self.times.map_or(frames.min(1), <[f64]>::len), frames)?;
        require_finite("time", self.times.unwrap_or_default())?;
        self.check_finite()?;
        let geometry = self.geometry(0)?;
        let mut pairs = geometry.frames.iter().flat_map(|frame| frame.vertices.windows(2));
        if let Some(pair) = pairs.find(|pair| pair[0].0 == pair[1].0) {
            fail!(RepeatedVertex, "vertex {} has two positions", pair[0].0);
        }
        Ok(geometry)
    }
}

#[inline]
pub(super) fn require_finite_point(frame: usize, number: usize, point: &[f64]) -> Result<()> {
    require_finite("coordinate", point)
        .map_err(|error| error.at(format_args!("frame {frame}, point {number}")))
}

/// The vertex of each point of each frame, as a position among the `names`.
pub(super) struct Vertices {
    pub names: Buf<u32>,
    positions: Buf<u32>,
    /// By frame, the number of points before it, and then that of all.
    starts: Buf<usize>,
}

impl Vertices {
    /// Refuses an id that a frame has twice.
    pub fn new(sink: &mut dyn Sink, ids: &[u32], sizes: &[usize]) -> Result<Self> {
        let names = distinct(sink, ids.iter().copied())?;
        let positions = Buf::collect(ids.iter().map(|&id| position(&names, id)))?;
        let (mut starts, mut last_seen) =
            (Buf::copy_of(&[0])?, Buf::filled(names.len(), usize::MAX)?);
        for (frame, &size) in sizes.iter().enumerate() {
            sink.poll(size)?;
            for &vertex in &positions[starts[frame]..][..size] {
                if std::mem::replace(&mut last_seen[vertex as usize], frame) == frame {
                    fail!(
                        RepeatedVertex,
                        "frame {frame}: vertex {} is repeated",
                        names[vertex as usize]
                    );
                }
            }
            starts.push(starts[frame] + size)?;
        }
        Ok(Self { names, positions, starts })
    }

    pub fn frame_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The numbers of a frame's points among those of all frames.
    pub fn points(&self, frame: usize) -> std::ops::Range<usize> {
        self.starts[frame]..self.starts[frame + 1]
    }

    pub fn of(&self, frame: usize) -> &[u32] {
        &self.positions[self.points(frame)]
    }
}
