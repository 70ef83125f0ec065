//! Which [task](super::tasks) of the batch route waits for which, and in what order they begin.

use super::Input;
use super::blocks::{self, MOST_BLOCKS, Slice};
use super::dimension::{Dimension, Handover};
use super::graph_cycles::Edges;
use super::graph_merges::Merge;
use crate::algebra::Field;
use crate::host::tasks::Tasks;
use crate::host::{Buf, CancelCheck, Work};
use std::sync::Arc;

/// The edges that join components, on their way to the search for the graph's cycles.
pub(super) type Merges = Handover<Arc<Buf<Merge>>>;

/// Each method adds the tasks of one reduction, and returns the number of the last to wait for.
struct Plan<'t, 'a, F: Field> {
    input: &'a Input<'a, F>,
    dims: &'t [Dimension<'a, F>],
    merges: &'t Merges,
    threads: usize,
    tasks: Tasks<'t>,
}

/// Each dimension is cleared by the one above, so all three reductions go from the top down. Of the
/// tasks that are ready, the one that was added first begins. Down comes as late as it can: its
/// blocks are short, and even out what the others leave.
pub(super) fn tasks<'t, 'a, F: Field>(
    input: &'a Input<'a, F>,
    dims: &'t [Dimension<'a, F>],
    merges: &'t Merges,
    threads: usize,
) -> Tasks<'t> {
    let mut plan = Plan { input, dims, merges, threads, tasks: Tasks::default() };
    let mut up = plan.up(dims.len() - 1, None, None);
    // In the highest dimension the cycles are bars already.
    let (mut across, mut down) = (up, None);
    for p in (1..dims.len() - 1).rev() {
        up = plan.up(p, Some(up), down);
        down = Some(plan.down(p + 1, across));
        across = plan.across(p, [Some(up), down]);
    }
    plan.tasks
}

/// The tasks of [slices](Slice), by block. Threads take turns at the blocks, so that all end at about
/// the same time, even if one block is harder or one processor slower.
#[derive(Default)]
struct Turns([Vec<usize>; MOST_BLOCKS]);

impl Turns {
    /// Each block is half a slice ahead of the next, as Up needs them in that order.
    fn order(slices: &[Slice]) -> Vec<Slice> {
        let mut in_turns = slices.to_vec();
        in_turns.sort_by_key(|slice| 2 * slice.number + slice.block.number);
        in_turns
    }

    /// The task waits for the slice before, and for those in `after`.
    fn add<'t>(
        &mut self,
        tasks: &mut Tasks<'t>,
        slice: Slice,
        after: [Option<usize>; 2],
        job: impl FnOnce(&Slice, &mut CancelCheck) -> Work + Send + 't,
    ) -> usize {
        let of_block = &mut self.0[slice.block.number];
        let after = after.into_iter().chain([of_block.last().copied()]);
        let task = tasks.add(after, move |cancel| job(&slice, cancel));
        of_block.push(task);
        task
    }

    /// The task of a slice, once it has been added.
    fn of(&self, slice: &Slice) -> Option<usize> {
        self.0[slice.block.number].get(slice.number).copied()
    }
}

/// Adds the tasks of a reduction in `count` blocks of time, and returns the last. Each block is reduced
/// by the task that `alone` adds, and then takes over the columns that the next one has put off.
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

impl<'t, F: Field> Plan<'t, '_, F> {
    fn up(&mut self, p: usize, up_above: Option<usize>, last_down: Option<usize>) -> usize {
        if p <= 1 {
            return self.graph(up_above, last_down);
        }
        let first_try = self.first_try(p, up_above);
        self.second_try(p, first_try)
    }

    /// These tasks do nothing unless the first try has given up.
    fn second_try(&mut self, p: usize, first_try: usize) -> usize {
        let Self { input, dims, ref mut tasks, threads, .. } = *self;
        let slices = blocks::for_search(&input.lifetimes[p], threads);
        let (mut searches, mut up) = (Turns::default(), first_try);
        let mut in_time = slices.iter().peekable();
        let mut add_up_again = |tasks: &mut Tasks<'t>, slice: Slice, search: Option<usize>| {
            up = tasks
                .add([Some(up), search], move |cancel| input.up_again(p, &slice, dims, cancel));
        };
        for slice in Turns::order(&slices) {
            let latest =
                searches.add(tasks, slice, [Some(first_try), None], move |slice, cancel| {
                    input.search(p, slice, &dims[p], cancel)
                });
            // The second try is one chain, and what it leaves to the end has no task beside it. It
            // stays one turn behind, so that a search in a single block keeps to its thread.
            let is_due = |slice: &&Slice| searches.of(slice).is_some_and(|search| search < latest);
            while let Some(slice) = in_time.next_if(is_due) {
                add_up_again(tasks, slice.clone(), searches.of(slice));
            }
        }
        in_time.for_each(|slice| add_up_again(tasks, slice.clone(), searches.of(slice)));
        up
    }

    fn first_try(&mut self, p: usize, up_above: Option<usize>) -> usize {
        let Self { input, dims, ref mut tasks, .. } = *self;
        let begun = tasks.add([up_above], move |cancel| input.begin_up(p, &dims[p], cancel));
        let blocks = blocks::of_inserted(&input.lifetimes[p]);
        let up = |tasks: &mut Tasks<'t>, number: usize| {
            let block = blocks[number].clone();
            tasks.add([Some(begun)], move |cancel| input.up(p, &block, &dims[p], cancel))
        };
        // The earliest block puts nothing off, so it is the quickest to tell that Up must give up.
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
        let (own, slices, mut searches) =
            (&dims[1], blocks::for_graph(input.lifetimes, threads), Turns::default());
        for slice in Turns::order(&slices) {
            searches.add(tasks, slice, [up_above, Some(merged)], move |slice, cancel| {
                let (merges, cleared) = (merges.shared(), own.cleared.shared());
                input.up_in_graph(slice, Edges { merges: &merges, cleared: &cleared }, own, cancel)
            });
        }
        tasks.add(slices.iter().map(|slice| searches.of(slice)), move |cancel| {
            drop(merges.take());
            own.join_graph_cycles(cancel)
        })
    }

    fn down(&mut self, p: usize, across: usize) -> usize {
        let Self { input, dims, ref mut tasks, .. } = *self;
        let (own, blocks) = (&dims[p], blocks::of_deleted(&input.lifetimes[p]));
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
        let (own, parts) = (&dims[p], blocks::count_for(input.lifetimes[p].len(), threads));
        let across = tasks.add(after, move |cancel| input.across(p, parts, dims, cancel));
        for part in 0..parts {
            tasks.add([Some(across)], move |cancel| {
                input.across_bars(p, (part, parts), own, cancel)
            });
        }
        across
    }
}
