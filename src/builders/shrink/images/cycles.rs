//! The representatives of a shrunk sequence of images, which are written out when they are read.

use super::cavities::outline;
use super::lattice::Lattice;
use crate::algebra::{Field, Vector, Zp, add_multiple, scaled, sum_terms};
use crate::barcode::{Draft, LazyCycles, Span, Timeline, Wanted};
use crate::complex::name_of_id;
use crate::host::{Buf, Table, Work, hash_of};

/// The cycles that are a basis at some station. One that recurs is kept once.
#[derive(Default)]
pub(super) struct Generators {
    /// The dimension, and the cells with their coefficients, or the runs of pixels that it outlines.
    all: Buf<(usize, Buf<(u32, u32)>)>,
    numbers: Table<u32>,
}

impl Generators {
    /// The number of pixels that a cavity has.
    pub fn area(&self, cavity: u32) -> u64 {
        self.all[cavity as usize].1.iter().map(|&(_, pixels)| u64::from(pixels)).sum()
    }

    pub fn number(&mut self, generator: (usize, Buf<(u32, u32)>)) -> Work<u32> {
        let (hash, new) = (hash_of(&&generator.1[..]), self.all.len() as u32);
        if let Some(&known) = self.numbers.find(hash, |&k| self.all[k as usize] == generator) {
            return Ok(known);
        }
        self.all.push(generator)?;
        self.numbers.insert(hash, new, |&k| hash_of(&&self.all[k as usize].1[..])).map(|()| new)
    }
}

/// Station s has the index s + 1. The last one has all the indices that are left.
pub(super) struct ImageCycles {
    pub lattice: Lattice,
    pub stations: u32,
    pub generators: Generators,
    /// For each bar, its cycle at each of its stations, as a sum of generators.
    pub bars: Buf<Buf<Vector>>,
}

impl ImageCycles {
    /// Adds a sum of generators to a draft, as its first cycle or as the change at an index.
    fn write(&self, draft: &mut Draft, dim: usize, sum: &[(u32, u32)], index: u32) -> Work {
        let field = Zp::new(self.lattice.prime);
        let parts = sum
            .iter()
            .map(|&(generator, a)| (self.generators.all[generator as usize].1.iter().copied(), a));
        let chain = if dim > 0 && dim == self.lattice.strides.len() {
            outline(&self.lattice, parts.flat_map(|(runs, a)| runs.map(move |run| (run, a))))?
        } else {
            let mut chain = Buf::collect(parts.flat_map(|(cells, a)| scaled(field, a, cells)))?;
            sum_terms(&mut chain, field.prime(), |a, b| a.cmp(&b));
            chain
        };
        chain.iter().try_for_each(|&(id, a)| draft.add_name(&name_of_id(u64::from(id)), a))?;
        draft.close(index)
    }
}

impl LazyCycles for ImageCycles {
    fn hash(&self) -> u64 {
        let generators = self.generators.all.iter().map(|generator| &generator.1);
        let vectors = generators.chain(self.bars.iter().flat_map(|sums| sums.iter()));
        vectors
            .fold(hash_of(&&self.lattice.strides[..]), |hash, terms| hash_of(&(hash, &terms[..])))
    }

    fn draft(&self, number: usize, span: Span, timeline: &Timeline, wanted: Wanted) -> Work<Draft> {
        let (dim, field) = (usize::from(span.dim), Zp::new(self.lattice.prime));
        let cycle =
            |index: u32| &self.bars[number][(index.min(self.stations) - span.birth) as usize];
        let is_seen = |&index: &u32| index == self.stations || timeline.next_moment(index) == index;
        let mut draft = Draft::new(dim, false);
        let last = span.death.min(self.stations);
        match wanted {
            Wanted::Cycle(index) => self.write(&mut draft, dim, cycle(index), index)?,
            Wanted::Piece(index) => {
                let index = (span.birth..=index.min(last)).rfind(is_seen).unwrap_or(span.birth);
                self.write(&mut draft, dim, cycle(index), index)?;
                let same = (span.birth..=index)
                    .rev()
                    .filter(is_seen)
                    .take_while(|&other| cycle(other) == cycle(index));
                let next =
                    (index..=last).filter(is_seen).find(|&other| cycle(other) != cycle(index));
                same.last().into_iter().chain(next).try_for_each(|index| draft.close(index))?;
            }
            Wanted::All => {
                let mut before = &Buf::new();
                for index in (span.birth..=last).filter(is_seen) {
                    let mut change = Buf::copy_of(cycle(index))?;
                    add_multiple(field, &mut change, field.neg(1), before)?;
                    if !change.is_empty() {
                        self.write(&mut draft, dim, &change, index)?;
                    }
                    before = cycle(index);
                }
            }
        }
        Ok(draft)
    }
}
