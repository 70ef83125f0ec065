//! Which [task](tasks) of the batch route waits for which, and in what order they begin.

mod dimension;
mod handover;
mod tasks;
mod up_state;
mod up_tasks;

use super::blocks;
use super::graph::cycles::Edges;
use super::graph::paths::Merge;
use super::input::Input;
use crate::algebra::Field;
use crate::barcode::BarList;
use crate::host::{Buf, CancelCheck, Tasks, Work, Workers};
use dimension::Dimension;
use handover::Handover;
use std::sync::Arc;

/// The edges that join components, on their way to the search for the graph's cycles.
type Merges = Handover<Arc<Buf<Merge>>>;

/// Each method adds the tasks of one reduction, and returns the number of the last to wait for.
struct Scheduler<'t, 'a, F: Field> {
    input: &'a Input<'a, F>,
    dims: &'t [Dimension<'a, F>],
    merges: &'t Merges,
    threads: usize,
    tasks: Tasks<'t>,
}

/// Runs all reductions, and returns the lists of their bars.
pub(crate) fn run<'a, F: Field>(
    input: &'a Input<'a, F>,
    workers: &mut Workers,
) -> Work<Buf<BarList>> {
    if input.lifetimes.is_empty() {
        return Ok(Buf::new());
    }
    let dims = Vec::from_iter(input.lifetimes.iter().map(|_| Dimension::default()));
    let merges = Merges::default();
    workers.run(all_tasks(input, &dims, &merges, workers.threads))?;
    Buf::collect(dims.iter().flat_map(Dimension::take_bars))
}

/// Each dimension is cleared by the one above, so all three reductions go from the top down. Of the
/// tasks that are ready, the one that was added first begins. Down comes as late as it can: its
/// blocks are short, and even out what the others leave.
fn all_tasks<'t, 'a, F: Field>(
    input: &'a Input<'a, F>,
    dims: &'t [Dimension<'a, F>],
    merges: &'t Merges,
    threads: usize,
) -> Tasks<'t> {
    let mut scheduler = Scheduler { input, dims, merges, threads, tasks: Tasks::default() };
    let mut up = scheduler.up(dims.len() - 1, None, None);
    // In the highest dimension the cycles are bars already.
    let (mut across, mut down) = (up, None);
    for p in (1..dims.len() - 1).rev() {
        up = scheduler.up(p, Some(up), down);
        down = Some(scheduler.down(p + 1, across));
        across = scheduler.across(p, [Some(up), down]);
    }
    scheduler.tasks
}

/// Adds the tasks of a reduction in `count` blocks of time, and returns the last. Each block is reduced
/// by the task that `alone` adds, and then takes over the columns that the next one has postponed.
fn in_blocks<'t>(
    tasks: &mut Tasks<'t>,
    count: usize,
    alone: impl Fn(&mut Tasks<'t>, usize) -> usize,
    take_over: impl Fn(usize, &mut CancelCheck) -> Work + Copy + Send + 't,
) -> usize {
    let last = (0..count).rev().fold(None, |next, block| {
        let after = [Some(alone(tasks, block)), next];
        Some(tasks.add(after, move |cancel| take_over(block, cancel)))
    });
    last.expect("there is at least one block")
}

impl<'t, F: Field> Scheduler<'t, '_, F> {
    fn up(&mut self, p: usize, up_above: Option<usize>, last_down: Option<usize>) -> usize {
        if p <= 1 {
            return self.graph(up_above, last_down);
        }
        let first_try = self.first_try(p, up_above);
        self.second_try(p, first_try)
    }

    /// These tasks do nothing unless the first try has given up. The searches are independent, and the
    /// second try follows them from block to block.
    fn second_try(&mut self, p: usize, first_try: usize) -> usize {
        let Self { input, dims, ref mut tasks, .. } = *self;
        let blocks = blocks::for_search(&input.lifetimes[p], input.thresholds);
        blocks.into_iter().fold(first_try, |before, block| {
            let searched = block.clone();
            let search = tasks
                .add([Some(first_try)], move |cancel| input.search(p, &searched, &dims[p], cancel));
            tasks.add([Some(before), Some(search)], move |cancel| {
                input.up_again(p, &block, dims, cancel)
            })
        })
    }

    fn first_try(&mut self, p: usize, up_above: Option<usize>) -> usize {
        let Self { input, dims, ref mut tasks, .. } = *self;
        let begun = tasks.add([up_above], move |cancel| input.begin_up(p, &dims[p], cancel));
        let blocks = blocks::of_inserted(&input.lifetimes[p], input.thresholds);
        let up = |tasks: &mut Tasks<'t>, number: usize| {
            let block = blocks[number].clone();
            tasks.add([Some(begun)], move |cancel| input.up(p, &block, &dims[p], cancel))
        };
        // The earliest block postpones nothing, so it is the quickest to tell that Up must give up.
        let earliest = up(tasks, 0);
        let alone = |tasks: &mut _, number| if number == 0 { earliest } else { up(tasks, number) };
        in_blocks(tasks, blocks.len(), alone, move |block, cancel| {
            input.join_up(p, block, dims, cancel)
        })
    }

    /// In dimensions 0 and 1, union-find does the work of Up and Down.
    fn graph(&mut self, up_above: Option<usize>, last_down: Option<usize>) -> usize {
        let Self { input, dims, merges, ref mut tasks, threads } = *self;
        let merged = tasks.add([], |cancel| {
            input.up_merges(&dims[0], cancel).map(|found| merges.put(Arc::new(found)))
        });
        // Nothing waits for this, so it is saved for the time when Across on triangles would be alone.
        tasks.add([last_down], |cancel| input.down_merges(&dims[0], cancel));
        if dims.len() == 1 {
            return merged;
        }
        let own = &dims[1];
        let blocks = blocks::for_graph(input.lifetimes, threads, input.thresholds);
        let searches = Vec::from_iter(blocks.into_iter().map(|block| {
            Some(tasks.add([up_above, Some(merged)], move |cancel| {
                let (merges, cleared) = (merges.shared(), own.cleared.shared());
                let known = Edges { merges: &merges, cleared: &cleared };
                input.up_in_graph(&block, known, own, cancel)
            }))
        }));
        tasks.add(searches, move |cancel| {
            drop(merges.take());
            own.join_graph_cycles(cancel)
        })
    }

    fn down(&mut self, p: usize, across: usize) -> usize {
        let Self { input, dims, ref mut tasks, .. } = *self;
        let (own, blocks) = (&dims[p], blocks::of_deleted(&input.lifetimes[p], input.thresholds));
        let alone = |tasks: &mut Tasks<'t>, number: usize| {
            let ranks = blocks[number].clone();
            tasks.add([Some(across)], move |cancel| input.down(p, (number, ranks), own, cancel))
        };
        in_blocks(tasks, blocks.len(), alone, move |block, cancel| {
            input.down_again(p, block, own, cancel)
        })
    }

    /// Nothing waits for the tasks that write its bars.
    fn across(&mut self, p: usize, after: [Option<usize>; 2]) -> usize {
        let Self { input, dims, ref mut tasks, threads, .. } = *self;
        let (own, parts) =
            (&dims[p], blocks::count_for(input.lifetimes[p].len(), threads, input.thresholds));
        let across = tasks.add(after, move |cancel| input.across(p, parts, dims, cancel));
        for part in 0..parts {
            tasks.add([Some(across)], move |cancel| {
                input.across_bars(p, (part, parts), own, cancel)
            });
        }
        across
    }
}
