//! The [tasks](super::tasks) of Up from dimension 2 on. Its first try goes by blocks. If one of those
//! gives up, the cycles are [searched for](super::lasting), and a second try skips their columns.

use super::blocks::{Block, MOST_BLOCKS, SLICES, Slice};
use super::cleared::Cleared;
use super::columns::EssentialCycles;
use super::cycles::Cycles;
use super::dimension::{Dimension, Handover};
use super::lasting::{self, Search, Searched};
use super::put_off::PutOff;
use super::up::{self, Up, Verdict};
use super::{Input, vanishing};
use crate::algebra::Field;
use crate::barcode::BarList;
use crate::host::{Buf, CancelCheck, Work};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// After so many cells, a block of the first try looks whether another has given up.
const RUN: u32 = if cfg!(debug_assertions) { 8 } else { 1 << 10 };

/// What the blocks of the first try from some block on leave.
struct Joined<'a, F: Field> {
    put_off: PutOff<F>,
    paired_faces: Buf<bool>,
    cycles: Cycles<'a, F>,
    bars: Vec<BarList>,
}

/// The second try between two slices.
struct SecondTry<'a, F: Field> {
    up: Up<'a, F>,
    /// What the searches of the blocks before have left, if there are any.
    found: Option<Cycles<'a, F>>,
    earlier: Vec<Searched<'a, F>>,
}

impl<'a, F: Field> SecondTry<'a, F> {
    fn new(input: &'a Input<'a, F>, p: usize, cancel: &mut CancelCheck) -> Work<Self> {
        Ok(Self { up: Up::second_try(input, p, cancel)?, found: None, earlier: Vec::new() })
    }

    /// Lengthens the cycles that Up has come upon, which are those that the search has missed.
    fn lengthen_missed(&mut self, input: &Input<F>, p: usize, cancel: &mut CancelCheck) -> Work {
        // The search of the first block misses nothing.
        let (Cycles::Kept(missed), Some(found)) = (&mut self.up.cycles, &mut self.found) else {
            return Ok(());
        };
        let missed = std::mem::replace(missed, EssentialCycles::new());
        lasting::lengthen(input, p, &missed, &mut self.earlier, found, cancel)
    }

    /// Takes what the search of a block has left.
    fn end_block(&mut self, search: Search<'a, F>, cancel: &mut CancelCheck) -> Work {
        let Search { cycles, reducer, outlasting, .. } = search;
        self.found = Some(cycles.join_to(self.found.take(), cancel)?);
        self.earlier.push(Searched { reducer, outlasting });
        Ok(())
    }
}

/// What these tasks hand to one another in one dimension.
pub(super) struct UpState<'a, F: Field> {
    /// By block, before it has taken over the columns that are put off.
    first_tries: [Handover<Box<Up<'a, F>>>; MOST_BLOCKS],
    joined: Handover<Joined<'a, F>>,
    /// Which block sets it may depend on the threads, but whether one does cannot.
    has_given_up: AtomicBool,
    searches: [Handover<Search<'a, F>>; MOST_BLOCKS],
    /// By block and slice, the cells whose cycles the search has found.
    vanishing: [[Handover<Buf<bool>>; SLICES]; MOST_BLOCKS],
    second_try: Handover<SecondTry<'a, F>>,
}

impl<F: Field> Default for UpState<'_, F> {
    fn default() -> Self {
        Self {
            first_tries: Default::default(),
            joined: Handover::default(),
            has_given_up: AtomicBool::new(false),
            searches: Default::default(),
            vanishing: Default::default(),
            second_try: Handover::default(),
        }
    }
}

impl<F: Field> UpState<'_, F> {
    fn has_given_up(&self) -> bool {
        self.has_given_up.load(Relaxed)
    }

    /// Ends the first try in all blocks if one gives up. Returns whether it goes on.
    fn goes_on_after(&self, verdict: Verdict) -> bool {
        if verdict == Verdict::GivesUp {
            self.has_given_up.store(true, Relaxed);
        }
        !self.has_given_up()
    }
}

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

    /// Gives a block of the first try the columns that the later ones have put off, and their results.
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
            Some(Joined { put_off, paired_faces, cycles, bars }) => {
                if !state.goes_on_after(up.take_over(&put_off, cancel)?) {
                    return Ok(());
                }
                up.cycles = up.cycles.join_to(Some(cycles), cancel)?;
                (Some(paired_faces), bars)
            }
            None => (None, Vec::new()),
        };
        let paired_faces = up.paired_faces(later_faces, cancel)?;
        let Up { put_off, cycles, out, .. } = *up;
        bars.push(out.bar_list);
        if block > 0 {
            state.joined.put(Joined { put_off, paired_faces, cycles, bars });
            return Ok(());
        }
        leave_results(p, dims, paired_faces, bars, cycles)
    }

    pub fn search(
        &'a self,
        p: usize,
        slice: &Slice,
        own: &Dimension<'a, F>,
        cancel: &mut CancelCheck,
    ) -> Work {
        let state = &own.up;
        if !state.has_given_up() {
            return Ok(());
        }
        let (block, so_far) = (&slice.block, &state.searches[slice.block.number]);
        let search = so_far.take().map_or_else(|| Search::new(self, p, block, cancel), Ok)?;
        let (search, vanishing) =
            lasting::search(self, p, slice, &own.cleared.shared(), search, cancel)?;
        so_far.put(search);
        state.vanishing[slice.block.number][slice.number].put(vanishing);
        Ok(())
    }

    /// The second try for one more slice, without the columns whose cycles its search has found.
    pub fn up_again(
        &'a self,
        p: usize,
        slice: &Slice,
        dims: &[Dimension<'a, F>],
        cancel: &mut CancelCheck,
    ) -> Work {
        let state = &dims[p].up;
        if !state.has_given_up() {
            return Ok(());
        }
        let so_far = state.second_try.take();
        let mut again = so_far.map_or_else(|| SecondTry::new(self, p, cancel), Ok)?;
        let vanishing = state.vanishing[slice.block.number][slice.number].awaited();
        again.up.reduce(slice.cells.clone(), &dims[p].cleared.shared(), &vanishing, cancel)?;
        again.lengthen_missed(self, p, cancel)?;
        if slice.is_last {
            again.end_block(state.searches[slice.block.number].awaited(), cancel)?;
        }
        if !slice.is_last || (slice.cells.end as usize) < self.lifetimes[p].len() {
            state.second_try.put(again);
            return Ok(());
        }
        let (up, cycles) = (again.up, again.found.expect("a block has ended"));
        leave_results(p, dims, up.paired_faces(None, cancel)?, [up.out.bar_list], cycles)
    }
}
