//! The cycles that most bars have, which follow from the vertices of one simplex. That saves looking
//! each of their simplices up.

use crate::complex::Cells;

/// The simplices of a shell in dimension 3, which is the largest.
const MOST_TERMS: usize = 5;

#[derive(Default)]
pub(super) struct Short {
    vertices: [u32; 4 * MOST_TERMS],
    coefficients: [u32; MOST_TERMS],
}

/// The number of vertices and of terms that have been written.
pub(super) type Size = (usize, usize);

#[inline(always)]
fn name<const WIDTH: usize>(cells: &Cells, simplex: u32) -> Option<[u32; WIDTH]> {
    let words = &cells.layers.get(WIDTH - 1)?.names.words;
    words.get(simplex as usize * WIDTH..)?.first_chunk().copied()
}

impl Short {
    #[inline(always)]
    pub fn arrays(&self, (vertices, terms): Size) -> (&[u32], &[u64], &[u32]) {
        let (vertices, coefficients) =
            (self.vertices.get(..vertices), self.coefficients.get(..terms));
        (vertices.unwrap_or_default(), &[], coefficients.unwrap_or_default())
    }

    /// Writes the boundary of a simplex one dimension up, if that is at most a tetrahedron.
    #[inline(always)]
    pub fn write_boundary(&mut self, cells: &Cells, dim: usize, simplex: u32) -> Option<Size> {
        let minus = cells.prime - 1;
        match dim {
            0 => name(cells, simplex).map(|[a, b]| self.set([[b], [a]], [1, minus])),
            1 => name(cells, simplex)
                .map(|[a, b, c]| self.set([[b, c], [a, c], [a, b]], [1, minus, 1])),
            2 => name(cells, simplex).map(|[a, b, c, d]| {
                self.set([[b, c, d], [a, c, d], [a, b, d], [a, b, c]], [1, minus, 1, minus])
            }),
            _ => None,
        }
    }

    /// Writes the shell over Z2 of a triangle or a tetrahedron, and an apex.
    #[inline(always)]
    pub fn write_shell(
        &mut self,
        cells: &Cells,
        dim: usize,
        (simplex, apex): (u32, u32),
    ) -> Option<Size> {
        // The vertices of a face and the apex, in order.
        let first = |lowest: u32| lowest.min(apex);
        let between = |lower: u32, higher: u32| apex.max(lower).min(higher);
        let last = |highest: u32| highest.max(apex);
        match (cells.prime, dim) {
            (2, 2) => name(cells, simplex).map(|[a, b, c]| {
                let side = |[a, b]: [u32; 2]| [first(a), between(a, b), last(b)];
                self.set([[a, b, c], side([b, c]), side([a, c]), side([a, b])], [1; 4])
            }),
            (2, 3) => name(cells, simplex).map(|[a, b, c, d]| {
                let side = |[a, b, c]: [u32; 3]| [first(a), between(a, b), between(b, c), last(c)];
                self.set(
                    [
                        [a, b, c, d],
                        side([b, c, d]),
                        side([a, c, d]),
                        side([a, b, d]),
                        side([a, b, c]),
                    ],
                    [1; 5],
                )
            }),
            _ => None,
        }
    }

    #[inline(always)]
    fn set<const WIDTH: usize, const TERMS: usize>(
        &mut self,
        simplices: [[u32; WIDTH]; TERMS],
        coefficients: [u32; TERMS],
    ) -> Size {
        self.vertices[..WIDTH * TERMS].copy_from_slice(simplices.as_flattened());
        self.coefficients[..TERMS].copy_from_slice(&coefficients);
        (WIDTH * TERMS, TERMS)
    }
}
