//! Where the rows of an image's cells lie.

use super::runs::RowRuns;
use crate::builders::strides;
use crate::complex::{Boundaries, Names, name_of_id};
use crate::homology::Slice;
use crate::host::{Buf, CancelCheck, Work};

pub(super) struct Lattice {
    pub prime: u32,
    pub shape: Vec<usize>,
    /// The cells in a row. A cell's id is this times its row, plus twice its vertex, plus 1 for an edge.
    pub width: usize,
    /// How many rows apart the neighbours along each axis but the last are.
    pub strides: Vec<usize>,
    /// By row, a bit for each axis that its cells extend along.
    pub extents: Buf<u8>,
}

/// The two faces of a cell across its kth axis, the positive one first.
#[inline]
fn sides(k: usize, cell: usize, stride: usize) -> [usize; 2] {
    let (ahead, behind) = (cell + stride, cell.wrapping_sub(stride));
    if k.is_multiple_of(2) { [ahead, behind] } else { [behind, ahead] }
}

impl Lattice {
    pub fn new(prime: u32, shape: &[usize]) -> Work<Self> {
        let mut sides: Vec<_> = shape.iter().map(|side| 2 * side + 1).collect();
        let (width, strides) = (sides.pop().unwrap_or(1), strides(&sides));
        let extent = |row: usize| {
            (0..sides.len())
                .map(|axis| ((row / strides[axis] % sides[axis] % 2) as u8) << axis)
                .sum()
        };
        let extents = Buf::collect((0..sides.iter().product()).map(extent))?;
        Ok(Self { prime, shape: shape.to_vec(), width, strides, extents })
    }

    #[inline]
    pub fn dim(&self, row: usize) -> usize {
        self.extents[row].count_ones() as usize
    }

    /// 1 or -1, as the count is even or odd.
    #[inline]
    pub fn sign(&self, count: usize) -> u32 {
        if count.is_multiple_of(2) { 1 } else { self.prime - 1 }
    }

    /// The rows that have the faces of a row's cells. The builder gives them the signs 1, -1, 1,
    /// and so on.
    #[inline]
    pub fn faces(&self, row: usize) -> impl Iterator<Item = usize> {
        let axes = (0..self.strides.len()).filter(move |axis| self.extents[row] >> axis & 1 == 1);
        axes.enumerate().flat_map(move |(k, axis)| sides(k, row, self.strides[axis]))
    }

    /// Up to its sign, a lower bound on the number of a complex's features.
    pub fn euler_characteristic(&self, rows: &RowRuns) -> i64 {
        (0..rows.len()).map(|row| [1, -1][self.dim(row) % 2] * rows.of(row).len() as i64).sum()
    }

    /// A complex with room for these numbers of cubes, by dimension.
    pub fn room(&self, counts: &[usize]) -> Work<Slice> {
        let mut slice = Slice::new(self.prime, counts.len() - 1, false)?;
        for (dim, &count) in counts.iter().enumerate() {
            slice.boundaries[dim] = Boundaries::alternating(2 * dim, count, self.prime)?;
        }
        slice.vertices = counts[0];
        Ok(slice)
    }

    /// The complex that has these rows, cell by cell.
    pub fn slice(&self, rows: &RowRuns, top_dim: usize, cancel: &mut CancelCheck) -> Work<Slice> {
        let mut counts = vec![0; top_dim.max(self.shape.len()) + 1];
        for row in 0..rows.len() {
            let edges: u32 = rows.of(row).iter().map(|[first, last]| last - first).sum();
            counts[self.dim(row)] += edges as usize + rows.of(row).len();
            counts[self.dim(row) + 1] += edges as usize;
        }
        let mut slice = self.room(&counts[..=top_dim])?;
        slice.is_in_scan_order = true;
        for &count in &counts[..top_dim] {
            slice.keys.push(Names { width: 2, words: Buf::with_capacity(2 * count)? })?;
        }
        // A run's vertices, or its edges, as twice their place in the row plus 1 for an edge.
        let places = |&[first, last]: &[u32; 2], odd: usize| {
            (first as usize..last as usize + 1 - odd).map(move |x| 2 * x + odd)
        };
        let mut numbers = cancel.filled(rows.len() * self.width, 0)?;
        for (row, odd) in (0..rows.len()).flat_map(|row| [(row, 0), (row, 1)]) {
            let Some(keys) = slice.keys.get_mut(self.dim(row) + odd) else { continue };
            cancel.check(self.width)?;
            for id in rows
                .of(row)
                .iter()
                .flat_map(|run| places(run, odd))
                .map(|place| row * self.width + place)
            {
                numbers[id] = (keys.words.len() / 2) as u32;
                keys.words.extend(name_of_id(id as u64))?;
            }
        }
        let mut faces = Buf::new();
        for (row, odd) in (0..rows.len()).flat_map(|row| [(row, 0), (row, 1)]) {
            let dim = self.dim(row) + odd;
            let Some(boundaries) = slice.boundaries.get_mut(dim).filter(|_| dim > 0) else {
                continue;
            };
            cancel.check(self.width)?;
            faces.clear();
            faces.extend(self.faces(row).map(|face| face * self.width))?;
            // An edge of the row has two more faces, along it.
            faces.append(&sides(self.dim(row), row * self.width, 1)[..2 * odd])?;
            for run in rows.of(row) {
                for place in places(run, odd) {
                    boundaries
                        .push(faces.iter().map(|start| (numbers[start.wrapping_add(place)], 0)))?;
                }
            }
        }
        Ok(slice)
    }
}
