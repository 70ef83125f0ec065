//! Reading ahead, so that the processor waits for many scattered places at once and not one by one.

/// How many places are worth asking for together.
pub(crate) const AHEAD: usize = 32;

/// Reads these words only to have them in the processor's cache.
#[inline]
pub(crate) fn warm(words: impl Iterator<Item = u32>) {
    std::hint::black_box(words.fold(0, |all, word| all ^ word));
}

/// Asks for an item that will soon be needed. Unlike [`warm`], it never waits, so other work goes
/// on meanwhile. It does nothing on processors other than x86-64 and 64-bit ARM.
#[inline(always)]
pub(crate) fn prefetch<T>(item: Option<&T>) {
    let Some(item) = item.map(|item| std::ptr::from_ref(item).addr()) else { return };
    // A plain count is unrolled by the compiler, where a chain of iterators stays a loop with flags.
    for line in 0..size_of::<T>().div_ceil(64) {
        prefetch_address(item + 64 * line);
    }
    // One that is larger than its alignment may lie across lines of the cache.
    if size_of::<T>() > align_of::<T>() {
        prefetch_address(item + size_of::<T>() - 1);
    }
}

/// [`prefetch`] for a short list, or the start of a long one.
#[inline(always)]
pub(crate) fn prefetch_all<T>(items: &[T]) {
    let start = items.as_ptr().addr();
    let end = start + size_of_val(items).min(512);
    (start - start % 64..end).step_by(64).for_each(prefetch_address);
}

/// Any address will do, as nothing is read.
#[inline(always)]
#[allow(unsafe_code, unused_variables)]
pub(crate) fn prefetch_address(address: usize) {
    let address: *const i8 = std::ptr::without_provenance(address);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: SSE is part of x86-64, and the instruction only gives a hint.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address)
    };
    #[cfg(target_arch = "aarch64")]
    // SAFETY: the instruction only gives a hint.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(readonly, nostack, preserves_flags))
    };
}
