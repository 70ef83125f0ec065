//! The route for a filtration that is known in full: three ordinary reductions, called Up, Down
//! and Across, after Dey and Hou (arXiv:2204.11080) and Dey, Hou and Morozov (arXiv:2502.17704).
//!
//! `docs/algorithm.md` has the formulas.

mod across;
mod across_bars;
mod blocks;
mod columns;
mod cycles;
mod dimension;
mod down;
mod emit;
mod graph_cycles;
mod graph_merges;
mod lasting;
mod lifetimes;
mod reduced;
mod reducer;
mod shells;
mod short_cycles;
mod short_loops;
mod shortcuts;
mod steepest;
mod tasks;
mod top;
mod up;
mod vanishing;

use crate::algebra::{Field, Z2, Z3, Zp};
use crate::barcode::{BarList, Filter, Store};
use crate::complex::{Cells, Log};
use crate::host::tasks::Tasks;
use crate::host::{Buf, Work, Workers};
use blocks::MOST_BLOCKS;
use dimension::{Dimension, Handover};
use emit::Emitter;
use graph_merges::Merge;
use lifetimes::Lifetimes;
use std::sync::OnceLock;

/// What a reduction keeps for so many rows is likely to stay in the processor's cache. Small tests must
/// reach more too.
const CACHED_ROWS: usize = if cfg!(debug_assertions) { 64 } else { 1 << 16 };

/// What every task reads.
struct Input<'a, F> {
    field: F,
    cells: &'a Cells,
    lifetimes: &'a [Lifetimes],
    filter: Filter<'a>,
}

/// Computes the bars of these steps. Cycles are written in the numbers of `cells`, which the
/// result does not hold yet. The log is left as it was.
pub(crate) fn run(
    cells: &Cells,
    log: &mut Log,
    filter: Filter,
    workers: &mut Workers,
) -> Work<Store> {
    // Homology up to `max_dim` depends on one more dimension only.
    let dims = cells.layers.len().min(filter.max_dim + 2);
    let lifetimes = Lifetimes::borrow(log, dims, workers)?;
    let bar_lists = match (cells.prime, &lifetimes[..]) {
        (2, lifetimes) => Input { field: Z2::new(), cells, lifetimes, filter }.run(workers),
        (3, lifetimes) => Input { field: Z3::new(), cells, lifetimes, filter }.run(workers),
        (p, lifetimes) => Input { field: Zp::new(p), cells, lifetimes, filter }.run(workers),
    };
    Lifetimes::give_back(lifetimes, log);
    Store::gather(cells.prime, bar_lists?, filter.representatives, filter.timeline.steps(), workers)
}

impl<'a, F: Field> Input<'a, F> {
    /// Each dimension is cleared by the one above, so all three reductions go from the top down.
    /// Each line adds one reduction, after those that it waits for.
    fn run(&'a self, workers: &mut Workers) -> Work<Buf<BarList>> {
        let Some(top) = self.lifetimes.len().checked_sub(1) else { return Ok(Buf::new()) };
        let dims = &Vec::from_iter((0..=top).map(|_| Dimension::new()));
        let (merges, shared_merges) = (&Handover::default(), &OnceLock::new());
        let mut tasks = Tasks::default();

        let mut up_above = None;
        let mut down_above = None;
        for p in (2..=top).rev() {
            let tried = tasks.add([up_above], move |cancel| self.up(p, dims, cancel));
            // The searches, and Up again, do nothing unless Up has given up.
            let searches: [_; MOST_BLOCKS] = std::array::from_fn(|block| {
                Some(
                    tasks.add([Some(tried)], move |cancel| self.search(p, block, &dims[p], cancel)),
                )
            });
            let mut up = tried;
            for (block, search) in searches.into_iter().enumerate() {
                up = tasks
                    .add([Some(up), search], move |cancel| self.up_again(p, block, dims, cancel));
            }
            let across =
                self.add_across(&mut tasks, (p, &dims[p]), workers.threads, [Some(up), down_above]);
            // Up of the dimension below keeps one thread busy for about as long.
            let threads = workers.threads - usize::from(p > 2);
            let blocks = blocks::of_deleted(&self.lifetimes[p], threads).enumerate();
            let downs = Vec::from_iter(blocks.map(|block| {
                Some(tasks.add([Some(across)], move |cancel| self.down(p, block, &dims[p], cancel)))
            }));
            let down = tasks.add(downs, move |cancel| self.join_downs(p, dims, cancel));
            (up_above, down_above) = (Some(up), Some(down));
        }

        // Dimensions 0 and 1 are a graph, where union-find does the work of Up and Down.
        let merged =
            tasks.add([], |cancel| self.up_merges(&dims[0], cancel).map(|found| merges.put(found)));
        if top == 1 && blocks::suits_graph(&self.lifetimes[0], &self.lifetimes[1]) {
            let blocks: [_; MOST_BLOCKS] = std::array::from_fn(|later| {
                // The first block has the least to do, and so evens out the end.
                let block = MOST_BLOCKS - 1 - later;
                Some(tasks.add([Some(merged)], move |cancel| {
                    let merges: &Buf<Merge> = shared_merges.get_or_init(|| merges.awaited());
                    let edges = blocks::part(&self.lifetimes[1], block, MOST_BLOCKS);
                    let cycles = self.up_in_graph(edges, (merges, &[]), cancel);
                    cycles.map(|cycles| dims[1].graph_cycles[block].put(cycles))
                }))
            });
            tasks.add(blocks, |cancel| dims[1].join_graph_cycles(cancel));
        } else if top > 0 {
            let up = tasks.add([up_above, Some(merged)], |cancel| {
                let (edges, paired) =
                    (0..self.lifetimes[1].len() as u32, dims[1].paired.take().unwrap_or_default());
                dims[1].put_cycles(self.up_in_graph(edges, (&merges.awaited(), &paired), cancel)?)
            });
            self.add_across(&mut tasks, (1, &dims[1]), workers.threads, [Some(up), down_above]);
        }
        tasks.add([], |cancel| self.down_merges(&dims[0], cancel));

        tasks.run(workers)?;
        Buf::collect(dims.iter().flat_map(Dimension::take_bars))
    }

    /// Adds Across, whose number it returns, and the tasks that write its bars.
    fn add_across<'t>(
        &'t self,
        tasks: &mut Tasks<'t>,
        (p, own): (usize, &'t Dimension<'a, F>),
        threads: usize,
        after: [Option<usize>; 2],
    ) -> usize {
        let parts = blocks::count_for(self.lifetimes[p].len(), threads);
        let across = tasks.add(after, move |cancel| self.across(p, parts, own, cancel));
        for part in 0..parts {
            tasks
                .add([Some(across)], move |cancel| self.across_bars(p, (part, parts), own, cancel));
        }
        across
    }
}
