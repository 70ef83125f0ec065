//! The living simplices of a triangulated grid, in an array.
//!
//! The *shape* of a simplex is the differences from its lowest vertex to the others. An image or a
//! volume whose points are numbered row by row has few shapes. So each label gets a row of slots, one
//! for each shape, and a single look at the shape tells where a simplex and all its facets are.

use super::living::Simplex;
use super::vertices::{facet, facet_count};
use crate::host::{Buf, NONE, Work};

/// A grid has no simplices above tetrahedra.
const MOST_VERTICES: usize = 4;

/// Cubes that are cut into six tetrahedra have 26.
const MOST_SHAPES: usize = 32;

/// Few of these are in use, so that a search for a shape seldom takes a second look. With a general
/// hash map, steps take a tenth longer.
const PLACES: usize = 8 * MOST_SHAPES;

#[derive(Clone, Copy)]
struct Shape {
    key: u64,
    /// Its slot within the row of its lowest vertex.
    column: u32,
    /// Those of its facets. The first facet is in the row of the second vertex.
    facets: [u32; MOST_VERTICES],
}

const VACANT: Shape = Shape { key: u64::MAX, column: 0, facets: [0; MOST_VERTICES] };

/// The differences side by side in one word, if they fit.
#[inline(always)]
fn key_of(simplex: &[u32]) -> Option<u64> {
    let (&lowest, others) = simplex.split_first()?;
    let fits = others.len() < MOST_VERTICES && (*simplex.last()? - lowest) >> 21 == 0;
    fits.then(|| others.iter().fold(0, |key, &vertex| key << 21 | u64::from(vertex - lowest)))
}

/// A set of shapes that has the facets of each. Every method takes vertices in increasing order.
pub(super) struct Shapes {
    places: Buf<Shape>,
    /// By column, the dimension.
    dims: Vec<usize>,
}

impl Shapes {
    pub fn new() -> Work<Self> {
        Ok(Self { places: Buf::filled(PLACES, VACANT)?, dims: Vec::new() })
    }

    pub fn len(&self) -> usize {
        self.dims.len()
    }

    /// The shape with this key, or else the vacant place for it.
    #[inline(always)]
    fn search(&self, key: u64) -> Result<&Shape, usize> {
        let places: &[Shape; PLACES] = self.places.first_chunk().ok_or(0usize)?;
        let mut at = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize % PLACES;
        while places[at].key != key {
            if places[at].key == VACANT.key {
                return Err(at);
            }
            at = (at + 1) % PLACES;
        }
        Ok(&places[at])
    }

    #[inline(always)]
    fn of(&self, simplex: &[u32]) -> Option<&Shape> {
        self.search(key_of(simplex)?).ok()
    }

    /// Makes sure of the shape of a simplex, and returns its column. `None` if a grid cannot have it.
    #[inline(always)]
    pub fn include(&mut self, simplex: &[u32]) -> Option<u32> {
        self.of(simplex).map(|shape| shape.column).or_else(|| self.add(simplex))
    }

    fn add(&mut self, simplex: &[u32]) -> Option<u32> {
        let (key, mut facets) = (key_of(simplex)?, [0; MOST_VERTICES]);
        for (k, column) in facets[..facet_count(simplex)].iter_mut().enumerate() {
            *column = self.include(facet(simplex, k, &mut [0; MOST_VERTICES]))?;
        }
        let place = self.search(key).err().filter(|_| self.len() < MOST_SHAPES)?;
        let column = self.len() as u32;
        self.dims.push(simplex.len() - 1);
        self.places[place] = Shape { key, column, facets };
        Some(column)
    }
}

/// Every method takes vertices in increasing order.
pub(super) struct SimplexGrid {
    shapes: Shapes,
    /// By slot, in a row for each label from 0 on. A slot without a simplex has `NONE`.
    cells: Buf<u32>,
    /// By slot, the number of cofaces. Beside its cell, the byte would be padded to four.
    cofaces: Buf<u8>,
}

// A count fits: a simplex has at most one coface for each shape and each facet of that shape.
const _: () = assert!(MOST_SHAPES * MOST_VERTICES <= u8::MAX as usize);

/// Adds a `vacant` slot at the end of each row.
fn widen<T: Copy>(slots: &mut Buf<T>, (rows, width): (usize, usize), vacant: T) -> Work {
    slots.resize(rows * (width + 1), vacant)?;
    for row in (0..rows).rev() {
        slots.copy_within(row * width..(row + 1) * width, row * (width + 1));
        slots[row * (width + 1) + width] = vacant;
    }
    Ok(())
}

impl SimplexGrid {
    /// One without simplices, for those whose vertices are at most `highest`.
    pub fn new(shapes: Shapes, highest: u32) -> Work<Self> {
        let mut grid = Self { shapes, cells: Buf::new(), cofaces: Buf::new() };
        // A few higher labels tend to follow, and the first would have all slots copied.
        let room = grid.slot(highest.saturating_add(highest / 8), grid.shapes.len() as u32);
        grid.cells.reserve(room)?;
        grid.cofaces.reserve(room)?;
        grid.reach(highest).map(|()| grid)
    }

