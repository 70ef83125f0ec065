//! Down: the reduction against the order of deletion. Its pairs are the bars between two deletions.
//!
//! Threads share it by blocks of time. A face that is deleted within a block is in no column of the
//! blocks before, so a column with such a pivot needs none of theirs. The few that reach further are
//! put off until the blocks are joined. Every column comes out as it would in a single block.

use super::reduced::{Reduced, Rows};
use super::reducer::{Outcome, Reducer};
use super::{Emitter, Input};
use crate::algebra::Field;
use crate::barcode::BarList;
use crate::host::{AHEAD, Buf, CancelCheck, NONE, Work};
use std::ops::Range;

/// The ranks that are read together. Most often about half of them are skipped.
const RUN: usize = 2 * AHEAD;

/// The reduction of some of the p-cells that are deleted.
pub(super) struct Down<'a, F: Field> {
    input: &'a Input<'a, F>,
    p: usize,
    reducer: Reducer<'a, F>,
    out: Emitter<'a, F>,
    /// The rows below this may be pivots in earlier blocks.
    first_row: u32,
    /// The ranks of the cells whose columns have reached those rows.
    put_off: Buf<u32>,
}

impl<'a, F: Field> Down<'a, F> {
    /// Reduces the cells of a block of ranks that are not `positive`, so no column vanishes.
    pub fn of_block(
        input: &'a Input<'a, F>,
        p: usize,
        ranks: Range<u32>,
        positive: &[bool],
        cancel: &mut CancelCheck,
    ) -> Work<Self> {
        let (own, faces) = (&input.lifetimes[p], &input.lifetimes[p - 1]);
        let rows = Rows::Ranks(&faces.rank);
        let reducer = Reducer::new(input, p, rows, input.filter.representatives, cancel)?;
        let first_row = match ranks.start > own.staying {
            true => faces.outlasting(own.deleted_at[ranks.start as usize - 1]),
            false => 0,
        };
        let (out, put_off) = (Emitter::new(input)?, Buf::new());
        let mut down = Self { input, p, reducer, out, first_row, put_off };
        let mut room = [(0, 0); RUN];
        for start in ranks.clone().step_by(RUN) {
            let run =
                down.read_ahead(start..ranks.end.min(start + RUN as u32), positive, &mut room);
            run.iter().try_for_each(|&(rank, pivot)| down.reduce(rank, pivot, cancel))?;
        }
        Ok(down)
    }

    /// Those of a run of ranks that are not `positive`, each with the pivot of its boundary. In this
    /// order the cells lie anywhere in memory, so each read is made for all before the next that needs it.
    fn read_ahead<'r>(
        &self,
        ranks: Range<u32>,
        positive: &[bool],
        room: &'r mut [(u32, u32); RUN],
    ) -> &'r [(u32, u32)] {
        let own = &self.input.lifetimes[self.p];
        let mut count = 0;
        for rank in ranks {
            room[count] = (rank, own.cell[rank as usize]);
            count += usize::from(!positive[rank as usize]);
        }
        let (run, matrix) = (&mut room[..count], &self.reducer.matrix);
        self.input.cells.boundaries(self.p).warm(run.iter().map(|&(_, cell)| cell));
        for (_, cell_then_pivot) in run.iter_mut() {
            *cell_then_pivot = matrix.pivot_of(*cell_then_pivot);
        }
        run
    }

    /// Reduces the cell with this rank, whose boundary has the pivot `tau`. A column whose pivot stays
    /// to the end is a living bar whatever else is added, and stops there.
    #[inline(always)]
    fn reduce(&mut self, rank: u32, tau: u32, cancel: &mut CancelCheck) -> Work {
        let Self { input, p, reducer, out, first_row, put_off } = self;
        let (own, faces) = (&input.lifetimes[*p], &input.lifetimes[*p - 1]);
        cancel.check(16)?;
        let cell = own.cell[rank as usize];
        let start = (own.deleted_at[rank as usize], false);
        let end = |tau: u32| (faces.deleted_at[tau as usize], false);
        if tau < *first_row {
            return put_off.push(rank);
        }
        if !reducer.matrix.has(tau) {
            if tau >= faces.staying {
                reducer.matrix.put_cell(tau, rank);
            }
            let Some(span) = out.open(*p - 1, start, end(tau))? else { return Ok(()) };
            return out.boundary(span, cell);
        }
        reducer.load(cell)?;
        let Outcome::Pivot(tau, column) = reducer.reduce_loaded(rank, NONE, cancel)? else {
            unreachable!("a negative column does not vanish")
        };
        if tau < *first_row {
            return put_off.push(rank);
        }
        if tau >= faces.staying {
            reducer.matrix.put(tau, column)?;
        }
        let Some(span) = out.open(*p - 1, start, end(tau))? else { return Ok(()) };
        out.close(span, 1, reducer.matrix.arena.get(column.v).terms())
    }

    /// Takes over the columns of the next block, and reduces those that it has put off. Returns its bars.
    pub fn join(&mut self, next: Self, cancel: &mut CancelCheck) -> Work<BarList> {
        self.reducer.matrix.absorb(next.reducer.matrix, next.first_row, cancel)?;
        for &rank in next.put_off.iter() {
            let cell = self.input.lifetimes[self.p].cell[rank as usize];
            self.reduce(rank, self.reducer.matrix.pivot_of(cell), cancel)?;
        }
        Ok(next.out.bar_list)
    }

    pub fn finish(self) -> (Reduced<'a, F>, BarList) {
        (self.reducer.matrix, self.out.bar_list)
    }
}
