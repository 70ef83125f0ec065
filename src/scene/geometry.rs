//! Where the vertices are in each frame.

use super::lattice::Lattice;
use crate::host::{Buf, Work};

/// How frames lie among the complexes and in time.
#[derive(Default)]
pub(crate) struct Schedule {
    /// It is 0 if the frames are not those of the filtration, and are found by their times alone.
    pub complexes_per_frame: u64,
    /// Empty if there are none.
    pub times: Buf<f64>,
}

impl Schedule {
    pub fn new(complexes_per_frame: u64, times: Option<&[f64]>) -> Work<Self> {
        Ok(Self { complexes_per_frame, times: Buf::copy_of(times.unwrap_or_default())? })
    }
}

pub(crate) struct Frame {
    /// Sorted, with the numbers of their points.
    pub vertices: Buf<(u32, u32)>,
    coordinates: Buf<f64>,
}

/// No periodic box, one for all frames, or one for each.
#[derive(Default)]
pub(crate) struct Lattices(pub Buf<Lattice>);

impl Lattices {
    pub fn of(&self, frame: usize) -> Option<&Lattice> {
        self.0.get(frame).or(self.0.last()).filter(|lattice| !lattice.vectors().is_empty())
    }
}

/// The points of each frame.
pub(crate) struct Geometry {
    pub axes: usize,
    pub schedule: Schedule,
    pub frames: Buf<Frame>,
    pub lattices: Lattices,
}

impl Geometry {
    pub fn new(axes: usize, schedule: Schedule) -> Self {
        Self { axes, schedule, frames: Buf::new(), lattices: Lattices::default() }
    }

    pub fn push_frame(&mut self, vertices: impl Iterator<Item = u32>, coordinates: &[f64]) -> Work {
        let mut vertices = Buf::collect(vertices.zip(0..))?;
        vertices.sort_unstable();
        self.frames.push(Frame { vertices, coordinates: Buf::copy_of(coordinates)? })
    }

    #[inline]
    pub fn in_frame(&self, frame: usize, vertex: u32) -> Option<&[f64]> {
        let Frame { vertices, coordinates } = self.frames.get(frame)?;
        let at = match vertices.get(vertex as usize) {
            Some(entry) if entry.0 == vertex => vertex as usize,
            _ => vertices.binary_search_by_key(&vertex, |entry| entry.0).ok()?,
        };
        Some(&coordinates[vertices[at].1 as usize * self.axes..][..self.axes])
    }

    /// The vertices of a frame, rising, with their places.
    pub fn points(&self, frame: usize) -> impl Iterator<Item = (u32, &[f64])> {
        self.frames.get(frame).into_iter().flat_map(move |Frame { vertices, coordinates }| {
            vertices.iter().map(move |&(vertex, at)| {
                (vertex, &coordinates[at as usize * self.axes..][..self.axes])
            })
        })
    }
}
