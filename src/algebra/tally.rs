//! A sum of chains whose pivot is never asked for, such as a column of V.
//!
//! It needs no search tree and sorts nothing, so short sums cost far less than in an
//! [`Accumulator`](super::Accumulator).

use super::chain::take_bottom;
use super::{ChainRef, Density, Field};
use crate::host::{Buf, Work};
use std::ops::Range;

pub(crate) struct Tally<F: Field> {
    field: F,
    words: Buf<u64>,
    /// What may be non-zero: the rows of these terms, which may repeat, and these words.
    touched: Buf<F::Term>,
    span: Range<usize>,
    /// The sum as it was last taken.
    terms: Buf<F::Term>,
    run: Buf<u64>,
}

/// An empty `b` must run from the highest number to 0.
fn hull(a: Range<usize>, b: Range<usize>) -> Range<usize> {
    if a.is_empty() { b } else { a.start.min(b.start)..a.end.max(b.end) }
}

impl<F: Field> Tally<F> {
    pub fn new(field: F, rows: usize) -> Work<Self> {
        let (touched, terms) = (Buf::new(), Buf::new());
        let mut tally =
            Self { field, words: Buf::new(), touched, span: 0..0, terms, run: Buf::new() };
        tally.fit(rows).map(|()| tally)
    }

    /// Makes room for rows below `rows`.
    #[inline]
    pub fn fit(&mut self, rows: usize) -> Work {
        self.words.grow_with(rows.div_ceil(F::LANES as usize), || 0)
    }

    /// Adds a non-zero coefficient to one row.
    #[inline(always)]
    pub fn add_term(&mut self, row: u32, coefficient: u32) -> Work {
        let word = &mut self.words[(row / F::LANES) as usize];
        self.field.add_to_lane(word, row % F::LANES, coefficient);
        self.touched.push(F::term(row, coefficient))
    }

    /// Adds `a` times these terms, for a non-zero `a`.
    #[inline]
    pub fn add_terms(&mut self, a: u32, terms: impl IntoIterator<Item = (u32, u32)>) -> Work {
        let (field, words) = (self.field, &mut self.words[..]);
        self.touched.extend(terms.into_iter().map(|(row, coefficient)| {
            let word = &mut words[(row / F::LANES) as usize];
            field.add_to_lane(word, row % F::LANES, field.mul(a, coefficient));
            F::term(row, coefficient)
        }))
    }

    /// Adds `a chain`, for a non-zero `a`. Its terms may come in any order.
    #[inline]
    pub fn add(&mut self, a: u32, chain: ChainRef<F>) -> Work {
        match chain {
            ChainRef::Sparse(&[term]) => {
                let (row, coefficient) = F::unpack(term);
                self.add_term(row, self.field.mul(a, coefficient))
            }
            ChainRef::Sparse(terms) => self.add_terms(a, terms.iter().map(|&term| F::unpack(term))),
            ChainRef::Dense(start, words) => {
                let span = start as usize..start as usize + words.len();
                self.field.axpy(&mut self.words[span.clone()], a, words);
                self.span = hull(self.span.clone(), span);
                Ok(())
            }
        }
    }

    #[inline]
    pub fn clear(&mut self) {
        for &term in self.touched.iter() {
            self.words[(F::unpack(term).0 / F::LANES) as usize] = 0;
        }
        self.touched.clear();
        if !self.span.is_empty() {
            self.words[std::mem::take(&mut self.span)].fill(0);
        }
    }

