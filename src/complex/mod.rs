//! The current complex: turns the caller's simplices and cells into numbered cells with
//! boundaries, and refuses an invalid step before anything changes.

mod cells;
mod general;
mod grid;
mod ids;
mod layout;
mod living;
mod log;
mod simplex_set;
mod simplices;
mod spans;
mod stars;
mod unindexed;
mod vertices;

pub(crate) use cells::{
    Boundaries, CHAIN, Cells, Layer, Names, Step, id_of_name, name_of_id, next_cell,
};
pub(crate) use log::{Changes, Log};
pub(crate) use simplex_set::SimplexSet;
pub(crate) use spans::Spans;
pub(crate) use stars::{Stars, sign_in_shell};
pub(crate) use vertices::{Action, at_step, each_face, sort_vertices, sorted};

use crate::error::{Result, fail};
use crate::host::{Buf, NONE, Work};
use crate::limits::MAX_DIM;
use grid::SimplexGrid;
use ids::Ids;
use living::Living;
use unindexed::Unindexed;

pub(crate) struct Complex {
    pub cells: Cells,
    /// The living simplices by dimension, unless they are in the `grid`.
    simplices: Buf<Living>,
    grid: Option<SimplexGrid>,
    /// The number of cells at which a grid is next tried, and the least that this can be.
    next_try_of_grid: u64,
    cells_for_grid: u64,
    /// Whether the living cells have been listed since the last renumbering.
    was_listed: bool,

    /// Never any while there is a grid.
    unindexed: Unindexed,
    /// The cofaces of simplices, by dimension of the face. Built when they are first asked for.
    stars: Option<Buf<Stars>>,
    /// The living general cells by id, with their dimensions.
    general: Ids,
    /// By dimension: the number of cofaces of each general cell, or `NONE` once it is deleted.
    cofaces: Buf<Buf<u32>>,
    /// The boundary of the general cell that has been checked and is about to be inserted.
    boundary: Buf<(u32, u32)>,
    /// Room to sum the boundary of that boundary, by cell. It is all 0 between steps.
    ridge_sums: Buf<u32>,
}

impl Complex {
    pub fn new(prime: u32, cells_for_grid: u64) -> Self {
        Self {
            cells: Cells::new(prime),
            cofaces: Buf::new(),
            simplices: Buf::new(),
            grid: None,
            next_try_of_grid: cells_for_grid,
            cells_for_grid,
            was_listed: false,

            unindexed: Unindexed::default(),
            general: Ids::default(),
            stars: None,
            boundary: Buf::new(),
            ridge_sums: Buf::new(),
        }
    }

    pub fn into_cells(self) -> Cells {
        self.cells
    }

    /// The checks that any new cell must pass.
    #[inline(always)]
    pub fn admit(&self, dim: usize, simplicial: bool) -> Result<()> {
        if self.cells.simplicial != simplicial && !self.cells.layers.is_empty() {
            fail!(MixedInput, "one engine takes simplices or general cells, not both");
        }
        if dim > MAX_DIM {
            fail!(Limit, "dimension {dim} is past the limit of {MAX_DIM}");
        }
        next_cell(dim, self.cells.count(dim)).map(drop)
    }

    /// The cell of a living simplex, unless its dimension is unindexed.
    fn cell_of(&self, simplex: &[u32]) -> Option<u32> {
        if let Some(grid) = &self.grid {
            return grid.find(simplex);
        }
        let dim = simplex.len() - 1;
        let found = self.simplices.get(dim)?.find(simplex, &self.cells.layers[dim].names);
        found.map(|found| found.cell)
    }

    /// Makes sure that the simplices with this many vertices are in their table. A failure changes nothing.
    #[inline]
    fn index(&mut self, width: usize) -> Work {
        if width == self.unindexed.width { self.index_all() } else { Ok(()) }
    }

    #[cold]
    fn index_all(&mut self) -> Work {
        let Some(dim) = self.unindexed.width.checked_sub(1) else { return Ok(()) };
        let living = Living::of(&self.cells.layers[dim].names)?;
        (self.simplices[dim], self.unindexed) = (living, Unindexed::default());
        Ok(())
    }

    fn is_alive(&self, dim: usize, cell: u32) -> bool {
        match self.cells.simplicial {
            // A deletion would have made their table.
            true if dim + 1 == self.unindexed.width => true,
            true => self.cell_of(self.cells.layers[dim].names.of(cell)) == Some(cell),
            false => self.cofaces[dim][cell as usize] != NONE,
        }
    }

