//! The number of steps that the clique complexes of some graphs take, without making them.

use super::graphs::Graphs;
use super::neighbours::{Index, Neighbour, Neighbours};
use crate::Sink;
use crate::error::Result;
use crate::host::{Buf, NONE};
use crate::limits::MAX_STEPS;

/// A clique enters, and leaves unless it stays to the end. It is counted in the block where it enters.
#[inline]
fn steps_of(clique: &Neighbour, block_start: u32) -> u64 {
    u64::from(clique.first >= block_start) << u32::from(clique.last != NONE)
}

/// The steps of the cliques that are made by adding each of `later` to one clique, and of those
/// that they grow to. There is a level for each further vertex that they may have.
fn count(
    (neighbours, block_start): (&Neighbours, u32),
    later: &[Neighbour],
    levels: &mut [(Index, Buf<Neighbour>)],
    sink: &mut dyn Sink,
) -> Result<u64> {
    let mut steps = later.iter().map(|clique| steps_of(clique, block_start)).sum();
    let Some(((index, common), deeper)) = levels.split_first_mut().filter(|_| later.len() > 1)
    else {
        return Ok(steps);
    };
    index.hold(later)?;
    for &next in later {
        common.clear();
        index.push_common(later, neighbours.of(next.vertex), next, common)?;
        sink.poll(1 + neighbours.of(next.vertex).len() / 4)?;
        steps += count((neighbours, block_start), common, deeper, sink)?;
        if steps > MAX_STEPS {
            break;
        }
    }
    index.release(later);
    Ok(steps)
}

/// The count stops once it is past the limit of steps.
pub(super) fn true_steps(
    graphs: &Graphs,
    vertices: usize,
    top_dim: usize,
    sink: &mut dyn Sink,
) -> Result<u64> {
    let (mut neighbours, mut levels) = (Neighbours::new(vertices)?, Buf::new());
    for _ in 1..top_dim {
        levels.push((Index::new(vertices)?, Buf::new()))?;
    }
    let mut steps = graphs.vertices.spans.ends.iter().map(|&end| 1 + u64::from(end != NONE)).sum();
    for block in graphs.blocks()?.iter() {
        let (edges, lives) =
            (&graphs.edges, graphs.edges.spans.meeting(block.start, block.end - 1)?);
        sink.poll(4 * lives.len())?;
        // Each edge is listed at its lower end only, so each clique is found once.
        neighbours.assign(lives.iter().map(|&life| life as usize).map(|life| {
            let [low, high] = edges.ends[life];
            (
                low,
                Neighbour {
                    vertex: high,
                    first: edges.spans.starts[life],
                    last: edges.spans.ends[life],
                },
            )
        }))?;
        for &vertex in neighbours.listed.iter() {
            steps += count((&neighbours, block.start), neighbours.of(vertex), &mut levels, sink)?;
            if steps > MAX_STEPS {
                return Ok(steps);
            }
        }
    }
    Ok(steps)
}
