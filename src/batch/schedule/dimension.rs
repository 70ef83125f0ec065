//! What the tasks of the batch route hand to one another.

use super::handover::Handover;
use super::up_state::UpState;
use crate::algebra::{Field, Zp};
use crate::barcode::{BarList, Record};
use crate::batch::across::bars::Paired;
use crate::batch::blocks::MOST_BLOCKS;
use crate::batch::down::DownBlock;
use crate::batch::matrix::columns::EssentialCycles;
use crate::batch::matrix::global_columns::GlobalColumns;
use crate::batch::matrix::reduced::Reduced;
use crate::batch::up::cleared::Cleared;
use crate::batch::up::cycles::Cycles;
use crate::host::{Buf, CancelCheck, Work};
use crate::limits::MAX_DIM;
use std::sync::{Arc, OnceLock};

/// What the tasks learn about the cells of one dimension.
pub(crate) struct Dimension<'a, F: Field> {
    /// Above the reported dimensions, these may be all that close a cycle.
    pub cleared: Handover<Arc<Cleared>>,
    pub up: UpState<'a, F>,
    /// For the edges, by block.
    pub graph_cycles: [Handover<Cycles<'a, F>>; MOST_BLOCKS],
    /// A cycle for each that Up leaves unpaired.
    pub cycles: Handover<EssentialCycles<F>>,
    /// For each task that writes bars of Across. The last one frees it.
    pub across: [Handover<Arc<Paired<F>>>; MOST_BLOCKS],
    /// Those whose columns in Down would vanish.
    pub positive: OnceLock<Buf<bool>>,
    /// By block, Down before and after it has taken over the columns that are postponed.
    pub downs: [Handover<DownBlock<'a, F>>; MOST_BLOCKS],
    pub down_columns: [Handover<Reduced<'a, F>>; MOST_BLOCKS],
    pub global: Handover<GlobalColumns<F>>,
    /// The bars of each reduction. In dimension 0 they are those of the edges that merge components.
    pub up_bars: [Handover<BarList>; MOST_BLOCKS],
    pub across_bars: [Handover<BarList>; MOST_BLOCKS],
    pub down_bars: [Handover<BarList>; MOST_BLOCKS],
    /// In the highest dimension, those that stand for Across's.
    top_bars: Handover<Buf<BarList>>,
}

// Each dimension has three kinds of lists of bars, and the highest one more.
const _: () = assert!((3 * (MAX_DIM + 1) + 1) * MOST_BLOCKS <= Record::MOST_LISTS);

// Their allocation cannot fail, so all must fit well in the megabyte that is kept free.
const _: () = assert!((MAX_DIM + 1) * size_of::<Dimension<Zp>>() < 3 << 18);

impl<F: Field> Default for Dimension<'_, F> {
    fn default() -> Self {
        Self {
            cleared: Handover::holding(Arc::default()),
            up: UpState::default(),
            graph_cycles: Default::default(),
            cycles: Handover::default(),
            across: Default::default(),
            positive: OnceLock::new(),
            downs: Default::default(),
            down_columns: Default::default(),
            global: Handover::default(),
            up_bars: Default::default(),
            across_bars: Default::default(),
            down_bars: Default::default(),
            top_bars: Handover::default(),
        }
    }
}

impl<F: Field> Dimension<'_, F> {
    /// Leaves the cycles of all its cells for Across, unless they are bars already.
    pub fn end_up(&self, cycles: Cycles<F>) -> Work {
        drop(self.cleared.take());
        match cycles {
            Cycles::Kept(mut kept) => {
                kept.cycles.sort_unstable_by_key(|&(cell, _)| cell);
                self.cycles.put(kept);
            }
            Cycles::Bars(top) => {
                let (bar_lists, positive) = top.finish()?;
                self.top_bars.put(bar_lists);
                self.put_positive(positive);
            }
        }
        Ok(())
    }

    pub fn put_positive(&self, positive: Buf<bool>) {
        self.positive.get_or_init(|| positive);
    }

    /// [`end_up`](Self::end_up) for those of all blocks of a graph.
    pub fn join_graph_cycles(&self, cancel: &mut CancelCheck) -> Work {
        let mut all = self.graph_cycles[0].awaited();
        let mut later = self.graph_cycles[1..].iter().map_while(Handover::take);
        later.try_for_each(|cycles| all.absorb(cycles, cancel))?;
        self.end_up(all)
    }

    pub fn take_bars(&self) -> impl Iterator<Item = BarList> {
        let mut at_top = self.top_bars.take().unwrap_or_default();
        let lists = self.up_bars.iter().chain(&self.across_bars).chain(&self.down_bars);
        lists.filter_map(Handover::take).chain(std::iter::from_fn(move || at_top.pop()))
    }
}
