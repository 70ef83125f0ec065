//! The components and tunnels of an image, from the complex that has one cell for each run.
//!
//! A run is contractible, and lies in one run of each row that is a face of its own. So squashing
//! every run to a point keeps the homotopy type, and commutes with inclusions.

use super::lattice::Lattice;
use super::runs::RowRuns;
use crate::algebra::{Field, Vector, sum_terms};
use crate::complex::{Names, name_of_id};
use crate::homology::{Annotation, Slice};
use crate::host::{Buf, CancelCheck, Work};

/// A cell of a cycle that is a point or a loop: its number, and its coefficient.
type Term = (u32, u32);

/// The complex that has one cell for each run.
pub(super) struct Squashed {
    slice: Slice,
    /// By row, the number of the cell of its first run.
    pub offsets: Buf<u32>,
    /// By dimension, the row of each cell.
    rows: Buf<Buf<u32>>,
}

impl Squashed {
    pub fn new(
        lattice: &Lattice,
        runs: &RowRuns,
        top_dim: usize,
        cancel: &mut CancelCheck,
    ) -> Work<Self> {
        let mut offsets = Buf::with_capacity(runs.len())?;
        let mut rows = Buf::<Buf<u32>>::new();
        rows.grow_with(lattice.shape.len().max(top_dim + 1), Buf::new)?;
        for row in 0..runs.len() {
            let rows = &mut rows[lattice.dim(row)];
            offsets.push(rows.len() as u32)?;
            rows.resize(rows.len() + runs.of(row).len(), row as u32)?;
        }
        let mut slice =
            lattice.room(&Buf::collect(rows[..=top_dim].iter().map(|cells| cells.len()))?)?;
        let mut faces = Buf::new();
        for row in (0..runs.len()).filter(|&row| (1..=top_dim).contains(&lattice.dim(row))) {
            cancel.check(4 + 4 * runs.of(row).len())?;
            faces.clear();
            faces.extend(lattice.faces(row).map(|face| (runs.of(face), offsets[face])))?;
            for run in runs.of(row) {
                for (rest, cell) in faces.iter_mut() {
                    while rest[0][1] < run[0] {
                        (*rest, *cell) = (&rest[1..], *cell + 1);
                    }
                }
                slice.boundaries[lattice.dim(row)]
                    .push(faces.iter().map(|&(_, cell)| (cell, 0)))?;
            }
        }
        Ok(Self { slice, offsets, rows })
    }

    pub fn into_slice(self) -> Slice {
        self.slice
    }

    /// The complex, in which the true cells can be looked up.
    pub fn with_keys(self, lattice: &Lattice, runs: &RowRuns) -> Work<Slice> {
        let Self { mut slice, offsets, rows } = self;
        for rows in &rows[..slice.boundaries.len() - 1] {
            let (mut keys, mut lengths) = (Names::new(0, false), Buf::with_capacity(rows.len())?);
            for (cell, &row) in (0..).zip(rows.iter()) {
                let [first, last] = runs.of(row as usize)[(cell - offsets[row as usize]) as usize];
                keys.push(&name_of_id(u64::from(row * lattice.width as u32 + 2 * first)))?;
                lengths.push(last - first + 1)?;
            }
            slice.keys.push(keys)?;
            slice.run_lengths.push(lengths)?;
        }
        Ok(slice)
    }
}

pub(super) struct Nerve<'a> {
    lattice: &'a Lattice,
    /// The parts of the [`Squashed`] complex.
    slice: Slice,
    offsets: Buf<u32>,
    rows: Buf<Buf<u32>>,
    annotations: Buf<Annotation>,
    /// By dimension, a basis: for each its row in the annotation, and its cycle. A loop is in order.
    pub generators: Buf<Buf<(u32, Buf<Term>)>>,
}

impl<'a> Nerve<'a> {
    /// With the homology up to `max_dim`, which is 0 or 1.
    pub fn new(
        lattice: &'a Lattice,
        runs: &RowRuns,
        max_dim: usize,
        cancel: &mut CancelCheck,
    ) -> Work<Self> {
        let Squashed { slice, offsets, rows } = Squashed::new(lattice, runs, max_dim + 1, cancel)?;
        let annotations = Annotation::all(&slice, cancel)?;
        let mut nerve = Self { lattice, slice, annotations, offsets, rows, generators: Buf::new() };
        for dim in 0..=max_dim {
            let mut generators = Buf::new();
            for (row, cell) in nerve.annotations[dim].generators() {
                let cycle = if dim == 0 {
                    Buf::copy_of(&[(cell, 1)])?
                } else {
                    nerve.loop_through(cell)?
                };
                cancel.check(cycle.len())?;
                generators.push((row, cycle))?;
            }
            nerve.generators.push(generators)?;
        }
        Ok(nerve)
    }

