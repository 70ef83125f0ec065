//! The complex at a checkpoint, with all that it takes to compare and shorten its cycles.

use super::Input;
use super::graph::{Arc, Graph};
use super::moves::{CELL, LocalSearch, Surroundings};
use super::tube::Tube;
use crate::algebra::{Field, Vector, Zp, scaled};
use crate::complex::Boundaries;
use crate::homology::{Annotation, Slice, Sum};
use crate::host::{Buf, CancelCheck, Groups, Work};
use crate::scene::Geometry;

/// The weight of the largest simplex of its dimension.
pub(super) const LARGEST: f64 = (1 << 20) as f64;

/// Room for one thread to work in.
#[derive(Default)]
pub(super) struct Scratch {
    pub sum: Sum,
    pub local_search: LocalSearch,
    pub numbers: Buf<u32>,
    tube: Tube,
}

pub(super) struct AnnotatedComplex {
    pub slice: Slice,
    pub annotations: Buf<Annotation>,
    /// By dimension, what breaks ties: a simplex's geometric size, or else the number of a cell's
    /// cofaces, which is least on the wall of a hole.
    pub weights: Buf<Buf<u32>>,
    pub has_geometry: bool,

    pub graph: Option<Graph>,
    /// By dimension, above 1.
    cofaces: Buf<Option<Groups<u32>>>,
}

/// The geometric sizes of the simplices of one dimension, as weights.
fn sizes(
    input: &Input,
    geometry: &Geometry,
    (slice, index, dim): (&Slice, u32, usize),
    cancel: &mut CancelCheck,
) -> Work<Buf<u32>> {
    let frame = geometry.frame(input.timeline.index(index));
    let mut sizes = Buf::with_capacity(slice.count(dim))?;
    let mut room = Buf::new();
    for cell in 0..slice.count(dim) as u32 {
        cancel.check(4)?;
        sizes.push(geometry.size(
            frame,
            input.name(dim, slice.keys[dim].of(cell)),
            &mut room,
        )?)?;
    }
    let scale = LARGEST / sizes.iter().copied().fold(0.0, f64::max);
    Buf::collect(sizes.iter().map(|size| (size * scale + 0.5) as u32))
}

impl AnnotatedComplex {
    /// The complex at an index, for cycles of the dimensions whose bits are set.
    pub fn new(input: &Input, index: u32, dims: u64, cancel: &mut CancelCheck) -> Work<Self> {
        let slice = input.complexes().slice(index, dims.ilog2() as usize + 1, cancel)?;
        let mut annotations = Annotation::all(&slice, cancel)?;
        let mut weights = Buf::new();
        let mut cofaces = Buf::new();
        for (dim, annotation) in annotations.iter_mut().enumerate() {
            let is_wanted = dim > 0 && dims >> dim & 1 == 1;
            let known = annotation.cofaces.take();
            weights.push(match input.geometry {
                _ if !is_wanted => Buf::new(),
                Some(geometry) => sizes(input, geometry, (&slice, index, dim), cancel)?,
                None => {
                    let mut counts = Buf::filled(slice.count(dim), 0)?;
                    slice.boundaries[dim + 1]
                        .all_faces()
                        .iter()
                        .for_each(|&face| counts[face as usize] += 1);
                    counts
                }
            })?;
            let make = || known.map_or_else(|| slice.cofaces(dim, cancel), Ok);
            cofaces.push((is_wanted && dim > 1).then(make).transpose()?)?;
        }
        let graph = (dims & 2 != 0)
            .then(|| Graph::new(&slice, &annotations[1], &weights[1], cancel))
            .transpose()?;
        Ok(Self {
            slice,
            annotations,
            weights,
            has_geometry: input.geometry.is_some(),
            graph,
            cofaces,
        })
    }

    pub fn class(&self, dim: usize, cycle: &[(u32, u32)]) -> Work<Vector> {
        self.annotations[dim].class(cycle.iter().copied())
    }

    /// For each of some vertices, the number of vertices in its component.
    pub fn masses(&self, vertices: impl Iterator<Item = u32>) -> Work<Buf<u32>> {
        let component = |vertex: u32| self.annotations[0].value(vertex).0 as usize;
        let mut masses = Buf::filled(self.annotations[0].vectors().len(), 0)?;
        for vertex in 0..self.slice.vertices {
            masses[component(vertex as u32)] +=
                self.slice.run_lengths.first().map_or(1, |runs| runs[vertex]);
        }
        Buf::collect(vertices.map(|vertex| masses[component(vertex)]))
    }

