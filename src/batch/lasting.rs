//! The longest-lasting cycle through each cell that closes one, where many cells do.
//!
//! Up finds such cycles too. But with its pivots, the cells that last longest can make long columns.
//! Here the pivot is the face that is deleted first, and most columns are then a single cell.

use super::Input;
use super::cycles::Cycles;
use super::reduced::Pivot;
use super::reducer::{Outcome, Reducer};
use super::shells::Shells;
use crate::algebra::Field;
use crate::host::{Buf, CancelCheck, NONE, Work};

/// Whether the search for shells pays, with this many `hits` among `done` cycles so far, of at most `count`.
fn shells_pay(hits: usize, done: usize, count: usize) -> bool {
    16 * done < count || 4 * hits >= done
}

/// Shows the cycles of the p-cells that are not `paired`, by insertion. Returns which cells have one.
pub(super) fn find<F: Field>(
    input: &Input<F>,
    p: usize,
    paired: &[bool],
    out: &mut Cycles<F>,
    cancel: &mut CancelCheck,
) -> Work<Buf<bool>> {
    let (own, faces) = (&input.lifetimes[p], &input.lifetimes[p - 1]);
    let keeps_chains = input.filter.representatives || matches!(out, Cycles::Kept(_));
    let mut reducer = Reducer::new(input, p, Pivot::FirstOut, keeps_chains)?;
    let shells = || Shells::new(&input.cells.layers[p], own, faces.len());
    let mut shells = input.cells.simplicial.then(shells).transpose()?;
    let mut vanishing = cancel.filled(own.len(), false)?;
    let mut terms = Buf::new();
    let (mut hits, mut cycles) = (0, 0);
    for cell in (0..own.len() as u32).filter(|&cell| paired.get(cell as usize) != Some(&true)) {
        cancel.check(64)?;
        let rank = own.rank[cell as usize];
        let shell = shells.as_mut().map_or(Ok(None), |shells| shells.find(cell))?;
        let outcome = match shell.map_or(NONE, |shell| shell.expiry) {
            // No cycle outlasts the cell itself, which is then of no use to any other.
            expiry if expiry == rank => Outcome::Cycle { expiry },
            known => reducer.reduce(rank, known, cancel)?,
        };
        match outcome {
            Outcome::Pivot(pivot, _) if reducer.work == 0 => reducer.matrix.put_cell(pivot, rank),
            Outcome::Pivot(pivot, column) => reducer.matrix.put(pivot, column)?,
            Outcome::Cycle { expiry } => {
                (vanishing[cell as usize], cycles) = (true, cycles + 1);
                match shells.as_ref().zip(shell).filter(|(_, shell)| shell.expiry == expiry) {
                    Some((shells, shell)) => {
                        hits += 1;
                        out.add(cell, expiry, || shells.chain(input.field, shell, &mut terms))?
                    }
                    None => out.add(cell, expiry, || reducer.take_cycle())?,
                }
            }
        }
        shells.take_if(|_| !shells_pay(hits, cycles, own.len()));
        shells.iter_mut().for_each(|shells| shells.add(cell));
        // Among the cells that stay the steepest way down is a long way round, so they keep to their columns.
        let is_column = matches!(outcome, Outcome::Pivot(..)) && reducer.work == 0;
        if input.cells.simplicial && (rank >= own.staying || is_column) {
            reducer.steepest.offer(rank, reducer.matrix.boundary(rank))?;
        }
    }
    Ok(vanishing)
}
