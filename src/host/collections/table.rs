//! Hash tables whose growth is metered and can fail.

use crate::host::memory::{self, Metered};
use crate::host::{Halt, Work};
use hashbrown::hash_table::Entry;
use hashbrown::{HashTable, TryReserveError};
use std::hash::{BuildHasher, Hash};

/// The seed is fixed, so that the same input always gives the same result.
#[inline]
pub(crate) fn hash_of(key: &impl Hash) -> u64 {
    foldhash::fast::FixedState::with_seed(0).hash_one(key)
}

#[inline]
pub(crate) fn hash_words(words: &[u32]) -> u64 {
    hash_of(&words)
}

/// A table whose keys live elsewhere: the caller hashes and compares.
pub(crate) struct Table<T>(HashTable<T, Metered>);

impl<T> Table<T> {
    pub fn with_capacity(capacity: usize) -> Work<Self> {
        let mut table = Self::default();
        table.grow(capacity, &|_| 0).map(|()| table)
    }

    /// A table of these distinct entries.
    pub fn of(entries: impl ExactSizeIterator<Item = T>, hash: impl Fn(&T) -> u64) -> Work<Self> {
        let mut table = Self::with_capacity(entries.len())?;
        for entry in entries {
            table.0.insert_unique(hash(&entry), entry, &hash);
        }
        Ok(table)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn find(&self, hash: u64, is: impl FnMut(&T) -> bool) -> Option<&T> {
        self.0.find(hash, is)
    }

    /// Adds an entry that is known to be absent.
    #[inline]
    pub fn insert(&mut self, hash: u64, entry: T, rehash: impl Fn(&T) -> u64) -> Work {
        self.make_room(&rehash)?;
        self.0.insert_unique(hash, entry, rehash);
        Ok(())
    }

    /// Adds an entry unless there is one that `is` it. Returns whether it did.
    #[inline(always)]
    pub fn insert_new(
        &mut self,
        hash: u64,
        entry: T,
        is: impl Fn(&T) -> bool,
        rehash: impl Fn(&T) -> u64,
    ) -> Work<bool> {
        self.make_room(&rehash)?;
        let Entry::Vacant(place) = self.0.entry(hash, is, rehash) else { return Ok(false) };
        place.insert(entry);
        Ok(true)
    }

    /// Without room for one more entry, hashbrown would grow in a way that cannot fail.
    #[inline]
    fn make_room(&mut self, rehash: &impl Fn(&T) -> u64) -> Work {
        if self.0.len() == self.0.capacity() { self.grow(1, rehash) } else { Ok(()) }
    }

    #[cold]
    fn grow(&mut self, more: usize, rehash: &impl Fn(&T) -> u64) -> Work {
        self.0.try_reserve(more, rehash).map_err(|error| match error {
            TryReserveError::AllocError { layout } => Metered::why_refused(layout),
            TryReserveError::CapacityOverflow => Halt::OutOfMemory,
        })?;
        memory::keep_headroom_after(self.0.allocation_size())
    }

    #[inline]
    pub fn remove(&mut self, hash: u64, is: impl FnMut(&T) -> bool) -> Option<T> {
        self.0.find_entry(hash, is).ok().map(|entry| entry.remove().0)
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.iter()
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.0.iter_mut()
    }
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self(HashTable::new_in(Metered))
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
        assert!(map.0.0.num_buckets() <= 1 << 15);
        assert_eq!(memory::remaining(), (1 << 24) - map.0.0.allocation_size() as i64);
    }
}
