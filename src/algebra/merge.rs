//! Sums of sorted lists of terms.

use super::Field;
use crate::host::{Buf, Work};

/// Up to this many terms, a scan is quicker than a binary search.
const SHORT: usize = 12;

/// Writes `x + a y` to `sum`, which must have room for both, and returns its length. `seen` hears
/// of each row of `y`, perhaps several times, and once with `true` if `x` lacks it.
#[inline(always)]
pub(super) fn merge<F: Field>(
    field: F,
    x: &[F::Term],
    (a, y): (u32, &[F::Term]),
    sum: &mut [F::Term],
    mut seen: impl FnMut(u32, bool),
) -> usize {
    let (mut i, mut j, mut len) = (0, 0, 0);
    // No branch depends on the rows, as the processor could not predict it.
    while i < x.len() && j < y.len() {
        let ((in_x, of_x), (in_y, of_y)) = (F::unpack(x[i]), F::unpack(y[j]));
        let (takes_x, takes_y) = (in_x <= in_y, in_y <= in_x);
        let coefficient =
            field.add(u32::from(takes_x) * of_x, u32::from(takes_y) * field.mul(a, of_y));
        sum[len] = F::term(in_x.min(in_y), coefficient);
        seen(in_y, !takes_x);
        len += usize::from(coefficient != 0);
        i += usize::from(takes_x);
        j += usize::from(takes_y);
    }
    let rest = y[j..].iter().map(|&term| {
        let (row, coefficient) = F::unpack(term);
        seen(row, true);
        F::term(row, field.mul(a, coefficient))
    });
    for term in x[i..].iter().copied().chain(rest) {
        sum[len] = term;
        len += 1;
    }
    len
}

/// Adds lists of any length. Its arrays only ever grow.
pub(crate) struct Merger<F: Field> {
    sum: Buf<F::Term>,
    gained: Buf<u32>,
    gained_count: usize,
}

impl<F: Field> Default for Merger<F> {
    fn default() -> Self {
        Self { sum: Buf::new(), gained: Buf::new(), gained_count: 0 }
    }
}

impl<F: Field> Merger<F> {
    /// The rows, in order, that the last sum had from `y` alone.
    pub fn gained(&self) -> &[u32] {
        &self.gained[..self.gained_count]
    }

    /// The stretch of `x` that changes when `a y` is added, and what takes its place. Long runs
    /// in it are copied whole, so a short `y` costs little however long `x` is.
    #[inline]
    pub(super) fn add(
        &mut self,
        field: F,
        x: &[F::Term],
        (a, y): (u32, &[F::Term]),
    ) -> Work<(std::ops::Range<usize>, &[F::Term])> {
        let row = |term: &F::Term| F::unpack(*term).0;
        let (start, end) = match (y.first(), y.last()) {
            (Some(first), Some(last)) if x.len() > SHORT => (
                x.partition_point(|own| row(own) < row(first)),
                x.partition_point(|own| row(own) <= row(last)),
            ),
            _ => (0, x.len()),
        };
        let mut x = &x[start..end];
        self.sum.grow_with(x.len() + y.len(), F::Term::default)?;
        self.gained.grow_with(y.len(), || 0)?;
        let (sum, gained) = (&mut self.sum[..], &mut self.gained[..]);
        let (mut len, mut count) = (0, 0);
        let mut seen = |row: u32, is_new: bool| {
            gained[count] = row;
            count += usize::from(is_new);
        };
        if x.len() <= SHORT.max(4 * y.len()) {
            len = merge(field, x, (a, y), sum, seen);
        } else {
            for term in y {
                let (run, rest) = x.split_at(x.partition_point(|own| row(own) < row(term)));
                let is_shared = rest.first().is_some_and(|own| row(own) == row(term));
                let shared;
                (shared, x) = rest.split_at(usize::from(is_shared));
                sum[len..][..run.len()].copy_from_slice(run);
                len += run.len();
                len += merge(field, shared, (a, &[*term]), &mut sum[len..], &mut seen);
            }
        }
        self.gained_count = count;
        Ok((start..end, &self.sum[..len]))
    }
}
