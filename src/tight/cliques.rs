//! The cliques of one graph, found round a simplex as they are asked for.

use super::patch::Stars;
use crate::host::{Buf, Map, Work};

pub(crate) struct Cliques {
    /// By name, where a vertex's neighbours are.
    places: Map<u32, (usize, usize)>,
    /// Their names, rising.
    neighbours: Buf<u32>,
}

impl Cliques {
    pub fn new(edges: impl Iterator<Item = [u32; 2]>) -> Work<Self> {
        Self::of_arcs(Buf::collect(edges.flat_map(|[u, v]| [arc(u, v), arc(v, u)]))?)
    }

    /// The part on these rising vertices.
    pub fn among(&self, vertices: &[u32]) -> Work<Self> {
        let kept = |&from: &u32| {
            self.of(from).iter().filter(|&&to| holds(vertices, to)).map(move |&to| arc(from, to))
        };
        Self::of_arcs(Buf::collect(vertices.iter().flat_map(kept))?)
    }

    pub fn has(&self, cell: &[u32]) -> bool {
        (0..cell.len()).all(|k| cell[..k].iter().all(|&lower| holds(self.of(lower), cell[k])))
    }

    fn of_arcs(mut arcs: Buf<u64>) -> Work<Self> {
        arcs.sort_unstable();
        let (mut places, mut end) = (Map::default(), 0);
        for own in arcs.chunk_by(|a, b| a >> 32 == b >> 32) {
            places.insert((own[0] >> 32) as u32, (end, end + own.len()))?;
            end += own.len();
        }
        Ok(Self { places, neighbours: Buf::collect(arcs.iter().map(|&arc| arc as u32))? })
    }

    fn of(&self, vertex: u32) -> &[u32] {
        self.places.get(vertex).map_or(&[], |&(start, end)| &self.neighbours[start..end])
    }
}

fn arc(from: u32, to: u32) -> u64 {
    u64::from(from) << 32 | u64::from(to)
}

/// Whether a sorted list has a vertex. A short one is compared all at once.
#[inline]
fn holds(list: &[u32], vertex: u32) -> bool {
    match list.len() {
        ..=64 => list.iter().fold(false, |any, &other| any | (other == vertex)),
        _ => list.binary_search(&vertex).is_ok(),
    }
}

impl Stars for Cliques {
    fn cofaces(&self, cell: &[u32], out: &mut Buf<u32>) -> Work {
        let mut tips = Buf::copy_of(self.of(cell[0]))?;
        for list in cell[1..].iter().map(|&vertex| self.of(vertex)) {
            tips.retain(|tip| holds(list, *tip));
        }
        tips.iter().try_for_each(|&tip| {
            let (lower, higher) = cell.split_at(cell.partition_point(|&vertex| vertex < tip));
            out.extend(lower.iter().chain([&tip]).chain(higher).copied())
        })
    }

    fn faces(&self, coface: &[u32], out: &mut Buf<u32>) -> Work {
        (0..coface.len())
            .try_for_each(|k| out.extend(coface[..k].iter().chain(&coface[k + 1..]).copied()))
    }
}
