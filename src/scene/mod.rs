//! What a result keeps of its input, so that its cycles can be seen.

mod film;
mod geometry;
mod lattice;
mod skeleton;

pub(crate) use film::Film;
pub(crate) use geometry::{Geometry, Lattices, Schedule};
pub(crate) use lattice::{Lattice, Place, dot, padded};
pub(crate) use skeleton::{Filling, Life, Simplices, Skeleton};

use crate::host::Buf;
use std::sync::Arc;

#[derive(Clone, Default)]
pub(crate) struct Scene {
    pub points: Option<Arc<Geometry>>,
    pub domain: Option<Arc<Domain>>,
    pub graph: Option<Arc<Skeleton>>,
    /// Whether more steps or complexes have followed the builder's, so that the domain is not the whole filtration.
    pub is_extended: bool,
}

/// What the ids of cells refer to.
pub(crate) enum Domain {
    Images(Film),
    /// A function on a grid.
    Field {
        shape: Vec<usize>,
        values: Buf<f64>,
    },
    /// A function on a mesh. The vertices of each simplex rise, and end where `ends` says.
    Mesh {
        values: Buf<f64>,
        vertices: Buf<u32>,
        ends: Buf<usize>,
    },
}
