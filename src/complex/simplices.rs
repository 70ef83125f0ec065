//! Inserting, deleting and finding simplices. Every method takes vertices in increasing order,
//! unless it says otherwise.

use super::living::Living;
use super::unindexed::Unindexed;
use super::vertices::{Vertices, facet, facet_count, sorted};
use super::{Complex, next_cell};
use crate::error::{Result, fail};
use crate::host::Work;
use crate::limits::MOST_VERTICES;

impl Complex {
    /// Inserts or deletes a simplex whose vertices come in any order, and returns its cell.
    pub fn step(&mut self, inserts: bool, vertices: &[u32]) -> Result<u32> {
        sorted(
            vertices,
            |simplex| if inserts { self.insert(simplex) } else { self.delete(simplex) },
        )
    }

    #[inline]
    pub fn find(&mut self, simplex: &[u32]) -> Work<Option<u32>> {
        self.index(simplex.len()).map(|()| self.cell_of(simplex))
    }

    /// Returns the new cell. A refusal changes nothing. If memory runs out, the complex is of no more use.
    #[inline(always)]
    pub fn insert(&mut self, simplex: &[u32]) -> Result<u32> {
        // The same code is compiled for each common size, which unrolls its loops.
        match simplex.len() {
            1 => self.insert_sized::<1>(simplex),
            2 => self.insert_sized::<2>(simplex),
            3 => self.insert_sized::<3>(simplex),
            4 => self.insert_sized::<4>(simplex),
            _ => self.insert_sized::<MOST_VERTICES>(simplex),
        }
    }

    /// Returns the cell. A refusal changes nothing, and nor does running out of memory.
    #[inline(always)]
    pub fn delete(&mut self, simplex: &[u32]) -> Result<u32> {
        match simplex.len() {
            1 => self.delete_sized::<1>(simplex),
            2 => self.delete_sized::<2>(simplex),
            3 => self.delete_sized::<3>(simplex),
            4 => self.delete_sized::<4>(simplex),
            _ => self.delete_sized::<MOST_VERTICES>(simplex),
        }
    }

    #[inline(never)]
    fn insert_sized<const N: usize>(&mut self, simplex: &[u32]) -> Result<u32> {
        let simplex = sized::<N>(simplex);
        let (dim, mut faces) = (simplex.len() - 1, [0; N]);
        let cell = next_cell(
            dim,
            self.cells.layers.get(dim).map_or(0, |own| own.names.words.len() / simplex.len()),
        )?;
        while !self.link(simplex, cell, &mut faces)? {
            self.refuse_or_make_room(simplex)?;
        }
        let layer = &mut self.cells.layers[dim];
        layer.names.words.append(simplex)?;
        layer.boundaries.push_faces(&faces[..facet_count(simplex)])?;
        self.try_grid(cell);
        if self.stars.is_some() {
            self.list_in_stars(dim, cell)?;
        }
        Ok(cell)
    }

    /// Adds a simplex to the living ones as this cell, counts it as a coface of its facets, and writes
    /// their cells to `faces`. Returns whether it could. If not, nothing has changed.
    #[inline(always)]
    fn link<const N: usize>(
        &mut self,
        simplex: &[u32],
        cell: u32,
        faces: &mut [u32; N],
    ) -> Work<bool> {
        let Some((own, lower)) =
            self.simplices.get_mut(..simplex.len()).and_then(<[_]>::split_last_mut)
        else {
            return Ok(false);
        };
        if let Some(grid) = &mut self.grid {
            return Ok(grid.insert(simplex, cell, faces).is_some());
        }
        let names = |dim: usize| &self.cells.layers[dim].names;
        let Some(below) = lower.last() else { return own.add(simplex, cell, 0, names(0)) };
        let dim = simplex.len() - 1;
        let Some(facets) = below.facets::<N>(simplex, names(dim - 1)) else { return Ok(false) };
        *faces = facets.map(|facet| facet.cell);
        let is_new = match simplex.len() == self.unindexed.width {
            true => self.unindexed.add(&faces[..=dim])?,
            false => own.add(simplex, cell, 0, names(dim))?,
        };
        if is_new {
            facets[..=dim].iter().for_each(|facet| facet.count_coface(1));
        }
        Ok(is_new)
    }

    /// Finds out why a simplex could not be linked. Unless it is invalid, that is put right.
    #[cold]
    fn refuse_or_make_room(&mut self, simplex: &[u32]) -> Result<()> {
        let dim = simplex.len() - 1;
        self.admit(dim, true)?;
        if dim + 1 >= self.unindexed.width {
            self.index_all()?;
        }
        let mut room: Vertices = [0; MOST_VERTICES];
        for k in 0..facet_count(simplex) {
            let facet = facet(simplex, k, &mut room);
            if self.cell_of(facet).is_none() {
                fail!(MissingFace, "its face {facet:?} is not in the complex");
            }
        }
        if self.cell_of(simplex).is_some() {
            fail!(AlreadyPresent, "it is already in the complex");
        }
        if self.grid.as_ref().is_some_and(|grid| !grid.has_slot_for(simplex)) {
            self.make_slot(simplex)?;
        }
        if self.simplices.len() == dim {
            self.cells.reach(dim)?;
            self.simplices.push(Living::default())?;
            if dim > 1 && self.grid.is_none() {
                self.unindexed = Unindexed::new(simplex.len());
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn delete_sized<const N: usize>(&mut self, simplex: &[u32]) -> Result<u32> {
        let simplex = sized::<N>(simplex);
        self.index(simplex.len())?;
        self.unlink::<N>(simplex).map_or_else(|| self.refuse_deletion(simplex), Ok)
    }

    /// The opposite of [`link`](Self::link), for a simplex that is there and has no cofaces. Returns its cell.
    #[inline(always)]
    fn unlink<const N: usize>(&mut self, simplex: &[u32]) -> Option<u32> {
        if let Some(grid) = &mut self.grid {
            return grid.delete(simplex);
        }
        let (own, lower) = self.simplices.get_mut(..simplex.len())?.split_last_mut()?;
        let (dim, layers) = (simplex.len() - 1, &self.cells.layers);
        let cell = own.remove_maximal(simplex, &layers[dim].names)?;
        if let Some(below) = lower.last() {
            let facets = below.facets::<N>(simplex, &layers[dim - 1].names);
            let facets = facets.expect("a facet outlives its simplex");
            facets[..=dim].iter().for_each(|facet| facet.count_coface(-1));
        }
        Some(cell)
    }

    #[cold]
    fn refuse_deletion(&self, simplex: &[u32]) -> Result<u32> {
        let Some(cell) = self.cell_of(simplex) else {
            fail!(NotPresent, "it is not in the complex");
        };
        fail!(HasCoface, "it is a face of {:?}", self.a_coface(simplex.len() - 1, cell));
    }
}

/// Tells the compiler that a simplex has `N` vertices, unless `N` stands for any size.
#[inline(always)]
fn sized<const N: usize>(simplex: &[u32]) -> &[u32] {
    if N < MOST_VERTICES { &simplex[..N] } else { simplex }
}
