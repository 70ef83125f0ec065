//! Large vectors that are written on several threads, since fresh memory is slow to touch.

use super::{Buf, CancelCheck, Work, Workers, pages};
use std::mem::MaybeUninit;

/// Fewer items than this are not worth a thread. Small tests must reach several parts too.
const LEAST_PART: usize = if cfg!(debug_assertions) { 16 } else { 1 << 14 };

impl Workers<'_> {
    /// A vector of `len` default items, which `job` then gets in at most `most` parts, each with the
    /// position of its start.
    #[allow(unsafe_code)]
    pub fn fill<T: Copy + Default + Send>(
        &mut self,
        (len, most): (usize, usize),
        job: impl Fn(usize, &mut [T], &mut CancelCheck) -> Work + Sync,
    ) -> Work<Buf<T>> {
        let mut all = Buf::with_capacity(len)?;
        let size = len.div_ceil(self.threads.min(most)).max(LEAST_PART);
        let mut parts = Buf::collect(all.room()[..len].chunks_mut(size).enumerate())?;
        self.each(&mut parts, &mut self.scratch::<()>()?, |(number, part), (), cancel| {
            for piece in part.chunks_mut(1 << 14) {
                cancel.check(piece.len())?;
                pages::map_if_fresh(piece, T::default());
                piece.fill(MaybeUninit::new(T::default()));
            }
            // SAFETY: all of the part has just been written.
            let part = unsafe { &mut *(std::ptr::from_mut(*part) as *mut [T]) };
            job(*number * size, part, cancel)
        })?;
        drop(parts);
        // SAFETY: `each` succeeds only once every part has been written.
        unsafe { all.set_len(len) };
        Ok(all)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::host::{Halt, Reporter};

    #[test]
    fn every_item_is_in_one_part_and_a_failure_gives_no_vector() {
        let reporter = &mut Reporter::default();
        for (threads, len) in [(1, 0), (1, 70), (3, 0), (3, 1), (3, 100), (9, 3 * LEAST_PART + 1)] {
            let mut workers = Workers::new(threads, reporter);
            let all = workers.fill((len, 4), |start, part: &mut [usize], _| {
                part.iter_mut().zip(start..).for_each(|(item, at)| *item += at);
                Ok(())
            });
            assert_eq!(all, Buf::collect(0..len));
            let failed = workers.fill::<u8>((len + 1, 4), |_, _, _| Err(Halt::MemoryCap));
            assert_eq!(failed, Err(Halt::MemoryCap));
        }
    }
}
