//! A cycle for each edge that Up leaves unpaired.
//!
//! They come from the spanning forest of the edges so far that is deleted latest. Each is then the
//! longest-lived cycle through its edge, and in a graph without triangles Across has nothing to add.

use super::paths::Merge;
use crate::algebra::{ChainRef, Field};
use crate::batch::input::Input;
use crate::batch::up::cleared::Cleared;
use crate::batch::up::cycles::Cycles;
use crate::host::{Buf, CancelCheck, NONE, Sets, Work};
use std::ops::Range;

#[derive(Clone, Copy)]
struct Node {
    parent: u32,
    /// The rank of the edge to the parent.
    rank: u32,
    /// The last edge whose search came by.
    visit: u32,
}

/// Hangs `end` from `parent`, and turns the path from `end` up to `last` upside down. The edge
/// above `last` drops out.
fn rehang(nodes: &mut [Node], mut end: u32, mut parent: u32, mut rank: u32, last: u32) {
    while end != NONE {
        let node = &mut nodes[end as usize];
        let next = std::mem::replace(&mut node.parent, parent);
        rank = std::mem::replace(&mut node.rank, rank);
        (parent, end) = (end, if end == last { NONE } else { next });
    }
}

/// Climbs from both ends in turn, so that the cost is that of the path, not of the tree's depth.
#[inline]
fn meeting_point(nodes: &mut [Node], mut ends: [u32; 2], visit: u32) -> u32 {
    loop {
        for end in &mut ends {
            if let Some(node) = nodes.get_mut(*end as usize) {
                if std::mem::replace(&mut node.visit, visit) == visit {
                    return *end;
                }
                *end = node.parent;
            }
        }
    }
}

/// The forest that the edges before `end` leave, which has `size` edges. By Kruskal's method, it
/// needs none of the search so far.
fn forest<F: Field>(
    input: &Input<F>,
    end: u32,
    mut size: usize,
    cancel: &mut CancelCheck,
) -> Work<Buf<Node>> {
    let vertices = input.lifetimes[0].len();
    let mut nodes = cancel.filled(vertices, Node { parent: NONE, rank: NONE, visit: NONE })?;
    if size == 0 {
        return Ok(nodes);
    }
    let (mut sets, mut sizes) = (Sets::new(vertices)?, cancel.filled(vertices, 1u32)?);
    for (&edge, rank) in input.lifetimes[1].cell.iter().zip(0..) {
        cancel.check(2)?;
        let Some((tail, head, _)) = (edge < end).then(|| input.cells.ends(edge)).flatten() else {
            continue;
        };
        let mut sides = [tail, head].map(|end| (sets.root(end), end));
        if sides[0].0 == sides[1].0 {
            continue;
        }
        sides.sort_unstable_by_key(|side| sizes[side.0 as usize]);
        let [(smaller, smaller_end), (larger, larger_end)] = sides;
        rehang(&mut nodes, smaller_end, larger_end, rank, NONE);
        sets.join(larger, smaller);
        sizes[sets.root(larger) as usize] = sizes[larger as usize] + sizes[smaller as usize];
        size -= 1;
        if size == 0 {
            break;
        }
    }
    Ok(nodes)
}

/// What is known of all edges before their cycles are.
#[derive(Clone, Copy)]
pub(crate) struct Edges<'e> {
    pub merges: &'e [Merge],
    pub cleared: &'e Cleared,
}

impl Edges<'_> {
    fn merges_before(&self, edge: u32) -> usize {
        self.merges.partition_point(|merge| merge.edge < edge)
    }
}

/// The cycles of a block of edges.
pub(crate) fn find<'a, F: Field>(
    input: &'a Input<'a, F>,
    block: Range<u32>,
    known: Edges,
    cancel: &mut CancelCheck,
) -> Work<Cycles<'a, F>> {
    let [first, last] = [block.start, block.end].map(|end| known.merges_before(end));
    let mut cycles = Cycles::new(input, 1, cancel)?;
    let mut nodes = forest(input, block.start, first, cancel)?;
    // No edge of the forest has a higher rank.
    let mut highest = if first == 0 { 0 } else { NONE };
    // The number of cycles that are still to be found.
    let mut wanted =
        block.clone().filter(|&edge| !known.cleared.has(edge)).count() - (last - first);
    let (field, edges) = (input.field, &input.lifetimes[1]);
    let mut cycle = Buf::new();
    let mut merges = known.merges[first..].iter().peekable();
    for edge in block {
        if wanted == 0 {
            break;
        }
        let rank = edges.rank[edge as usize];
        if let Some(&Merge { ends: [smaller_end, other_end], .. }) =
            merges.next_if(|merge| merge.edge == edge)
        {
            rehang(&mut nodes, smaller_end, other_end, rank, NONE);
            highest = highest.max(rank);
            cancel.check(16)?;
            continue;
        }
        let is_essential = !known.cleared.has(edge);
        let mut expiry = rank;
        cycle.assign(&[F::term(rank, 1)])?;
        if let Some((tail, head, c)) =
            input.cells.ends(edge).filter(|_| is_essential || rank < highest)
        {
            let top = meeting_point(&mut nodes, [tail, head], edge);
            // The edge of the cycle that is deleted first, with the end and the vertex below it.
            let (mut first_out, mut length) = ((rank, NONE, NONE), 0);
            for (end, sign) in [(head, c), (tail, field.neg(c))] {
                let mut vertex = end;
                while vertex != top {
                    let Node { parent, rank, .. } = nodes[vertex as usize];
                    if rank > first_out.0 {
                        first_out = (rank, end, vertex);
                    }
                    if is_essential {
                        let up = input.leading_from(vertex, edges.cell[rank as usize]);
                        cycle.push(F::term(rank, field.mul(sign, up)))?;
                    }
                    (vertex, length) = (parent, length + 1);
                }
            }
            // The new edge takes the place of that one, so the forest is still the one that lasts longest.
            // If the new edge itself goes first, `end` is `NONE` and nothing changes.
            let (end, below);
            (expiry, end, below) = first_out;
            rehang(&mut nodes, end, tail ^ head ^ end, rank, below);
            cancel.check(4 + length)?;
        }
        if is_essential {
            cycles.add(edge, expiry, || Ok(ChainRef::Sparse(&cycle)))?;
            wanted -= 1;
        }
    }
    Ok(cycles)
}
