//! Up: the reduction in order of insertion. Its pairs are the bars between two insertions.

use super::cycles::Cycles;
use super::reduced::Pivot;
use super::reducer::{Outcome, Reducer};
use super::{Emitter, Input, lasting};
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

/// Watches what the columns that vanish cost, as [`lasting`] may find their cycles for less.
struct Costs {
    all: usize,
    vanished: usize,
    /// The work in columns that vanish below which the other way is not worth a trial.
    patience: usize,
    /// The work for each cell past which the other way is tried again.
    tolerated: usize,
}

impl Costs {
    fn new(cells: usize) -> Self {
        // Small tests must reach both ways.
        let patience = if cfg!(debug_assertions) { cells / 4 } else { cells };
        Self { all: 0, vanished: 0, patience, tolerated: 0 }
    }

    /// Whether to try the other way on the `done` cells so far.
    fn call_for_trial(&mut self, done: usize) -> bool {
        let is_due = self.vanished > self.patience && self.all > self.tolerated * done;
        if is_due {
            self.tolerated = 4 * self.all / done + 1;
        }
        is_due
    }
}

/// Shows a cycle for each column that vanishes, and returns which (p - 1)-cells the others pair
/// with. It gives up if [`lasting`] proves cheaper.
pub(super) fn reduce<F: Field>(
    input: &Input<F>,
    p: usize,
    skipped: Skipped,
    (out, cycles): (&mut Emitter<F>, &mut Cycles<F>),
    cancel: &mut CancelCheck,
) -> Work<Option<Buf<bool>>> {
    let (own, faces) = (&input.lifetimes[p], &input.lifetimes[p - 1]);
    let boundaries = input.cells.boundaries(p);
    let mut reducer = Reducer::new(input, p, Pivot::Youngest, true)?;
    let mut costs = Costs::new(own.len());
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
        let outcome = reducer.reduce(rank, NONE, cancel)?;
        costs.all += reducer.work;
        match outcome {
            Outcome::Cycle { expiry } => {
                cycles.add(sigma, expiry, || reducer.take_cycle())?;
                costs.vanished += reducer.work;
                let so_far = (sigma as usize + 1, costs.all);
                if costs.call_for_trial(so_far.0)
                    && lasting::is_within(input, p, skipped.paired, so_far, cancel)?
                {
                    return Ok(None);
                }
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
