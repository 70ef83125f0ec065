//! The edges of a complex as a graph in which a walk knows its homology class.
//!
//! Searches compare classes by a random linear hash. It only guides them: the class of whatever
//! they find is computed exactly before it is used.

use crate::algebra::{Field, Zp};
use crate::homology::{Annotation, Echelon, Slice};
use crate::host::{Buf, CancelCheck, Groups, Work, hash_of};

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
        if field.prime() == 2 {
            return (edge, 1);
        }
        let a = field.div(1, slice.boundaries[1].ends(edge).map_or(1, |ends| ends.2));
        (edge, if self.way % 2 == 1 { field.neg(a) } else { a })
    }
}

/// An arc out of a vertex, with all that a search needs of it.
#[derive(Clone, Copy, Default)]
pub(super) struct Exit {
    pub arc: Arc,
    pub weight: u32,
    /// The position of its hash. Most have the first, which is zero.
    pub hash: u32,
}

pub(super) struct Graph {
    pub hashes: Hashes,
    exits: Groups<Exit>,
    /// The hashes of the annotation's vectors, and then those of these multiples of them.
    pub table: Buf<u64>,
    multiples: Buf<(u32, u32)>,
}

impl Graph {
    pub fn new(
        slice: &Slice,
        annotation: &Annotation,
        weights: &[u32],
        cancel: &mut CancelCheck,
    ) -> Work<Self> {
        let (field, edges): (Zp, _) = (slice.field, &slice.boundaries[1]);
        let (vectors, mut multiples) = (annotation.vectors().len(), Buf::new());
        let mut listed = Buf::with_capacity(edges.all_faces().len())?;
        for edge in 0..edges.len() as u32 {
            cancel.check(2)?;
            let (&[head, tail], (vector, factor)) = (edges.faces(edge), annotation.value(edge))
            else {
                continue;
            };
            for (from, arc) in
                [(tail, Arc::new(head, edge, false)), (head, Arc::new(tail, edge, true))]
            {
                let hash = match if vector == 0 { 1 } else { field.mul(factor, arc.term(slice).1) }
                {
                    1 => vector,
                    a => multiples
                        .push((vector, a))
                        .map(|()| (vectors + multiples.len() - 1) as u32)?,
                };
                listed.push((from, Exit { arc, weight: weights[edge as usize], hash }))?;
            }
        }
        let exits = Groups::new(slice.vertices, || listed.iter().copied(), cancel)?;
        let mut graph =
            Self { hashes: Hashes::new(field.prime()), exits, table: Buf::new(), multiples };
        graph.table = graph.table_modulo(annotation, &Echelon::new(field))?;
        Ok(graph)
    }

    /// A table of hashes in which the `known` classes count as zero.
    pub fn table_modulo(&self, annotation: &Annotation, known: &Echelon) -> Work<Buf<u64>> {
        let (hashes, mut of_row) = (self.hashes, Buf::new());
        let field = Zp::new(hashes.prime as u32);
        let hash = |class: &[(u32, u32)], of_row: &[u64]| {
            class
                .iter()
                .fold(0, |sum, &(row, a)| hashes.add(sum, hashes.times(a, of_row[row as usize])))
        };
        for (row, _) in annotation.generators() {
            let own = match known.ending_at(row).and_then(|class| class.split_last()) {
                Some((&(_, lead), rest)) => {
                    hashes.times(field.cancel(1, lead), hash(rest, &of_row))
                }
                None => hashes.random(row),
            };
            of_row.resize(row as usize + 1, own)?;
        }
        let mut table =
            Buf::collect(annotation.vectors().iter().map(|class| hash(class, &of_row)))?;
        for &(vector, a) in self.multiples.iter() {
            table.push(hashes.times(a, table[vector as usize]))?;
        }
        Ok(table)
    }

    pub fn arc_count(&self) -> usize {
        self.exits.items().len()
    }

    #[inline]
    pub fn exits(&self, vertex: u32) -> &[Exit] {
        self.exits.of(vertex)
    }

    /// The hash of a walk that goes on through an exit.
    #[inline]
    pub fn extend(&self, hash: u64, exit: Exit) -> u64 {
        self.hashes.add(hash, self.table[exit.hash as usize])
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
                let a = hashes.random(seed);
                let b = hashes.random(!seed);
                let factor = 1 + seed * 991 % (prime - 1);
                let expected =
                    lanes(a).zip(lanes(b)).map(|(a, b)| (a * u64::from(factor) + b) % hashes.prime);
                assert!(lanes(hashes.add(hashes.times(factor, a), b)).eq(expected));
                assert_eq!(hashes.add(a, hashes.neg(a)), 0);
            }
        }
    }
}
