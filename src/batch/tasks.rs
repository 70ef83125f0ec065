//! The tasks of the batch route. Each takes what earlier ones have left, runs one reduction, and
//! leaves its own results.

use super::blocks::Slice;
use super::columns::EssentialCycles;
use super::cycles::Cycles;
use super::dimension::{Dimension, GivenUp, Handover};
use super::down::DownBlock;
use super::emit::Emitter;
use super::graph_merges::{self, Merge};
use super::lasting::{self, Search};
use super::reduced::Parts;
use super::up::{self, Skipped, Up};
use super::{Input, across, blocks, graph_cycles, vanishing};
use crate::algebra::Field;
use crate::barcode::BarList;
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

    /// Up with its cycles, or else the plan for finding those.
    pub fn up(&'a self, p: usize, dims: &[Dimension<'a, F>], cancel: &mut CancelCheck) -> Work {
        // If the cells above the reported dimensions all stay, their cycles make no bar.
        let (own, is_reported) = (&self.lifetimes[p], p <= self.filter.max_dim);
        let paired = match is_reported || (own.staying as usize) < own.len() {
            true => dims[p].paired.take().unwrap_or_default(),
            false => vanishing::find(self, p, cancel)?,
        };
        if !up::is_hopeless(self, p, &paired) {
            let mut up = Up::new(self, p, Cycles::new(self, p, cancel)?, cancel)?;
            let skipped = Skipped { paired: &paired, vanishing: &[] };
            if up.reduce(0..own.len() as u32, skipped, cancel)? {
                dims[p - 1].paired.put(up.paired_faces()?);
                dims[p].up_bars.put(up.out.bar_list);
                return dims[p].put_cycles(up.cycles);
            }
        }
        dims[p].given_up.get_or_init(|| GivenUp { paired, blocks: blocks::cut(own) });
        Ok(())
    }

    pub fn search(
        &'a self,
        p: usize,
        slice: Slice,
        own: &Dimension<'a, F>,
        cancel: &mut CancelCheck,
    ) -> Work {
        let Some(GivenUp { paired, blocks }) = own.given_up.get() else { return Ok(()) };
        let (block, so_far) = (&blocks[slice.block], own.searches[slice.block].take());
        let so_far = so_far.map_or_else(|| Search::new(self, p, block, cancel), Ok)?;
        let (search, vanishing) = lasting::search(self, p, (block, slice), paired, so_far, cancel)?;
        own.searches[slice.block].put(search);
        own.vanishing[slice.block][slice.number].put(vanishing);
        Ok(())
    }

    /// Up for one more slice, without the columns whose cycles its search has found.
    pub fn up_again(
        &'a self,
        p: usize,
        slice: Slice,
        dims: &[Dimension<'a, F>],
        cancel: &mut CancelCheck,
    ) -> Work {
        let own = &dims[p];
        let Some(GivenUp { paired, blocks }) = own.given_up.get() else { return Ok(()) };
        let begin = || Up::new(self, p, Cycles::Kept(EssentialCycles::new()), cancel);
        let mut up = own.up_again.take().map_or_else(begin, Ok)?;
        let vanishing = own.vanishing[slice.block][slice.number].awaited();
        let skipped = Skipped { paired, vanishing: &vanishing };
        let is_done = up.reduce(blocks[slice.block].own_cells(slice), skipped, cancel)?;
        assert!(is_done, "Up gives up only once");
        if slice.block + 1 < blocks.len() || !slice.is_last() {
            own.up_again.put(up);
            return Ok(());
        }
        dims[p - 1].paired.put(up.paired_faces()?);
        own.up_bars.put(up.out.bar_list);
        own.missed.put(up.cycles);
        Ok(())
    }

    /// Puts the cycles of all searches together with those that they have missed.
    pub fn join_searches(
        &'a self,
        p: usize,
        own: &Dimension<'a, F>,
        cancel: &mut CancelCheck,
    ) -> Work {
        let Some(GivenUp { blocks, .. }) = own.given_up.get() else { return Ok(()) };
        let Search { cycles: mut found, reducer, .. } = own.searches[0].awaited();
        let mut reducers = vec![reducer];
        for Search { cycles, reducer, .. } in own.searches[1..].iter().map_while(Handover::take) {
            found.absorb(cycles, cancel)?;
            reducers.push(reducer);
        }
        // No cycle comes back to the last block.
        reducers.pop();
        if let Cycles::Kept(missed) = own.missed.awaited() {
            lasting::lengthen(self, p, &missed, (blocks, &mut reducers), &mut found, cancel)?;
        }
        own.put_cycles(found)
    }

    /// Up for some of the edges, once the `merges` among all are known.
    pub fn up_in_graph(
        &'a self,
        edges: Range<u32>,
        (merges, paired): (&[Merge], &[bool]),
        cancel: &mut CancelCheck,
    ) -> Work<Cycles<'a, F>> {
        let mut cycles = Cycles::new(self, 1, cancel)?;
        graph_cycles::find(self, edges, (merges, paired), &mut cycles, cancel).map(|()| cycles)
    }

    /// Leaves its cycles for so many `parts` of [`across_bars`](Self::across_bars).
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

    /// Gives a block of Down the columns that the one with the next higher ranks has put off.
    pub fn down_again(
        &'a self,
        p: usize,
        block: usize,
        own: &Dimension<'a, F>,
        cancel: &mut CancelCheck,
    ) -> Work {
        let mut down = own.downs[block].awaited();
        if let Some(put_off) = own.put_off.take() {
            down = down.take_over(self, p, &put_off, cancel)?;
        }
        own.put_off.put(down.put_off);
        own.down_bars[block].put(down.bars);
        own.down_columns[block].put(down.matrix);
        Ok(())
    }

    /// Up on the edges, by union-find: the bars of dimension 0 between two insertions.
    pub fn up_merges(&self, vertices: &Dimension<F>, cancel: &mut CancelCheck) -> Work<Buf<Merge>> {
        self.emitting(&vertices.up_bars, |out| graph_merges::up(self, out, cancel))
    }

    /// Down on the edges and Across on the vertices, by union-find: the other bars of dimension 0.
    pub fn down_merges(&self, vertices: &Dimension<F>, cancel: &mut CancelCheck) -> Work {
        self.emitting(&vertices.down_bars[0], |out| graph_merges::down(self, out, cancel))
    }
}
