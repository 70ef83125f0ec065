//! The number of steps that the clique complexes of some graphs take, without making them.

use super::graphs::GraphHistory;
use super::neighbours::Lists;
use crate::host::{Buf, CancelCheck, NONE, Work, Workers};
use crate::limits::MAX_STEPS;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A vertex, and the stations at which it extends some clique.
#[derive(Clone, Copy, Default, PartialEq)]
struct Tip {
    vertex: u32,
    first: u32,
    last: u32,
}

/// The tips of one clique, to be found by their vertices.
struct Level {
    /// By vertex, its last position among the tips, counted from 1, or 0.
    last: Buf<u32>,
    /// From position 1 on: a tip, and the position of the one before of the same vertex.
    tips: Buf<(Tip, u32)>,
    common: Buf<Tip>,
}

impl Level {
    fn new(vertices: usize) -> Work<Self> {
        let never = (Tip { vertex: 0, first: NONE, last: 0 }, 0);
        Ok(Self {
            last: Buf::filled(vertices, 0)?,
            tips: Buf::copy_of(&[never])?,
            common: Buf::new(),
        })
    }

    fn hold(&mut self, tips: &[Tip]) -> Work {
        for (tip, _) in self.tips[1..].iter() {
            self.last[tip.vertex as usize] = 0;
        }
        self.tips.truncate(1);
        let last = &mut self.last;
        self.tips.extend(
            tips.iter()
                .zip(1..)
                .map(|(&tip, at)| (tip, std::mem::replace(&mut last[tip.vertex as usize], at))),
        )
    }

    /// The tips that are left once `next` has joined the clique.
    fn after(&mut self, next: Tip, neighbours: &[Tip]) -> Work<&[Tip]> {
        let mut count = 0;
        self.common.grow_with(neighbours.len() + self.tips.len(), Tip::default)?;
        for edge in neighbours {
            let first = edge.first.max(next.first);
            let last = edge.last.min(next.last);
            let mut at = self.last[edge.vertex as usize];
            // Each is written in any case, and kept if it has a station. A test would often be mispredicted.
            loop {
                let (tip, before) = self.tips[at as usize];
                let shared = Tip {
                    vertex: edge.vertex,
                    first: first.max(tip.first),
                    last: last.min(tip.last),
                };
                self.common[count] = shared;
                (count, at) = (count + usize::from(shared.first <= shared.last), before);
                if at == 0 {
                    break;
                }
            }
        }
        Ok(&self.common[..count])
    }
}

/// The steps of the cliques that these tips make of one, and of those that they grow to. There is
/// a level for each further vertex that they may have. A clique is counted in the block where it
/// enters, and twice unless it stays to the end.
fn count(
    (lists, block_start): (&Lists<Tip>, u32),
    tips: &[Tip],
    levels: &mut [Level],
    cancel: &mut CancelCheck,
) -> Work<u64> {
    let mut steps = tips
        .iter()
        .map(|tip| u64::from(tip.first >= block_start) << u32::from(tip.last != NONE))
        .sum();
    let Some((level, deeper)) = levels.split_first_mut().filter(|_| tips.len() > 1) else {
        return Ok(steps);
    };
    level.hold(tips)?;
    cancel.check(tips.len() * (1 + tips.len() / 8))?;
    for &next in tips {
        steps +=
            count((lists, block_start), level.after(next, lists.of(next.vertex))?, deeper, cancel)?;
        if steps > MAX_STEPS {
            break;
        }
    }
    Ok(steps)
}

/// Room for one thread to count in.
#[derive(Default)]
struct Counter {
    lists: Lists<Tip>,
    levels: Buf<Level>,
}

impl Counter {
    /// The steps of the cliques that enter in a block of stations.
    fn steps_in(
        &mut self,
        graphs: &GraphHistory,
        (vertices, top_dim): (usize, usize),
        block: &Range<u32>,
        cancel: &mut CancelCheck,
    ) -> Work<u64> {
        let (Self { lists, levels }, edges) = (self, &graphs.edges);
        (levels.len() + 1..top_dim).try_for_each(|_| levels.push(Level::new(vertices)?))?;
        let lives = edges.spans.meeting(block.start, block.end - 1)?;
        cancel.check(4 * lives.len())?;
        // Each edge is listed at its lower end only, so each clique is found once.
        let tip = |&life: &u32| {
            let ([low, high], life) = (edges.ends[life as usize], life as usize);
            (
                low,
                Tip { vertex: high, first: edges.spans.starts[life], last: edges.spans.ends[life] },
            )
        };
        lists.assign(vertices, lives.iter().map(tip))?;
        let mut steps = 0;
        for &vertex in lists.listed.iter() {
            steps += count((lists, block.start), lists.of(vertex), levels, cancel)?;
            if steps > MAX_STEPS {
                break;
            }
        }
        Ok(steps)
    }
}

/// The count stops once it is past the limit of steps.
pub(super) fn true_steps(
    graphs: &GraphHistory,
    vertices: usize,
    top_dim: usize,
    workers: &mut Workers,
) -> Work<u64> {
    let of_vertices = graphs.vertices.spans.ends.iter().map(|&end| 1 + u64::from(end != NONE));
    let steps = AtomicU64::new(of_vertices.sum());
    let mut counters = workers.scratch::<Counter>()?;
    workers.each(&mut graphs.blocks()?, &mut counters, |block, counter, cancel| {
        if steps.load(Relaxed) <= MAX_STEPS {
            steps.fetch_add(counter.steps_in(graphs, (vertices, top_dim), block, cancel)?, Relaxed);
        }
        Ok(())
    })?;
    Ok(steps.into_inner())
}
