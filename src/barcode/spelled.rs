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

    /// Makes room for a chain of this dimension with so many terms.
    #[inline(always)]
    pub fn fit(&mut self, cells: &Cells, dim: usize, terms: usize) -> Work {
        let (vertices, ids) = if cells.simplicial { (terms * (dim + 1), 0) } else { (0, terms) };
        self.resize(vertices, ids, terms)
    }

    #[inline(always)]
    fn resize(&mut self, vertices: usize, ids: usize, terms: usize) -> Work {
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

    /// Writes the boundary of a simplex one dimension up. Its own vertices tell its facets, which
    /// saves looking each of them up.
    #[inline(always)]
    pub fn write_boundary(&mut self, cells: &Cells, dim: usize, simplex: u32) -> Work {
        let minus = cells.prime - 1;
        match *cells.layers[dim + 1].names.of(simplex) {
            [a, b] => self.set([[b], [a]], [1, minus]),
            [a, b, c] => self.set([[b, c], [a, c], [a, b]], [1, minus, 1]),
            [a, b, c, d] => {
                self.set([[b, c, d], [a, c, d], [a, b, d], [a, b, c]], [1, minus, 1, minus])
            }
            _ => self.write(cells, dim, cells.boundaries(dim + 1).terms(simplex)),
        }
    }

    /// Writes a shell over Z2. The first of its cells and the apex tell the others.
    #[inline(always)]
    pub fn write_shell(&mut self, cells: &Cells, shell: &[u32], apex: u32) -> Work {
        let dim = shell.len() - 2;
        // The vertices of a face and the apex, in order.
        let first = |lowest: u32| lowest.min(apex);
        let between = |lower: u32, higher: u32| apex.max(lower).min(higher);
        let last = |highest: u32| highest.max(apex);
        match *cells.layers[dim].names.of(shell[0]) {
            [a, b, c] => {
                let side = |[a, b]: [u32; 2]| [first(a), between(a, b), last(b)];
                self.set([[a, b, c], side([b, c]), side([a, c]), side([a, b])], [1; 4])
            }
            [a, b, c, d] => {
                let side = |[a, b, c]: [u32; 3]| [first(a), between(a, b), between(b, c), last(c)];
                let [bcd, acd, abd, abc] = [[b, c, d], [a, c, d], [a, b, d], [a, b, c]].map(side);
                self.set([[a, b, c, d], bcd, acd, abd, abc], [1; 5])
            }
            _ => self.write(cells, dim, shell.iter().map(|&cell| (cell, 1))),
        }
    }

    #[inline(always)]
    fn set<const WIDTH: usize, const TERMS: usize>(
        &mut self,
        simplices: [[u32; WIDTH]; TERMS],
        coefficients: [u32; TERMS],
    ) -> Work {
        self.resize(WIDTH * TERMS, 0, TERMS)?;
        self.vertices[..WIDTH * TERMS].copy_from_slice(simplices.as_flattened());
        self.coefficients[..TERMS].copy_from_slice(&coefficients);
        Ok(())
    }
}
