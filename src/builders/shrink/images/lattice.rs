//! Where the rows of an image's cells lie.

use super::runs::Rows;
use crate::builders::strides;
use crate::complex::{Names, name_of_id};
use crate::homology::Slice;
use crate::host::{Buf, NONE, Pulse, Work};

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

    /// The rows that have the faces of a row's cells, with the signs that the builder gives them.
    #[inline]
    pub fn faces(&self, row: usize) -> impl Iterator<Item = (usize, u32)> {
        let axes = (0..self.strides.len()).filter(move |axis| self.extents[row] >> axis & 1 == 1);
        axes.enumerate().flat_map(move |(k, axis)| {
            [(row + self.strides[axis], self.sign(k)), (row - self.strides[axis], self.sign(k + 1))]
        })
    }

    /// The complex that has these rows, cell by cell.
    pub fn slice(&self, rows: &Rows, top_dim: usize, pulse: &mut Pulse) -> Work<Slice> {
        let mut slice = Slice::new(self.prime, top_dim, false)?;
        slice.keys.grow_with(top_dim + 1, || Names::new(0, false))?;
        let places = |row: usize| {
            rows.of(row).iter().flat_map(|&[first, last]| 2 * first as usize..=2 * last as usize)
        };
        let mut numbers = Buf::filled(rows.len() * self.width, NONE)?;
        for row in 0..rows.len() {
            pulse.tick(self.width)?;
            for place in places(row) {
                if let Some(keys) = slice.keys.get_mut(self.dim(row) + place % 2) {
                    let id = row * self.width + place;
                    numbers[id] = (keys.words.len() / 2) as u32;
                    keys.words.extend(name_of_id(id as u64))?;
                }
            }
        }
        let mut faces = Buf::new();
        for row in (0..rows.len()).filter(|&row| self.dim(row) <= top_dim) {
            pulse.tick(2 * self.width)?;
            let (dim, start) = (self.dim(row), row * self.width);
            faces.clear();
            faces.extend(self.faces(row).map(|(face, a)| (face * self.width, a)))?;
            // An edge of the row has two more faces, along it.
            faces.extend([
                (start + 1, self.sign(dim)),
                (start.wrapping_sub(1), self.sign(dim + 1)),
            ])?;
            for place in places(row) {
                let dim = dim + place % 2;
                if (1..=top_dim).contains(&dim) {
                    let terms = faces[..2 * dim]
                        .iter()
                        .map(|&(start, a)| (numbers[start.wrapping_add(place)], a));
                    slice.boundaries[dim].push(terms)?;
                }
            }
        }
        slice.vertices = slice.keys[0].len();
        Ok(slice)
    }
}
