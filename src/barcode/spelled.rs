//! A chain in the caller's words: vertices or ids, and coefficients.

use crate::complex::{Cells, id_of_name};
use crate::host::{Buf, Work};

/// The arrays only ever grow, so that writing a chain is one plain loop.
#[derive(Default)]
pub(super) struct Spelled {
    vertices: Buf<u32>,
    ids: Buf<u64>,
    coefficients: Buf<u32>,
    /// The parts of them that are in use.
    vertex_count: usize,
    id_count: usize,
    terms: usize,
}

impl Spelled {
    #[inline]
    pub fn arrays(&self) -> (&[u32], &[u64], &[u32]) {
        let Self { vertex_count, id_count, terms, .. } = *self;
        (&self.vertices[..vertex_count], &self.ids[..id_count], &self.coefficients[..terms])
    }

    /// Makes room for a chain of this dimension with this many terms.
    #[inline(always)]
    pub fn fit(&mut self, cells: &Cells, dim: usize, terms: usize) -> Work {
        let (vertices, ids) = if cells.simplicial { (terms * (dim + 1), 0) } else { (0, terms) };
        (self.vertex_count, self.id_count, self.terms) = (vertices, ids, terms);
        let has_room = self.vertex_count <= self.vertices.len()
            && self.id_count <= self.ids.len()
            && terms <= self.coefficients.len();
        if has_room { Ok(()) } else { self.grow() }
    }

    #[cold]
    fn grow(&mut self) -> Work {
        self.vertices.grow_with(self.vertex_count, || 0)?;
        self.ids.grow_with(self.id_count, || 0)?;
        self.coefficients.grow_with(self.terms, || 0)
    }

    #[inline(never)]
    pub fn write(
        &mut self,
        cells: &Cells,
        dim: usize,
        terms: impl ExactSizeIterator<Item = (u32, u32)>,
    ) -> Work {
        self.fit(cells, dim, terms.len())?;
        let names = &cells.layers[dim].names;
        match (cells.simplicial, dim) {
            (true, 0) => self.copy_names::<1>(&names.words, terms),
            (true, 1) => self.copy_names::<2>(&names.words, terms),
            (true, 2) => self.copy_names::<3>(&names.words, terms),
            (true, 3) => self.copy_names::<4>(&names.words, terms),
            _ => {
                for (k, (cell, coefficient)) in terms.enumerate() {
                    let name = names.of(cell);
                    match cells.simplicial {
                        true => self.vertices[k * name.len()..][..name.len()].copy_from_slice(name),
                        false => self.ids[k] = id_of_name(name),
                    }
                    self.coefficients[k] = coefficient;
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn copy_names<const WIDTH: usize>(
        &mut self,
        names: &[u32],
        terms: impl Iterator<Item = (u32, u32)>,
    ) {
        let names = names.as_chunks::<WIDTH>().0;
        let places =
            self.vertices.as_chunks_mut::<WIDTH>().0.iter_mut().zip(&mut *self.coefficients);
        for ((cell, coefficient), place) in terms.zip(places) {
            (*place.0, *place.1) = (names[cell as usize], coefficient);
        }
    }
}
