//! A column: sorted terms while it is sparse, a run of words once it fills in.

use super::sorting::{FEW, sorted_few};
use super::{Field, Merger};
use crate::host::{Buf, SmallBuf, Work};

/// The rule for which chains are stored as words.
#[derive(Clone, Copy)]
pub(crate) struct Density {
    least_terms: usize,
}

impl Density {
    /// Whichever layout is faster to add.
    pub const ANY: Self = Self { least_terms: 48 };

    /// Only chains that hold a good share of all `rows`.
    #[inline]
    pub fn share_of(rows: usize) -> Self {
        Self { least_terms: Self::ANY.least_terms.max(rows / 32) }
    }

    #[inline]
    pub(super) fn prefers_words(self, terms: usize, words: usize) -> bool {
        terms >= self.least_terms && words <= terms
    }

    /// [`prefers_words`](Self::prefers_words) for the terms in these words. It stops counting early.
    #[inline]
    pub(super) fn are_full<F: Field>(
        self,
        mut words: impl Iterator<Item = u64>,
        len: usize,
    ) -> bool {
        let mut terms = 0;
        words.any(|word| {
            terms += F::weight(word);
            self.prefers_words(terms, len)
        })
    }
}

/// A borrowed chain. A dense one starts at the given word, and its last word is not zero. Sparse terms
/// rise by row, unless they come from a [`Tally`](super::Tally): then only `terms` and `cost` apply.
#[derive(Clone, Copy)]
pub(crate) enum ChainRef<'a, F: Field> {
    Sparse(&'a [F::Term]),
    Dense(u32, &'a [u64]),
}

/// The highest non-zero lane of the word at `index`, as a row and its coefficient.
#[inline]
pub(super) fn top_of<F: Field>(index: u32, word: u64) -> (u32, u32) {
    let lane = word.ilog2() / F::BITS;
    (index * F::LANES + lane, F::lane(word, lane))
}

/// Removes the lowest non-zero lane from the word at `index` and returns it.
#[inline]
pub(super) fn take_bottom<F: Field>(index: u32, word: &mut u64) -> (u32, u32) {
    let lane = word.trailing_zeros() / F::BITS;
    let coefficient = F::lane(*word, lane);
    *word ^= u64::from(coefficient) << (lane * F::BITS);
    (index * F::LANES + lane, coefficient)
}

impl<'a, F: Field> ChainRef<'a, F> {
    /// The last row and its coefficient.
    #[inline]
    pub fn pivot(self) -> Option<(u32, u32)> {
        match self {
            Self::Sparse(terms) => terms.last().map(|&term| F::unpack(term)),
            Self::Dense(start, words) => {
                words.last().map(|&word| top_of::<F>(start + words.len() as u32 - 1, word))
            }
        }
    }

    #[inline]
    pub fn coefficient(self, row: u32) -> u32 {
        match self {
            Self::Sparse(terms) => terms
                .binary_search_by_key(&row, |&term| F::unpack(term).0)
                .map_or(0, |at| F::unpack(terms[at]).1),
            Self::Dense(start, words) => words
                .get((row / F::LANES).wrapping_sub(start) as usize)
                .map_or(0, |&word| F::lane(word, row % F::LANES)),
        }
    }

    /// The terms from a row on, of a sparse chain.
    #[inline]
    pub fn starting_at(self, row: u32) -> Self {
        let Self::Sparse(terms) = self else { unreachable!("the chain is sparse") };
        Self::Sparse(&terms[terms.partition_point(|&term| F::unpack(term).0 < row)..])
    }

    /// About how long it takes to add this chain to another.
    #[inline]
    pub fn cost(self) -> usize {
        match self {
            Self::Sparse(terms) => terms.len(),
            Self::Dense(_, words) => 48 + words.len() / 4,
        }
    }

    /// Rows and coefficients, by rising row.
    #[inline]
    pub fn terms(self) -> Terms<'a, F> {
        match self {
            Self::Sparse(terms) => Terms { terms, words: &[], next: 0, word: 0 },
            Self::Dense(start, words) => Terms { terms: &[], words, next: start, word: 0 },
        }
    }

    /// The first and the last word that the chain touches.
    fn span(self) -> Option<(u32, u32)> {
        let last = self.pivot()?.0 / F::LANES;
        Some(match self {
            Self::Sparse(terms) => (F::unpack(terms[0]).0 / F::LANES, last),
            Self::Dense(start, _) => (start, last),
        })
    }
}

