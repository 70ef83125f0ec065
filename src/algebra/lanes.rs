//! Eight words that are compared and moved all at once.
//!
//! The compiler seldom makes vector instructions of such short loops. Every x86-64 processor has
//! SSE2, so there they are written out.
#![allow(unsafe_code)]

#[cfg(not(target_arch = "x86_64"))]
use portable as chosen;
#[cfg(target_arch = "x86_64")]
use sse2 as chosen;

#[derive(Clone, Copy)]
#[repr(align(16))]
pub(crate) struct Lanes(pub [i32; Self::COUNT]);

impl Lanes {
    pub const COUNT: usize = 8;

    /// A bit for each word that is less than `x`.
    #[inline(always)]
    pub fn below(&self, x: i32) -> u32 {
        chosen::below(self.0, x)
    }

    /// A bit for each word that is `x`.
    #[inline(always)]
    pub fn equal(&self, x: i32) -> u32 {
        chosen::equal(self.0, x)
    }

    /// Puts a word in a place. Those from there on move up, and the last drops out.
    #[inline(always)]
    pub fn insert(&mut self, place: usize, x: i32) {
        self.0 = chosen::inserted(self.0, place, x);
    }
}

#[cfg(any(test, not(target_arch = "x86_64")))]
mod portable {
    fn bits(words: [i32; 8], test: impl Fn(i32) -> bool) -> u32 {
        (0..8).fold(0, |bits, k| bits | u32::from(test(words[k])) << k)
    }

    #[inline(always)]
    pub fn below(words: [i32; 8], x: i32) -> u32 {
        bits(words, |word| word < x)
    }

    #[inline(always)]
    pub fn equal(words: [i32; 8], x: i32) -> u32 {
        bits(words, |word| word == x)
    }

    #[inline(always)]
    pub fn inserted(words: [i32; 8], place: usize, x: i32) -> [i32; 8] {
        let mut moved = std::array::from_fn(|k| words[k - usize::from(k > place)]);
        moved[place] = x;
        moved
    }
}

// SAFETY of all that is here: SSE2 is part of x86-64, and two vectors are any eight words.
#[cfg(target_arch = "x86_64")]
mod sse2 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    #[inline(always)]
    fn halves(words: [i32; 8]) -> [__m128i; 2] {
        unsafe { transmute(words) }
    }

    /// One bit for each lane of two masks.
    #[inline(always)]
    fn bits(low: __m128i, high: __m128i) -> u32 {
        unsafe {
            let bytes = _mm_packs_epi16(_mm_packs_epi32(low, high), _mm_setzero_si128());
            _mm_movemask_epi8(bytes) as u32
        }
    }

    #[inline(always)]
    pub fn below(words: [i32; 8], x: i32) -> u32 {
        let ([low, high], [x, _]) = (halves(words), halves([x; 8]));
        unsafe { bits(_mm_cmplt_epi32(low, x), _mm_cmplt_epi32(high, x)) }
    }

    #[inline(always)]
    pub fn equal(words: [i32; 8], x: i32) -> u32 {
        let ([low, high], [x, _]) = (halves(words), halves([x; 8]));
        unsafe { bits(_mm_cmpeq_epi32(low, x), _mm_cmpeq_epi32(high, x)) }
    }

    #[inline(always)]
    pub fn inserted(words: [i32; 8], place: usize, x: i32) -> [i32; 8] {
        // Eight of these in a row are a mask of the words from some place on.
        const MASKS: [i32; 16] = [0, 0, 0, 0, 0, 0, 0, 0, -1, -1, -1, -1, -1, -1, -1, -1];
        let moves = halves(std::array::from_fn(|k| MASKS[8 - place % 8 + k]));
        let (old, [x, _]) = (halves(words), halves([x; 8]));
        unsafe {
            // How each word that moves differs from `x`. Shifted up, that is zero in the place of `x` itself.
            let [low, high] = [0, 1].map(|k| _mm_and_si128(moves[k], _mm_xor_si128(old[k], x)));
            let carried = _mm_or_si128(_mm_slli_si128::<4>(high), _mm_srli_si128::<12>(low));
            let new = |old, own, shifted| _mm_xor_si128(_mm_xor_si128(old, own), shifted);
            transmute([new(old[0], low, _mm_slli_si128::<4>(low)), new(old[1], high, carried)])
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_forms_do_what_a_vector_does() {
        let mut rng = fastrand::Rng::with_seed(4);
        let mut word = || [i32::MIN, -7, -1, 0, 1, 300, i32::MAX][rng.usize(..7)];
        for place in (0..400).map(|round| round % Lanes::COUNT) {
            let (words, x) = (std::array::from_fn(|_| word()), word());
            let bits = |test: &dyn Fn(i32) -> bool| {
                (0..).zip(words).filter(|&(_, word)| test(word)).map(|(k, _)| 1 << k).sum::<u32>()
            };
            let mut lanes = Lanes(words);
            assert_eq!([lanes.below(x), portable::below(words, x)], [bits(&|word| word < x); 2]);
            assert_eq!([lanes.equal(x), portable::equal(words, x)], [bits(&|word| word == x); 2]);
            let mut expected = words.to_vec();
            expected.insert(place, x);
            expected.pop();
            lanes.insert(place, x);
            assert_eq!([&lanes.0[..], &portable::inserted(words, place, x)], [&expected[..]; 2]);
        }
    }
}
