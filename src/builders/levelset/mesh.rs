//! Every simplex of a mesh or of a triangulated grid, each with a code that says where it lies.

use crate::builders::order::strides;
use crate::complex::{SimplexSet, sorted};
use crate::error::{Result, fail};
use crate::filtration::Sink;
use crate::host::Buf;
use crate::limits::MAX_CELLS;

/// A simplex, as its dimension and its number in that dimension.
pub(in crate::builders) type Place = (u8, u32);

/// The shape of a simplex of a grid.
#[derive(Clone)]
pub(in crate::builders) struct Kind {
    /// From each vertex to the next, a bit for each axis that it steps along.
    pub steps: Vec<u32>,
    /// Its vertices less the first.
    pub offsets: Vec<u32>,
    pub code: u64,
}

impl Kind {
    /// All that start at one vertex, by rising dimension.
    pub fn all(shape: &[usize]) -> Vec<Self> {
        let strides = strides(shape);
        let axes_in = |set: u32| (0..shape.len()).filter(move |axis| set >> axis & 1 == 1);
        // No simplex extends along an axis of one vertex.
        let flat: u32 =
            (0..shape.len()).filter(|&axis| shape[axis] == 1).map(|axis| 1 << axis).sum();
        let mut kinds = vec![Self { steps: Vec::new(), offsets: vec![0], code: 0 }];
        for at in 0.. {
            let Some(kind) = kinds.get(at).cloned() else { break };
            for step in (1..1 << shape.len()).filter(|step| step & (kind.axes() | flat) == 0) {
                let (mut longer, count) = (kind.clone(), kind.offsets.len());
                longer.steps.push(step);
                longer.offsets.push(
                    kind.offsets[count - 1]
                        + axes_in(step).map(|axis| strides[axis] as u32).sum::<u32>(),
                );
                longer.code |=
                    axes_in(step).map(|axis| (count as u64) << (8 + 4 * axis)).sum::<u64>();
                kinds.push(longer);
            }
        }
        kinds
    }

    /// A bit for each axis that it extends along.
    pub fn axes(&self) -> u32 {
        self.steps.iter().sum()
    }
}

#[derive(Default)]
pub(in crate::builders) struct Mesh {
    /// By dimension: sorted vertices, and codes.
    layers: Buf<(Buf<u32>, Buf<u64>)>,
}

impl Mesh {
    #[inline]
    fn push(&mut self, simplex: &[u32], code: u64) -> Result<()> {
        self.layers.grow_with(simplex.len(), Default::default)?;
        let (vertices, codes) = &mut self.layers[simplex.len() - 1];
        if codes.len() >= MAX_CELLS {
            fail!(Limit, "the mesh has more than {MAX_CELLS} simplices of one dimension");
        }
        vertices.extend(simplex.iter().copied())?;
        Ok(codes.push(code)?)
    }

    #[inline]
    pub fn vertices(&self, (dim, number): Place) -> &[u32] {
        let width = usize::from(dim) + 1;
        &self.layers[width - 1].0[number as usize * width..][..width]
    }

    pub fn code(&self, (dim, number): Place) -> u64 {
        self.layers[usize::from(dim)].1[number as usize]
    }

    /// The number of simplices of each dimension.
    pub fn counts(&self) -> impl Iterator<Item = usize> {
        self.layers.iter().map(|layer| layer.1.len())
    }

    /// By rising dimension.
    pub fn places(&self) -> impl Iterator<Item = Place> {
        let of_layer = |(dim, layer): (usize, &(_, Buf<u64>))| {
            (0..layer.1.len() as u32).map(move |k| (dim as u8, k))
        };
        self.layers.iter().enumerate().flat_map(of_layer)
    }

    /// The given simplices and their faces, as far as they are `wanted`. A face's code has the
    /// number of the first simplex that contains it from bit 32 on, and from bit 8 on the mask of
    /// that simplex's vertices, in increasing order, that it uses.
    pub fn of_simplices(
        sink: &mut dyn Sink,
        simplices: &[impl AsRef<[u32]>],
        vertex_count: usize,
        wanted: impl Fn(&[u32]) -> bool,
    ) -> Result<Self> {
        let mut mesh = Self::default();
        let mut seen = SimplexSet::default();
        let mut face = Buf::new();
        if simplices.len() > MAX_CELLS {
            fail!(Limit, "the mesh has more than {MAX_CELLS} simplices");
        }
        for (number, simplex) in simplices.iter().enumerate() {
            let added = sorted(simplex.as_ref(), |simplex| {
                SimplexSet::check_closure(simplex)?;
                if let Some(vertex) = simplex.last().filter(|&&last| last as usize >= vertex_count)
                {
                    fail!(
                        InvalidArgument,
                        "vertex {vertex} has no value: there are {vertex_count}"
                    );
                }
                for mask in 1..1u64 << simplex.len() {
                    face.clear();
                    face.extend(
                        (0..simplex.len()).filter(|k| mask >> k & 1 == 1).map(|k| simplex[k]),
                    )?;
                    if mask % 16 == 1 {
                        sink.poll(64)?;
                    }
                    if wanted(&face) && seen.add(&face)? {
                        mesh.push(&face, (number as u64) << 32 | mask << 8)?;
                    }
                }
                Ok(())
            });
            added.map_err(|error| error.at(format_args!("simplex {number}")))?;
        }
        Ok(mesh)
    }

    /// Freudenthal's triangulation, as far as it is `wanted`: each vertex of a simplex is one step
    /// further than the one before along some axes. A code has the first vertex from bit 32 on, and
    /// from bit 8 on four bits for each axis: which vertex takes the step along it, or 0.
    pub fn of_grid(
        sink: &mut dyn Sink,
        shape: &[usize],
        wanted: impl Fn(&[u32]) -> bool,
    ) -> Result<Self> {
        let (mut mesh, strides) = (Self::default(), strides(shape));
        let kinds = Kind::all(shape);
        let mut simplex = Buf::new();
        for first in 0..shape.iter().product::<usize>() {
            sink.poll(kinds.len())?;
            let is_at_edge = |&axis: &usize| first / strides[axis] % shape[axis] + 1 == shape[axis];
            let blocked: u32 = (0..shape.len()).filter(is_at_edge).map(|axis| 1 << axis).sum();
            for Kind { offsets, code, .. } in kinds.iter().filter(|kind| kind.axes() & blocked == 0)
            {
                simplex.clear();
                simplex.extend(offsets.iter().map(|offset| first as u32 + offset))?;
                if wanted(&simplex) {
                    mesh.push(&simplex, (first as u64) << 32 | code)?;
                }
            }
        }
        Ok(mesh)
    }
}
