//! Large pages for large collections, which are then quicker to fill and to read at random.

/// With this much in use, a last page that stays partly empty adds little.
const LEAST_BYTES: usize = 4 << 20;

/// Asks for large pages for an allocation of `room` bytes, if enough of it is `needed` now. It is
/// only a hint, which only Linux takes, and there as far as its settings allow.
#[inline]
pub(super) fn suggest_large(address: usize, room: usize, needed: usize) {
    if needed >= LEAST_BYTES {
        advise(address, room);
    }
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn advise(address: usize, room: usize) {
    // SAFETY: neither call reads or changes any memory of the process, whatever the range is.
    unsafe {
        let page = usize::try_from(libc::sysconf(libc::_SC_PAGESIZE)).unwrap_or(1).max(1);
        // A mapping that is advised only in part is split, and can then grow only by being copied.
        let start = address - address % page;
        let len = address - start + room;
        libc::madvise(std::ptr::without_provenance_mut(start), len, libc::MADV_HUGEPAGE);
    }
}

#[cfg(not(target_os = "linux"))]
fn advise(_: usize, _: usize) {}
