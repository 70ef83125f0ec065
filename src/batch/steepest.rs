//! For each pivot, the simplex whose boundary leads furthest below it.
//!
//! The longest-lasting simplex of a pivot may lead only a little way down, and then a reduction takes
//! many small steps. Any other that outlasts the column in hand will do as well.

use crate::algebra::Field;
use crate::host::{Buf, NONE, Work};

pub(super) struct Steepest<F: Field> {
    width: usize,
    /// By pivot: the simplex's rank or `NONE`, and its sorted terms, `width` at a time.
    ranks: Buf<u32>,
    terms: Buf<F::Term>,
    offered: Buf<F::Term>,
}

impl<F: Field> Steepest<F> {
    /// For simplices with this many faces.
    pub fn new(width: usize) -> Self {
        Self { width, ranks: Buf::new(), terms: Buf::new(), offered: Buf::new() }
    }

    /// Keeps a simplex if its second highest row is lower than that of its pivot's simplex so far.
    #[inline]
    pub fn offer(&mut self, rank: u32, boundary: impl Iterator<Item = (u32, u32)>) -> Work {
        let Self { width, ranks, terms, offered } = self;
        offered.clear();
        offered.extend(boundary.map(|(row, a)| F::term(row, a)))?;
        let rows = offered.iter().map(|&term| F::unpack(term).0);
        let (pivot, second) =
            rows.fold((0, 0), |(first, second), row| (row.max(first), row.min(first).max(second)));
        let pivot = pivot as usize;
        ranks.grow_with(pivot + 1, || NONE)?;
        terms.grow_with((pivot + 1) * *width, F::Term::default)?;
        let kept = &mut terms[pivot * *width..][..*width];
        if ranks[pivot] == NONE || second < F::unpack(kept[*width - 2]).0 {
            offered.sort_unstable_by_key(|&term| F::unpack(term).0);
            kept.copy_from_slice(offered);
            ranks[pivot] = rank;
        }
        Ok(())
    }

    /// The rank and the terms of a pivot's simplex, if its rank is below `expiry`.
    #[inline(always)]
    pub fn outlasting(&self, pivot: u32, expiry: u32) -> Option<(u32, &[F::Term])> {
        let rank = *self.ranks.get(pivot as usize).filter(|&&rank| rank < expiry)?;
        Some((rank, &self.terms[pivot as usize * self.width..][..self.width]))
    }
}
