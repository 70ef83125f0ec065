//! Up: the reduction in order of insertion. Its pairs are the bars between two insertions.
//!
//! Threads share it by [blocks](super::blocks) of time. A face that is inserted within a block is in no
//! column of the blocks before, so a column with such a pivot needs none of theirs. The others are
//! [put off](super::put_off).

use super::blocks::Block;
use super::columns::EssentialCycles;
use super::cycles::Cycles;
use super::put_off::{Begun, PutOff};
use super::reduced::{Reduced, Rows};
use super::reducer::{Outcome, Reducer};
use super::{Emitter, Input};
use crate::algebra::Field;
use crate::barcode::Span;
use crate::host::{Buf, CancelCheck, NONE, Work};
use std::ops::Range;

/// The p-cells whose columns need no reduction. Either list may be empty.
#[derive(Clone, Copy)]
pub(super) struct Skipped<'a> {
    /// By number, those that are paired with a cell of the dimension above.
    pub paired: &'a [bool],
    /// From the first cell that is to be reduced, those that are known to close a cycle.
    pub vanishing: &'a [bool],
}

/// The columns that the block of these `cells` has reduced without finding a pivot: they have vanished,
/// or are put off and may well do so.
struct WithoutPivot {
    count: usize,
    work: usize,
    cells: Range<u32>,
}

impl WithoutPivot {
    /// Counts the column of `sigma`. Returns whether [`lasting`](super::lasting) will find the cycles
    /// of `all` cells for less.
    fn are_too_costly_with(&mut self, sigma: u32, work: usize, all: usize) -> bool {
        (self.count, self.work) = (self.count + 1, self.work + work);
        let done = (sigma - self.cells.start) as usize;
        // Small tests must reach both ways.
        let are_many = if cfg!(debug_assertions) { all % 2 == 1 } else { 4 * self.count > done };
        are_many && self.work > self.cells.len().max(done)
    }
}

/// Whether so many columns must vanish, for lack of faces to pair with, that Up is sure to give up.
pub(super) fn is_hopeless<F: Field>(input: &Input<F>, p: usize, paired: &[bool]) -> bool {
    let (cells, faces) = (input.lifetimes[p].len(), input.lifetimes[p - 1].len());
    let columns = || cells - paired.iter().filter(|&&is_paired| is_paired).count();
    cells > faces && columns() > faces + cells / 4
}

pub(super) struct Up<'a, F: Field> {
    input: &'a Input<'a, F>,
    p: usize,
    reducer: Reducer<'a, F>,
    pub out: Emitter<'a, F>,
    /// A cycle for each column that has vanished.
    pub cycles: Cycles<'a, F>,
    pub put_off: PutOff<F>,
    /// `None` on the second try, which does not give up.
    without_pivot: Option<WithoutPivot>,
    pub has_given_up: bool,
}

impl<'a, F: Field> Up<'a, F> {
    /// The first try for a block, or with none the second try for all cells.
    pub fn new(
        input: &'a Input<'a, F>,
        p: usize,
        block: Option<&Block>,
        cancel: &mut CancelCheck,
    ) -> Work<Self> {
        let faces = &input.lifetimes[p - 1];
        let (rows, cycles) = match block {
            Some(block) => (block.own_faces(faces), Cycles::new(input, p, cancel)?),
            None => (0..faces.len() as u32, Cycles::Kept(EssentialCycles::new())),
        };
        let matrix = Reduced::new(input, p, Rows::Numbers(rows), cancel)?;
        Ok(Self {
            input,
            p,
            reducer: Reducer::new(input, p, matrix, true)?,
            out: Emitter::new(input)?,
            cycles,
            put_off: PutOff::new(),
            without_pivot: block.map(|block| WithoutPivot {
                count: 0,
                work: 0,
                cells: block.cells.clone(),
            }),
            has_given_up: false,
        })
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

    /// Reduces the next cells, unless it gives up because their cycles are too costly.
    pub fn reduce(
        &mut self,
        cells: Range<u32>,
        skipped: Skipped,
        cancel: &mut CancelCheck,
    ) -> Work {
        let boundaries = self.input.cells.boundaries(self.p);
        for sigma in cells.clone() {
            cancel.check(16)?;
            if skipped.paired.get(sigma as usize) == Some(&true) {
                continue;
            }
            let youngest = boundaries.youngest(sigma);
            if self.settle_unreduced(sigma, youngest)? {
                continue;
            }
            if skipped.vanishing.get((sigma - cells.start) as usize) == Some(&true) {
                self.offer_vanishing(sigma, youngest);
                continue;
            }
            self.reduce_column(sigma, None, cancel)?;
            if self.has_given_up {
                break;
            }
        }
        Ok(())
    }

    /// Goes on with the columns that the next block has put off.
    pub fn take_over(&mut self, put_off: &PutOff<F>, cancel: &mut CancelCheck) -> Work {
        for (sigma, tau, begun) in put_off.columns() {
            cancel.check(16)?;
            if self.has_given_up {
                break;
            }
            if begun.is_some() || !self.settle_unreduced(sigma, Some(tau))? {
                self.reduce_column(sigma, begun, cancel)?;
            }
        }
        Ok(())
    }

    /// Deals with a column if its youngest face is not yet a pivot here, as for most. Returns whether it did.
    #[inline(always)]
    fn settle_unreduced(&mut self, sigma: u32, youngest: Option<u32>) -> Work<bool> {
        let matrix = &mut self.reducer.matrix;
        let Some(tau) = youngest.filter(|&tau| !matrix.has(tau)) else { return Ok(false) };
        if tau < matrix.pivot_rows().start {
            return self.put_off.push(sigma, tau, None).map(|()| true);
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
        begun: Option<Begun<F>>,
        cancel: &mut CancelCheck,
    ) -> Work {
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
                let Some(span) = self.open(tau, sigma)? else { return Ok(()) };
                let arena = &self.reducer.matrix.arena;
                self.out.add(arena.get(column.r).terms())?;
                return self.out.close(span, input.field.neg(1), arena.get(column.v).terms());
            }
            Outcome::Pivot(tau, column) => {
                self.put_off.push(sigma, tau, Some(Begun::of(column, &reducer.matrix.arena)))?
            }
            Outcome::Cycle { expiry } => self.cycles.add(sigma, expiry, || reducer.take_cycle())?,
        }
        if let Some(without_pivot) = &mut self.without_pivot {
            self.has_given_up = without_pivot.are_too_costly_with(sigma, reducer.work, own.len());
        }
        Ok(())
    }

    #[inline(always)]
    fn open(&mut self, tau: u32, sigma: u32) -> Work<Option<Span>> {
        let (own, faces) = (&self.input.lifetimes[self.p], &self.input.lifetimes[self.p - 1]);
        let start = (faces.inserted_at[tau as usize], true);
        self.out.open(self.p - 1, start, (own.inserted_at[sigma as usize], true))
    }
}