pub(crate) struct Terms<'a, F: Field> {
    terms: &'a [F::Term],
    words: &'a [u64],
    next: u32,
    word: u64,
}

impl<F: Field> Iterator for Terms<'_, F> {
    type Item = (u32, u32);

    #[inline]
    fn next(&mut self) -> Option<(u32, u32)> {
        if let Some(&term) = self.terms.split_off_first() {
            return Some(F::unpack(term));
        }
        while self.word == 0 {
            self.word = *self.words.split_off_first()?;
            self.next += 1;
        }
        Some(take_bottom::<F>(self.next - 1, &mut self.word))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let is_sparse = self.words.is_empty() && self.word == 0;
        (self.terms.len(), is_sparse.then_some(self.terms.len()))
    }
}

/// Over Z2, this many terms take no more room than the place of more.
type TermBuf<F> = SmallBuf<<F as Field>::Term, 6>;

/// A chain that owns its terms.
pub(crate) enum Chain<F: Field> {
    Sparse(TermBuf<F>),
    Dense(u32, Buf<u64>),
}

impl<F: Field> Default for Chain<F> {
    fn default() -> Self {
        Self::Sparse(SmallBuf::default())
    }
}

impl<F: Field> Chain<F> {
    #[inline]
    pub fn view(&self) -> ChainRef<'_, F> {
        match self {
            Self::Sparse(terms) => ChainRef::Sparse(terms),
            Self::Dense(start, words) => ChainRef::Dense(*start, words),
        }
    }

    #[inline]
    pub fn is_dense(&self) -> bool {
        matches!(self, Self::Dense(..))
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        match self {
            Self::Sparse(terms) => terms.clear(),
            Self::Dense(..) => *self = Self::default(),
        }
    }

    #[inline]
    pub fn assign(&mut self, other: ChainRef<F>) -> Work {
        match (&mut *self, other) {
            (Self::Sparse(terms), ChainRef::Sparse(other)) => terms.assign(other)?,
            (Self::Dense(start, words), ChainRef::Dense(other_start, other)) => {
                *start = other_start;
                words.assign(other)?;
            }
            (_, ChainRef::Sparse(_)) => {
                self.clear();
                self.assign(other)?;
            }
            (_, ChainRef::Dense(start, other)) => *self = Self::Dense(start, Buf::copy_of(other)?),
        }
        Ok(())
    }

    /// Becomes the sparse chain of these terms, whose rows are distinct but in any order.
    #[inline]
    pub fn assign_terms(&mut self, terms: impl ExactSizeIterator<Item = (u32, u32)>) -> Work {
        let len = terms.len();
        *self = Self::Sparse(match len <= FEW {
            true => {
                let few = sorted_few::<F>(terms);
                SmallBuf::from_array(std::array::from_fn(|k| few[k % FEW]), len)
            }
            false => {
                let mut own = SmallBuf::collect(terms.map(|(row, a)| F::term(row, a)))?;
                own.sort_unstable_by_key(|&term| F::unpack(term).0);
                own
            }
        });
        Ok(())
    }

    /// `self += a other` for a non-zero `a`. If it is still sparse, `merger` knows the rows that are new to it.
    pub fn add(
        &mut self,
        field: F,
        a: u32,
        other: ChainRef<F>,
        density: Density,
        merger: &mut Merger<F>,
    ) -> Work {
        if let (Self::Sparse(terms), ChainRef::Sparse(other)) = (&mut *self, other) {
            let (stretch, sum) = merger.add(field, terms, (a, other))?;
            terms.splice(stretch, sum)?;
            return self.densify_if_full(field, density);
        }
        let Some((first, last)) = other.span() else { return Ok(()) };
        self.cover(field, first, last)?;
        if let Self::Dense(start, words) = self {
            add_to_words(field, *start, words, a, other);
            trim(words);
        }
        Ok(())
    }

    /// Takes out the term of a row that it has.
    #[inline]
    pub fn remove(&mut self, row: u32) {
        match self {
            Self::Sparse(terms) => {
                let at = terms.binary_search_by_key(&row, |&term| F::unpack(term).0);
                terms.remove(at.expect("the chain has the row"))
            }
            Self::Dense(start, words) => {
                let lane = ((1 << F::BITS) - 1) << (row % F::LANES * F::BITS);
                words[(row / F::LANES - *start) as usize] &= !lane;
                trim(words);
            }
        }
    }

    fn densify_if_full(&mut self, field: F, density: Density) -> Work {
        if let (Self::Sparse(terms), Some((first, last))) = (&*self, self.view().span())
            && density.prefers_words(terms.len(), (last - first + 1) as usize)
        {
            self.cover(field, first, last)?;
        }
        Ok(())
    }

    /// Becomes dense, with room for the words `first..=last`.
    #[inline]
    fn cover(&mut self, field: F, first: u32, last: u32) -> Work {
        if let Self::Dense(start, words) = self
            && *start <= first
        {
            return words.grow_with((last - *start + 1) as usize, || 0);
        }
        let (own_first, own_last) = self.view().span().unwrap_or((first, last));
        let start = first.min(own_first);
        let mut words = Buf::filled((last.max(own_last) - start + 1) as usize, 0)?;
        if self.view().pivot().is_some() {
            add_to_words(field, start, &mut words, 1, self.view());
        }
        *self = Self::Dense(start, words);
        Ok(())
    }

    /// Moves each row to `renumbering[row]`, which keeps their order, and picks the layout anew.
    pub fn renumber(&mut self, field: F, renumbering: &[u32], density: Density) -> Work {
        let moved =
            |(row, coefficient): (u32, u32)| F::term(renumbering[row as usize], coefficient);
        match self {
            Self::Sparse(terms) => terms.iter_mut().for_each(|t| *t = moved(F::unpack(*t))),
            Self::Dense(..) => {
                *self = Self::Sparse(SmallBuf::collect(self.view().terms().map(moved))?)
            }
        }
        self.densify_if_full(field, density)
    }
}

