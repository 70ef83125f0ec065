//! Surfaces whose homology is known.

use crate::common::Simplex;

pub fn projective_plane() -> Vec<Simplex> {
    (0..5).flat_map(|k| [vec![5, k, (k + 1) % 5], vec![k, (k + 1) % 5, (k + 3) % 5]]).collect()
}

/// An n by n grid whose sides are glued: a torus, or with a twist a Klein bottle.
pub fn glued_square(n: u32, twisted: bool) -> Vec<Simplex> {
    let at = |i: u32, j: u32| i % n * n + if twisted && i == n { (n - j % n) % n } else { j % n };
    let halves = |(i, j)| {
        [
            vec![at(i, j), at(i + 1, j), at(i + 1, j + 1)],
            vec![at(i, j), at(i, j + 1), at(i + 1, j + 1)],
        ]
    };
    (0..n * n).map(|k| (k / n, k % n)).flat_map(halves).collect()
}
