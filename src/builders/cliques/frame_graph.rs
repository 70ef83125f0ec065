//! The graph of one frame.

use super::complex::Cliques;
use crate::error::Result;
use crate::filtration::Sink;
use crate::host::{Buf, CancelCheck, Groups, Work, sort_polling};

/// Sorted vertices and edges.
#[derive(Default)]
pub(crate) struct FrameGraph {
    pub vertices: Buf<u32>,
    pub edges: Buf<u64>,
}

pub(crate) fn edge_key(u: u32, v: u32) -> u64 {
    u64::from(u.min(v)) << 32 | u64::from(u.max(v))
}

/// Those of `a` that are not in `b`. Both are sorted.
fn without<T: Ord + Copy>(a: &[T], mut b: &[T]) -> Work<Buf<T>> {
    Buf::collect(a.iter().copied().filter(|item| {
        while b.first().is_some_and(|other| other < item) {
            b = &b[1..];
        }
        b.first() != Some(item)
    }))
}

/// Sorts pairs of numbers below `count`, digit by digit.
fn sort_pairs(pairs: &mut Buf<[u32; 2]>, count: usize, cancel: &mut CancelCheck) -> Work {
    // With more places to write to than this, each write would miss the processor's cache, unless
    // points that are near each other have numbers that are.
    const MOST_BITS: u32 = 15;
    let width = count.next_power_of_two().ilog2().max(1);
    let sample = pairs.iter().step_by(pairs.len() / 64 + 1);
    let is_local = sample.filter(|[a, b]| a.abs_diff(*b) >> (MOST_BITS - 4) == 0).count() > 48;
    let bits = if is_local { width } else { width.div_ceil(width.div_ceil(MOST_BITS)) };
    for side in [1, 0] {
        for shift in (0..width).step_by(bits as usize) {
            let keyed =
                |&pair: &[u32; 2]| (pair[side] >> shift & ((1u64 << bits) - 1) as u32, pair);
            *pairs = Groups::new(1 << bits, || pairs.iter().map(keyed), cancel)?.into_items();
        }
    }
    Ok(())
}

impl FrameGraph {
    /// The graph in which point k is `vertices[k]`, with an edge for each pair of points.
    pub fn of_pairs(
        vertices: &[u32],
        mut pairs: Buf<[u32; 2]>,
        cancel: &mut CancelCheck,
    ) -> Work<Self> {
        let mut order = Buf::collect(vertices.iter().copied().zip(0u32..))?;
        let mut ranks = Buf::filled(vertices.len(), 0)?;
        sort_polling(&mut |work| cancel.check(work), &mut order, |&entry| entry)?;
        order.iter().zip(0..).for_each(|(&(_, point), rank)| ranks[point as usize] = rank);
        for pair in pairs.iter_mut() {
            let [a, b] = pair.map(|point| ranks[point as usize]);
            *pair = [a.min(b), a.max(b)];
        }
        sort_pairs(&mut pairs, order.len(), cancel)?;
        let vertices = Buf::collect(order.iter().map(|entry| entry.0))?;
        let edges = Buf::collect(
            pairs.iter().map(|&[a, b]| edge_key(vertices[a as usize], vertices[b as usize])),
        )?;
        Ok(Self { vertices, edges })
    }

    /// The graph of sorted edges. If vertices are `named`, it has those and the ends of the edges.
    pub fn of_edges(edges: Buf<u64>, named: Option<Buf<u32>>) -> Work<Self> {
        let Some(mut vertices) = named else { return Ok(Self { vertices: Buf::new(), edges }) };
        vertices.extend(edges.iter().flat_map(|&key| [(key >> 32) as u32, key as u32]))?;
        vertices.sort_dedup();
        Ok(Self { vertices, edges })
    }

    pub fn minus(&self, other: &Self) -> Work<Self> {
        Ok(Self {
            vertices: without(&self.vertices, &other.vertices)?,
            edges: without(&self.edges, &other.edges)?,
        })
    }

    pub fn apply(&self, sink: &mut dyn Sink, cliques: &mut Cliques, inserts: bool) -> Result<()> {
        for &vertex in self.vertices.iter().filter(|_| inserts) {
            cliques.vertex(sink, true, vertex)?;
        }
        for &key in self.edges.iter() {
            cliques.edge(sink, inserts, [(key >> 32) as u32, key as u32])?;
        }
        self.vertices.iter().filter(|_| !inserts).try_for_each(|&v| cliques.vertex(sink, false, v))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pairs_are_sorted_with_one_digit_or_several() {
        let mut rng = fastrand::Rng::with_seed(1);
        let counts = [1, 2, 3, 1 << 15, (1 << 15) + 1, 3_000_000, u32::MAX];
        let scattered = counts.map(|count| (count, false));
        for (count, is_local) in scattered.into_iter().chain([(3_000_000, true)]) {
            let mut expected = Vec::from_iter(
                (0..500).map(|k| [rng.u32(..count) >> (k % 2 * 12), rng.u32(..count)]),
            );
            if is_local {
                expected.iter_mut().for_each(|pair| pair[1] = pair[0].saturating_sub(pair[1] % 9));
            }
            let mut pairs = Buf::copy_of(&expected).unwrap();
            CancelCheck::never(|cancel| sort_pairs(&mut pairs, count as usize, cancel)).unwrap();
            expected.sort_unstable();
            assert_eq!(*pairs, expected);
        }
    }
}
