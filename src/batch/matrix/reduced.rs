//! A reduced matrix R = DV.

use super::columns::{Arena, Handle};
use crate::algebra::{Accumulator, ChainRef, Field};
use crate::batch::input::Input;
use crate::batch::lifetimes::Lifetimes;
use crate::complex::Boundaries;
use crate::host::{Buf, CancelCheck, NONE, Work};
use std::ops::Range;

/// Marks an entry of `Reduced::owner` as a position in `stored`. Ranks are below it.
const STORED: u32 = 1 << 31;

/// The row of each face. A column's pivot is its last row.
pub(crate) enum RowOrder<'a> {
    /// Its number, so the pivot is the face that is inserted last. Only those in the range may be pivots.
    Numbers(Range<u32>),
    /// Its rank, so the pivot is the face that is deleted first. Only those in the range may be pivots.
    Ranks(&'a [u32], Range<u32>),
    /// The same order for the faces of one [block](crate::batch::blocks), and their count.
    OfBlock(Buf<u32>, usize),
}

impl RowOrder<'_> {
    /// By number, unless they are the numbers.
    #[inline(always)]
    fn table(&self) -> Option<&[u32]> {
        match self {
            Self::Numbers(_) => None,
            Self::Ranks(ranks, _) => Some(ranks),
            Self::OfBlock(rows, _) => Some(rows),
        }
    }
}

/// A column of R, with its column of V, whose rows are ranks in no particular order.
#[derive(Clone, Copy)]
pub(crate) struct Stored {
    pub r: Handle,
    pub v: Handle,
    /// The highest rank in V: its cell that is deleted first.
    pub expiry: u32,
}

#[derive(Clone, Copy)]
pub(crate) enum Column {
    /// One that needed no reduction. It is read from the boundary of the cell with this rank.
    Cell(u32),
    Stored(Stored),
}

impl Column {
    #[inline]
    pub fn expiry(self) -> u32 {
        match self {
            Self::Cell(rank) => rank,
            Self::Stored(stored) => stored.expiry,
        }
    }
}

/// The non-zero columns for the cells of one dimension, by pivot.
pub(crate) struct Reduced<'a, F: Field> {
    field: F,
    boundaries: &'a Boundaries,
    own: &'a Lifetimes,
    rows: RowOrder<'a>,
    /// By pivot, from `first_row` on.
    owner: Buf<u32>,
    first_row: u32,
    stored: Buf<Stored>,
    pub arena: Arena<F>,
    /// The size of what `stored` points to. The rest of the arena is garbage.
    in_use: usize,
    /// Less garbage than this is not worth collecting.
    least_garbage: usize,
    /// Where the columns wait while garbage is collected.
    spare: Arena<F>,
}

impl<'a, F: Field> Reduced<'a, F> {
    pub fn new(
        input: &Input<'a, F>,
        p: usize,
        rows: RowOrder<'a>,
        cancel: &mut CancelCheck,
    ) -> Work<Self> {
        let pivots = match &rows {
            RowOrder::Numbers(pivots) | RowOrder::Ranks(_, pivots) => pivots.clone(),
            RowOrder::OfBlock(_, count) => 0..*count as u32,
        };
        Ok(Self {
            field: input.field,
            boundaries: input.cells.boundaries(p),
            own: &input.lifetimes[p],
            rows,
            owner: cancel.filled(pivots.len(), NONE)?,
            first_row: pivots.start,
            stored: Buf::new(),
            arena: Arena::new(),
            in_use: 0,
            least_garbage: input.thresholds.least_garbage,
            spare: Arena::new(),
        })
    }

    /// The rows that may be pivots. No column has a higher one.
    pub fn pivot_rows(&self) -> Range<u32> {
        self.first_row..self.first_row + self.owner.len() as u32
    }

    /// The place of a row in `owner`. It is past the end for one that cannot be a pivot.
    #[inline(always)]
    fn place(&self, row: u32) -> usize {
        row.wrapping_sub(self.first_row) as usize
    }

    /// Terms of faces, moved from their numbers to their rows.
    #[inline(always)]
    pub fn in_rows(
        &self,
        terms: impl ExactSizeIterator<Item = (u32, u32)> + Clone,
    ) -> impl ExactSizeIterator<Item = (u32, u32)> + Clone {
        let rows = self.rows.table();
        terms.map(move |(face, a)| (rows.map_or(face, |rows| rows[face as usize]), a))
    }

    /// The column of D for the cell with this number.
    #[inline(always)]
    pub fn boundary(&self, cell: u32) -> impl ExactSizeIterator<Item = (u32, u32)> + Clone {
        self.in_rows(self.boundaries.terms(cell))
    }

    /// The pivot of that column, or 0 if it is empty.
    #[inline(always)]
    pub fn pivot_of(&self, cell: u32) -> u32 {
        let rows = self.rows.table();
        let row = |face: u32| rows.map_or(face, |rows| rows[face as usize]);
        self.boundaries.highest(cell, row).unwrap_or(0)
    }

