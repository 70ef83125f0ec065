//! Where the rows of an image's cells lie.

use super::runs::RowRuns;
use crate::builders::strides;
use crate::complex::Boundaries;
use crate::homology::Slice;
use crate::host::{Buf, Work};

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

    /// The rows of the pixels round a row's cells, unless some would be outside the image.
    pub fn pixels_around(&self, row: usize, rows: &mut Buf<usize>) -> Work<bool> {
        rows.assign(&[row])?;
        for (axis, &stride) in self.strides.iter().enumerate() {
            let last = 2 * self.shape[axis];
            match row / stride % (last + 1) {
                at if at % 2 == 1 => {}
                at if at == 0 || at == last => return Ok(false),
                _ => (0..rows.len()).try_for_each(|k| {
                    rows[k] -= stride;
                    rows.push(rows[k] + 2 * stride)
                })?,
            }
        }
        Ok(true)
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
}
