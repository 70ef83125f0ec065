//! Sparse vectors over a field that is chosen at run time.

use super::field::{Field, Zp};
use crate::host::{Buf, Work};
use std::cmp::Ordering;

/// Rows with non-zero coefficients, by rising row.
pub(crate) type Vector = Buf<(u32, u32)>;

/// `a` times these terms.
#[inline]
pub(crate) fn scaled(
    field: Zp,
    a: u32,
    terms: impl IntoIterator<Item = (u32, u32)>,
) -> impl Iterator<Item = (u32, u32)> {
    terms.into_iter().map(move |(row, b)| (row, if a == 1 { b } else { field.mul(a, b) }))
}

/// `x += a y`, for a non-zero `a`.
pub(crate) fn add_multiple(field: Zp, x: &mut Vector, a: u32, y: &[(u32, u32)]) -> Work {
    add_multiple_by(field, x, (a, y), |first, second| first.cmp(&second))
}

/// [`add_multiple`] for rows in any `order`. A failure leaves `x` as it was.
pub(crate) fn add_multiple_by(
    field: Zp,
    x: &mut Vector,
    (a, y): (u32, &[(u32, u32)]),
    order: impl Fn(u32, u32) -> Ordering,
) -> Work {
    // Merging from the back needs no second vector. Terms that meet leave a gap, which is closed last.
    let (mut unread, mut written) = (x.len(), x.len() + y.len());
    x.resize(written, (0, 0))?;
    let terms = &mut x[..];
    for (row, mut b) in scaled(field, a, y.iter().rev().copied()) {
        while let Some(&term) = terms[..unread].last().filter(|term| order(term.0, row).is_ge()) {
            unread -= 1;
            if order(term.0, row).is_eq() {
                b = field.add(b, term.1);
            } else {
                written -= 1;
                terms[written] = term;
            }
        }
        if b != 0 {
            written -= 1;
            terms[written] = (row, b);
        }
    }
    x.remove_range(unread..written);
    Ok(())
}

/// Sorts `(key, coefficient)` pairs by `order`, sums those with equal keys and drops the zeros.
pub(crate) fn sum_terms<K: Copy>(
    terms: &mut Buf<(K, u32)>,
    prime: u32,
    order: impl Fn(K, K) -> Ordering,
) {
    terms.sort_unstable_by(|a, b| order(a.0, b.0));
    let mut kept = 0;
    for k in 0..terms.len() {
        let (key, coefficient) = terms[k];
        if kept > 0 && order(terms[kept - 1].0, key).is_eq() {
            terms[kept - 1].1 = (terms[kept - 1].1 + coefficient) % prime;
            kept -= usize::from(terms[kept - 1].1 == 0);
        } else if coefficient != 0 {
            terms[kept] = (key, coefficient);
            kept += 1;
        }
    }
    terms.truncate(kept);
}
