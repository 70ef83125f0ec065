//! Up: the reduction in order of insertion. Its pairs are the bars between two insertions.
//!
//! The columns are the cells σ by rising a, and a pivot is the face τ that is inserted last. The bar is
//! [a(τ) + 1, a(σ)], and its cycle at α is R − ∂(V | e < α).
//!
//! Threads share it by [blocks](crate::batch::blocks) of time. A face that is inserted within a block is in no
//! column of the blocks before, so a column with such a pivot needs none of theirs. The others are
//! [global](crate::batch::matrix::global_columns).

pub(crate) mod cleared;
pub(crate) mod cycles;
pub(crate) mod longest_lived;
mod shells;
mod top;
pub(crate) mod vanishing;

use super::blocks::Block;
use super::emit::Emitter;
use super::input::Input;
use super::matrix::columns::EssentialCycles;
use super::matrix::global_columns::{GlobalColumns, PartlyReduced};
use super::matrix::reduced::{Reduced, RowOrder};
use super::matrix::reducer::{Outcome, Reducer};
use crate::algebra::Field;
use crate::barcode::Span;
use crate::host::{Buf, CancelCheck, NONE, Work};
use crate::thresholds::Thresholds;
use cleared::Cleared;
use cycles::Cycles;
use std::ops::Range;

/// The work on the block of these `cells`, by which the first try knows when to give up.
struct Effort {
    cells: Range<u32>,
    /// The columns that found no pivot: they have vanished, or are postponed and may well do so.
    without_pivot: usize,
    work_without_pivot: usize,
    work_with_pivot: usize,
}

impl Effort {
    fn on(cells: Range<u32>) -> Self {
        Self { cells, without_pivot: 0, work_without_pivot: 0, work_with_pivot: 0 }
    }

    /// The second try takes shortcuts, so it is the better one for long reductions.
    fn note_pivot(&mut self, work: usize, thresholds: &Thresholds) -> Verdict {
        self.work_with_pivot += work;
        Verdict::gives_up_if(
            self.work_with_pivot > thresholds.most_work_per_cell.saturating_mul(self.cells.len()),
        )
    }

    /// If such columns are many among those before `sigma`, and slow, [`longest_lived`] finds their cycles for less.
    fn note_no_pivot(&mut self, sigma: u32, work: usize, thresholds: &Thresholds) -> Verdict {
        self.without_pivot += 1;
        self.work_without_pivot += work;
        let before = (sigma - self.cells.start) as usize;
        let are_many = thresholds.columns_per_vanishing * self.without_pivot > before;
        Verdict::gives_up_if(are_many && self.work_without_pivot > self.cells.len().max(before))
    }
}

/// Whether Up goes on, or gives up because its cycles are too costly.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Verdict {
    GoesOn,
    GivesUp,
}

impl Verdict {
    fn gives_up_if(is_costly: bool) -> Self {
        if is_costly { Self::GivesUp } else { Self::GoesOn }
    }
}

/// Whether Up is sure to give up. It is if there are far more columns than faces to pair them with.
pub(crate) fn is_hopeless<F: Field>(input: &Input<F>, p: usize, cleared: &Cleared) -> bool {
    let (cells, faces) = (input.lifetimes[p].len(), input.lifetimes[p - 1].len());
    cells > faces && cells - cleared.count() > faces + cells / 4
}

pub(crate) struct Up<'a, F: Field> {
    input: &'a Input<'a, F>,
    p: usize,
    reducer: Reducer<'a, F>,
    pub out: Emitter<'a, F>,
    /// A cycle for each column that has vanished.
    pub cycles: Cycles<'a, F>,
    pub global: GlobalColumns<F>,
    /// `None` on the second try, which does not give up.
    effort: Option<Effort>,
}

impl<'a, F: Field> Up<'a, F> {
    pub fn first_try(
        input: &'a Input<'a, F>,
        p: usize,
        block: &Block,
        cancel: &mut CancelCheck,
    ) -> Work<Self> {
        let (faces, cycles) =
            (block.own_faces(&input.lifetimes[p - 1]), Cycles::new(input, p, cancel)?);
        let effort = Some(Effort::on(block.cells.clone()));
        Ok(Self { effort, ..Self::new(input, p, faces, cycles, cancel)? })
    }

