//! Reading ahead, so that the processor waits for many scattered places at once and not one by one.

/// How many places are worth asking for together.
pub(crate) const AHEAD: usize = 32;

/// Reads these words only to have them in the processor's cache.
#[inline]
pub(crate) fn warm(words: impl Iterator<Item = u32>) {
    std::hint::black_box(words.fold(0, |all, word| all ^ word));
}

/// Asks for an item that will soon be needed. Unlike [`warm`], it never waits, so other work goes
/// on meanwhile. It does nothing where stable Rust has no instruction for it.
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn prefetch<T>(item: Option<&T>) {
    #[cfg(target_arch = "x86_64")]
    if let Some(item) = item.map(|item| std::ptr::from_ref(item).cast::<i8>()) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // One that is larger than its alignment may lie across lines of the cache.
        let last = (size_of::<T>() > align_of::<T>()).then(|| size_of::<T>() - 1);
        for offset in (0..size_of::<T>()).step_by(64).chain(last) {
            // SAFETY: SSE is part of x86-64, and the instruction only gives a hint.
            unsafe { _mm_prefetch::<_MM_HINT_T0>(item.wrapping_add(offset)) };
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = item;
}
