//! Chains that can be carried from one slice to another.

use crate::algebra::sum_terms;
use crate::host::{Buf, Work};

/// A chain written in the keys of slices, which mean the same in all of them.
#[derive(Default)]
pub(crate) struct KeyedChain {
    keys: Buf<u32>,
    coefficients: Buf<u32>,
}

impl KeyedChain {
    pub fn of<'a>(terms: impl Iterator<Item = (&'a [u32], u32)>) -> Work<Self> {
        let (mut chain, count) = (Self::default(), terms.size_hint().0);
        chain.coefficients.reserve(count)?;
        for (key, a) in terms {
            chain.keys.reserve(count.saturating_sub(chain.len()) * key.len())?;
            key.iter().try_for_each(|&word| chain.keys.push(word))?;
            chain.coefficients.push(a)?;
        }
        Ok(chain)
    }

    pub fn push(&mut self, key: &[u32], coefficient: u32) -> Work {
        self.keys.append(key)?;
        self.coefficients.push(coefficient)
    }

    /// The difference, in which each key comes once.
    pub fn minus(&self, other: &Self, prime: u32) -> Work<Self> {
        let negated = other.terms().map(|(key, a)| (key, prime - a));
        let mut terms = Buf::collect(self.terms().chain(negated))?;
        sum_terms(&mut terms, prime, |a, b| a.cmp(b));
        Self::of(terms.iter().copied())
    }

    pub fn len(&self) -> usize {
        self.coefficients.len()
    }

    pub fn terms(&self) -> impl Iterator<Item = (&[u32], u32)> {
        let width = self.keys.len().checked_div(self.len()).unwrap_or(1);
        self.keys.chunks_exact(width).zip(self.coefficients.iter().copied())
    }
}
