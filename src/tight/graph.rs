//! The edges of a complex as a graph in which a walk knows its homology class.
//!
//! Searches compare classes by a random linear hash. It only guides them: the class of whatever
//! they find is computed exactly before it is used.

use crate::algebra::{Field, Zp};
use crate::homology::{Annotation, Slice};
use crate::host::{Buf, Pulse, Work, hash_of};

/// Arithmetic on hashes, which are as many residues as fit in a word.
#[derive(Clone, Copy)]
pub(super) struct Hashes {
    prime: u64,
    /// The width of a lane, with a bit to spare for sums, and the lowest bit of each.
    bits: u32,
    ones: u64,
}

impl Hashes {
    fn new(prime: u32) -> Self {
        let bits = prime.ilog2() + 2;
        Self {
            prime: u64::from(prime),
            bits,
            ones: (0..64 / bits).map(|lane| 1 << (lane * bits)).sum(),
        }
    }

    #[inline]
    pub fn add(self, a: u64, b: u64) -> u64 {
        if self.prime == 2 {
            return a ^ b;
        }
        // A lane reaches its spare bit here if it has reached the prime.
        let raised = a + b + self.ones * ((1 << (self.bits - 1)) - self.prime);
        a + b - (raised >> (self.bits - 1) & self.ones) * self.prime
    }

    #[inline]
    pub fn neg(self, a: u64) -> u64 {
        if self.prime == 2 { a } else { self.add(self.ones * self.prime - a, 0) }
    }

    fn times(self, factor: u32, a: u64) -> u64 {
        match u64::from(factor) {
            1 => a,
            minus_one if minus_one + 1 == self.prime => self.neg(a),
            _ => (0..=factor.ilog2()).rev().fold(0, |sum, bit| {
                self.add(self.add(sum, sum), if factor >> bit & 1 == 1 { a } else { 0 })
            }),
        }
    }

    fn random(self, seed: u32) -> u64 {
        let word = |lane: u32| hash_of(&hash_of(&(seed, lane)));
        match self.prime {
            2 => word(0),
            prime => {
                (0..64 / self.bits).map(|lane| (word(lane) % prime) << (lane * self.bits)).sum()
            }
        }
    }
}

/// An edge, walked to the vertex `to`.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Arc {
    pub to: u32,
    /// Twice the edge, and 1 more if it is walked from its head to its tail.
    way: u32,
}

impl Arc {
    pub fn new(to: u32, edge: u32, is_backwards: bool) -> Self {
        Self { to, way: 2 * edge + u32::from(is_backwards) }
    }

    #[inline]
    pub fn edge(self) -> u32 {
        self.way / 2
    }

    /// The same edge, walked back to where this comes from.
    pub fn reversed(self, from: u32) -> Self {
        Self { to: from, way: self.way ^ 1 }
    }

    /// The multiple of the edge whose boundary is `to` less the other end.
    pub fn term(self, slice: &Slice) -> (u32, u32) {
        let (field, edge) = (slice.field, self.edge());
        let a = field.div(1, slice.boundaries[1].ends(edge).map_or(1, |ends| ends.2));
        (edge, if self.way % 2 == 1 { field.neg(a) } else { a })
    }
}

pub(super) struct Graph {
    pub hashes: Hashes,
    starts: Buf<u32>,
    arcs: Buf<Arc>,
    /// By edge, the hash of walking it from its tail to its head.
    forwards: Buf<u64>,
}

impl Graph {
    pub fn new(slice: &Slice, annotations: &[Annotation], pulse: &mut Pulse) -> Work<Self> {
        let (field, edges): (Zp, _) = (slice.field, &slice.boundaries[1]);
        let (hashes, mut of_row) = (Hashes::new(field.prime()), Buf::new());
        for (row, _) in annotations[1].generators() {
            of_row.resize(row as usize + 1, hashes.random(row))?;
        }
        let hash = |class: &[(u32, u32)]| {
            class
                .iter()
                .fold(0, |sum, &(row, a)| hashes.add(sum, hashes.times(a, of_row[row as usize])))
        };
        let mut forwards = annotations[1].mapped(hash, |a, hash| hashes.times(a, hash))?;
        for (edge, hash) in (0..).zip(forwards.iter_mut()).filter(|(_, hash)| **hash != 0) {
            *hash = hashes.times(Arc::new(0, edge, false).term(slice).1, *hash);
        }
        let mut starts = Buf::with_capacity(slice.vertices + 1)?;
        let mut arcs = Buf::with_capacity(edges.all_faces().len())?;
        starts.push(0)?;
        for vertex in 0..slice.vertices as u32 {
            let star = annotations[0].cofaces.of(vertex);
            pulse.tick(star.len())?;
            arcs.extend(star.iter().map(|&edge| {
                let ends = edges.faces(edge);
                Arc::new(ends[0] ^ ends[1] ^ vertex, edge, ends[0] == vertex)
            }))?;
            starts.push(arcs.len() as u32)?;
        }
        Ok(Self { hashes, starts, arcs, forwards })
    }

    pub fn arc_count(&self) -> usize {
        self.arcs.len()
    }

    #[inline]
    pub fn arcs(&self, vertex: u32) -> &[Arc] {
        &self.arcs[self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize]
    }

    /// The hash of a walk that goes on along an arc.
    #[inline]
    pub fn extend(&self, hash: u64, arc: Arc) -> u64 {
        match self.forwards[arc.edge() as usize] {
            0 => hash,
            own => self.hashes.add(hash, if arc.way % 2 == 1 { self.hashes.neg(own) } else { own }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hashes_add_lane_by_lane() {
        for prime in [3, 5, 127, 257, 65521] {
            let hashes = Hashes::new(prime);
            let lanes = |hash: u64| {
                (0..64 / hashes.bits)
                    .map(move |lane| hash >> (lane * hashes.bits) & ((1 << hashes.bits) - 1))
            };
            for seed in 1..200 {
                let (a, b, factor) =
                    (hashes.random(seed), hashes.random(!seed), 1 + seed * 991 % (prime - 1));
                let expected =
                    lanes(a).zip(lanes(b)).map(|(a, b)| (a * u64::from(factor) + b) % hashes.prime);
                assert!(lanes(hashes.add(hashes.times(factor, a), b)).eq(expected));
                assert_eq!(hashes.add(a, hashes.neg(a)), 0);
            }
        }
    }
}