/// Drops the zeros at the end.
#[inline]
fn trim(words: &mut Buf<u64>) {
    words.truncate(words.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1));
}

/// Adds `a chain` to the words from `start` on, which cover it.
#[inline]
fn add_to_words<F: Field>(field: F, start: u32, words: &mut [u64], a: u32, chain: ChainRef<F>) {
    match chain {
        ChainRef::Sparse(terms) => {
            for (row, coefficient) in terms.iter().map(|&term| F::unpack(term)) {
                let word = &mut words[(row / F::LANES - start) as usize];
                field.add_to_lane(word, row % F::LANES, field.mul(a, coefficient));
            }
        }
        ChainRef::Dense(first, other) => {
            field.axpy(&mut words[(first - start) as usize..][..other.len()], a, other);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::{Z2, Zp};

    fn loses_its_terms_one_by_one<F: Field>(field: F, is_dense: bool) {
        let mut rng = fastrand::Rng::with_seed(5);
        let step = if is_dense { 2 } else { 200 };
        let rows = (300..).step_by(step).take(100);
        let mut terms = Vec::from_iter(rows.map(|row| (row, rng.u32(1..field.prime()))));
        let mut chain = Chain::<F>::default();
        chain.assign_terms(terms.iter().copied()).unwrap();
        chain.densify_if_full(field, Density::ANY).unwrap();
        assert_eq!(chain.is_dense(), is_dense);
        while !terms.is_empty() {
            chain.remove(terms.remove(rng.usize(..terms.len())).0);
            assert_eq!(Vec::from_iter(chain.view().terms()), terms);
            assert_eq!(chain.view().pivot(), terms.last().copied());
        }
    }

    #[test]
    fn a_row_is_removed_in_both_layouts() {
        for is_dense in [false, true] {
            loses_its_terms_one_by_one(Z2::new(), is_dense);
            loses_its_terms_one_by_one(Zp::new(11), is_dense);
        }
    }
}
