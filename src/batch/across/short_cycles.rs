//! A small cycle through a new cell above dimension 1, among the cells before it.
//!
//! It serves Across as a [short loop](super::short_loops) does. A search spreads from the cell
//! across faces, and reduces the boundary of each cell that it meets, until they span the cell's own.
//! Cells that are deleted count too: a tunnel that opens and closes again is a cycle only across time.

use crate::algebra::{Accumulator, Field};
use crate::batch::input::Input;
use crate::batch::matrix::columns::{Arena, Handle};
use crate::host::{Buf, CancelCheck, Groups, NONE, Work};

/// The boundary of a cell, plus the multiples of earlier columns that `additions` has up to `end`.
#[derive(Clone, Copy)]
struct Column {
    r: Handle,
    cell: u32,
    end: usize,
    /// Its multiple in the cycle.
    multiple: u32,
}

pub(crate) struct ShortCycles<'a, F: Field> {
    input: &'a Input<'a, F>,
    p: usize,
    /// Empty until the first search, like `row_of`.
    cofaces: Groups<u32>,
    /// By face, its row in this search, or `NONE`. RowOrder are given out as faces are met.
    row_of: Buf<u32>,
    /// By row, its face, and the column whose pivot it is.
    rows: Buf<(u32, u32)>,
    columns: Buf<Column>,
    additions: Buf<(u32, u32)>,
    arena: Arena<F>,
    sum: Accumulator<F>,
    /// The cells that have been met at one face.
    met: Buf<u32>,
    /// The cycle that was last found, in ranks.
    pub terms: Buf<(u32, u32)>,
    /// The work done in the last search.
    pub work: usize,
}

impl<'a, F: Field> ShortCycles<'a, F> {
    pub fn new(input: &'a Input<'a, F>, p: usize) -> Work<Self> {
        Ok(Self {
            input,
            p,
            cofaces: Groups::default(),
            row_of: Buf::new(),
            rows: Buf::new(),
            columns: Buf::new(),
            additions: Buf::new(),
            arena: Arena::new(),
            sum: Accumulator::new(input.field, 0)?,
            met: Buf::new(),
            terms: Buf::new(),
            work: 0,
        })
    }

    /// Adds a cell's boundary to `sum`, and gives its new faces rows.
    fn load(&mut self, cell: u32) -> Work {
        let boundaries = self.input.cells.boundaries(self.p);
        for &face in boundaries.faces(cell) {
            if self.row_of[face as usize] == NONE {
                self.rows.push((face, NONE))?;
                self.row_of[face as usize] = self.rows.len() as u32 - 1;
            }
        }
        self.sum.fit(self.rows.len())?;
        let terms = boundaries.terms(cell).map(|(face, a)| (self.row_of[face as usize], a));
        self.work += 4 * terms.len();
        self.sum.add_distinct(1, terms);
        Ok(())
    }

    /// Reduces a cell's boundary, and returns its pivot unless it vanishes. What is left stays in `sum`.
    fn reduce(&mut self, cell: u32) -> Work<Option<u32>> {
        self.load(cell)?;
        while let Some((pivot, lead)) = self.sum.pivot() {
            let owner = self.rows[pivot as usize].1;
            let Some(column) = self.columns.get(owner as usize) else { return Ok(Some(pivot)) };
            self.work += column.r.size();
            self.additions.push((owner, self.sum.cancel_pivot(lead, self.arena.get(column.r))))?;
        }
        Ok(None)
    }

    /// Forgets the additions that belong to no column.
    fn drop_additions(&mut self) {
        self.additions.truncate(self.columns.last().map_or(0, |column| column.end));
    }

    /// Adds a cell's column, and returns its pivot unless it vanishes.
    fn add(&mut self, cell: u32) -> Work<Option<u32>> {
        let pivot = self.reduce(cell)?;
        if let Some(pivot) = pivot {
            let (r, end) = (self.arena.push(self.sum.take()?)?, self.additions.len());
            self.rows[pivot as usize].1 = self.columns.len() as u32;
            self.columns.push(Column { r, cell, end, multiple: 0 })?;
        }
        self.drop_additions();
        Ok(pivot)
    }

    /// Whether the columns span a cell's boundary. If so, its additions are the last.
    fn spans(&mut self, cell: u32) -> Work<bool> {
        let is_spanned = self.reduce(cell)?.is_none();
        if !is_spanned {
            self.sum.clear()?;
            self.drop_additions();
        }
        Ok(is_spanned)
    }

    /// Adds the earlier cells near this one, until they span its boundary.
    fn spread(&mut self, cell: u32, most_work: usize, cancel: &mut CancelCheck) -> Work<bool> {
        let boundaries = self.input.cells.boundaries(self.p);
        if self.spans(cell)? {
            return Ok(true);
        }
        let (own_rows, mut row) = (self.rows.len() as u32, 0);
        while (row as usize) < self.rows.len() && self.work < most_work {
            let (face, work) = (self.rows[row as usize].0, self.work);
            let near = self.cofaces.of(face);
            let near = near[..near.partition_point(|&other| other < cell)].iter().copied();
            self.work += near.len();
            // A cell is met at the first of its rows.
            let is_met = |other: u32| {
                boundaries.faces(other).iter().any(|&face| self.row_of[face as usize] < row)
            };
            let new = near.filter(|&other| !is_met(other));
            self.met.clear();
            self.met.extend(new)?;
            while let Some(other) = self.met.pop() {
                // Only a column within the cell's own rows can be added to its boundary.
                if self.add(other)?.is_some_and(|pivot| pivot < own_rows) && self.spans(cell)? {
                    return Ok(true);
                }
            }
            cancel.check(4 + self.work - work)?;
            row += 1;
        }
        Ok(false)
    }

    /// Whether it finds a cycle through `cell` within `most_work`.
    pub fn find(&mut self, cell: u32, most_work: usize, cancel: &mut CancelCheck) -> Work<bool> {
        let Input { field, cells, lifetimes, .. } = self.input;
        if self.row_of.is_empty() {
            let faces = lifetimes[self.p - 1].len();
            self.cofaces = cells.boundaries(self.p).cofaces(faces, cancel)?;
            self.row_of = cancel.filled(faces, NONE)?;
        }
        while let Some((face, _)) = self.rows.pop() {
            self.row_of[face as usize] = NONE;
        }
        self.columns.clear();
        self.additions.clear();
        self.arena.clear();
        self.work = 0;
        if !self.spread(cell, most_work, cancel)? {
            return Ok(false);
        }

        // From the last column back, each hands its multiple on to those that were added to it.
        self.terms.clear();
        self.columns.push(Column {
            r: Handle::ZERO,
            cell,
            end: self.additions.len(),
            multiple: 1,
        })?;
        while let Some(Column { cell, end, multiple, .. }) = self.columns.pop() {
            if multiple != 0 {
                self.terms.push((lifetimes[self.p].rank[cell as usize], multiple))?;
                let start = self.columns.last().map_or(0, |column| column.end);
                for &(earlier, a) in &self.additions[start..end] {
                    let earlier = &mut self.columns[earlier as usize].multiple;
                    *earlier = field.add(*earlier, field.mul(multiple, a));
                }
            }
        }
        Ok(true)
    }
}
