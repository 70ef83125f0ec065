//! The tasks of the batch route. Each takes what earlier ones have left, runs one reduction, and
//! leaves its own results. Those of Up from dimension 2 on are in [`up_tasks`](super::up_tasks).

use super::dimension::Dimension;
use super::handover::Handover;
use crate::algebra::Field;
use crate::barcode::BarList;
use crate::batch::across;
use crate::batch::blocks::Block;
use crate::batch::down::DownBlock;
use crate::batch::emit::Emitter;
use crate::batch::graph::cycles::{self, Edges};
use crate::batch::graph::merges;
use crate::batch::graph::paths::Merge;
use crate::batch::input::Input;
use crate::batch::matrix::reduced::Parts;
use crate::host::{Buf, CancelCheck, Work};
use std::ops::Range;
use std::sync::Arc;

impl<'a, F: Field> Input<'a, F> {
    /// Runs a reduction, and puts its bars in their place.
    fn emitting<T>(
        &self,
        bars: &Handover<BarList>,
        reduce: impl FnOnce(&mut Emitter<F>) -> Work<T>,
    ) -> Work<T> {
        let mut emitter = Emitter::new(self)?;
        reduce(&mut emitter).inspect(|_| bars.put(emitter.bar_list))
    }

    /// Up for a block of the edges.
    pub fn up_in_graph(
        &'a self,
        block: &Block,
        known: Edges,
        own: &Dimension<'a, F>,
        cancel: &mut CancelCheck,
    ) -> Work {
        let cycles = cycles::find(self, block.cells.clone(), known, cancel)?;
        own.graph_cycles[block.number].put(cycles);
        Ok(())
    }

    /// Leaves its cycles for this many `parts` of [`across_bars`](Self::across_bars).
    pub fn across(
        &self,
        p: usize,
        parts: usize,
        dims: &[Dimension<F>],
        cancel: &mut CancelCheck,
    ) -> Work {
        let (own, cycles) = (&dims[p], dims[p].cycles.awaited());
        let above = Parts(dims[p + 1].down_columns.iter().map_while(Handover::take).collect());
        let paired = Arc::new(across::reduce(self, p, cycles, &above, cancel)?);
        // Union-find does Down on the edges.
        if p > 1 {
            let mut positive = above.pivots(self.lifetimes[p].len(), cancel)?;
            paired.pivots().for_each(|pivot| positive[pivot as usize] = true);
            own.put_positive(positive);
        }
        own.across[..parts].iter().for_each(|part| part.put(paired.clone()));
        Ok(())
    }

    pub fn across_bars(
        &self,
        p: usize,
        part: (usize, usize),
        own: &Dimension<F>,
        cancel: &mut CancelCheck,
    ) -> Work {
        let paired = own.across[part.0].awaited();
        self.emitting(&own.across_bars[part.0], |out| paired.emit(self, p, part, out, cancel))
    }

    /// Down for one block of ranks.
    pub fn down(
        &'a self,
        p: usize,
        (block, ranks): (usize, Range<u32>),
        own: &Dimension<'a, F>,
        cancel: &mut CancelCheck,
    ) -> Work {
        let positive = own.positive.get().expect("Across has run");
        DownBlock::of(self, p, ranks, positive, cancel).map(|down| own.downs[block].put(down))
    }

    /// Gives a block of Down the columns that the one with the next higher ranks has postponed.
    pub fn down_again(
        &'a self,
        p: usize,
        block: usize,
        own: &Dimension<'a, F>,
        cancel: &mut CancelCheck,
    ) -> Work {
        let mut down = own.downs[block].awaited();
        if let Some(global) = own.global.take() {
            down = down.take_over(self, p, &global, cancel)?;
        }
        own.global.put(down.global);
        own.down_bars[block].put(down.bars);
        own.down_columns[block].put(down.matrix);
        Ok(())
    }

    /// Up on the edges, by union-find: the bars of dimension 0 between two insertions.
    pub fn up_merges(&self, vertices: &Dimension<F>, cancel: &mut CancelCheck) -> Work<Buf<Merge>> {
        self.emitting(&vertices.up_bars[0], |out| merges::up(self, out, cancel))
    }

    /// Down on the edges and Across on the vertices, by union-find: the other bars of dimension 0.
    pub fn down_merges(&self, vertices: &Dimension<F>, cancel: &mut CancelCheck) -> Work {
        self.emitting(&vertices.down_bars[0], |out| merges::down(self, out, cancel))
    }
}
