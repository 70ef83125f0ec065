//! Hash tables whose growth is metered and can fail.

use super::warm::prefetch_address;
use super::{Halt, Work, memory, pages};
use hashbrown::hash_table::Entry;
use hashbrown::{HashTable, TryReserveError};
use std::hash::{Hash, Hasher};
use std::num::NonZeroUsize;

#[inline]
fn mix(state: u64, word: u64) -> u64 {
    let product = u128::from(state ^ word) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}

const SEED: u64 = 0x243f_6a88_85a3_08d3;

#[inline]
pub(crate) fn hash_words(words: &[u32]) -> u64 {
    let pair = |w: &[u32]| u64::from(w[0]) | u64::from(w[w.len() - 1]).rotate_left(32);
    words.chunks(2).fold(SEED, |state, w| mix(state, pair(w)))
}

struct Mixer(u64);

impl Hasher for Mixer {
    fn finish(&self) -> u64 {
        self.0
    }

    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(8) {
            let mut word = [0; 8];
            word[..chunk.len()].copy_from_slice(chunk);
            self.0 = mix(self.0, u64::from_le_bytes(word));
        }
    }
}

#[inline]
pub(crate) fn hash_of(key: &impl Hash) -> u64 {
    let mut mixer = Mixer(SEED);
    key.hash(&mut mixer);
    mixer.finish()
}

/// So many bytes are likely to stay in the processor's cache, beside all else that a step touches.
/// Small tests must reach the other case too.
const CACHED: usize = if cfg!(debug_assertions) { 1 << 10 } else { 1 << 19 };

/// A table whose keys live elsewhere: the caller hashes and compares.
pub(crate) struct Table<T> {
    entries: HashTable<T>,
    charged: usize,
    /// The address of the first slot, if the table is so large that it pays to ask for slots early.
    first_slot: Option<NonZeroUsize>,
}

impl<T> Table<T> {
    pub fn with_capacity(capacity: usize) -> Work<Self> {
        let mut table = Self::default();
        table.grow(capacity, &|_| 0).map(|()| table)
    }

