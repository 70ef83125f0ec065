//! The longest-lasting cycle through each cell that closes one, where many cells do.
//!
//! Up finds such cycles too. But with its pivots, the cells that last longest can make long columns.
//! Here the pivot is the face that is deleted first, and most columns are then a single cell.

use super::Input;
use super::cycles::Cycles;
use super::reduced::Pivot;
use super::reducer::{Outcome, Reducer};
use super::shells::Shells;
use crate::algebra::{ChainRef, Field};
use crate::host::{Buf, CancelCheck, NONE, Work};

/// About what the search for a shell costs, in terms added.
const SEARCH_WORK: usize = 8;

struct Sweep<'a, F: Field> {
    input: &'a Input<'a, F>,
    p: usize,
    reducer: Reducer<'a, F>,
    shells: Option<Shells<'a>>,
    shell: Buf<F::Term>,
    work: usize,
}

impl<'a, F: Field> Sweep<'a, F> {
    fn new(
        input: &'a Input<F>,
        p: usize,
        keeps_chains: bool,
        cancel: &mut CancelCheck,
    ) -> Work<Self> {
        let mut reducer = Reducer::new(input, p, Pivot::FirstOut, keeps_chains)?;
        let mut shells = None;
        if input.cells.simplicial {
            reducer.matrix.keep_simplices(cancel)?;
            shells = Some(Shells::new(
                &input.cells.layers[p],
                &input.lifetimes[p],
                input.lifetimes[p - 1].len(),
            )?);
        }
        Ok(Self { input, p, reducer, shells, shell: Buf::new(), work: 0 })
    }

    /// Takes the next cell, and returns whether it closes a cycle.
    #[inline]
    fn take(&mut self, cell: u32, out: &mut Cycles<F>, cancel: &mut CancelCheck) -> Work<bool> {
        cancel.check(64)?;
        let rank = self.input.lifetimes[self.p].rank[cell as usize];
        let shell = self.shells.as_mut().map_or(Ok(None), |shells| shells.find(cell))?;
        self.work += SEARCH_WORK;
        let outcome = match shell.map_or(NONE, |shell| shell.expiry) {
            // No cycle outlasts the cell itself, which is then of no use to any other.
            expiry if expiry == rank => Outcome::Cycle { expiry },
            known => self
                .reducer
                .reduce(rank, known, cancel)
                .inspect(|_| self.work += self.reducer.work)?,
        };
        match outcome {
            Outcome::Pivot(pivot, _) if self.reducer.work == 0 => {
                self.reducer.matrix.put_cell(pivot, rank)
            }
            Outcome::Pivot(pivot, column) => self.reducer.matrix.put(pivot, column)?,
            Outcome::Cycle { expiry } => match (&self.shells, shell) {
                (Some(shells), Some(shell)) if shell.expiry == expiry => {
                    out.add(cell, expiry, || {
                        let terms = shells.terms(shell, self.input.field.prime());
                        self.shell.clear();
                        self.shell.extend(terms.map(|(rank, a)| F::term(rank, a)))?;
                        Ok(ChainRef::Sparse(&self.shell))
                    })?
                }
                _ => out.add(cell, expiry, || self.reducer.take_cycle())?,
            },
        }
        self.shells.iter_mut().for_each(|shells| shells.add(cell));
        Ok(matches!(outcome, Outcome::Cycle { .. }))
    }
}

fn unpaired(count: usize, paired: &[bool]) -> impl Iterator<Item = u32> {
    (0..count as u32).filter(|&cell| paired.get(cell as usize) != Some(&true))
}

/// Shows the cycles of the p-cells that are not `paired`, by insertion. Returns which cells have one.
pub(super) fn find<F: Field>(
    input: &Input<F>,
    p: usize,
    paired: &[bool],
    out: &mut Cycles<F>,
    cancel: &mut CancelCheck,
) -> Work<Buf<bool>> {
    let keeps_chains = input.filter.representatives || matches!(out, Cycles::Kept(_));
    let mut sweep = Sweep::new(input, p, keeps_chains, cancel)?;
    let mut vanishing = cancel.filled(input.lifetimes[p].len(), false)?;
    for cell in unpaired(vanishing.len(), paired) {
        vanishing[cell as usize] = sweep.take(cell, out, cancel)?;
    }
    Ok(vanishing)
}

/// Whether [`find`] gets through the first `count` cells within this much work.
pub(super) fn is_within<F: Field>(
    input: &Input<F>,
    p: usize,
    paired: &[bool],
    (count, work): (usize, usize),
    cancel: &mut CancelCheck,
) -> Work<bool> {
    let mut sweep = Sweep::new(input, p, true, cancel)?;
    for cell in unpaired(count, paired) {
        sweep.take(cell, &mut Cycles::Dropped, cancel)?;
        // In small tests the trial is won or lost by turns, so that they reach both ways.
        if sweep.work > if cfg!(debug_assertions) { work % 2 * usize::MAX } else { work } {
            return Ok(false);
        }
    }
    Ok(true)
}