    /// If this fails, the stars are gone, and are built again when they are next asked for.
    fn list_in_stars(&mut self, dim: usize, cell: u32) -> Work {
        let Some(mut stars) = self.stars.take_if(|_| dim > 0) else { return Ok(()) };
        stars.grow_with(dim, Stars::default)?;
        stars[dim - 1].add(&self.cells.layers[dim], cell, |other| self.is_alive(dim, other))?;
        self.stars = Some(stars);
        Ok(())
    }

    /// The cells of one dimension that are in the complex now, oldest first.
    pub fn living(&mut self, dim: usize) -> Work<Buf<u32>> {
        self.index(dim + 1)?;
        // A small complex may have wandered over a large grid, which would take far longer to list.
        self.keep_to_tables()?;
        let mut living = match self.simplices.get(dim) {
            Some(living) => Buf::collect(living.cells())?,
            None => Buf::new(),
        };
        living.sort_unstable();
        Ok(living)
    }

    /// A living cell and all the living cells that contain it, by rising dimension.
    pub fn star(&mut self, dim: usize, cell: u32) -> Work<Buf<(usize, u32)>> {
        if self.stars.is_none() {
            self.stars = Some(Buf::new());
            let listed = (1..self.simplices.len()).try_for_each(|dim| {
                self.living(dim)?.iter().try_for_each(|&cell| self.list_in_stars(dim, cell))
            });
            listed.inspect_err(|_| self.stars = None)?;
        }
        let (mut star, mut layer) = (Buf::new(), Buf::copy_of(&[cell])?);
        for dim in dim..self.simplices.len() {
            star.extend(layer.iter().map(|&cell| (dim, cell)))?;
            let Some(stars) = self.stars.as_ref().and_then(|stars| stars.get(dim)) else { break };
            let above = layer.iter().flat_map(|&face| stars.cofaces(face));
            layer = Buf::collect(above.filter(|&coface| self.is_alive(dim + 1, coface)))?;
            layer.sort_dedup();
        }
        Ok(star)
    }

    /// New numbers, in the old order, for the living cells and those marked `needed`. The rest
    /// get `NONE`.
    pub fn renumbering(&mut self, needed: &mut [Buf<bool>]) -> Work<Buf<Buf<u32>>> {
        self.index_all()?;
        for (living, needed) in self.simplices.iter().zip(&mut *needed) {
            living.cells().for_each(|cell| needed[cell as usize] = true);
        }
        if let Some(grid) = &self.grid {
            grid.each(|dim, simplex| {
                needed[dim][simplex.cell as usize] = true;
                Ok(())
            })?;
        }
        for (_, (dim, cell)) in self.general.iter() {
            needed[usize::from(dim)][cell as usize] = true;
        }
        let mut renumbering = Buf::new();
        for needed in needed {
            let mut next = 0;
            renumbering.push(Buf::collect(needed.iter().map(|&keep| {
                next += u32::from(keep);
                if keep { next - 1 } else { NONE }
            }))?)?;
        }
        Ok(renumbering)
    }

    pub fn renumber(&mut self, renumbering: &[Buf<u32>]) -> Work {
        self.cells.renumber(renumbering)?;
        self.stars = None;
        for (cofaces, fates) in self.cofaces.iter_mut().zip(renumbering) {
            cofaces.compact(fates);
        }
        for (living, fates) in self.simplices.iter_mut().zip(renumbering) {
            living.renumber(fates);
        }
        if let Some(grid) = &mut self.grid {
            grid.renumber(renumbering);
        }
        for (dim, cell) in self.general.values_mut() {
            *cell = renumbering[usize::from(*dim)][*cell as usize];
        }
        self.review_layout()
    }

    /// The name of some living coface, for an error message.
    #[cold]
    fn a_coface(&self, dim: usize, face: u32) -> Vec<u32> {
        let layer = &self.cells.layers[dim + 1];
        let mut cells = (0..layer.names.len() as u32).rev();
        let is_coface = |&cell: &u32| {
            layer.boundaries.faces(cell).contains(&face) && self.is_alive(dim + 1, cell)
        };
        let name = |cell| layer.names.of(cell).to_vec();
        cells.find(is_coface).map(name).unwrap_or_default()
    }
}
