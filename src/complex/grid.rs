//! The living simplices of a triangulated grid, in an array.
//!
//! The *shape* of a simplex is the differences from its lowest vertex to the others. An image or a
//! volume whose points are numbered row by row has few shapes. So each label gets a row of slots, one
//! for each shape, and a single look at the shape tells where a simplex and all its facets are.

use super::living::Simplex;
use super::routine::MOST_ROUTINE_VERTICES as MOST_VERTICES;
use super::simplices::{facet, facet_count};
use crate::host::{Buf, NONE, Work};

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
    dims: Buf<usize>,
}

impl Shapes {
    pub fn new() -> Work<Self> {
        Ok(Self { places: Buf::filled(PLACES, VACANT)?, dims: Buf::with_capacity(MOST_SHAPES)? })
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
        self.dims.append_in_room(&[simplex.len() - 1]);
        self.places[place] = Shape { key, column, facets };
        Some(column)
    }
}

/// Every method takes vertices in increasing order.
pub(super) struct Grid {
    shapes: Shapes,
    /// A row for each label from 0 on. A slot without a simplex has the cell `NONE`.
    slots: Buf<Simplex>,
}

impl Grid {
    /// One without simplices, for those whose vertices are at most `highest`.
    pub fn new(shapes: Shapes, highest: u32) -> Work<Self> {
        let mut grid = Self { shapes, slots: Buf::new() };
        grid.reach(highest).map(|()| grid)
    }

    pub fn shapes(&self) -> &Shapes {
        &self.shapes
    }

    pub fn has_shape_of(&self, simplex: &[u32]) -> bool {
        self.shapes.of(simplex).is_some()
    }

    pub fn has_slot_for(&self, simplex: &[u32]) -> bool {
        self.has_shape_of(simplex) && self.has_row(simplex[0])
    }

    pub fn slot_count(&self) -> usize {
        self.slots.len()
    }

    fn has_row(&self, label: u32) -> bool {
        (label as usize) < self.slots.len() / self.shapes.len()
    }

    pub fn reach(&mut self, label: u32) -> Work {
        let end = self.slot(label, self.shapes.len() as u32);
        self.slots.resize(end.max(self.slots.len()), Simplex::new(NONE))
    }

    /// It is past the end if the label has no row.
    #[inline(always)]
    fn slot(&self, label: u32, column: u32) -> usize {
        let slot = u64::from(label) * self.shapes.len() as u64 + u64::from(column);
        usize::try_from(slot).unwrap_or(usize::MAX)
    }

    #[inline(always)]
    fn at(&self, slot: usize) -> Option<&Simplex> {
        self.slots.get(slot).filter(|found| found.cell != NONE)
    }

    fn slot_of(&self, simplex: &[u32]) -> Option<usize> {
        Some(self.slot(simplex[0], self.shapes.of(simplex)?.column))
    }

    pub fn find(&self, simplex: &[u32]) -> Option<&Simplex> {
        self.at(self.slot_of(simplex)?)
    }

    /// Adds a simplex that has a slot, unless it is there. Returns whether it did.
    pub fn add(&mut self, simplex: &[u32], new: Simplex) -> bool {
        let slot = self.slot_of(simplex).expect("the grid has its shape");
        let is_new = self.slots[slot].cell == NONE;
        if is_new {
            self.slots[slot] = new;
        }
        is_new
    }

    /// Removes a simplex that is there and has no cofaces, and returns its cell.
    pub fn remove_maximal(&mut self, simplex: &[u32]) -> Option<u32> {
        self.take_maximal(self.slot_of(simplex)?)
    }

    #[inline(always)]
    fn take_maximal(&mut self, slot: usize) -> Option<u32> {
        let found = self.slots.get_mut(slot).filter(|own| own.cell != NONE && own.is_maximal())?;
        Some(std::mem::replace(&mut found.cell, NONE))
    }

    /// The slots of a simplex and of its facets. Those of a vertex mean nothing.
    #[inline(always)]
    fn with_facets<const N: usize>(&self, simplex: &[u32; N]) -> Option<(usize, [usize; N])> {
        let shape = self.shapes.of(simplex)?;
        let facet = |k: usize| self.slot(simplex[usize::from(k == 0 && N > 1)], shape.facets[k]);
        Some((self.slot(simplex[0], shape.column), std::array::from_fn(facet)))
    }

    #[inline(always)]
    fn count_in_facets<const N: usize>(&self, facets: [usize; N], change: i32) {
        for slot in facets {
            if let Some(facet) = self.slots.get(slot).filter(|_| N > 1) {
                facet.count_coface(change);
            }
        }
    }

    /// Makes a valid insertion of a simplex that has a slot, and returns the cells of its facets.
    /// It cannot panic.
    #[inline(always)]
    pub fn insert<const N: usize>(&mut self, simplex: &[u32; N], cell: u32) -> Option<[u32; N]> {
        let (slot, facets) = self.with_facets(simplex)?;
        let mut faces = [NONE; N];
        for k in 0..facet_count(simplex) {
            faces[k] = self.at(facets[k])?.cell;
        }
        self.slots.get_mut(slot).filter(|own| own.cell == NONE)?.cell = cell;
        self.count_in_facets(facets, 1);
        Some(faces)
    }

    /// Makes a valid deletion, and returns the cell. It cannot panic.
    #[inline(always)]
    pub fn delete<const N: usize>(&mut self, simplex: &[u32; N]) -> Option<u32> {
        let (slot, facets) = self.with_facets(simplex)?;
        self.take_maximal(slot).inspect(|_| self.count_in_facets(facets, -1))
    }

    /// Shows each living simplex with its dimension.
    pub fn each(&self, mut show: impl FnMut(usize, &Simplex) -> Work) -> Work {
        for row in self.slots.chunks_exact(self.shapes.len()) {
            let mut living = row.iter().zip(&*self.shapes.dims).filter(|(own, _)| own.cell != NONE);
            living.try_for_each(|(simplex, &dim)| show(dim, simplex))?;
        }
        Ok(())
    }

    pub fn renumber(&mut self, renumbering: &[Buf<u32>]) {
        for row in self.slots.chunks_exact_mut(self.shapes.len()) {
            let living = row.iter_mut().zip(&*self.shapes.dims).filter(|(own, _)| own.cell != NONE);
            living.for_each(|(own, &dim)| own.cell = renumbering[dim][own.cell as usize]);
        }
    }
}