    /// An edge, and then the path in the spanning forest from its head to its tail.
    fn loop_through(&self, edge: u32) -> Work<Buf<Term>> {
        let (edges, forest) = (&self.slice.boundaries[1], &self.annotations[0]);
        let mut ends = [edges.faces(edge)[0], edges.faces(edge)[1]];
        let mut sides = [Buf::copy_of(&[(edge, 1)])?, Buf::new()];
        while ends[0] != ends[1] {
            let side = usize::from(forest.origin(ends[0]).1 < forest.origin(ends[1]).1);
            let up = forest.origin(ends[side]).0.expect("a root is peeled first");
            let (head, tail) = (edges.faces(up)[0], edges.faces(up)[1]);
            // The way from the head goes up the forest, and the way to the tail comes down.
            sides[side].push((up, self.lattice.sign(side + usize::from(ends[side] == head))))?;
            ends[side] ^= head ^ tail;
        }
        let [mut cycle, down] = sides;
        cycle.extend(down.iter().rev().copied()).map(|()| cycle)
    }

    /// A cell's row and run.
    fn run_of(&self, runs: &RowRuns, dim: usize, cell: u32) -> (usize, [u32; 2]) {
        let row = self.rows[dim][cell as usize] as usize;
        (row, runs.of(row)[(cell - self.offsets[row]) as usize])
    }

    /// The class of each generator in a complex that contains this one, in that one's generators.
    pub fn map_to(
        &self,
        runs: &RowRuns,
        dim: usize,
        (larger, larger_runs): (&Self, &RowRuns),
        cancel: &mut CancelCheck,
    ) -> Work<Buf<Vector>> {
        let mut classes = Buf::new();
        for (_, cycle) in self.generators[dim].iter() {
            cancel.check(4 * cycle.len())?;
            let mut class = larger.annotations[dim].class(cycle.iter().map(|&(cell, a)| {
                let (row, run) = self.run_of(runs, dim, cell);
                (larger.offsets[row] + larger_runs.begun(row, run[0]) as u32 - 1, a)
            }))?;
            for term in class.iter_mut() {
                term.0 =
                    larger.generators[dim].partition_point(|generator| generator.0 < term.0) as u32;
            }
            classes.push(class)?;
        }
        Ok(classes)
    }

    /// A true cycle that is squashed to this one, as ids with coefficients.
    pub fn lifted(&self, runs: &RowRuns, dim: usize, cycle: &[Term]) -> Work<Vector> {
        let (field, edges) = (self.slice.field, &self.slice.boundaries[1]);
        let id = |row: usize, place: u32| (row * self.lattice.width) as u32 + place;
        let (row, [start, _]) = self.run_of(runs, dim, cycle[0].0);
        if dim == 0 {
            return Buf::copy_of(&[(id(row, 2 * start), 1)]);
        }
        // The loop moves along a run only when it must. Going round once finds where it settles.
        let within = |x: u32, &(edge, _): &Term| {
            let [first, last] = self.run_of(runs, 1, edge).1;
            x.clamp(first, last)
        };
        let mut x = cycle.iter().fold(start, within);
        let mut vertex = edges.faces(cycle[0].0)[1];
        let mut chain = Buf::new();
        for term @ &(edge, a) in cycle {
            let next = within(x, term);
            let row = self.rows[0][vertex as usize] as usize;
            let sign = if x < next { 1 } else { field.neg(1) };
            chain.extend((x.min(next)..x.max(next)).map(|x| (id(row, 2 * x + 1), sign)))?;
            chain.push((id(self.rows[1][edge as usize] as usize, 2 * next), a))?;
            (x, vertex) = (next, vertex ^ edges.faces(edge)[0] ^ edges.faces(edge)[1]);
        }
        sum_terms(&mut chain, field.prime(), |a, b| a.cmp(&b));
        Ok(chain)
    }
}
