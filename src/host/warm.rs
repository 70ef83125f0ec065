//! Reading ahead, so that the processor waits for many scattered places at once and not one by one.

/// How many places are worth asking for together.
pub(crate) const AHEAD: usize = 32;

/// Reads these words only to have them in the processor's cache.
#[inline]
pub(crate) fn warm(words: impl Iterator<Item = u32>) {
    std::hint::black_box(words.fold(0, |all, word| all ^ word));
}
