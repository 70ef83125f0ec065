//! Down: the reduction against the order of deletion. Its pairs are the bars between two deletions.

use super::reduced::{Reduced, Rows};
use super::reducer::{Outcome, Reducer};
use super::{Emitter, Input};
use crate::algebra::Field;
use crate::host::{AHEAD, CancelCheck, NONE, Work};

/// Reduces the p-cells that are deleted and whose ranks are not `positive`, so no column vanishes.
/// A column whose pivot stays to the end is a living bar whatever else is added, and stops there.
pub(super) fn reduce<'a, F: Field>(
    input: &'a Input<'a, F>,
    p: usize,
    positive: &[bool],
    out: &mut Emitter<F>,
    cancel: &mut CancelCheck,
) -> Work<Reduced<'a, F>> {
    let (own, faces) = (&input.lifetimes[p], &input.lifetimes[p - 1]);
    let mut reducer =
        Reducer::new(input, p, Rows::Ranks(&faces.rank), input.filter.representatives, cancel)?;
    let boundaries = input.cells.boundaries(p);
    for rank in own.staying..own.len() as u32 {
        if (rank as usize).is_multiple_of(AHEAD) {
            let coming =
                own.cell[rank as usize..].iter().zip(&positive[rank as usize..]).take(AHEAD);
            // In place of a cell that is skipped, the first is read again, which needs no branch.
            boundaries.warm(coming.map(|(&cell, &is_skipped)| cell * u32::from(!is_skipped)));
        }
        if positive[rank as usize] {
            continue;
        }
        cancel.check(16)?;
        let cell = own.cell[rank as usize];
        let start = (own.deleted_at[rank as usize], false);
        let end = |tau: u32| (faces.deleted_at[tau as usize], false);
        let tau = reducer.matrix.pivot_of(cell);
        if !reducer.matrix.has(tau) {
            if tau >= faces.staying {
                reducer.matrix.put_cell(tau, rank);
            }
            if let Some(span) = out.open(p - 1, start, end(tau))? {
                out.boundary(span, cell)?;
            }
            continue;
        }
        reducer.load(cell)?;
        let Outcome::Pivot(tau, column) = reducer.reduce_loaded(rank, NONE, cancel)? else {
            unreachable!("a negative column does not vanish")
        };
        if tau >= faces.staying {
            reducer.matrix.put(tau, column)?;
        }
        if let Some(span) = out.open(p - 1, start, end(tau))? {
            out.close(span, 1, reducer.matrix.arena.get(column.v).terms())?;
        }
    }
    Ok(reducer.matrix)
}
