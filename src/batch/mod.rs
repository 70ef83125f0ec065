//! The route for a filtration that is known in full: three ordinary reductions, called Up, Down
//! and Across, after Dey and Hou (arXiv:2204.11080) and Dey, Hou and Morozov (arXiv:2502.17704).
//!
//! `docs/algorithm.md` has the formulas.

mod across;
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
mod top;
mod up;
mod vanishing;

use crate::algebra::{Field, Z2, Z3, Zp};
use crate::barcode::{BarList, Filter, Store};
use crate::complex::{Cells, Log};
use crate::host::tasks::Tasks;
use crate::host::{Buf, CancelCheck, Reporter, Work, Workers};
use blocks::MOST_BLOCKS;
use columns::EssentialCycles;
use cycles::Cycles;
use dimension::{Dimension, GivenUp, Handover, UpAgain};
use emit::Emitter;
use graph_merges::Merge;
use lasting::Search;
use lifetimes::Lifetimes;
use std::sync::OnceLock;
use up::{Skipped, Up};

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
    Workers { threads, reporter }: &mut Workers,
) -> Work<Store> {
    // Homology up to `max_dim` depends on one more dimension only.
    let dims = cells.layers.len().min(filter.max_dim + 2);
    let lifetimes = reporter.while_finishing(|cancel| Lifetimes::borrow(log, dims, cancel))?;
    let bar_lists = match (cells.prime, &lifetimes[..]) {
        (2, lifetimes) => {
            Input { field: Z2::new(), cells, lifetimes, filter }.run(*threads, reporter)
        }
        (3, lifetimes) => {
            Input { field: Z3::new(), cells, lifetimes, filter }.run(*threads, reporter)
        }
        (p, lifetimes) => {
            Input { field: Zp::new(p), cells, lifetimes, filter }.run(*threads, reporter)
        }
    };
    Lifetimes::give_back(lifetimes, log);
    Store::gather(
        cells.prime,
        bar_lists?,
        filter.representatives,
        filter.timeline.steps(),
        reporter,
    )
}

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
    fn up(&'a self, p: usize, dims: &[Dimension<'a, F>], cancel: &mut CancelCheck) -> Work {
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

    fn search(
        &'a self,
        p: usize,
        block: usize,
        own: &Dimension<'a, F>,
        cancel: &mut CancelCheck,
    ) -> Work {
        if let Some(GivenUp { paired, blocks }) = own.given_up.get()
            && block < blocks.len()
        {
            own.searches[block].put(lasting::search(self, p, &blocks[block], paired, cancel)?);
        }
        Ok(())
    }

    /// Up for one more block, without the columns whose cycles its search has found.
    fn up_again(
        &'a self,
        p: usize,
        block: usize,
        dims: &[Dimension<'a, F>],
        cancel: &mut CancelCheck,
    ) -> Work {
        let given_up = dims[p].given_up.get().filter(|given_up| block < given_up.blocks.len());
        let Some(GivenUp { paired, blocks }) = given_up else { return Ok(()) };
        let Search { cycles, vanishing, reducer } = dims[p].searches[block].awaited();
        let mut so_far = match dims[p].up_again.take() {
            Some(mut so_far) => so_far.found.absorb(cycles, cancel).map(|()| so_far)?,
            None => {
                let up = Up::new(self, p, Cycles::Kept(EssentialCycles::new()), cancel)?;
                UpAgain { up, found: cycles, reducers: Vec::new() }
            }
        };
        let skipped = Skipped { paired, vanishing: &vanishing };
        let is_done = so_far.up.reduce(blocks[block].cells.clone(), skipped, cancel)?;
        assert!(is_done, "Up gives up only once");
        if block + 1 < blocks.len() {
            so_far.reducers.push(reducer);
            dims[p].up_again.put(so_far);
            return Ok(());
        }

        // No cycle comes back to the last block, so its reducer is not needed.
        let UpAgain { up, mut found, mut reducers } = so_far;
        dims[p - 1].paired.put(up.paired_faces()?);
        dims[p].up_bars.put(up.out.bar_list);
        if let Cycles::Kept(missed) = &up.cycles {
            lasting::lengthen(self, p, missed, (blocks, &mut reducers), &mut found, cancel)?;
        }
        dims[p].put_cycles(found)
    }

    /// Up for the edges, once the `merges` among them are known.
    fn up_in_graph(
        &self,
        merges: &[Merge],
        edges: &Dimension<F>,
        cancel: &mut CancelCheck,
    ) -> Work {
        let paired = edges.paired.take().unwrap_or_default();
        let mut cycles = Cycles::new(self, 1, cancel)?;
        graph_cycles::find(
            self,
            0..self.lifetimes[1].len() as u32,
            (merges, &paired),
            &mut cycles,
            cancel,
        )?;
        edges.put_cycles(cycles)
    }

    /// The same for one block of a graph without triangles.
    fn up_in_block(
        &'a self,
        block: usize,
        merges: &[Merge],
        edges: &Dimension<'a, F>,
        cancel: &mut CancelCheck,
    ) -> Work {
        let range = blocks::part(&self.lifetimes[1], block, MOST_BLOCKS);
        let mut cycles = Cycles::new(self, 1, cancel)?;
        graph_cycles::find(self, range, (merges, &[]), &mut cycles, cancel)?;
        edges.graph_cycles[block].put(cycles);
        Ok(())
    }

    fn across(&self, p: usize, dims: &[Dimension<F>], cancel: &mut CancelCheck) -> Work {
        // In the highest dimension the cycles are bars already.
        let Some(cycles) = dims[p].cycles.take() else { return Ok(()) };
        let bounding = dims[p].bounding.awaited();
        let positive = self.emitting(&dims[p].across_bars, |out| {
            across::reduce(self, p, cycles, &bounding, out, cancel)
        });
        positive.map(|positive| dims[p].positive.put(positive))
    }

    fn down(&'a self, p: usize, dims: &[Dimension<'a, F>], cancel: &mut CancelCheck) -> Work {
        let positive = dims[p].positive.awaited();
        let reduced =
            self.emitting(&dims[p].down_bars, |out| down::reduce(self, p, &positive, out, cancel));
        reduced.map(|reduced| dims[p - 1].bounding.put(reduced))
    }

    /// Up on the edges, by union-find: the bars of dimension 0 between two insertions.
    fn up_merges(&self, vertices: &Dimension<F>, cancel: &mut CancelCheck) -> Work<Buf<Merge>> {
        self.emitting(&vertices.up_bars, |out| graph_merges::up(self, out, cancel))
    }

    /// Down on the edges and Across on the vertices, by union-find: the other bars of dimension 0.
    fn down_merges(&self, vertices: &Dimension<F>, cancel: &mut CancelCheck) -> Work {
        self.emitting(&vertices.down_bars, |out| graph_merges::down(self, out, cancel))
    }

    /// Each dimension is cleared by the one above, so all three reductions go from the top down.
    /// Each line adds one reduction, after those that it waits for.
    fn run(&'a self, threads: usize, reporter: &mut Reporter) -> Work<Buf<BarList>> {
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
                tasks.add([Some(up), down_above], move |cancel| self.across(p, dims, cancel));
            let down = tasks.add([Some(across)], move |cancel| self.down(p, dims, cancel));
            (up_above, down_above) = (Some(up), Some(down));
        }

        // Dimensions 0 and 1 are a graph, where union-find does the work of Up and Down.
        let merged =
            tasks.add([], |cancel| self.up_merges(&dims[0], cancel).map(|found| merges.put(found)));
        if top == 1 && blocks::suits_graph(&self.lifetimes[0], &self.lifetimes[1]) {
            let blocks: [_; MOST_BLOCKS] = std::array::from_fn(|block| {
                Some(tasks.add([Some(merged)], move |cancel| {
                    let merges: &Buf<Merge> = shared_merges.get_or_init(|| merges.awaited());
                    self.up_in_block(block, merges, &dims[1], cancel)
                }))
            });
            tasks.add(blocks, |cancel| dims[1].join_graph_cycles(cancel));
        } else if top > 0 {
            let up = tasks.add([up_above, Some(merged)], |cancel| {
                self.up_in_graph(&merges.awaited(), &dims[1], cancel)
            });
            tasks.add([Some(up), down_above], |cancel| self.across(1, dims, cancel));
        }
        tasks.add([], |cancel| self.down_merges(&dims[0], cancel));

        tasks.run(threads, reporter)?;
        Buf::collect(dims.iter().flat_map(Dimension::take_bars))
    }
}
