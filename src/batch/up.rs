//! Up: the reduction in order of insertion. Its pairs are the bars between two insertions.

use super::cycles::Cycles;
use super::reduced::Rows;
use super::reducer::{Outcome, Reducer};
use super::{Emitter, Input};
use crate::algebra::Field;
use crate::host::{Buf, CancelCheck, NONE, Work};

/// The p-cells whose columns need no reduction, each by number. Either list may be empty.
#[derive(Clone, Copy)]
pub(super) struct Skipped<'a> {
    /// Those that are paired with a cell of the dimension above.
    pub paired: &'a [bool],
    /// Those that are known to close a cycle.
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

/// Shows a cycle for each column that vanishes, and returns which (p - 1)-cells the others pair
/// with. If none is known to vanish, it gives up when the cycles are too costly.
pub(super) fn reduce<F: Field>(
    input: &Input<F>,
    p: usize,
    skipped: Skipped,
    (out, cycles): (&mut Emitter<F>, &mut Cycles<F>),
    cancel: &mut CancelCheck,
) -> Work<Option<Buf<bool>>> {
    let (own, faces) = (&input.lifetimes[p], &input.lifetimes[p - 1]);
    let boundaries = input.cells.boundaries(p);
    let mut reducer = Reducer::new(input, p, Rows::Numbers, true, cancel)?;
    let mut vanished = Vanished::default();
    for sigma in 0..own.len() as u32 {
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
        if skipped.vanishing.get(sigma as usize) == Some(&true) {
            // Its boundary is still the better column if it lasts longer than the one that is there.
            let outlasts =
                |&tau: &u32| reducer.matrix.column(tau).is_some_and(|c| rank < c.expiry());
            if let Some(tau) = youngest.filter(outlasts) {
                reducer.matrix.put_cell(tau, rank);
            }
            continue;
        }
        reducer.load(sigma)?;
        match reducer.reduce(rank, NONE, cancel)? {
            Outcome::Cycle { expiry } => {
                vanished.count += 1;
                vanished.work += reducer.work;
                if skipped.vanishing.is_empty()
                    && vanished.are_too_costly(sigma as usize, own.len())
                {
                    return Ok(None);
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
    reducer.matrix.pivots().map(Some)
}
