//! Puts the vertices of a simplex, or the terms of a boundary, in order.

use super::Field;
use crate::host::{Buf, Work};

/// The faces of a tetrahedron.
pub(super) const FEW: usize = 4;

/// Sorts items. If there are at most [`FEW`], no branch depends on their order.
#[inline(always)]
pub(crate) fn sort_few<T: Ord + Copy>(all: &mut [T]) {
    let network: &[(usize, usize)] = match all.len() {
        0 | 1 => &[],
        2 => &[(0, 1)],
        3 => &[(0, 1), (1, 2), (0, 1)],
        FEW => &[(0, 1), (2, 3), (0, 2), (1, 3), (1, 2)],
        _ => return all.sort_unstable(),
    };
    for &(low, high) in network {
        (all[low], all[high]) = (all[low].min(all[high]), all[low].max(all[high]));
    }
}

/// At most [`FEW`] terms, sorted without a branch. The rest of the array is of no use.
#[inline(always)]
pub(super) fn sorted_few<F: Field>(terms: impl Iterator<Item = (u32, u32)>) -> [F::Term; FEW] {
    let mut terms = terms.map(|(row, coefficient)| u64::from(row) << 32 | u64::from(coefficient));
    // `array::from_fn` would make a call for each term.
    let mut few = [u64::MAX; FEW];
    for word in &mut few {
        *word = terms.next().unwrap_or(u64::MAX);
    }
    sort_few(&mut few);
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
