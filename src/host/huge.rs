//! Transparent huge pages for large vectors, for as long as they come quickly.
//!
//! One mostly takes a tenth of the time of the small pages in its place, and is quicker to read at
//! random. But a virtual machine may have given its free huge pages back to its host, and each then
//! takes several times as long as small ones do.

use super::pages::{Advice, advise};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// The usual size of a huge page.
const HUGE_PAGE: usize = 2 << 20;

/// With this much in use, pages that stay partly empty add little.
const LEAST_BYTES: usize = 4 << 20;

/// Small pages would be mapped in about this time.
const SLOW: Duration = Duration::from_millis(1);

/// After a slow page, so many allocations get small ones before the next try. A large job makes fewer.
const PAUSE: u32 = 256;

/// What is left of that. It is the same for all engines, as the machine is.
static PAUSE_LEFT: AtomicU32 = AtomicU32::new(0);

/// A vector that has just grown. All are numbers of bytes.
#[derive(Clone, Copy)]
pub(super) struct Grown {
    pub address: usize,
    pub used: usize,
    pub needed: usize,
    pub room: usize,
}

impl Grown {
    /// Tells the system which pages suit it, if it is large.
    #[inline]
    pub fn choose_pages(self) {
        if self.needed >= LEAST_BYTES {
            self.try_huge_pages(&PAUSE_LEFT, SLOW);
        }
    }

    fn try_huge_pages(self, pause_left: &AtomicU32, slow: Duration) {
        if pause_left.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1)).is_err() {
            advise(self.address, self.room, Advice::HugePages);
            if self.map_next_page() < slow {
                return;
            }
            pause_left.store(PAUSE, Relaxed);
        }
        // Its mapping may have had the other advice before it grew.
        advise(self.address, self.room, Advice::SmallPages);
    }

    /// Maps the first huge page that is all unused, if there is one, and returns how long that took.
    fn map_next_page(self) -> Duration {
        let (page, start) =
            ((self.address + self.used).next_multiple_of(HUGE_PAGE), Instant::now());
        if page + HUGE_PAGE <= self.address + self.room {
            advise(page, 1, Advice::MapNow);
        }
        start.elapsed()
    }
}

// Emulators of other processors drop the advice.
#[cfg(all(test, target_os = "linux", target_arch = "x86_64"))]
mod tests {
    use super::*;
    use crate::host::Buf;

    /// Whether the mapping that holds an address is marked for huge pages, or for small ones.
    fn is_for_huge(address: usize) -> Option<bool> {
        let maps = std::fs::read_to_string("/proc/self/smaps").unwrap();
        let hex = |text: &str| usize::from_str_radix(text, 16).ok();
        let holds = |line: &str| {
            let (start, end) = line.split(' ').next()?.split_once('-')?;
            Some((hex(start)?..hex(end)?).contains(&address))
        };
        let mut lines = maps.lines().skip_while(|line| holds(line) != Some(true));
        let mut flags = lines.find(|line| line.starts_with("VmFlags:")).unwrap().split(' ');
        flags.find(|flag| ["hg", "nh"].contains(flag)).map(|flag| flag == "hg")
    }

    fn has_huge_pages() -> bool {
        std::path::Path::new("/sys/kernel/mm/transparent_hugepage").exists()
    }

    #[test]
    fn a_large_vector_chooses_its_pages_where_the_kernel_has_both_kinds() {
        let large = Buf::filled(2 * LEAST_BYTES, 1u8).unwrap();
        assert_eq!(is_for_huge(large[LEAST_BYTES..].as_ptr().addr()).is_some(), has_huge_pages());
    }

    #[test]
    fn after_a_slow_huge_page_vectors_get_small_ones_for_a_while() {
        let memory = Vec::<u8>::with_capacity(1 << 27);
        let (address, room) = (memory.as_ptr().addr(), memory.capacity());
        let (grown, pause_left) =
            (Grown { address, used: 0, needed: room, room }, AtomicU32::new(0));
        let gets_huge = |slow: Duration, expected: bool| {
            grown.try_huge_pages(&pause_left, slow);
            assert_eq!(is_for_huge(address + room / 2), has_huge_pages().then_some(expected));
        };
        gets_huge(Duration::MAX, true);
        gets_huge(Duration::ZERO, false);
        (0..PAUSE).for_each(|_| gets_huge(Duration::MAX, false));
        gets_huge(Duration::MAX, true);
    }
}
