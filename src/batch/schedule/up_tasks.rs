//! The [tasks](super::tasks) of Up from dimension 2 on. Its first try goes by blocks. If one of those
//! gives up, the cycles are [searched for](longest_lived), and a second try skips their columns.

use super::dimension::Dimension;
use super::up_state::{Joined, SecondTry};
use crate::algebra::Field;
use crate::barcode::BarList;
use crate::batch::blocks::Block;
use crate::batch::input::Input;
use crate::batch::up::cleared::Cleared;
use crate::batch::up::cycles::Cycles;
use crate::batch::up::{self, Up, longest_lived, vanishing};
use crate::host::{Buf, CancelCheck, Work};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// After this many cells, a block of the first try checks whether another has given up.
const RUN: u32 = 1 << 10;

/// Leaves the results of either try for the other reductions.
fn leave_results<F: Field>(
    p: usize,
    dims: &[Dimension<F>],
    paired_faces: Buf<bool>,
    bars: impl IntoIterator<Item = BarList>,
    cycles: Cycles<F>,
) -> Work {
    dims[p - 1].cleared.put(Arc::new(Cleared(paired_faces)));
    dims[p].up_bars.iter().zip(bars).for_each(|(place, bars)| place.put(bars));
    dims[p].end_up(cycles)
}

impl<'a, F: Field> Input<'a, F> {
    /// Finds the columns that Up skips, and whether its first try is worth making.
    pub fn begin_up(&self, p: usize, own: &Dimension<F>, cancel: &mut CancelCheck) -> Work {
        // If the cells above the reported dimensions all stay, their cycles make no bar.
        let (cells, is_reported) = (&self.lifetimes[p], p <= self.filter.max_dim);
        if !is_reported && cells.staying as usize == cells.len() {
            own.cleared.put(Arc::new(Cleared(vanishing::find(self, p, cancel)?)));
        }
        own.up.has_given_up.store(up::is_hopeless(self, p, &own.cleared.shared()), Relaxed);
        Ok(())
    }

    /// The first try for one block.
    pub fn up(
        &'a self,
        p: usize,
        block: &Block,
        own: &Dimension<'a, F>,
        cancel: &mut CancelCheck,
    ) -> Work {
        let state = &own.up;
        if state.has_given_up() {
            return Ok(());
        }
        let cleared = own.cleared.shared();
        let mut up = Up::first_try(self, p, block, cancel)?;
        let cells = &block.cells;
        for start in cells.clone().step_by(RUN as usize) {
            let verdict = up.reduce(start..cells.end.min(start + RUN), &cleared, &[], cancel)?;
            if !state.goes_on_after(verdict) {
                return Ok(());
            }
        }
        state.first_tries[block.number].put(Box::new(up));
        Ok(())
    }

    /// Gives a block of the first try the columns that the later ones have postponed, and their results.
    pub fn join_up(
        &'a self,
        p: usize,
        block: usize,
        dims: &[Dimension<'a, F>],
        cancel: &mut CancelCheck,
    ) -> Work {
        let state = &dims[p].up;
        let (up, later) = (state.first_tries[block].take(), state.joined.take());
        let Some(mut up) = up.filter(|_| !state.has_given_up()) else { return Ok(()) };
        let (later_faces, mut bars) = match later {
            Some(Joined { global, paired_faces, cycles, bars }) => {
                if !state.goes_on_after(up.take_over(&global, cancel)?) {
                    return Ok(());
                }
                up.cycles = up.cycles.join_to(Some(cycles), cancel)?;
                (Some(paired_faces), bars)
            }
            None => (None, Vec::new()),
        };
        let paired_faces = up.paired_faces(later_faces, cancel)?;
        let Up { global, cycles, out, .. } = *up;
        bars.push(out.bar_list);
        if block > 0 {
            state.joined.put(Joined { global, paired_faces, cycles, bars });
            return Ok(());
        }
        leave_results(p, dims, paired_faces, bars, cycles)
    }

    pub fn search(
        &'a self,
        p: usize,
        block: &Block,
        own: &Dimension<'a, F>,
        cancel: &mut CancelCheck,
    ) -> Work {
        let state = &own.up;
        if !state.has_given_up() {
            return Ok(());
        }
        let search = longest_lived::search(self, p, block, &own.cleared.shared(), cancel)?;
        state.searches[block.number].put(search);
        Ok(())
    }

    /// The second try for one more block, without the columns whose cycles its search has found.
    pub fn up_again(
        &'a self,
        p: usize,
        block: &Block,
        dims: &[Dimension<'a, F>],
        cancel: &mut CancelCheck,
    ) -> Work {
        let state = &dims[p].up;
        if !state.has_given_up() {
            return Ok(());
        }
        let so_far = state.second_try.take();
        let mut again = so_far.map_or_else(|| SecondTry::new(self, p, cancel), Ok)?;
        let search = state.searches[block.number].awaited();
        again.up.reduce(
            block.cells.clone(),
            &dims[p].cleared.shared(),
            &search.vanishing,
            cancel,
        )?;
        again.lengthen_missed(self, p, cancel)?;
        again.end_block(search, cancel)?;
        if (block.cells.end as usize) < self.lifetimes[p].len() {
            state.second_try.put(again);
            return Ok(());
        }
        let (up, cycles) = (again.up, again.found.expect("a block has ended"));
        leave_results(p, dims, up.paired_faces(None, cancel)?, [up.out.bar_list], cycles)
    }
}
