//! The graph of one frame, and the way from each to the next.

use super::cliques::{self, Cliques};
use super::frames;
use crate::error::Result;
use crate::host::{Buf, Work, sort_polling};
use crate::sink::Sink;
use crate::zigzag::{Half, Join};

/// Sorted vertices and edges.
#[derive(Default)]
pub(super) struct Graph {
    pub vertices: Buf<u32>,
    pub edges: Buf<u64>,
}

pub(super) fn edge_key(u: u32, v: u32) -> u64 {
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
fn sort_pairs(
    pairs: &mut Buf<[u32; 2]>,
    count: usize,
    poll: &mut dyn FnMut(usize) -> Result<()>,
) -> Result<()> {
    // With more places to write to than this, each write would miss the processor's cache, unless
    // points that are near each other have numbers that are.
    const MOST_BITS: u32 = 15;
    let width = count.next_power_of_two().ilog2().max(1);
    let sample = pairs.iter().step_by(pairs.len() / 64 + 1);
    let is_local = sample.filter(|[a, b]| a.abs_diff(*b) >> (MOST_BITS - 4) == 0).count() > 48;
    let bits = if is_local { width } else { width.div_ceil(width.div_ceil(MOST_BITS)) };
    let (mut starts, mut sorted) = (Buf::filled(1 << bits, 0)?, Buf::filled(pairs.len(), [0; 2])?);
    for side in [1, 0] {
        for shift in (0..width).step_by(bits as usize) {
            let digit = |pair: [u32; 2]| (pair[side] >> shift) as usize & ((1 << bits) - 1);
            starts.fill(0usize);
            pairs.iter().for_each(|&pair| starts[digit(pair)] += 1);
            let mut total = 0;
            for start in starts.iter_mut() {
                (*start, total) = (total, total + *start);
            }
            for part in pairs.chunks(1 << 14) {
                poll(part.len())?;
                for &pair in part {
                    let start = &mut starts[digit(pair)];
                    (sorted[*start], *start) = (pair, *start + 1);
                }
            }
            std::mem::swap(pairs, &mut sorted);
        }
    }
    Ok(())
}

impl Graph {
    /// The graph in which point k is `vertices[k]`, with an edge for each pair of points.
    pub fn of_pairs(
        vertices: &[u32],
        mut pairs: Buf<[u32; 2]>,
        poll: &mut dyn FnMut(usize) -> Result<()>,
    ) -> Result<Self> {
        let mut order = Buf::collect(vertices.iter().copied().zip(0u32..))?;
        let mut ranks = Buf::filled(vertices.len(), 0)?;
        sort_polling(poll, &mut order, |&entry| entry)?;
        order.iter().zip(0..).for_each(|(&(_, point), rank)| ranks[point as usize] = rank);
        for pair in pairs.iter_mut() {
            let [a, b] = pair.map(|point| ranks[point as usize]);
            *pair = [a.min(b), a.max(b)];
        }
        sort_pairs(&mut pairs, order.len(), poll)?;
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

/// Builds the clique zigzag of graphs whose vertices are positions in `names`. With `has_all`, the
/// graphs list no vertices, and all are there throughout.
pub(super) fn sequence(
    sink: &mut dyn Sink,
    (names, graphs, has_all): (&[u32], &[Graph], bool),
    times: Option<&[f64]>,
    top_dim: usize,
    join: Join,
) -> Result<()> {
    cliques::build(sink, (names, top_dim), true, &|sink, cliques| {
        let mut old = &Graph::default();
        for (number, new) in graphs.iter().enumerate() {
            sink.poll(old.edges.len() + new.edges.len())?;
            let (mut entering, leaving) = (new.minus(old)?, old.minus(new)?);
            entering
                .vertices
                .extend((0..names.len() as u32).take_while(|_| has_all && number == 0))?;
            frames::advance(sink, number, times, join, |sink, half| match half {
                Half::Insertions => entering.apply(sink, cliques, true),
                Half::Deletions => leaving.apply(sink, cliques, false),
            })?;
            old = new;
        }
        Ok(())
    })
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
            sort_pairs(&mut pairs, count as usize, &mut |_| Ok(())).unwrap();
            expected.sort_unstable();
            assert_eq!(*pairs, expected);
        }
    }
}
