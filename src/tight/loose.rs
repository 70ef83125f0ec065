//! Reading the cycles that a route has found, at indices that only rise.

use super::Input;
use crate::algebra::{Vector, Zp, scaled, sum_terms};
use crate::barcode::{Draft, Record, Wanted};
use crate::homology::Sum;
use crate::host::{Buf, Work};

/// A chain written in the keys of slices, which mean the same in all of them.
#[derive(Default)]
pub(super) struct KeyedChain {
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

    /// The sum of multiples of chains.
    pub fn sum<'a>(prime: u32, parts: impl IntoIterator<Item = (&'a Self, u32)>) -> Work<Self> {
        let mut terms = Buf::new();
        for (chain, a) in parts {
            terms.extend(chain.terms().map(|(key, b)| (key, a * b % prime)))?;
        }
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

/// A loose cycle, in the cells of the result or by keys.
pub(super) enum LooseCycle {
    Cells(Buf<(u32, u32)>),
    Keys(KeyedChain),
}

impl LooseCycle {
    pub fn len(&self) -> usize {
        match self {
            Self::Cells(cells) => cells.len(),
            Self::Keys(keyed) => keyed.len(),
        }
    }
}

/// A place in one bar's representative.
pub(super) struct Cursor {
    record: Record,
    /// The number of links that have been added to the cycle, which is empty before the first read.
    added: usize,
    cycle: Vector,
}

impl Cursor {
    pub fn new(record: Record) -> Self {
        Self { record, added: 0, cycle: Buf::new() }
    }

    /// The cycle at an index, in the cells of the result and in no order. The bar must not be deferred.
    pub fn cells_at(&mut self, input: &Input, index: u32, sum: &mut Sum) -> Work<&Vector> {
        let packed = input.store.packed(&self.record);
        let cells = &input.store.cells;
        let field = Zp::new(cells.prime);
        let dim = usize::from(self.record.span().dim);
        let due = |added: usize| packed.link(added).filter(|link| link.index <= index);
        if self.cycle.is_empty() {
            sum.add(field, packed.first())?;
        } else if due(self.added).is_some() {
            sum.add(field, self.cycle.iter().copied())?;
        } else {
            return Ok(&self.cycle);
        }
        while let Some(link) = due(self.added) {
            sum.add(field, scaled(field, link.coefficient, cells.wire(dim + 1, link.cell)))?;
            self.added += 1;
        }
        self.cycle = sum.take_unsorted()?;
        Ok(&self.cycle)
    }

    /// The cycle at an index.
    pub fn at(&mut self, input: &Input, index: u32, sum: &mut Sum) -> Work<LooseCycle> {
        if self.record.is_deferred() {
            let Draft { names, first, .. } =
                input.store.draft(&self.record, Wanted::Cycle(index))?;
            return KeyedChain::of(first.iter().map(|&(cell, a)| (names.of(cell), a)))
                .map(LooseCycle::Keys);
        }
        Buf::copy_of(self.cells_at(input, index, sum)?).map(LooseCycle::Cells)
    }

    pub fn keyed_at(&mut self, input: &Input, index: u32, sum: &mut Sum) -> Work<KeyedChain> {
        let dim = usize::from(self.record.span().dim);
        match self.at(input, index, sum)? {
            LooseCycle::Cells(cells) => {
                KeyedChain::of(cells.iter().map(|(cell, a)| (input.key(dim, cell), *a)))
            }
            LooseCycle::Keys(keyed) => Ok(keyed),
        }
    }
}
