//! The route for a filtration that is known in full: three ordinary reductions, called Up, Down
//! and Across, after Dey and Hou (arXiv:2204.11080) and Dey, Hou and Morozov (arXiv:2502.17704).
//!
//! `docs/algorithm.md` has the formulas.

mod across;
mod columns;
mod down;
mod emit;
mod graph_cycles;
mod graph_merges;
mod lifetimes;
mod shells;
mod up;

use crate::algebra::{Field, Z2, Zp};
use crate::barcode::{Filter, Shelf, Store};
use crate::complex::{Cells, Step};
use crate::host::tasks::Tasks;
use crate::host::{Buf, Watch, Work, Workers};
use emit::Emitter;
use lifetimes::Lifetimes;
use std::sync::{Mutex, PoisonError};

/// What every task reads.
struct Input<'a, F> {
    field: F,
    cells: &'a Cells,
    lifetimes: &'a [Lifetimes],
    filter: Filter<'a>,
}

/// Carries one task's output to the task that waits for it.
struct Handover<T>(Mutex<Option<T>>);

impl<T> Handover<T> {
    fn many(count: usize) -> Vec<Self> {
        (0..count).map(|_| Self(Mutex::new(None))).collect()
    }

    fn put(&self, value: T) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(value);
    }

    fn take(&self) -> Option<T> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}

/// Computes the bars of these steps. Cycles are written in the numbers of `cells`, which the
/// result does not hold yet.
pub(crate) fn run(
    cells: &Cells,
    steps: &[Step],
    filter: Filter,
    Workers { threads, watch }: &mut Workers,
) -> Work<Store> {
    // Homology up to `max_dim` depends on one more dimension only.
    let dims = cells.layers.len().min(filter.max_dim + 2);
    let lifetimes = Lifetimes::of_steps(cells, dims, steps, watch)?;
    let shelves = match (cells.prime, &lifetimes[..]) {
        (2, lifetimes) => Input { field: Z2::new(), cells, lifetimes, filter }.run(*threads, watch),
        (p, lifetimes) => {
            Input { field: Zp::new(p), cells, lifetimes, filter }.run(*threads, watch)
        }
    }?;
    drop(lifetimes);
    Store::gather(cells.prime, shelves, filter.representatives, filter.timeline.steps(), watch)
}

impl<F: Field> Input<'_, F> {
    fn run(&self, threads: usize, watch: &mut Watch) -> Work<Buf<Shelf>> {
        let Some(top) = self.lifetimes.len().checked_sub(1) else { return Ok(Buf::new()) };
        // All by the dimension of the cells that they are about, but for the shelves.
        let paired = &Handover::<Buf<bool>>::many(top + 1);
        let cycles = &Handover::many(top + 1);
        let reduced = &Handover::many(top + 1);
        let positive = &Handover::<Buf<bool>>::many(top + 1);
        let (links, shelves) = (&Handover(Mutex::new(None)), &Handover::many(3 * top + 3));
        let emitting = |shelf: usize, job: &mut dyn FnMut(&mut Emitter<F>) -> Work| {
            let mut emitter = Emitter::new(self)?;
            job(&mut emitter).map(|()| shelves[shelf].put(emitter.shelf))
        };
        let awaited = "a task runs after those that it waits for";

        // Each dimension is cleared by the one above, so Up goes from the top down. So do Across
        // and Down, which follow it. Dimensions 0 and 1 are a graph, and have tasks of their own.
        let mut tasks = Tasks::default();
        let (mut up, mut down) = (None, None);
        let mut merges = None;
        for p in (0..=top).rev() {
            if p == top.min(1) {
                merges = Some(tasks.add(None, move |pulse| {
                    emitting(0, &mut |out| graph_merges::up(self, out, pulse).map(|l| links.put(l)))
                }));
            }
            if p == 0 {
                break;
            }
            up = Some(tasks.add(up.into_iter().chain(merges), move |pulse| {
                let cleared = paired[p].take().unwrap_or_default();
                if p == 1 {
                    let links = links.take().expect(awaited);
                    cycles[1].put(graph_cycles::find(self, &links, &cleared, pulse)?);
                    return Ok(());
                }
                emitting(3 * p, &mut |out| {
                    let (births, essential) = up::reduce(self, p, &cleared, out, pulse)?;
                    paired[p - 1].put(births);
                    cycles[p].put(essential);
                    Ok(())
                })
            }));
            let across = tasks.add(up.into_iter().chain(down), move |pulse| {
                emitting(3 * p + 1, &mut |out| {
                    let (cycles, above) = (cycles[p].take().expect(awaited), reduced[p].take());
                    positive[p].put(across::reduce(self, p, cycles, above.as_ref(), out, pulse)?);
                    Ok(())
                })
            });
            if p > 1 {
                down = Some(tasks.add([across], move |pulse| {
                    emitting(3 * p + 2, &mut |out| {
                        let positive = positive[p].take().expect(awaited);
                        reduced[p - 1].put(down::reduce(self, p, &positive, out, pulse)?);
                        Ok(())
                    })
                }));
            }
        }
        tasks.add(None, |pulse| emitting(1, &mut |out| graph_merges::down(self, out, pulse)));
        tasks.run(threads, watch)?;
        Buf::collect(shelves.iter().filter_map(Handover::take))
    }
}