    #[inline]
    pub fn has(&self, pivot: u32) -> bool {
        self.owner.get(self.place(pivot)).is_some_and(|&owner| owner != NONE)
    }

    #[inline]
    pub fn column(&self, pivot: u32) -> Option<Column> {
        match *self.owner.get(self.place(pivot))? {
            NONE => None,
            rank if rank < STORED => Some(Column::Cell(rank)),
            at => Some(Column::Stored(self.stored[(at - STORED) as usize])),
        }
    }

    /// For each of the [`pivot_rows`](Self::pivot_rows), whether it is one.
    pub fn pivots(&self) -> impl Iterator<Item = bool> {
        self.owner.iter().map(|&owner| owner != NONE)
    }

    /// Makes the cell with this rank the column of `pivot`.
    #[inline]
    pub fn put_cell(&mut self, pivot: u32, rank: u32) {
        let place = self.place(pivot);
        let old = std::mem::replace(&mut self.owner[place], rank);
        if (STORED..NONE).contains(&old) {
            self.replace(old, Stored { r: Handle::ZERO, v: Handle::ZERO, expiry: NONE });
        }
    }

    /// Makes chains of the arena the column of `pivot`.
    #[inline(always)]
    pub fn put(&mut self, pivot: u32, column: Stored) -> Work {
        let place = self.place(pivot);
        let owner = self.owner[place];
        if (STORED..NONE).contains(&owner) {
            self.replace(owner, column);
            return Ok(());
        }
        self.owner[place] = STORED + self.stored.len() as u32;
        self.in_use += column.r.size() + column.v.size();
        self.stored.push(column)
    }

    #[inline]
    fn replace(&mut self, owner: u32, column: Stored) {
        let old = std::mem::replace(&mut self.stored[(owner - STORED) as usize], column);
        self.in_use = self.in_use + column.r.size() + column.v.size() - old.r.size() - old.v.size();
    }

    /// Drops the chains of replaced columns, once they are most of the arena. Handles then change.
    #[inline]
    pub fn collect_garbage(&mut self, cancel: &mut CancelCheck) -> Work {
        if self.arena.size() < 3 * self.in_use + self.stored.len() + self.least_garbage {
            return Ok(());
        }
        for column in self.stored.iter_mut() {
            cancel.check(4 + column.r.size() + column.v.size())?;
            column.r = self.spare.push(self.arena.get(column.r))?;
            column.v = self.spare.push(self.arena.get(column.v))?;
        }
        // If the two changed places, both would come to be as large as the garbage.
        self.arena.assign(&self.spare)?;
        self.spare.clear();
        Ok(())
    }

    /// Cancels the pivot of `r` with its column. Returns the multiple that was added, and the work.
    #[inline(always)]
    pub fn eliminate(
        &self,
        column: Column,
        (pivot, lead): (u32, u32),
        r: &mut Accumulator<F>,
    ) -> (u32, usize) {
        match column {
            Column::Cell(rank) => {
                let boundary = self.boundary(self.own.cell[rank as usize]);
                let own = || boundary.clone().find(|term| term.0 == pivot).map_or(1, |term| term.1);
                let a = if self.field.prime() == 2 { 1 } else { self.field.cancel(lead, own()) };
                r.add_distinct(a, boundary);
                (a, 4)
            }
            Column::Stored(stored) => {
                let chain = self.arena.get(stored.r);
                (r.cancel_pivot(lead, chain), chain.cost() + stored.v.size())
            }
        }
    }

    /// Shows a column's part of V.
    #[inline(always)]
    pub fn with_chain<T>(&self, column: Column, show: impl FnOnce(ChainRef<F>) -> T) -> T {
        match column {
            Column::Cell(rank) => show(ChainRef::Sparse(&[F::term(rank, 1)])),
            Column::Stored(stored) => show(self.arena.get(stored.v)),
        }
    }
}

/// A reduced matrix in parts, by their rising rows of pivots. There is at least one.
pub(crate) struct Parts<'a, F: Field>(pub Vec<Reduced<'a, F>>);

impl<'a, F: Field> Parts<'a, F> {
    /// The part that has the column with this pivot, if any has.
    #[inline(always)]
    pub fn of(&self, pivot: u32) -> &Reduced<'a, F> {
        &self.0[self.0[1..].iter().filter(|part| part.first_row <= pivot).count()]
    }

    /// For each of the `rows`, whether it is a pivot.
    pub fn pivots(&self, rows: usize, cancel: &mut CancelCheck) -> Work<Buf<bool>> {
        let mut pivots = Buf::with_capacity(rows)?;
        for part in &self.0 {
            cancel.grow(&mut pivots, part.first_row as usize, false)?;
            pivots.extend(part.pivots())?;
        }
        cancel.grow(&mut pivots, rows, false).map(|()| pivots)
    }
}
