//! Finished columns, packed end to end.

use crate::algebra::{ChainRef, Field};
use crate::host::{Buf, NONE, Work};

/// Where a chain is in an [`Arena`].
#[derive(Clone, Copy)]
pub(crate) struct Handle {
    start: usize,
    len: u32,
    /// The first word of a dense chain, or `NONE`.
    first_word: u32,
}

impl Handle {
    pub const ZERO: Self = Self { start: 0, len: 0, first_word: NONE };

    /// The number of terms or words.
    #[inline]
    pub fn size(self) -> usize {
        self.len as usize
    }
}

pub(crate) struct Arena<F: Field> {
    terms: Buf<F::Term>,
    words: Buf<u64>,
}

impl<F: Field> Arena<F> {
    pub fn new() -> Self {
        Self { terms: Buf::new(), words: Buf::new() }
    }

    pub fn size(&self) -> usize {
        self.terms.len() + self.words.len()
    }

    pub fn clear(&mut self) {
        self.terms.clear();
        self.words.clear();
    }

    #[inline(always)]
    pub fn push(&mut self, chain: ChainRef<F>) -> Work<Handle> {
        let (start, len, first_word) = match chain {
            ChainRef::Sparse(terms) => (self.terms.len(), terms.len(), NONE),
            ChainRef::Dense(first_word, words) => (self.words.len(), words.len(), first_word),
        };
        match chain {
            ChainRef::Sparse(terms) => self.terms.append(terms)?,
            ChainRef::Dense(_, words) => self.words.append(words)?,
        }
        Ok(Handle { start, len: len as u32, first_word })
    }

    /// Adds the chain of these terms, whose rows are distinct but in any order.
    #[inline]
    pub fn push_terms(&mut self, terms: impl IntoIterator<Item = (u32, u32)>) -> Work<Handle> {
        let start = self.terms.len();
        self.terms.extend(terms.into_iter().map(|(row, a)| F::term(row, a)))?;
        self.terms[start..].sort_unstable_by_key(|&term| F::unpack(term).0);
        Ok(Handle { start, len: (self.terms.len() - start) as u32, first_word: NONE })
    }

    /// Adds a chain whose terms may be in any order, so that it can be asked for its pivot.
    #[inline]
    pub fn push_sorted(&mut self, chain: ChainRef<F>) -> Work<Handle> {
        match chain {
            ChainRef::Sparse(_) => self.push_terms(chain.terms()),
            ChainRef::Dense(..) => self.push(chain),
        }
    }

    /// Replaces the chains by those of another, whose handles then hold for this.
    pub fn assign(&mut self, other: &Self) -> Work {
        self.terms.assign(&other.terms)?;
        self.words.assign(&other.words)
    }

    #[inline]
    pub fn get(&self, Handle { start, len, first_word }: Handle) -> ChainRef<'_, F> {
        match first_word {
            NONE => ChainRef::Sparse(&self.terms[start..][..len as usize]),
            _ => ChainRef::Dense(first_word, &self.words[start..][..len as usize]),
        }
    }
}

/// For each cell that Up leaves unpaired, by insertion, a cycle that it closes. RowOrder are ranks.
pub(crate) struct EssentialCycles<F: Field> {
    pub arena: Arena<F>,
    pub cycles: Buf<(u32, Handle)>,
}

impl<F: Field> EssentialCycles<F> {
    pub fn new() -> Self {
        Self { arena: Arena::new(), cycles: Buf::new() }
    }
}