    /// The sum so far, leaving zero. If it is sparse, its terms come in no particular order.
    #[inline]
    pub fn take(&mut self) -> Work<ChainRef<'_, F>> {
        self.terms.clear();
        let is_short = self.span.is_empty() && !Density::ANY.prefers_words(self.touched.len(), 0);
        if !is_short && let Some(start) = self.take_span()? {
            return Ok(ChainRef::Dense(start, &self.run));
        }
        // A row is cleared as it is read, so a repeat finds nothing. No branch depends on that.
        let (words, touched, mut kept) = (&mut self.words[..], &mut self.touched[..], 0);
        for k in 0..touched.len() {
            let row = F::unpack(touched[k]).0;
            let (word, lane) = (&mut words[(row / F::LANES) as usize], row % F::LANES);
            let coefficient = F::lane(*word, lane);
            *word ^= u64::from(coefficient) << (lane * F::BITS);
            touched[kept] = F::term(row, coefficient);
            kept += usize::from(coefficient != 0);
        }
        self.touched.truncate(kept);
        if !is_short {
            self.touched.append(&self.terms)?;
        }
        std::mem::swap(&mut self.terms, &mut self.touched);
        self.touched.clear();
        Ok(ChainRef::Sparse(&self.terms))
    }

    /// Takes the whole sum into `run` and returns its first word, if it has filled in. If not, it
    /// takes the part in the span into `terms`.
    fn take_span(&mut self) -> Work<Option<u32>> {
        let mut span = std::mem::take(&mut self.span);
        let indices = self.touched.iter().map(|&term| F::unpack(term).0 / F::LANES);
        let (low, end) =
            indices.fold((u32::MAX, 0), |(low, end), at| (low.min(at), end.max(at + 1)));
        let whole = hull(span.clone(), low as usize..end as usize);
        if whole.len() <= self.touched.len() / 8 + 2 * span.len() {
            self.touched.clear();
            let words = &mut self.words[whole.clone()];
            let start = words.iter().position(|&word| word != 0).unwrap_or(0);
            let end = words.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1);
            let words = &mut words[start..end];
            span = whole.start + start..whole.start + end;
            if Density::ANY.are_full::<F>(words.iter().rev().copied(), words.len()) {
                self.run.assign(words)?;
                words.fill(0);
                return Ok(Some(span.start as u32));
            }
        }
        for index in span {
            while self.words[index] != 0 {
                let (row, coefficient) = take_bottom::<F>(index as u32, &mut self.words[index]);
                self.terms.push(F::term(row, coefficient))?;
            }
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::{Accumulator, Z2, Z3, Zp};

    /// Sums chains of every layout, near each other and far apart, and counts the dense sums.
    fn sums_as_integers_do<F: Field>(field: F) -> usize {
        let (mut rng, rows) = (fastrand::Rng::with_seed(3), 40_000);
        let (mut tally, mut dense) = (Tally::new(field, rows).unwrap(), 0);
        let mut maker = Accumulator::new(field, rows).unwrap();
        for round in 0..300 {
            let mut expected = std::collections::BTreeMap::new();
            for _ in 0..rng.usize(..5) {
                let start = [0, 70, 39_000][rng.usize(..3)];
                let width = [4, 200, 1000][rng.usize(..3)];
                for _ in 0..[1, 6, 300][rng.usize(..3)] {
                    maker.add_term(start + rng.u32(..width), rng.u32(1..field.prime()));
                }
                let (a, chain) = (rng.u32(1..field.prime()), maker.take().unwrap());
                for (row, coefficient) in chain.terms() {
                    let sum = expected.entry(row).or_insert(0);
                    *sum = (*sum + a * coefficient) % field.prime();
                }
                tally.add(a, chain).unwrap();
            }
            if round % 7 == 0 {
                tally.clear();
                continue;
            }
            let sum = tally.take().unwrap();
            dense += usize::from(matches!(sum, ChainRef::Dense(..)));
            let mut found = Vec::from_iter(sum.terms());
            found.sort_unstable();
            assert_eq!(found, Vec::from_iter(expected.into_iter().filter(|term| term.1 != 0)));
        }
        dense
    }

    #[test]
    fn sums_are_right_in_both_layouts() {
        assert!(sums_as_integers_do(Z2::new()) > 10);
        assert!(sums_as_integers_do(Z3::new()) > 10);
        assert!(sums_as_integers_do(Zp::new(11)) > 10);
    }
}
