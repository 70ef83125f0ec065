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

/// Whether shells are worth looking for. That is judged once there has been a search for some of the `cells`.
fn shells_pay(hits: usize, searches: usize, cells: usize) -> bool {
    16 * searches < cells || 4 * hits >= searches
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
    let mut reducer = Reducer::new(input, p, Pivot::FirstOut, keeps_chains, cancel)?;
    let shells = || Shells::new(&input.cells.layers[p], own, faces.len());
    let mut shells = input.cells.simplicial.then(shells).transpose()?;
    let mut vanishing = cancel.filled(own.len(), false)?;
    let mut terms = Buf::new();
    let (mut hits, mut searches) = (0, 0);
    for cell in (0..own.len() as u32).filter(|&cell| paired.get(cell as usize) != Some(&true)) {
        cancel.check(64)?;
        let rank = own.rank[cell as usize];
        let first_out = reducer.matrix.boundary(rank).map(|term| term.0).max();
        let new_pivot = first_out.filter(|&face| !reducer.matrix.has(face));
        if let Some(pivot) = new_pivot {
            reducer.matrix.put_cell(pivot, rank);
        } else {
            let shell = shells.as_ref().and_then(|shells| Some((shells, shells.find(cell)?)));
            let outcome = match shell.map_or(NONE, |(_, shell)| shell.expiry) {
                // No cycle outlasts the cell itself, which is then of no use to any other.
                expiry if expiry == rank => Outcome::Cycle { expiry },
                known => reducer.reduce(rank, known, cancel)?,
            };
            match (outcome, shell) {
                (Outcome::Pivot(pivot, column), _) => reducer.matrix.put(pivot, column)?,
                (Outcome::Cycle { expiry }, Some((shells, shell))) if shell.expiry == expiry => {
                    hits += 1;
                    out.add(cell, expiry, || shells.chain(input.field, shell, &mut terms))?
                }
                (Outcome::Cycle { expiry }, _) => out.add(cell, expiry, || reducer.take_cycle())?,
            }
            vanishing[cell as usize] = matches!(outcome, Outcome::Cycle { .. });
            searches += 1;
        }
        shells.take_if(|_| !shells_pay(hits, searches, own.len()));
        shells.as_mut().map_or(Ok(()), |shells| shells.add(cell))?;
        // Among the cells that stay the steepest way down is a long way round, so they keep to their columns.
        if input.cells.simplicial && (rank >= own.staying || new_pivot.is_some()) {
            reducer.steepest.offer(rank, reducer.matrix.boundary(rank))?;
        }
    }
    Ok(vanishing)
}
