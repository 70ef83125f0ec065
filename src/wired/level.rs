//! The matrices Z, B and C of one dimension p.

use super::column::{Column, Kind, Scratch};
use super::rows::RowIndex;
use crate::algebra::{Accumulator, Chain, ChainRef, Density, Field};
use crate::complex::{Boundaries, Stars};
use crate::host::{Buf, NONE, Work};

pub(super) struct Level<F: Field> {
    dim: usize,
    pub columns: Buf<Column<F>>,
    free: Buf<u32>,
    /// The number of columns in Z.
    pub betti: usize,
    /// For each p-cell, the column whose pivot it is.
    pub owner: Buf<u32>,
    /// For each p-cell, the step that inserted it, or `NONE` once it is deleted.
    pub inserted_at: Buf<u32>,
    /// The p-cells in Z. A cell that is deleted has no cofaces, so it is never in B.
    z_rows: RowIndex,
    /// The (p + 1)-cells in the chains of all columns.
    c_rows: RowIndex,
    /// The columns that have been written anew since the rows were last read. Most are written
    /// again before any deletion, and then only that last form is listed.
    unlisted: Buf<u32>,
    pub stars: Stars,
    /// For p-chains. It is zero between steps.
    pub accumulator: Accumulator<F>,
    /// The rule for (p + 1)-chains. The accumulator has the one for p-chains.
    pub chain_density: Density,
}

/// `chain += a other`, telling `rows` where the column now has terms.
#[inline]
fn add_listed<F: Field>(
    field: F,
    (chain, j): (&mut Chain<F>, u32),
    (a, other): (u32, ChainRef<F>),
    rows: Option<&mut RowIndex>,
    density: Density,
    scratch: &mut Scratch<F>,
) -> Work {
    if other.pivot().is_none() {
        return Ok(());
    }
    chain.add(field, a, other, density, &mut scratch.merger)?;
    match rows {
        Some(rows) if chain.is_dense() => rows.note_dense(j),
        Some(rows) => rows.note(scratch.merger.gained().iter().copied(), j),
        None => Ok(()),
    }
}

impl<F: Field> Level<F> {
    pub fn new(field: F, dim: usize, least_stale_blocks: usize) -> Work<Self> {
        let z_rows = RowIndex::new(least_stale_blocks);
        let c_rows = RowIndex::new(least_stale_blocks);
        let accumulator = Accumulator::new(field, 0)?;
        Ok(Self {
            dim,
            columns: Buf::new(),
            free: Buf::new(),
            betti: 0,
            owner: Buf::new(),
            inserted_at: Buf::new(),
            z_rows,
            c_rows,
            unlisted: Buf::new(),
            stars: Stars::default(),
            accumulator,
            chain_density: Density::ANY,
        })
    }

    #[inline]
    pub fn add_cell(&mut self, step: u32) -> Work {
        self.owner.push(NONE)?;
        self.inserted_at.push(step)?;
        // Every deletion looks at every dense column, which pays only if many deletions change it.
        self.accumulator.density = Density::share_of(self.owner.len());
        self.accumulator.fit(self.owner.len())
    }

    /// An empty column.
    #[inline]
    pub fn open(&mut self, kind: Kind, birth: u32) -> Work<u32> {
        let j = self.free.pop().map_or_else(
            || self.columns.push(Column::default()).map(|()| self.columns.len() as u32 - 1),
            Ok,
        )?;
        self.recast(j, kind, birth);
        Ok(j)
    }

    /// Gives a column to another interval.
    #[inline]
    pub fn recast(&mut self, j: u32, kind: Kind, birth: u32) {
        let column = &mut self.columns[j as usize];
        self.betti -= usize::from(column.in_z());
        (column.kind, column.birth, column.is_shell) = (kind, birth, false);
        self.betti += usize::from(column.in_z());
        column.bundle.0.clear();
    }

    #[inline]
    pub fn close(&mut self, j: u32) -> Work {
        self.recast(j, Kind::Free, 0);
        self.columns[j as usize].r.clear();
        self.columns[j as usize].c.clear();
        self.free.push(j)
    }

    /// Gives a column that has been written anew its pivot, and has it listed in its rows in time.
    #[inline]
    pub fn list(&mut self, j: u32) -> Work {
        let column = &mut self.columns[j as usize];
        self.owner[column.pivot().0 as usize] = j;
        if std::mem::replace(&mut column.is_unlisted, true) {
            Ok(())
        } else {
            self.unlisted.push(j)
        }
    }