    /// The number of slots that it needs for a simplex whose facets it has. `None` if it cannot have it.
    pub fn slot_count_with(&self, simplex: &[u32]) -> Option<u64> {
        let width = self.shapes.len() + usize::from(self.shapes.search(key_of(simplex)?).is_err());
        let rows = (self.rows() as u64).max(u64::from(simplex[0]) + 1);
        (width <= MOST_SHAPES).then_some(rows * width as u64)
    }

    /// Makes a slot for such a simplex. A failure leaves the others where they were.
    pub fn make_slot(&mut self, simplex: &[u32]) -> Work {
        if self.shapes.of(simplex).is_some() {
            return self.reach(simplex[0]);
        }
        let (rows, width) = (self.rows(), self.shapes.len());
        self.cells.reserve(rows)?;
        self.cofaces.reserve(rows)?;
        widen(&mut self.cells, (rows, width), NONE)?;
        widen(&mut self.cofaces, (rows, width), 0)?;
        self.shapes.add(simplex).expect("the grid has room for its shape, and those of its facets");
        Ok(())
    }

    fn rows(&self) -> usize {
        self.cells.len() / self.shapes.len()
    }

    pub fn has_slot_for(&self, simplex: &[u32]) -> bool {
        self.slot_of(simplex).is_some_and(|slot| slot < self.slot_count())
    }

    pub fn slot_count(&self) -> usize {
        self.cells.len()
    }

    /// Adds the rows up to that of a label which has none.
    fn reach(&mut self, label: u32) -> Work {
        let end = self.slot(label, self.shapes.len() as u32);
        // A failure must leave no cell without its count.
        self.cofaces.resize(end, 0)?;
        self.cells.resize(end, NONE)
    }

    /// It is past the end if the label has no row.
    #[inline(always)]
    fn slot(&self, label: u32, column: u32) -> usize {
        let slot = u64::from(label) * self.shapes.len() as u64 + u64::from(column);
        usize::try_from(slot).unwrap_or(usize::MAX)
    }

    #[inline(always)]
    fn cell_at(&self, slot: usize) -> Option<u32> {
        self.cells.get(slot).copied().filter(|&cell| cell != NONE)
    }

    fn slot_of(&self, simplex: &[u32]) -> Option<usize> {
        Some(self.slot(simplex[0], self.shapes.of(simplex)?.column))
    }

    pub fn find(&self, simplex: &[u32]) -> Option<u32> {
        self.cell_at(self.slot_of(simplex)?)
    }

    /// Moves in a living simplex that has a slot.
    pub fn add(&mut self, simplex: &[u32], living: &Simplex) {
        let slot = self.slot_of(simplex).expect("the grid has its shape");
        (self.cells[slot], self.cofaces[slot]) = (living.cell, living.cofaces() as u8);
    }

    /// The slots of a simplex and of its facets, which are the first of the array.
    #[inline(always)]
    fn with_facets(&self, simplex: &[u32]) -> Option<(usize, [usize; MOST_VERTICES])> {
        let (shape, mut facets) = (self.shapes.of(simplex)?, [0; MOST_VERTICES]);
        for (k, facet) in facets[..facet_count(simplex)].iter_mut().enumerate() {
            *facet = self.slot(simplex[usize::from(k == 0)], shape.facets[k]);
        }
        Some((self.slot(simplex[0], shape.column), facets))
    }

    /// Makes a valid insertion of a simplex that has a slot, and writes the cells of its facets.
    #[inline(always)]
    pub fn insert(&mut self, simplex: &[u32], cell: u32, faces: &mut [u32]) -> Option<()> {
        let (slot, facets) = self.with_facets(simplex)?;
        let facets = &facets[..facet_count(simplex)];
        for (face, &facet) in faces.iter_mut().zip(facets) {
            *face = self.cell_at(facet)?;
        }
        *self.cells.get_mut(slot).filter(|own| **own == NONE)? = cell;
        facets.iter().for_each(|&facet| self.cofaces[facet] += 1);
        Some(())
    }

    /// Makes a valid deletion, and returns the cell.
    #[inline(always)]
    pub fn delete(&mut self, simplex: &[u32]) -> Option<u32> {
        let (slot, facets) = self.with_facets(simplex)?;
        let cell = self.cell_at(slot).filter(|_| self.cofaces[slot] == 0)?;
        self.cells[slot] = NONE;
        facets[..facet_count(simplex)].iter().for_each(|&facet| self.cofaces[facet] -= 1);
        Some(cell)
    }

    /// Shows each living simplex with its dimension.
    pub fn each(&self, mut show: impl FnMut(usize, Simplex) -> Work) -> Work {
        let dims = self.shapes.dims.iter().cycle();
        for ((&cell, &cofaces), &dim) in self.cells.iter().zip(&*self.cofaces).zip(dims) {
            if cell != NONE {
                show(dim, Simplex::with_cofaces(cell, cofaces.into()))?;
            }
        }
        Ok(())
    }

    pub fn renumber(&mut self, renumbering: &[Buf<u32>]) {
        let slots = self.cells.iter_mut().zip(self.shapes.dims.iter().cycle());
        for (cell, &dim) in slots.filter(|(cell, _)| **cell != NONE) {
            *cell = renumbering[dim][*cell as usize];
        }
    }
}