    /// Whether a good share of all cycles are holes, as among the rings of a crystal.
    pub fn is_crowded(&self, dim: usize) -> bool {
        // The rank of the boundaries of one dimension is what the cells have left after those below, and the classes.
        let filled = (0..=dim)
            .fold(0, |below, dim| self.slice.count(dim) - below - self.annotations[dim].betti());
        filled <= dim * dim * self.annotations[dim].betti()
    }

    /// The number of cells, and their weight.
    pub fn cost(&self, dim: usize, cycle: &[(u32, u32)]) -> (usize, u64) {
        let weights = cycle.iter().filter_map(|term| self.weights[dim].get(term.0 as usize));
        (cycle.len(), weights.map(|&weight| u64::from(weight)).sum())
    }

    /// Cuts across a triangle wherever two loops of a cycle of edges touch, which makes them one.
    pub fn without_pinches(&self, cycle: Vector, sum: &mut Sum) -> Work<Vector> {
        let (slice, field) = (&self.slice, self.slice.field);
        let mut ends = Buf::collect(
            cycle.iter().flat_map(|term| slice.boundaries[1].faces(term.0).iter().copied()),
        )?;
        ends.sort_unstable();
        let mut pinches = ends
            .chunk_by(|a, b| a == b)
            .filter(|same| same.len() > 3)
            .map(|same| same[0])
            .peekable();
        let Some(graph) = self.graph.as_ref().filter(|_| pinches.peek().is_some()) else {
            return Ok(cycle);
        };
        sum.add(field, cycle.iter().copied())?;
        for vertex in pinches {
            // How much of the cycle leaves the vertex along an arc.
            let flow = |sum: &Sum, arc: Arc| field.div(sum.get(arc.edge()), arc.term(slice).1);
            let arcs = Buf::collect(
                graph.exits(vertex).iter().map(|exit| exit.arc).filter(|&arc| flow(sum, arc) != 0),
            )?;
            for &out in arcs.iter() {
                for across in graph.exits(out.to).iter().map(|exit| exit.arc) {
                    let a = flow(sum, out);
                    let cancels = |back: &&Arc| {
                        back.to == across.to && a != 0 && flow(sum, **back) == field.neg(a)
                    };
                    let Some(back) = arcs.iter().find(cancels) else { continue };
                    let triangle = [out, across, back.reversed(vertex)].map(|arc| arc.term(slice));
                    if self.class(1, &triangle)?.is_empty() {
                        sum.add(field, scaled(field, field.neg(a), triangle))?;
                    }
                }
            }
        }
        sum.take()
    }

    /// A cycle of the same class that costs no more.
    pub fn shorten(
        &self,
        dim: usize,
        cycle: Vector,
        scratch: &mut Scratch,
        cancel: &mut CancelCheck,
    ) -> Work<Vector> {
        let shorter = match (dim, &self.graph) {
            (0, _) => return Ok(cycle),
            (1, _) if self.slice.core.is_none() && self.slice.count(2) == 0 => return Ok(cycle),
            (1, Some(graph)) => {
                scratch.tube.shorten((&self.slice, graph), &cycle, &mut scratch.sum, cancel)?
            }
            _ => {
                let Scratch { sum, local_search, .. } = scratch;
                let cells = Buf::collect(cycle.iter().map(|term| term.0))?;
                sum.add(self.slice.field, cycle.iter().copied())?;
                let cofaces = self.cofaces[dim].as_ref().expect("the dimension was asked for");
                local_search.improve(
                    &mut CheckpointSurroundings { complex: self, dim, cofaces },
                    sum,
                    &cells,
                    &mut |_, _| Ok(()),
                    cancel,
                )?;
                sum.take()?
            }
        };
        let is_better = self.cost(dim, &shorter) < self.cost(dim, &cycle)
            && self.class(dim, &shorter)? == self.class(dim, &cycle)?;
        Ok(if is_better { shorter } else { cycle })
    }
}

struct CheckpointSurroundings<'a> {
    complex: &'a AnnotatedComplex,
    dim: usize,
    cofaces: &'a Groups<u32>,
}

impl Surroundings for CheckpointSurroundings<'_> {
    fn field(&self) -> Zp {
        self.complex.slice.field
    }

    fn dim(&self) -> usize {
        self.dim
    }

    fn boundaries(&self) -> &Boundaries {
        &self.complex.slice.boundaries[self.dim + 1]
    }

    fn cofaces(&self, cell: u32) -> impl Iterator<Item = u32> {
        self.cofaces.of(cell).iter().copied()
    }

    fn price(&self, cell: u32) -> i64 {
        CELL + i64::from(self.complex.weights[self.dim][cell as usize])
    }
}
