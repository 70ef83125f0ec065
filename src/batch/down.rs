//! Down: the reduction against the order of deletion. Its pairs are the bars between two deletions.
//!
//! The columns are the cells σ by falling e, and a pivot is the face τ that is deleted first. The bar is
//! [e(σ) + 1, e(τ)], and its cycle at α is ∂(V | e < α).
//!
//! Threads share it by blocks of time. A face that is deleted within a block is in no column of the
//! blocks before, so a column with such a pivot needs none of theirs. The others are [global](crate::batch::matrix::global_columns).

use super::emit::Emitter;
use super::input::Input;
use super::matrix::global_columns::{GlobalColumns, PartlyReduced};
use super::matrix::reduced::{Reduced, RowOrder};
use super::matrix::reducer::{Outcome, Reducer};
use crate::algebra::Field;
use crate::barcode::{BarList, Span};
use crate::host::{CancelCheck, NONE, Work};
use std::ops::Range;

/// The number of ranks whose pivots are found together.
const RUN: usize = 64;

/// What the reduction of one block leaves.
pub(crate) struct DownBlock<'a, F: Field> {
    /// The columns whose pivots are deleted within it.
    pub matrix: Reduced<'a, F>,
    pub bars: BarList,
    pub global: GlobalColumns<F>,
}

impl<'a, F: Field> DownBlock<'a, F> {
    /// Reduces the p-cells of a block of ranks that are not `positive`, so no column vanishes.
    pub fn of(
        input: &'a Input<'a, F>,
        p: usize,
        ranks: Range<u32>,
        positive: &[bool],
        cancel: &mut CancelCheck,
    ) -> Work<Self> {
        let (own, faces) = (&input.lifetimes[p], &input.lifetimes[p - 1]);
        let [first_row, end_row] = [ranks.start, ranks.end].map(|rank| match rank > own.staying {
            true => faces.outlasting(own.deleted_at[rank as usize - 1]),
            false => faces.staying,
        });
        let matrix =
            Reduced::new(input, p, RowOrder::Ranks(&faces.rank, first_row..end_row), cancel)?;
        let (bars, global) = (BarList::new(input.field.prime()), GlobalColumns::new());
        let mut down = Down::new(input, p, Self { matrix, bars, global })?;
        // In this order the cells lie anywhere in memory. So the pivots of a run are found together, while
        // the boundaries of the next are fetched.
        for start in ranks.clone().step_by(RUN) {
            let (mut run, mut len) = ([(0, 0); RUN], 0);
            for rank in start..ranks.end.min(start + RUN as u32) {
                run[len].0 = rank;
                len += usize::from(!positive[rank as usize]);
            }
            let coming = own.cell.iter().skip(start as usize + RUN).take(RUN);
            coming.for_each(|&cell| input.cells.boundaries(p).prefetch(cell));
            for (rank, pivot) in &mut run[..len] {
                *pivot = down.reducer.matrix.pivot_of(own.cell[*rank as usize]);
            }
            run[..len].iter().try_for_each(|&(rank, pivot)| down.reduce(rank, pivot, cancel))?;
        }
        Ok(down.finish())
    }

    /// Goes on with the columns that the block with the next higher ranks has postponed.
    pub fn take_over(
        self,
        input: &'a Input<'a, F>,
        p: usize,
        global: &GlobalColumns<F>,
        cancel: &mut CancelCheck,
    ) -> Work<Self> {
        if global.is_empty() {
            return Ok(self);
        }
        let mut down = Down::new(input, p, self)?;
        for (rank, pivot, begun) in global.columns() {
            match begun {
                Some(begun) => {
                    let outcome = down.reducer.reduce_begun(begun, cancel)?;
                    down.settle(rank, outcome)?
                }
                None => down.reduce(rank, pivot, cancel)?,
            }
        }
        Ok(down.finish())
    }
}

/// A block while it is being reduced.
struct Down<'a, F: Field> {
    input: &'a Input<'a, F>,
    p: usize,
    reducer: Reducer<'a, F>,
    out: Emitter<'a, F>,
    /// The rows that are deleted after the block.
    later_rows: Range<u32>,
    global: GlobalColumns<F>,
}

impl<'a, F: Field> Down<'a, F> {
    fn new(input: &'a Input<'a, F>, p: usize, block: DownBlock<'a, F>) -> Work<Self> {
        let DownBlock { matrix, bars, global } = block;
        let later_rows = input.lifetimes[p - 1].staying..matrix.pivot_rows().start;
        let reducer =
            Reducer::new(input, p, matrix, input.filter.representatives)?.with_shortcuts(input);
        let mut out = Emitter::new(input)?;
        out.bar_list = bars;
        Ok(Self { input, p, reducer, out, later_rows, global })
    }

    fn finish(self) -> DownBlock<'a, F> {
        DownBlock { matrix: self.reducer.matrix, bars: self.out.bar_list, global: self.global }
    }

    /// Reduces the cell with this rank, whose boundary has the pivot `tau`. A column whose pivot stays
    /// to the end is a living bar whatever else is added, and stops there.
    #[inline(always)]
    fn reduce(&mut self, rank: u32, tau: u32, cancel: &mut CancelCheck) -> Work {
        cancel.check(16)?;
        if self.later_rows.contains(&tau) {
            return self.global.push(rank, tau, None);
        }
        let cell = self.input.lifetimes[self.p].cell[rank as usize];
        if self.reducer.matrix.has(tau) {
            self.reducer.load(cell)?;
            let outcome = self.reducer.reduce_loaded(rank, NONE, cancel)?;
            return self.settle(rank, outcome);
        }
        if tau >= self.later_rows.end {
            self.reducer.matrix.put_cell(tau, rank);
        }
        self.open(rank, tau)?.map_or(Ok(()), |span| self.out.boundary(span, cell))
    }

    /// Deals with a column that this block can reduce no further.
    #[inline(always)]
    fn settle(&mut self, rank: u32, outcome: Outcome) -> Work {
        let Outcome::Pivot(tau, column) = outcome else {
            unreachable!("a negative column does not vanish")
        };
        if self.later_rows.contains(&tau) {
            let begun = PartlyReduced::of(column, &self.reducer.matrix.arena);
            return self.global.push(rank, tau, Some(begun));
        }
        if tau >= self.later_rows.end {
            self.reducer.matrix.put(tau, column)?;
        }
        let Some(span) = self.open(rank, tau)? else { return Ok(()) };
        self.out.close(span, 1, self.reducer.matrix.arena.get(column.v).terms())
    }

    #[inline(always)]
    fn open(&mut self, rank: u32, tau: u32) -> Work<Option<Span>> {
        let (own, faces) = (&self.input.lifetimes[self.p], &self.input.lifetimes[self.p - 1]);
        let start = (own.deleted_at[rank as usize], false);
        self.out.open(self.p - 1, start, (faces.deleted_at[tau as usize], false))
    }
}
