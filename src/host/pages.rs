//! Hints that make fresh memory quicker to fill. Each page of it costs a fault, which takes several
//! times as long as writing it. Only Linux takes them, and there as far as its settings allow.

use std::hint::black_box;
use std::mem::MaybeUninit;
use std::time::{Duration, Instant};

/// From this size on, one request for all pages is quicker than a fault for each.
pub(super) const RUN_BYTES: usize = 1 << 16;

/// The usual size of a page.
const PAGE: usize = 1 << 12;

/// A fault takes longer than this, and a write to a page that is mapped does not.
const FAULT: Duration = Duration::from_nanos(300);

#[derive(Clone, Copy)]
pub(super) enum Advice {
    HugePages,
    SmallPages,
    MapNow,
}

/// Has the pages of so many bytes mapped together, as all are about to be written.
pub(super) fn map_now(address: usize, len: usize) {
    // During a request, no other thread of the host can map or unmap anything.
    for done in (0..len).step_by(4 * RUN_BYTES) {
        advise(address.wrapping_add(done), (len - done).min(4 * RUN_BYTES), Advice::MapNow);
    }
}

/// [`map_now`] for room that is large and fresh. On memory that the allocator has used before, the
/// request would be wasted. Writing any item near the end tells which it is.
#[inline]
pub(super) fn map_if_fresh<T>(room: &mut [MaybeUninit<T>], any: T) {
    if cfg!(target_os = "linux") && size_of_val(room) >= RUN_BYTES / 2 {
        // An allocator may have written its own notes on the last page, just behind the room.
        let place = &mut room[room.len() - 1 - PAGE / size_of::<T>()];
        let start = Instant::now();
        black_box(place.write(any));
        if start.elapsed() > FAULT {
            map_now(room.as_ptr().addr(), size_of_val(room));
        }
    }
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
pub(super) fn advise(address: usize, len: usize, advice: Advice) {
    let advice = match advice {
        Advice::HugePages => libc::MADV_HUGEPAGE,
        Advice::SmallPages => libc::MADV_NOHUGEPAGE,
        Advice::MapNow => libc::MADV_POPULATE_WRITE,
    };
    // SAFETY: neither call reads or changes any memory of the process, whatever the range is.
    unsafe {
        let page = usize::try_from(libc::sysconf(libc::_SC_PAGESIZE)).unwrap_or(1).max(1);
        // A mapping that is advised only in part is split, and can then grow only by being copied.
        let start = address - address % page;
        libc::madvise(std::ptr::without_provenance_mut(start), address - start + len, advice);
    }
}

#[cfg(not(target_os = "linux"))]
pub(super) fn advise(_: usize, _: usize, _: Advice) {}

// Emulators of other processors drop the hint.
#[cfg(all(test, target_os = "linux", target_arch = "x86_64"))]
mod tests {
    use super::*;

    fn faults() -> i64 {
        let stat = std::fs::read_to_string("/proc/thread-self/stat").unwrap();
        stat.rsplit(") ").next().unwrap().split(' ').nth(7).unwrap().parse().unwrap()
    }

    #[test]
    #[allow(unsafe_code)]
    fn fresh_room_is_mapped_at_once_where_the_kernel_can() {
        let release = std::fs::read_to_string("/proc/sys/kernel/osrelease").unwrap();
        let version =
            Vec::from_iter(release.split(['.', '-']).map_while(|n| n.parse::<u32>().ok()));
        // No allocator keeps so much for later.
        let mut fresh = Vec::<u8>::with_capacity(1 << 27);
        // SAFETY: it changes no memory. Unasked huge pages would leave few faults to count.
        unsafe {
            let start = fresh.as_mut_ptr().map_addr(|address| address - address % PAGE);
            libc::madvise(start.cast(), fresh.capacity(), libc::MADV_NOHUGEPAGE);
        }
        let (room, behind) = fresh.spare_capacity_mut()[1 << 26..].split_at_mut(1 << 24);
        // As an allocator does when it cuts the room from a larger block.
        black_box(behind[0].write(1));
        map_if_fresh(room, 0);
        let before = faults();
        black_box(room).fill(MaybeUninit::new(1));
        assert_eq!(faults() - before < 4, version[..2] >= [5, 14][..]);
    }
}
