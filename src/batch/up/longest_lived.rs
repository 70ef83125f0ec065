//! The longest-lived cycle through each cell that closes one, where many cells do.
//!
//! Up finds such cycles too. But with its pivots, the cells that last longest can make long columns.
//! Here the pivot is the face that loses its last coface first, and most columns are then a single cell.
//!
//! The search goes by [blocks](crate::batch::blocks). A cycle among a block's cells outlasts any that has a
//! cell which was deleted before the block, so it is the right one. Only a cell whose cycles all
//! reach further back is missed. Up finds those few, and [`lengthen`] makes their cycles last.

use super::cleared::Cleared;
use super::cycles::Cycles;
use super::shells::Shells;
use crate::algebra::{Field, Tally};
use crate::batch::blocks::Block;
use crate::batch::input::Input;
use crate::batch::matrix::columns::EssentialCycles;
use crate::batch::matrix::reduced::{Reduced, RowOrder};
use crate::batch::matrix::reducer::{Outcome, Reducer};
use crate::host::{Buf, CancelCheck, NONE, Work};

/// What the search of one block finds.
pub(crate) struct Search<'a, F: Field> {
    pub cycles: Cycles<'a, F>,
    /// For each of the block's own cells, whether it has a cycle among those.
    pub vanishing: Buf<bool>,
    pub searched: Searched<'a, F>,
}

/// What [`lengthen`] needs of a block that has been searched.
pub(crate) struct Searched<'a, F: Field> {
    reducer: Reducer<'a, F>,
    /// The cells that are not yet deleted as the block ends have the ranks below this.
    outlasting: u32,
}

/// Whether shells are worth looking for. That is judged once there has been a search for some of the `cells`.
fn shells_pay(hits: usize, searches: usize, cells: usize) -> bool {
    16 * searches < cells || 4 * hits >= searches
}

/// Finds the cycles, within a block, of those p-cells that are not `cleared`.
pub(crate) fn search<'a, F: Field>(
    input: &'a Input<'a, F>,
    p: usize,
    block: &Block,
    cleared: &Cleared,
    cancel: &mut CancelCheck,
) -> Work<Search<'a, F>> {
    let mut cycles = Cycles::new(input, p, cancel)?;
    let keeps_chains = input.filter.representatives || matches!(cycles, Cycles::Kept(_));
    let (rows, row_count) = block.rows(
        [&input.lifetimes[p - 1], &input.lifetimes[p]],
        input.cells.boundaries(p),
        cancel,
    )?;
    let shells = || Shells::new(&input.cells.layers[p], &input.lifetimes[p], &rows, row_count);
    let mut shells = input.cells.simplicial.then(shells).transpose()?;
    let matrix = Reduced::new(input, p, RowOrder::OfBlock(rows, row_count), cancel)?;
    let mut reducer = Reducer::new(input, p, matrix, keeps_chains)?;
    // The columns that were not new pivots at once, and those among them that a shell has settled.
    let (mut searches, mut hits) = (0, 0);
    let own = &input.lifetimes[p];

    let mut vanishing = cancel.filled(block.cells.len(), false)?;
    let mut terms = Buf::new();
    for cell in block.all_cells(own).filter(|&cell| !cleared.has(cell)) {
        cancel.check(64)?;
        let rank = own.rank[cell as usize];
        let shell = shells.as_ref().and_then(|shells| shells.find(cell));
        let known = shell.map_or(NONE, |shell| shell.expiry);
        // No cycle outlasts the cell itself, which is then of no use to any other.
        let is_settled = known == rank;
        // Among the cells that stay the steepest way down is a long way round, so they keep to their columns.
        let is_deleted = rank >= own.staying;
        let pivot = if is_deleted || !is_settled { reducer.load(cell)? } else { None };
        let new_pivot = pivot.filter(|&face| !reducer.matrix.has(face));
        if let Some(pivot) = new_pivot {
            reducer.matrix.put_cell(pivot, rank);
        } else {
            let outcome = match is_settled {
                true => Outcome::Cycle { expiry: rank },
                false => reducer.reduce_loaded(rank, known, cancel)?,
            };
            searches += 1;
            match outcome {
                Outcome::Pivot(pivot, column) => reducer.matrix.put(pivot, column)?,
                Outcome::Cycle { expiry } => {
                    hits += usize::from(expiry == known);
                    // A carried cell gets its cycle in its own block.
                    if let Some(at) = cell.checked_sub(block.cells.start) {
                        vanishing[at as usize] = true;
                        match (&shells, shell) {
                            (Some(shells), Some(shell)) if expiry == known => {
                                cycles.add_shell(cell, (expiry, shell.apex), || {
                                    shells.chain(input.field, shell, &mut terms)
                                })?
                            }
                            _ => cycles.add(cell, expiry, || reducer.take_cycle())?,
                        }
                    }
                }
            }
        }
        shells.take_if(|_| !shells_pay(hits, searches, block.cells.len()));
        if let Some(shells) = &mut shells {
            shells.add(cell, cancel)?;
        }
        if input.cells.simplicial && (is_deleted || new_pivot.is_some()) {
            reducer.offer(rank)?;
        }
    }
    Ok(Search {
        cycles,
        vanishing,
        searched: Searched { reducer, outlasting: block.outlasting(own) },
    })
}

/// Replaces each of the cycles that a block has `missed` by the longest-lived one through its cell.
///
/// The part of it that outlasts an `earlier` block has its boundary in that block, and is reduced there as
/// one more column. The latest block in which it vanishes gives the cycle.
pub(crate) fn lengthen<F: Field>(
    input: &Input<F>,
    p: usize,
    missed: &EssentialCycles<F>,
    earlier: &mut [Searched<F>],
    out: &mut Cycles<F>,
    cancel: &mut CancelCheck,
) -> Work {
    // The tally alone would take a pass over all faces.
    if missed.cycles.is_empty() {
        return Ok(());
    }
    let (field, own) = (input.field, &input.lifetimes[p]);
    let mut boundary = Tally::new(field, input.lifetimes[p - 1].len())?;
    let mut part = Buf::new();
    'cells: for &(cell, cycle) in missed.cycles.iter() {
        for Searched { reducer, outlasting } in earlier.iter_mut().rev() {
            let terms = missed.arena.get(cycle).terms();
            part.clear();
            part.extend(terms.take_while(|&(rank, _)| rank < *outlasting))?;
            for (cell, a) in own.numbered(part.iter().copied()) {
                cancel.check(8)?;
                boundary.add_terms(a, input.cells.boundaries(p).terms(cell))?;
            }
            let boundary = Buf::collect(boundary.take()?.terms())?;
            match reducer.reduce_chain(&part, &boundary, cancel)? {
                Outcome::Pivot(pivot, column) => reducer.matrix.put(pivot, column)?,
                Outcome::Cycle { expiry } => {
                    out.add(cell, expiry, || reducer.take_cycle())?;
                    continue 'cells;
                }
            }
        }
        unreachable!("a cycle vanishes in the first block at the latest");
    }
    Ok(())
}
