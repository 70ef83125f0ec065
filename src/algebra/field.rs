//! Prime fields. Z2 and Z3 are types of their own, so that they pay nothing for the others.

use super::kernels::Kernels;

/// Arithmetic on residues, and the two layouts of a chain: sorted terms, or lanes packed in words.
pub(crate) trait Field: Copy + Send + Sync + 'static {
    /// A row with its non-zero coefficient.
    type Term: Copy + Default + Send + Sync;
    /// Bits of one coefficient in a dense chain.
    const BITS: u32;
    /// Coefficients in one word of a dense chain.
    const LANES: u32 = 64 / Self::BITS;

    fn prime(self) -> u32;
    fn term(row: u32, coefficient: u32) -> Self::Term;
    fn unpack(term: Self::Term) -> (u32, u32);
    fn add(self, a: u32, b: u32) -> u32;
    fn mul(self, a: u32, b: u32) -> u32;
    fn neg(self, a: u32) -> u32;
    fn div(self, a: u32, b: u32) -> u32;
    /// Adds a non-zero `a` to one lane.
    fn add_to_lane(self, word: &mut u64, lane: u32, a: u32);
    /// `y += a x` for a non-zero `a`, lane by lane.
    fn axpy(self, y: &mut [u64], a: u32, x: &[u64]);
    /// The number of non-zero lanes.
    fn weight(word: u64) -> usize;

    #[inline]
    fn lane(word: u64, lane: u32) -> u32 {
        (word >> (lane * Self::BITS)) as u32 & ((1 << Self::BITS) - 1)
    }

    /// The `x` with `a + x b = 0`.
    #[inline]
    fn cancel(self, a: u32, b: u32) -> u32 {
        self.neg(self.div(a, b))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Z2(Kernels);

impl Z2 {
    pub fn new() -> Self {
        Self(Kernels::best())
    }
}

impl Field for Z2 {
    type Term = u32;
    const BITS: u32 = 1;

    #[inline]
    fn prime(self) -> u32 {
        2
    }
    #[inline]
    fn term(row: u32, _: u32) -> u32 {
        row
    }
    #[inline]
    fn unpack(term: u32) -> (u32, u32) {
        (term, 1)
    }
    #[inline]
    fn add(self, a: u32, b: u32) -> u32 {
        a ^ b
    }
    #[inline]
    fn mul(self, a: u32, b: u32) -> u32 {
        a & b
    }
    #[inline]
    fn neg(self, a: u32) -> u32 {
        a
    }
    #[inline]
    fn div(self, a: u32, _: u32) -> u32 {
        a
    }
    #[inline]
    fn add_to_lane(self, word: &mut u64, lane: u32, _: u32) {
        *word ^= 1 << lane;
    }
    #[inline]
    fn axpy(self, y: &mut [u64], _: u32, x: &[u64]) {
        self.0.xor(y, x);
    }
    #[inline]
    fn weight(word: u64) -> usize {
        word.count_ones() as usize
    }
}

/// A coefficient takes two bits: the low one for 1, and the high one for -1.
#[derive(Clone, Copy)]
pub(crate) struct Z3(Kernels);

impl Z3 {
    pub fn new() -> Self {
        Self(Kernels::best())
    }
}

impl Field for Z3 {
    type Term = u32;
    const BITS: u32 = 2;

    #[inline]
    fn prime(self) -> u32 {
        3
    }
    // Rows are numbers of cells, which leave the top bit free.
    #[inline]
    fn term(row: u32, coefficient: u32) -> u32 {
        row << 1 | coefficient >> 1
    }
    #[inline]
    fn unpack(term: u32) -> (u32, u32) {
        (term >> 1, 1 + (term & 1))
    }
    #[inline]
    fn add(self, a: u32, b: u32) -> u32 {
        // Below 3 the difference wraps round to a huge number, so the lesser is the residue.
        (a + b).min((a + b).wrapping_sub(3))
    }
    #[inline]
    fn mul(self, a: u32, b: u32) -> u32 {
        (a * b).min((a * b).wrapping_sub(3))
    }
    #[inline]
    fn neg(self, a: u32) -> u32 {
        self.mul(2, a)
    }
    #[inline]
    fn div(self, a: u32, b: u32) -> u32 {
        self.mul(a, b)
    }
    #[inline]
    fn add_to_lane(self, word: &mut u64, lane: u32, a: u32) {
        let old = Self::lane(*word, lane);
        *word ^= u64::from(old ^ self.add(old, a)) << (2 * lane);
    }
    #[inline]
    fn axpy(self, y: &mut [u64], a: u32, x: &[u64]) {
        self.0.add_modulo_3(y, a == 2, x);
    }
    #[inline]
    fn weight(word: u64) -> usize {
        word.count_ones() as usize
    }
}

/// The field of a prime below 2^16.
#[derive(Clone, Copy)]
pub(crate) struct Zp {
    p: u32,
    /// 2^32 / p, for Barrett's reduction.
    reciprocal: u32,
    kernels: Kernels,
}

impl Zp {
    pub fn new(p: u32) -> Self {
        Self { p, reciprocal: ((1u64 << 32) / u64::from(p)) as u32, kernels: Kernels::best() }
    }
}

impl Field for Zp {
    type Term = (u32, u32);
    const BITS: u32 = 16;

    #[inline]
    fn prime(self) -> u32 {
        self.p
    }
    #[inline]
    fn term(row: u32, coefficient: u32) -> (u32, u32) {
        (row, coefficient)
    }
    #[inline]
    fn unpack(term: (u32, u32)) -> (u32, u32) {
        term
    }
    #[inline]
    fn add(self, a: u32, b: u32) -> u32 {
        (a + b).min((a + b).wrapping_sub(self.p))
    }
    #[inline]
    fn mul(self, a: u32, b: u32) -> u32 {
        // The quotient is at most one too small, which the addition of 0 makes good.
        let quotient = (u64::from(a * b) * u64::from(self.reciprocal)) >> 32;
        self.add(a * b - quotient as u32 * self.p, 0)
    }
    #[inline]
    fn neg(self, a: u32) -> u32 {
        self.add(self.p - a, 0)
    }
    #[inline]
    fn div(self, a: u32, b: u32) -> u32 {
        // 1 and -1, the coefficients of most boundaries, are their own inverses.
        if b == 1 || b == self.p - 1 {
            return self.mul(a, b);
        }
        // Fermat: the inverse is b^(p - 2).
        let mut product = a;
        let mut square = b;
        let mut exponent = self.p - 2;
        while exponent > 0 {
            if exponent & 1 == 1 {
                product = self.mul(product, square);
            }
            (square, exponent) = (self.mul(square, square), exponent >> 1);
        }
        product
    }
    #[inline]
    fn add_to_lane(self, word: &mut u64, lane: u32, a: u32) {
        let old = Self::lane(*word, lane);
        *word ^= u64::from(old ^ self.add(old, a)) << (16 * lane);
    }
    #[inline]
    fn axpy(self, y: &mut [u64], a: u32, x: &[u64]) {
        self.kernels.axpy(y, a, x, self.p);
    }
    #[inline]
    fn weight(word: u64) -> usize {
        (0..4).filter(|&lane| Self::lane(word, lane) != 0).count()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn residues_agree_with_integer_arithmetic() {
        let mut rng = fastrand::Rng::with_seed(1);
        for p in [3, 5, 251, 32749, 32771, 65521] {
            let field = Zp::new(p);
            for (a, b) in (0..2000).map(|_| (rng.u32(..p), rng.u32(1..p))).chain([(p - 1, p - 1)]) {
                assert_eq!(field.mul(a, b), a * b % p);
                assert_eq!(field.add(a, b), (a + b) % p);
                assert_eq!((a + field.cancel(a, b) * b) % p, 0);
            }
        }
    }
}
