//! The complex at a checkpoint, with all that it takes to compare and shorten its cycles.

use super::Input;
use super::graph::Graph;
use super::loose::Keyed;
use super::moves::{Mover, MovingCycle, Surroundings};
use super::tube::Tube;
use crate::algebra::Zp;
use crate::complex::Boundaries;
use crate::homology::{Annotation, Slice, Sum, Vector};
use crate::host::{Buf, Pulse, Work};

/// The weight of the largest simplex of its dimension.
const LARGEST: f64 = (1 << 20) as f64;

/// Room for one thread to work in.
#[derive(Default)]
pub(super) struct Scratch {
    pub sum: Sum,
    pub mover: Mover,
    tube: Tube,
}

pub(super) struct Annotated {
    pub slice: Slice,
    pub annotations: Buf<Annotation>,
    /// By dimension, what breaks ties: a simplex's geometric size, or else the number of a cell's
    /// cofaces, which is least on the wall of a hole.
    pub weights: Buf<Buf<u32>>,
    pub graph: Option<Graph>,
}

impl Annotated {
    /// The complex at an index, for cycles of the dimensions whose bits are set.
    pub fn new(input: &Input, index: u32, dims: u64, pulse: &mut Pulse) -> Work<Self> {
        let slice = input.complexes().slice(index, dims.ilog2() as usize + 1, pulse)?;
        let (annotations, mut weights) = (Annotation::all(&slice, pulse)?, Buf::new());
        for (dim, annotation) in annotations.iter().enumerate() {
            let cells = 0..if dims >> dim & 1 == 1 { slice.count(dim) as u32 } else { 0 };
            weights.push(match input.geometry {
                Some(geometry) if dim > 0 => {
                    let (mut sizes, mut room) = (Buf::with_capacity(cells.len())?, Buf::new());
                    let complex = input.timeline.index(index);
                    for cell in cells {
                        pulse.tick(4)?;
                        let simplex = input.name(dim, slice.keys[dim].of(cell));
                        sizes.push(geometry.size(complex, simplex, &mut room)?)?;
                    }
                    let scale = LARGEST / sizes.iter().copied().fold(0.0, f64::max);
                    Buf::collect(sizes.iter().map(|size| (size * scale).round() as u32))?
                }
                _ => Buf::collect(
                    cells.map(|cell| annotation.cofaces.of(cell).len().min(255) as u32),
                )?,
            })?;
        }
        let graph = (dims & 2 != 0).then(|| Graph::new(&slice, &annotations, pulse)).transpose()?;
        Ok(Self { slice, annotations, weights, graph })
    }

    /// A cycle in this complex's numbers, if all its cells are here.
    pub fn locate(&self, dim: usize, cycle: &Keyed) -> Work<Option<Vector>> {
        let mut located = Buf::with_capacity(cycle.len())?;
        for (key, a) in cycle.terms() {
            let Some(cell) = self.slice.find(dim, key) else { return Ok(None) };
            located.push((cell, a))?;
        }
        located.sort_unstable();
        Ok(Some(located))
    }

    pub fn keyed(&self, dim: usize, cycle: &[(u32, u32)]) -> Work<Keyed> {
        Keyed::of(cycle.iter().map(|&(cell, a)| (self.slice.keys[dim].of(cell), a)))
    }

    pub fn class(&self, dim: usize, cycle: &[(u32, u32)]) -> Work<Vector> {
        self.annotations[dim].class(cycle.iter().copied())
    }

    /// The number of cells, and their weight.
    pub fn cost(&self, dim: usize, cycle: &[(u32, u32)]) -> (usize, u64) {
        (cycle.len(), cycle.iter().map(|term| u64::from(self.weights[dim][term.0 as usize])).sum())
    }

    /// A cycle of the same class that costs no more.
    pub fn shorten(
        &self,
        dim: usize,
        cycle: Vector,
        scratch: &mut Scratch,
        pulse: &mut Pulse,
    ) -> Work<Vector> {
        let shorter = match (dim, &self.graph) {
            (0, _) => return Ok(cycle),
            (1, Some(graph)) => scratch.tube.shorten(
                (&self.slice, graph, &self.weights[1]),
                &cycle,
                &mut scratch.sum,
                pulse,
            )?,
            _ => {
                let (mut moving, cells) =
                    (MovingCycle::default(), Buf::collect(cycle.iter().map(|term| term.0))?);
                moving.add(self.slice.field, cycle.iter().copied())?;
                scratch.mover.improve(
                    &(self, dim),
                    &mut moving,
                    &cells,
                    &mut |_, _| Ok(()),
                    pulse,
                )?;
                moving.to_vector()?
            }
        };
        let is_better = self.cost(dim, &shorter) < self.cost(dim, &cycle)
            && self.class(dim, &shorter)? == self.class(dim, &cycle)?;
        Ok(if is_better { shorter } else { cycle })
    }
}

impl Surroundings for (&Annotated, usize) {
    fn field(&self) -> Zp {
        self.0.slice.field
    }

    fn dim(&self) -> usize {
        self.1
    }

    fn boundaries(&self) -> &Boundaries {
        &self.0.slice.boundaries[self.1 + 1]
    }

    fn cofaces(&self, cell: u32) -> impl Iterator<Item = u32> {
        self.0.annotations[self.1].cofaces.of(cell).iter().copied()
    }

    fn weight(&self, cell: u32) -> u32 {
        self.0.weights[self.1][cell as usize]
    }
}
