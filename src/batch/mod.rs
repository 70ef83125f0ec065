//! The route for a filtration that is known in full: three ordinary reductions, called Up, Down
//! and Across, after Dey and Hou (arXiv:2204.11080) and Dey, Hou and Morozov (arXiv:2502.17704).
//!
//! `docs/algorithm.md` has the formulas.

mod across;
mod across_bars;
mod blocks;
mod cleared;
mod columns;
mod cycles;
mod dimension;
mod down;
mod emit;
mod graph_cycles;
mod graph_merges;
mod graph_paths;
mod lasting;
mod lifetimes;
mod names;
mod plan;
mod put_off;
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
mod up_tasks;
mod vanishing;

use crate::algebra::{Field, Z2, Z3, Zp};
use crate::barcode::{BarList, Filter, Store};
use crate::complex::{Cells, Log};
use crate::host::{Buf, Work, Workers};
use dimension::Dimension;
use emit::Emitter;
use lifetimes::Lifetimes;
use names::Naming;
use plan::Merges;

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
/// result does not hold yet, and which get their missing names. The log is left as it was.
pub(crate) fn run(
    cells: &mut Cells,
    log: &mut Log,
    filter: Filter,
    workers: &mut Workers,
) -> Work<Store> {
    // Homology up to `max_dim` depends on one more dimension only.
    let dims = cells.layers.len().min(filter.max_dim + 2);
    let lifetimes = Lifetimes::borrow(log, dims, workers)?;
    let naming = Naming::borrow(cells);
    let bar_lists = {
        let (cells, lifetimes, naming) = (&*cells, &lifetimes[..], &naming);
        match cells.prime {
            2 => Input { field: Z2::new(), cells, lifetimes, filter }.run(naming, workers),
            3 => Input { field: Z3::new(), cells, lifetimes, filter }.run(naming, workers),
            p => Input { field: Zp::new(p), cells, lifetimes, filter }.run(naming, workers),
        }
    };
    naming.give_back(cells);
    Lifetimes::give_back(lifetimes, log);
    Store::gather(cells.prime, bar_lists?, filter.representatives, filter.timeline.steps(), workers)
}

impl<'a, F: Field> Input<'a, F> {
    fn run(&'a self, naming: &Naming, workers: &mut Workers) -> Work<Buf<BarList>> {
        if self.lifetimes.is_empty() {
            return Ok(Buf::new());
        }
        let dims = Vec::from_iter(self.lifetimes.iter().map(|_| Dimension::default()));
        let merges = Merges::default();
        let mut tasks = plan::tasks(self, &dims, &merges, workers.threads);
        naming.add_tasks(self.cells, &mut tasks);
        tasks.run(workers)?;
        Buf::collect(dims.iter().flat_map(Dimension::take_bars))
    }
}
