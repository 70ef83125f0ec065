//! A sum of a few terms, kept sorted. Most columns never outgrow it.

use super::Field;
use super::merge::merge;

/// Past this many terms, merging costs more than keeping every row in place.
pub(super) const MOST: usize = 24;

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
