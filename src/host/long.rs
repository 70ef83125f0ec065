//! Vectors that grow long by a few items at a time, as those of an engine's steps and bars do.
//! Most of their cost is fresh memory, so they are seldom moved, and have their pages mapped in runs.

use super::pages::{self, RUN_BYTES};
use super::{Buf, Work, memory};
use std::mem::MaybeUninit;

/// A full vector of such a size gets sixteen times the room. What is never touched costs nothing,
/// but it counts against a cap.
const LEAPING_BYTES: std::ops::Range<usize> = 1 << 12..1 << 18;

impl<T: Copy + Default> Buf<T> {
    /// The items of a run.
    const RUN: usize = (RUN_BYTES / size_of::<T>()).next_power_of_two();

    /// [`append`](Self::append) for one of the few vectors that may get very long.
    #[inline(always)]
    pub fn append_long(&mut self, items: &[T]) -> Work {
        self.reserve_long(items.len())?;
        self.append_in_room(items);
        Ok(())
    }

    /// [`append`](Self::append) where the caller has made sure of the room. It makes no call.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub fn append_in_room(&mut self, items: &[T]) {
        debug_assert!(self.room().len() >= items.len());
        let Some(room) = self.room().get_mut(..items.len()) else { return };
        for (place, &item) in room.iter_mut().zip(items) {
            place.write(item);
        }
        // SAFETY: so many items have just been written.
        unsafe { self.set_len(self.len() + items.len()) };
    }

    /// Adds the `N` items that each of many `sources` maps to.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub fn extend_mapped<S, const N: usize>(
        &mut self,
        sources: &[S],
        map: impl Fn(&S) -> [T; N],
    ) -> Work {
        let more = N * sources.len();
        self.reserve(more)?;
        let room = &mut self.room()[..more];
        pages::map_if_fresh(room, T::default());
        for (place, source) in room.as_chunks_mut::<N>().0.iter_mut().zip(sources) {
            *place = map(source).map(MaybeUninit::new);
        }
        // SAFETY: so many items have just been written.
        unsafe { self.set_len(self.len() + more) };
        Ok(())
    }

    /// [`reserve`](Self::reserve) for such a vector, if so many items are sure to follow.
    #[inline(always)]
    pub fn reserve_long(&mut self, more: usize) -> Work {
        if self.is_ready_for(more) { Ok(()) } else { self.prepare_run(more) }
    }

    /// Whether [`reserve_long`](Self::reserve_long) would have nothing to do.
    #[inline(always)]
    pub fn is_ready_for(&self, more: usize) -> bool {
        let len = self.len();
        self.capacity() - len >= more && len ^ (len + more) < Self::RUN
    }

    #[cold]
    #[inline(never)]
    fn prepare_run(&mut self, more: usize) -> Work {
        let len = self.len();
        let leaps = self.capacity() - len < more
            && LEAPING_BYTES.contains(&(self.capacity() * size_of::<T>()))
            && !memory::is_capped();
        self.reserve(if leaps { more.max(16 * self.capacity() - len) } else { more })?;
        // A short vector may never fill a run.
        if len + more >= Self::RUN {
            let end = ((len + more) / Self::RUN + 1) * Self::RUN;
            let room = self.room();
            let coming = room.len().min(end - len);
            pages::map_if_fresh(&mut room[..coming], T::default());
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The most room for each item that a vector has on its way to a megabyte.
    fn most_room_per_item() -> f64 {
        let (mut long, mut plain, mut most) = (Buf::new(), Vec::new(), 0f64);
        let mut rng = fastrand::Rng::with_seed(2);
        while plain.len() < 1 << 18 {
            let items = Vec::from_iter((0..rng.usize(4..40)).map(|_| rng.u32(1..)));
            long.append_long(&items).unwrap();
            plain.extend(items);
            most = most.max(long.capacity() as f64 / long.len() as f64);
        }
        assert_eq!(*long, plain);
        most
    }

    #[test]
    fn a_long_vector_keeps_its_items_and_leaps_only_without_a_cap() {
        assert!((8.0..=17.0).contains(&most_room_per_item()));
        let _cap = memory::Scope::enter(1 << 22);
        assert!(most_room_per_item() <= 2.0);
        assert_eq!(memory::remaining(), 1 << 22);
    }
}