    /// It is in one piece, and keeps the few cycles that it finds, for they are to be lengthened.
    pub fn second_try(input: &'a Input<'a, F>, p: usize, cancel: &mut CancelCheck) -> Work<Self> {
        let faces = 0..input.lifetimes[p - 1].len() as u32;
        let up = Self::new(input, p, faces, Cycles::Kept(EssentialCycles::new()), cancel)?;
        Ok(Self { reducer: up.reducer.with_shortcuts(input), ..up })
    }

    /// It keeps the columns whose pivots are among these `faces`.
    fn new(
        input: &'a Input<'a, F>,
        p: usize,
        faces: Range<u32>,
        cycles: Cycles<'a, F>,
        cancel: &mut CancelCheck,
    ) -> Work<Self> {
        let matrix = Reduced::new(input, p, RowOrder::Numbers(faces), cancel)?;
        let (reducer, out) = (Reducer::new(input, p, matrix, true)?, Emitter::new(input)?);
        Ok(Self { input, p, reducer, out, cycles, global: GlobalColumns::new(), effort: None })
    }

    /// Which (p - 1)-cells the columns so far pair with, added to those of the `later` blocks.
    pub fn paired_faces(
        &self,
        later: Option<Buf<bool>>,
        cancel: &mut CancelCheck,
    ) -> Work<Buf<bool>> {
        let (matrix, faces) = (&self.reducer.matrix, &self.input.lifetimes[self.p - 1]);
        let mut paired = later.map_or_else(|| cancel.filled(faces.len(), false), Ok)?;
        let own = paired[matrix.pivot_rows().start as usize..].iter_mut();
        own.zip(matrix.pivots()).for_each(|(face, is_pivot)| *face = is_pivot);
        Ok(paired)
    }

    /// Reduces the next cells. From the first of them on, `vanishing` may tell which are known to close a cycle.
    pub fn reduce(
        &mut self,
        cells: Range<u32>,
        cleared: &Cleared,
        vanishing: &[bool],
        cancel: &mut CancelCheck,
    ) -> Work<Verdict> {
        let boundaries = self.input.cells.boundaries(self.p);
        for sigma in cells.clone() {
            cancel.check(16)?;
            if cleared.has(sigma) {
                continue;
            }
            let youngest = boundaries.youngest(sigma);
            if self.settle_unreduced(sigma, youngest)? {
                continue;
            }
            if vanishing.get((sigma - cells.start) as usize) == Some(&true) {
                self.offer_vanishing(sigma, youngest);
                continue;
            }
            if self.reduce_column(sigma, None, cancel)? == Verdict::GivesUp {
                return Ok(Verdict::GivesUp);
            }
        }
        Ok(Verdict::GoesOn)
    }

    /// Goes on with the columns that the next block has postponed.
    pub fn take_over(
        &mut self,
        global: &GlobalColumns<F>,
        cancel: &mut CancelCheck,
    ) -> Work<Verdict> {
        for (sigma, tau, begun) in global.columns() {
            cancel.check(16)?;
            if begun.is_none() && self.settle_unreduced(sigma, Some(tau))? {
                continue;
            }
            if self.reduce_column(sigma, begun, cancel)? == Verdict::GivesUp {
                return Ok(Verdict::GivesUp);
            }
        }
        Ok(Verdict::GoesOn)
    }

    /// Deals with a column if its youngest face is not yet a pivot here, as for most. Returns whether it did.
    #[inline(always)]
    fn settle_unreduced(&mut self, sigma: u32, youngest: Option<u32>) -> Work<bool> {
        let matrix = &mut self.reducer.matrix;
        let Some(tau) = youngest.filter(|&tau| !matrix.has(tau)) else { return Ok(false) };
        if tau < matrix.pivot_rows().start {
            return self.global.push(sigma, tau, None).map(|()| true);
        }
        matrix.put_cell(tau, self.input.lifetimes[self.p].rank[sigma as usize]);
        if let Some(span) = self.open(tau, sigma)? {
            self.out.boundary(span, sigma)?;
        }
        Ok(true)
    }

