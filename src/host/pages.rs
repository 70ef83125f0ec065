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

// Emulators of other processors drop the hint.
#[cfg(all(test, target_os = "linux", target_arch = "x86_64"))]
mod tests {
    use super::*;
    use crate::host::Buf;

    /// Whether the mapping that holds an address is marked for huge pages.
    fn is_marked(address: usize) -> bool {
        let maps = std::fs::read_to_string("/proc/self/smaps").unwrap();
        let hex = |text: &str| usize::from_str_radix(text, 16).ok();
        let holds = |line: &str| {
            let (start, end) = line.split(' ').next()?.split_once('-')?;
            Some((hex(start)?..hex(end)?).contains(&address))
        };
        let mut lines = maps.lines().skip_while(|line| holds(line) != Some(true));
        lines.find(|line| line.starts_with("VmFlags:")).unwrap().split(' ').any(|flag| flag == "hg")
    }

    #[test]
    fn a_large_vector_asks_for_huge_pages_where_the_kernel_has_them() {
        let large = Buf::filled(2 * LEAST_BYTES, 1u8).unwrap();
        let has_them = std::path::Path::new("/sys/kernel/mm/transparent_hugepage").exists();
        assert_eq!(is_marked(large[LEAST_BYTES..].as_ptr().addr()), has_them);
    }
}
