//! A sum of a few terms, kept sorted. Most columns never outgrow it.

use super::Field;
use super::merge::merge;
use crate::host::{Buf, Work};

/// Past this many terms, merging costs more than keeping every row in place.
pub(super) const MOST: usize = 24;

/// The faces of a tetrahedron.
pub(super) const FEW: usize = 4;

/// At most [`FEW`] terms, sorted without a branch. The rest of the array is of no use.
#[inline(always)]
pub(super) fn sorted_few<F: Field>(terms: impl Iterator<Item = (u32, u32)>) -> [F::Term; FEW] {
    let mut terms = terms.map(|(row, coefficient)| u64::from(row) << 32 | u64::from(coefficient));
    let mut few: [u64; FEW] = std::array::from_fn(|_| terms.next().unwrap_or(u64::MAX));
    for (low, high) in [(0, 1), (2, 3), (0, 2), (1, 3), (1, 2)] {
        (few[low], few[high]) = (few[low].min(few[high]), few[low].max(few[high]));
    }
    few.map(|word| F::term((word >> 32) as u32, word as u32))
}

/// Writes terms with distinct rows in order.
#[inline(always)]
pub(crate) fn sort_terms<F: Field>(
    terms: impl ExactSizeIterator<Item = (u32, u32)>,
    sorted: &mut Buf<F::Term>,
) -> Work {
    let len = terms.len();
    sorted.clear();
    if len <= FEW {
        sorted.append(&sorted_few::<F>(terms))?;
        sorted.truncate(len);
    } else {
        sorted.extend(terms.map(|(row, coefficient)| F::term(row, coefficient)))?;
        sorted.sort_unstable_by_key(|&term| F::unpack(term).0);
    }
    Ok(())
}

pub(super) struct Short<F: Field> {
    /// The terms are in one array, and the other takes the next sum.
    arrays: [[F::Term; MOST]; 2],
    is_in_second: bool,
    len: usize,
}

impl<F: Field> Short<F> {
    pub fn new() -> Self {
        Self { arrays: [[F::Term::default(); MOST]; 2], is_in_second: false, len: 0 }
    }

    #[inline(always)]
    pub fn terms(&self) -> &[F::Term] {
        &self.arrays[usize::from(self.is_in_second)][..self.len]
    }

    #[inline(always)]
    pub fn has_room(&self, more: usize) -> bool {
        self.len + more <= MOST
    }

    /// The terms, leaving zero.
    #[inline(always)]
    pub fn take(&mut self) -> &[F::Term] {
        &self.arrays[usize::from(self.is_in_second)][..std::mem::take(&mut self.len)]
    }

    /// Adds a non-zero coefficient to one row. There must be room.
    #[inline(always)]
    pub fn add_term(&mut self, field: F, row: u32, coefficient: u32) {
        let terms = &mut self.arrays[usize::from(self.is_in_second)];
        let mut at = self.len;
        while at > 0 && F::unpack(terms[at - 1]).0 > row {
            terms[at] = terms[at - 1];
            at -= 1;
        }
        terms[at] = F::term(row, coefficient);
        self.len += 1;
        if at > 0 && F::unpack(terms[at - 1]).0 == row {
            let sum = field.add(F::unpack(terms[at - 1]).1, coefficient);
            terms[at - 1] = F::term(row, sum);
            let kept = at - usize::from(sum == 0);
            terms.copy_within(at + 1..self.len, kept);
            self.len -= at + 1 - kept;
        }
    }

    /// Adds `a` times these sorted terms. There must be room.
    #[inline(always)]
    pub fn add(&mut self, field: F, a: u32, other: &[F::Term]) {
        let [first, second] = &mut self.arrays;
        let (own, sum) = if self.is_in_second { (second, first) } else { (first, second) };
        self.len = merge(field, &own[..self.len], (a, other), sum, |_, _| {});
        self.is_in_second = !self.is_in_second;
    }
}
