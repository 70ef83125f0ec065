//! The [tasks](super::tasks) of Up from dimension 2 on. Its first try goes by blocks. If one of those
//! gives up, the cycles are [searched for](super::lasting), and a second try skips their columns.

use super::blocks::{self, Block, MOST_BLOCKS, SLICES, Slice};
use super::columns::EssentialCycles;
use super::cycles::Cycles;
use super::dimension::{Dimension, Handover};
use super::lasting::{self, Search};
use super::lifetimes::Lifetimes;
use super::put_off::PutOff;
use super::reducer::Reducer;
use super::up::{self, Skipped, Up};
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
    reducers: Vec<Reducer<'a, F>>,
}

/// What these tasks hand to one another in one dimension.
pub(super) struct UpState<'a, F: Field> {
    pub first_blocks: Vec<Block>,
    pub search_blocks: Vec<Block>,
    /// The cells whose columns need no reduction.
    skipped: Handover<Arc<Buf<bool>>>,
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

impl<F: Field> UpState<'_, F> {
    pub fn new(cells: &Lifetimes) -> Self {
        Self {
            first_blocks: blocks::of_inserted(cells),
            search_blocks: blocks::cut(cells),
            skipped: Handover::default(),
            first_tries: Default::default(),
            joined: Handover::default(),
            has_given_up: AtomicBool::new(false),
            searches: Default::default(),
            vanishing: Default::default(),
            second_try: Handover::default(),
        }
    }

    fn has_given_up(&self) -> bool {
        self.has_given_up.load(Relaxed)
    }

    /// Ends the first try in all blocks if `gives_up`. Returns whether it goes on.
    fn goes_on_unless(&self, gives_up: bool) -> bool {
        !(self.has_given_up.fetch_or(gives_up, Relaxed) || gives_up)
    }
}

/// Leaves the results of either try for the other reductions.
fn end_up<F: Field>(
    p: usize,
    dims: &[Dimension<F>],
    paired_faces: Buf<bool>,
    bars: impl IntoIterator<Item = BarList>,
    cycles: Cycles<F>,
) -> Work {
    let own = &dims[p];
    drop(own.up.skipped.take());
    dims[p - 1].paired.put(paired_faces);
    own.up_bars.iter().zip(bars).for_each(|(place, bars)| place.put(bars));
    own.put_cycles(cycles)
}

impl<'a, F: Field> Input<'a, F> {
    /// Finds the columns that Up skips, and whether its first try is worth making.
    pub fn begin_up(&self, p: usize, own: &Dimension<F>, cancel: &mut CancelCheck) -> Work {
        // If the cells above the reported dimensions all stay, their cycles make no bar.
        let (cells, is_reported) = (&self.lifetimes[p], p <= self.filter.max_dim);
        let skipped = match is_reported || (cells.staying as usize) < cells.len() {
            true => own.paired.take().unwrap_or_default(),
            false => vanishing::find(self, p, cancel)?,
        };
        own.up.has_given_up.store(up::is_hopeless(self, p, &skipped), Relaxed);
        own.up.skipped.put(Arc::new(skipped));
        Ok(())
    }

    /// The first try for one block.
    pub fn up(
        &'a self,
        p: usize,
        block: usize,
        state: &UpState<'a, F>,
        cancel: &mut CancelCheck,
    ) -> Work {
        if state.has_given_up() {
            return Ok(());
        }
        let paired = state.skipped.shared();
        let skipped = Skipped { paired: &paired, vanishing: &[] };
        let mut up = Up::new(self, p, Some(&state.first_blocks[block]), cancel)?;
        let cells = &state.first_blocks[block].cells;
        for start in cells.clone().step_by(RUN as usize) {
            up.reduce(start..cells.end.min(start + RUN), skipped, cancel)?;
            if !state.goes_on_unless(up.has_given_up) {
                return Ok(());
            }
        }
        state.first_tries[block].put(Box::new(up));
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
                up.take_over(&put_off, cancel)?;
                if !state.goes_on_unless(up.has_given_up) {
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
        end_up(p, dims, paired_faces, bars, cycles)
    }

    pub fn search(
        &'a self,
        p: usize,
        slice: Slice,
        state: &UpState<'a, F>,
        cancel: &mut CancelCheck,
    ) -> Work {
        if !state.has_given_up() {
            return Ok(());
        }
        let (block, so_far) = (&state.search_blocks[slice.block], &state.searches[slice.block]);
        let search = so_far.take().map_or_else(|| Search::new(self, p, block, cancel), Ok)?;
        let (search, vanishing) =
            lasting::search(self, p, (block, slice), &state.skipped.shared(), search, cancel)?;
        so_far.put(search);
        state.vanishing[slice.block][slice.number].put(vanishing);
        Ok(())
    }

    /// The second try for one more slice, without the columns whose cycles its search has found.
    /// It lengthens those that the search has missed.
    pub fn up_again(
        &'a self,
        p: usize,
        slice: Slice,
        dims: &[Dimension<'a, F>],
        cancel: &mut CancelCheck,
    ) -> Work {
        let state = &dims[p].up;
        if !state.has_given_up() {
            return Ok(());
        }
        let begin = |up| SecondTry { up, found: None, reducers: Vec::new() };
        let SecondTry { mut up, mut found, mut reducers } = state
            .second_try
            .take()
            .map_or_else(|| Up::new(self, p, None, cancel).map(begin), Ok)?;
        let blocks = &state.search_blocks;
        let vanishing = state.vanishing[slice.block][slice.number].awaited();
        let skipped = Skipped { paired: &state.skipped.shared(), vanishing: &vanishing };
        up.reduce(blocks[slice.block].own_cells(slice), skipped, cancel)?;
        // The search of the first block misses nothing.
        if let (Cycles::Kept(missed), Some(found)) = (&mut up.cycles, &mut found) {
            let missed = std::mem::replace(missed, EssentialCycles::new());
            lasting::lengthen(self, p, &missed, (blocks, &mut reducers), found, cancel)?;
        }
        if slice.is_last() {
            let Search { cycles, reducer, .. } = state.searches[slice.block].awaited();
            let all = cycles.join_to(found, cancel)?;
            if slice.block + 1 == blocks.len() {
                let paired_faces = up.paired_faces(None, cancel)?;
                return end_up(p, dims, paired_faces, [up.out.bar_list], all);
            }
            found = Some(all);
            reducers.push(reducer);
        }
        state.second_try.put(SecondTry { up, found, reducers });
        Ok(())
    }
}