    /// Forgets the row of a cell in C, or else in Z, and gives the columns that have it, perhaps twice.
    #[inline]
    pub fn take_row<'a>(
        &mut self,
        in_c: bool,
        cell: u32,
        found: &'a mut Buf<u32>,
    ) -> Work<&'a [u32]> {
        while let Some(j) = self.unlisted.pop() {
            let column = &mut self.columns[j as usize];
            column.is_unlisted = false;
            if column.in_z() {
                self.z_rows.note_chain(&column.r, j)?;
            }
            self.c_rows.note_chain(&column.c, j)?;
        }
        found.clear();
        let rows = if in_c { &mut self.c_rows } else { &mut self.z_rows };
        rows.take(cell, found)?;
        if !rows.dense().is_empty() {
            found.append(rows.dense())?;
        }
        // No branch depends on which have it, as the processor could not predict that.
        let (all, mut kept) = (&mut found[..], 0);
        for k in 0..all.len() {
            all[kept] = all[k];
            let chain = self.columns[all[k] as usize].chain(in_c);
            kept += usize::from(chain.view().coefficient(cell) != 0);
        }
        found.truncate(kept);
        Ok(found)
    }

    /// Makes a column of Z this one cycle, from its birth on.
    #[inline]
    pub fn set_cycle(&mut self, j: u32, cycle: &[(u32, u32)]) -> Work {
        let column = &mut self.columns[j as usize];
        column.r.assign_terms(cycle.iter().copied())?;
        column.c.clear();
        column.bundle.0.truncate(0);
        // No cycle of p-simplices is smaller than a hollow (p + 1)-simplex, and no other is as small.
        column.is_shell = cycle.len() == self.dim + 2;
        self.list(j)
    }

    /// Makes a column of B the boundary of one cell.
    #[inline]
    pub fn set_boundary(&mut self, j: u32, boundaries: &Boundaries, cell: u32) -> Work {
        let column = &mut self.columns[j as usize];
        column.r.assign_terms(boundaries.terms(cell))?;
        column.c.assign_terms([(cell, 1)].into_iter())?;
        self.list(j)
    }

    /// Whether the column is in Z, and its pivot is the cell whose insertion began it.
    #[inline]
    pub fn born_at(&self, j: u32, pivot: u32) -> bool {
        let column = &self.columns[j as usize];
        column.kind == Kind::Forward && column.birth - 1 == self.inserted_at[pivot as usize]
    }

    /// Adds `a` times column `k`, with its chain and bundle, to column `j`.
    #[inline]
    pub fn add(&mut self, field: F, j: u32, a: u32, k: u32, scratch: &mut Scratch<F>) -> Work {
        let [to, from] =
            self.columns.get_disjoint_mut([j as usize, k as usize]).expect("j is not k");
        let is_listed = !to.is_unlisted;
        let z_rows = (to.in_z() && is_listed).then_some(&mut self.z_rows);
        add_listed(
            field,
            (&mut to.r, j),
            (a, from.r.view()),
            z_rows,
            self.accumulator.density,
            scratch,
        )?;
        add_listed(
            field,
            (&mut to.c, j),
            (a, from.c.view()),
            is_listed.then_some(&mut self.c_rows),
            self.chain_density,
            scratch,
        )?;
        to.bundle.add(field, a, from.bundle.from(to.birth), &mut scratch.links)?;
        self.owner[to.pivot().0 as usize] = j;
        Ok(())
    }

    /// Adds `a chain` to the chain of column `j`.
    #[inline]
    pub fn add_to_chain(
        &mut self,
        field: F,
        j: u32,
        (a, chain): (u32, ChainRef<F>),
        scratch: &mut Scratch<F>,
    ) -> Work {
        let column = &mut self.columns[j as usize];
        let rows = (!column.is_unlisted).then_some(&mut self.c_rows);
        add_listed(field, (&mut column.c, j), (a, chain), rows, self.chain_density, scratch)
    }

    #[inline]
    pub fn tidy_rows(&mut self) -> Work {
        let (of_z, of_c) = (self.z_rows.is_stale(), self.c_rows.is_stale());
        if of_z || of_c { self.rebuild_rows(of_z, of_c) } else { Ok(()) }
    }

    #[inline(never)]
    fn rebuild_rows(&mut self, of_z: bool, of_c: bool) -> Work {
        if of_z {
            self.z_rows.rebuild(self.columns.iter().map(|col| col.in_z().then_some(&col.r)))?;
        }
        if of_c {
            self.c_rows.rebuild(self.columns.iter().map(|column| Some(&column.c)))?;
        }
        Ok(())
    }

    /// Follows a renumbering of the p-cells and of the (p + 1)-cells.
    pub fn renumber(&mut self, field: F, cells: &[u32], cofaces: &[u32]) -> Work {
        self.owner.compact(cells);
        self.inserted_at.compact(cells);
        self.stars.renumber(cells, cofaces);
        for column in self.columns.iter_mut() {
            column.r.renumber(field, cells, self.accumulator.density)?;
            column.c.renumber(field, cofaces, self.chain_density)?;
            column.bundle.renumber(cofaces);
        }
        self.rebuild_rows(true, true)
    }
}