    /// The boundary of a cell that closes a cycle is still the better column, if it lasts longer than
    /// the one that is there.
    #[inline(always)]
    fn offer_vanishing(&mut self, sigma: u32, youngest: Option<u32>) {
        let (matrix, own) = (&mut self.reducer.matrix, &self.input.lifetimes[self.p]);
        let rank = own.rank[sigma as usize];
        let outlasts = |&tau: &u32| matrix.column(tau).is_some_and(|other| rank < other.expiry());
        if let Some(tau) = youngest.filter(outlasts) {
            matrix.put_cell(tau, rank);
        }
    }

    #[inline(always)]
    fn reduce_column(
        &mut self,
        sigma: u32,
        begun: Option<PartlyReduced<F>>,
        cancel: &mut CancelCheck,
    ) -> Work<Verdict> {
        let (input, reducer) = (self.input, &mut self.reducer);
        let own = &input.lifetimes[self.p];
        let outcome = match begun {
            Some(begun) => reducer.reduce_begun(begun, cancel)?,
            None => {
                reducer.load(sigma)?;
                reducer.reduce_loaded(own.rank[sigma as usize], NONE, cancel)?
            }
        };
        match outcome {
            Outcome::Pivot(tau, column) if tau >= reducer.matrix.pivot_rows().start => {
                reducer.matrix.put(tau, column)?;
                if let Some(span) = self.open(tau, sigma)? {
                    let arena = &self.reducer.matrix.arena;
                    self.out.add(arena.get(column.r).terms())?;
                    self.out.close(span, input.field.neg(1), arena.get(column.v).terms())?;
                }
                let note =
                    |effort: &mut Effort| effort.note_pivot(self.reducer.work, input.thresholds);
                return Ok(self.effort.as_mut().map_or(Verdict::GoesOn, note));
            }
            Outcome::Pivot(tau, column) => self.global.push(
                sigma,
                tau,
                Some(PartlyReduced::of(column, &reducer.matrix.arena)),
            )?,
            Outcome::Cycle { expiry } => self.cycles.add(sigma, expiry, || reducer.take_cycle())?,
        }
        let note =
            |effort: &mut Effort| effort.note_no_pivot(sigma, reducer.work, input.thresholds);
        Ok(self.effort.as_mut().map_or(Verdict::GoesOn, note))
    }

    #[inline(always)]
    fn open(&mut self, tau: u32, sigma: u32) -> Work<Option<Span>> {
        let (own, faces) = (&self.input.lifetimes[self.p], &self.input.lifetimes[self.p - 1]);
        let start = (faces.inserted_at[tau as usize], true);
        self.out.open(self.p - 1, start, (own.inserted_at[sigma as usize], true))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The cell at which a block of 1,000 gives up, if these have no pivot and each takes this `work`.
    fn last_cell(without_pivot: impl IntoIterator<Item = u32>, work: usize) -> Option<u32> {
        let (mut effort, thresholds) = (Effort::on(5000..6000), Thresholds::default());
        without_pivot
            .into_iter()
            .find(|&sigma| effort.note_no_pivot(sigma, work, &thresholds) == Verdict::GivesUp)
    }

    #[test]
    fn a_block_gives_up_once_its_columns_without_a_pivot_are_many_and_have_taken_long() {
        assert_eq!(last_cell(5000..6000, 10), Some(5100));
        // All vanish, but at once.
        assert_eq!(last_cell(5000..6000, 1), None);
        // A fifth vanish, as in a grid.
        assert_eq!(last_cell((5004..6000).step_by(5), 1000), None);
        // A dense stretch after a grid must be a quarter of the block so far.
        assert_eq!(last_cell(5600..6000, 1000), Some(5799));
        // Columns that later blocks have postponed count against all cells up to theirs.
        assert_eq!(last_cell(6500..9000, 3), Some(7249));
    }
}