    /// A table of these distinct entries.
    pub fn of(entries: impl ExactSizeIterator<Item = T>, hash: impl Fn(&T) -> u64) -> Work<Self> {
        let mut table = Self::with_capacity(entries.len())?;
        for entry in entries {
            table.entries.insert_unique(hash(&entry), entry, &hash);
        }
        table.first_slot = table.find_first_slot();
        Ok(table)
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn find(&self, hash: u64, is: impl FnMut(&T) -> bool) -> Option<&T> {
        self.entries.find(hash, is)
    }

    /// Asks for the slots where these hashes are likely to be, so that the waits for them overlap.
    #[inline(always)]
    pub fn prefetch(&self, hashes: impl IntoIterator<Item = u64>) {
        let Some(first_slot) = self.first_slot else { return };
        for hash in hashes {
            let home = hash as usize & (self.entries.num_buckets() - 1);
            // The bytes that tell slots apart follow the first slot.
            prefetch_address(first_slot.get().wrapping_add(size_of::<T>() + home));
            for slot in [home, home + 3] {
                prefetch_address(first_slot.get().wrapping_sub(slot * size_of::<T>()));
            }
        }
    }

    /// hashbrown lays its slots out downwards. If it did not, only the gain of a prefetch would be lost.
    fn find_first_slot(&self) -> Option<NonZeroUsize> {
        let slot = self.entries.iter_buckets().next().filter(|_| self.charged > CACHED)?;
        let address = std::ptr::from_ref(self.entries.get_bucket(slot)?).addr();
        NonZeroUsize::new(address.wrapping_add(slot * size_of::<T>()))
    }

    /// Adds an entry that is known to be absent.
    #[inline]
    pub fn insert(&mut self, hash: u64, entry: T, rehash: impl Fn(&T) -> u64) -> Work {
        if self.entries.len() == self.entries.capacity() {
            self.grow(1, &rehash)?;
        }
        self.entries.insert_unique(hash, entry, rehash);
        Ok(())
    }

    /// Adds an entry unless there is one that `is` it, or the table would have to grow. Returns whether it did.
    #[inline(always)]
    pub fn insert_new_in_room(&mut self, hash: u64, entry: T, is: impl Fn(&T) -> bool) -> bool {
        if self.entries.len() == self.entries.capacity() {
            return false;
        }
        // With room, nothing is hashed again.
        let Entry::Vacant(place) = self.entries.entry(hash, is, |_| 0) else { return false };
        place.insert(entry);
        true
    }

    /// Makes room for `more` entries.
    #[cold]
    fn grow(&mut self, more: usize, rehash: &impl Fn(&T) -> u64) -> Work {
        // The table at most doubles, or gets twice the room that is asked for. The old one lives
        // until the new one is full.
        let most = 2 * self.charged
            + 64
            + 16 * size_of::<T>()
            + (more.max(1) - 1) * 3 * (size_of::<T>() + 1);
        memory::charge(most)?;
        // A table that deletions have clogged is not enlarged, but tidied where it is.
        let is_full = self.entries.len() > self.entries.num_buckets() / 16 * 7;
        let grown = match is_full && self.charged >= pages::RUN_BYTES / 2 {
            true => self.double(rehash),
            false => self.entries.try_reserve(more, rehash),
        };
        memory::refund(most + self.charged);
        self.charged = 0;
        memory::charge(self.entries.allocation_size())?;
        self.charged = self.entries.allocation_size();
        grown.map_err(|_| Halt::OutOfMemory)?;
        self.first_slot = self.find_first_slot();
        memory::keep_headroom_after(self.charged)
    }

    /// Moves the entries to twice as many slots, whose pages are mapped together first.
    fn double(&mut self, rehash: &impl Fn(&T) -> u64) -> Result<(), TryReserveError> {
        let mut larger = HashTable::new();
        larger.try_reserve(self.entries.num_buckets(), rehash)?;
        let mut entries = std::mem::replace(&mut self.entries, larger).into_iter();
        // Only an entry tells where the slots are.
        if let Some(first) = entries.next() {
            let first = self.entries.insert_unique(rehash(&first), first, rehash);
            let end = std::ptr::from_ref(first.get()).addr()
                + (first.bucket_index() + 1) * size_of::<T>();
            let bytes = self.entries.num_buckets() * size_of::<T>();
            pages::map_now(end.wrapping_sub(bytes), bytes);
        }
        for entry in entries {
            self.entries.insert_unique(rehash(&entry), entry, rehash);
        }
        Ok(())
    }

    #[inline]
    pub fn remove(&mut self, hash: u64, is: impl FnMut(&T) -> bool) -> Option<T> {
        self.entries.find_entry(hash, is).ok().map(|entry| entry.remove().0)
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.entries.iter()
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.entries.iter_mut()
    }
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self { entries: HashTable::new(), charged: 0, first_slot: None }
    }
}

impl<T> Drop for Table<T> {
    fn drop(&mut self) {
        memory::refund(self.charged);
    }
}

/// A hash map with small keys.
pub(crate) struct Map<K, V>(Table<(K, V)>);

impl<K: Hash + Eq + Copy, V> Map<K, V> {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &(K, V)> {
        self.0.iter()
    }

    #[inline]
    pub fn get(&self, key: K) -> Option<&V> {
        self.0.find(hash_of(&key), |entry| entry.0 == key).map(|entry| &entry.1)
    }

    /// Adds a key that is known to be absent.
    #[inline]
    pub fn insert(&mut self, key: K, value: V) -> Work {
        self.0.insert(hash_of(&key), (key, value), |entry| hash_of(&entry.0))
    }

    #[inline]
    pub fn remove(&mut self, key: K) -> Option<V> {
        self.0.remove(hash_of(&key), |entry| entry.0 == key).map(|entry| entry.1)
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut V> {
        self.0.iter_mut().map(|entry| &mut entry.1)
    }
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self(Table::default())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_map_keeps_its_entries_and_its_account_as_it_doubles_or_is_tidied() {
        let _cap = memory::Scope::enter(1 << 24);
        let mut map = Map::default();
        // It grows at first, and then a key leaves for each that comes.
        for key in 0..90_000u32 {
            map.insert(key, !key).unwrap();
            if let Some(old) = key.checked_sub(14_000) {
                assert_eq!(map.remove(old), Some(!old));
            }
        }
        assert_eq!(map.len(), 14_000);
        assert!((76_000..90_000).all(|key| map.get(key) == Some(&!key)));
        assert!(map.0.entries.num_buckets() <= 1 << 15);
        assert_eq!(memory::remaining(), (1 << 24) - map.0.entries.allocation_size() as i64);
    }
}
