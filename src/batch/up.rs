//! Up: the reduction in order of insertion. Its pairs are the bars between two insertions.

use super::cycles::Cycles;
use super::reduced::{Reduced, Rows};
use super::reducer::{Outcome, Reducer};
use super::{Emitter, Input};
use crate::algebra::Field;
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

/// The columns that have vanished so far.
#[derive(Default)]
struct Vanished {
    count: usize,
    work: usize,
}

impl Vanished {
    /// Whether [`lasting`](super::lasting) will find the cycles for less, judging by the first `done` of the `cells`.
    fn are_too_costly(&self, done: usize, cells: usize) -> bool {
        match cfg!(debug_assertions) {
            // Small tests must reach both ways.
            true => self.work > cells && cells % 2 == 1,
            false => self.work > cells && 4 * self.count > done,
        }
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
}

impl<'a, F: Field> Up<'a, F> {
    pub fn new(
        input: &'a Input<'a, F>,
        p: usize,
        cycles: Cycles<'a, F>,
        cancel: &mut CancelCheck,
    ) -> Work<Self> {
        let reducer = Reducer::new(input, p, Reduced::new(input, p, Rows::Numbers, cancel)?, true)?;
        Ok(Self { input, p, reducer, out: Emitter::new(input)?, cycles })
    }

    /// Which (p - 1)-cells the columns so far pair with.
    pub fn paired_faces(&self) -> Work<Buf<bool>> {
        Buf::collect(self.reducer.matrix.pivots())
    }

    /// Reduces the next cells. If none is known to vanish, it gives up when their cycles are too
    /// costly. Returns whether it came to the end.
    pub fn reduce(
        &mut self,
        cells: Range<u32>,
        skipped: Skipped,
        cancel: &mut CancelCheck,
    ) -> Work<bool> {
        let (input, p) = (self.input, self.p);
        let Self { reducer, out, cycles, .. } = self;
        let (own, faces) = (&input.lifetimes[p], &input.lifetimes[p - 1]);
        let boundaries = input.cells.boundaries(p);
        let mut vanished = Vanished::default();
        for sigma in cells.clone() {
            cancel.check(16)?;
            if skipped.paired.get(sigma as usize) == Some(&true) {
                continue;
            }
            let rank = own.rank[sigma as usize];
            let start = |tau: u32| (faces.inserted_at[tau as usize], true);
            let end = (own.inserted_at[sigma as usize], true);
            // Most columns need no reduction: their youngest face is not yet a pivot.
            let youngest = boundaries.youngest(sigma);
            if let Some(tau) = youngest.filter(|&tau| !reducer.matrix.has(tau)) {
                reducer.matrix.put_cell(tau, rank);
                if let Some(span) = out.open(p - 1, start(tau), end)? {
                    out.boundary(span, sigma)?;
                }
                continue;
            }
            if skipped.vanishing.get((sigma - cells.start) as usize) == Some(&true) {
                // Its boundary is still the better column if it lasts longer than the one that is there.
                let outlasts =
                    |&tau: &u32| reducer.matrix.column(tau).is_some_and(|c| rank < c.expiry());
                if let Some(tau) = youngest.filter(outlasts) {
                    reducer.matrix.put_cell(tau, rank);
                }
                continue;
            }
            reducer.load(sigma)?;
            match reducer.reduce_loaded(rank, NONE, cancel)? {
                Outcome::Cycle { expiry } => {
                    vanished.count += 1;
                    vanished.work += reducer.work;
                    if skipped.vanishing.is_empty()
                        && vanished.are_too_costly(sigma as usize, own.len())
                    {
                        return Ok(false);
                    }
                    cycles.add(sigma, expiry, || reducer.take_cycle())?;
                }
                Outcome::Pivot(tau, column) => {
                    reducer.matrix.put(tau, column)?;
                    if let Some(span) = out.open(p - 1, start(tau), end)? {
                        let arena = &reducer.matrix.arena;
                        out.add(arena.get(column.r).terms())?;
                        out.close(span, input.field.neg(1), arena.get(column.v).terms())?;
                    }
                }
            }
        }
        Ok(true)
    }
}
