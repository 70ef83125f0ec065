//! The living general cells by the caller's ids.
//!
//! Most callers count their cells up. The low bits of such ids are nearly distinct, and cells that meet have
//! near ones, so an array by those bits is far quicker than hashing. A cell whose slot is taken goes to a hash map.

use crate::host::{Buf, Map, NONE, Work};

/// A cell's dimension, and its number within that.
pub(super) type Numbered = (u8, u32);

const FREE: (u64, Numbered) = (0, (0, NONE));

#[derive(Default)]
pub(super) struct Ids {
    /// Their number is a power of two.
    slots: Buf<(u64, Numbered)>,
    others: Map<u64, Numbered>,
    count: usize,
}

impl Ids {
    #[inline]
    fn slot(&self, id: u64) -> usize {
        id as usize & self.slots.len().wrapping_sub(1)
    }

    #[inline]
    fn in_slot(&self, id: u64) -> Option<Numbered> {
        self.slots
            .get(self.slot(id))
            .filter(|slot| slot.0 == id && **slot != FREE)
            .map(|slot| slot.1)
    }

    #[inline]
    pub fn get(&self, id: u64) -> Option<Numbered> {
        self.in_slot(id).or_else(|| self.others.get(id).copied())
    }

    /// Adds an id that is known to be absent.
    #[inline]
    pub fn insert(&mut self, id: u64, cell: Numbered) -> Work {
        if 2 * self.count >= self.slots.len() {
            self.grow()?;
        }
        self.count += 1;
        let slot = self.slot(id);
        if self.slots[slot] != FREE {
            return self.others.insert(id, cell);
        }
        self.slots[slot] = (id, cell);
        Ok(())
    }

    #[cold]
    fn grow(&mut self) -> Work {
        let mut grown =
            Self { slots: Buf::filled((2 * self.slots.len()).max(16), FREE)?, ..Self::default() };
        self.iter().try_for_each(|(id, cell)| grown.insert(id, cell))?;
        *self = grown;
        Ok(())
    }

    /// Removes an id that is known to be there.
    #[inline]
    pub fn remove(&mut self, id: u64) {
        self.count -= 1;
        let slot = self.slot(id);
        match self.in_slot(id) {
            Some(_) => self.slots[slot] = FREE,
            None => drop(self.others.remove(id)),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (u64, Numbered)> {
        self.slots.iter().filter(|&&slot| slot != FREE).chain(self.others.iter()).copied()
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut Numbered> {
        let taken = self.slots.iter_mut().filter(|slot| **slot != FREE);
        taken.map(|slot| &mut slot.1).chain(self.others.values_mut())
    }
}

#[test]
fn ids_are_found_whether_or_not_their_low_bits_differ() {
    for stride in [1, 3, 1 << 5, 1 << 40] {
        let (mut ids, mut expected) = (Ids::default(), std::collections::BTreeMap::new());
        let mut rng = fastrand::Rng::with_seed(stride);
        for cell in 0..4000 {
            let id = stride * rng.u64(..600);
            assert_eq!(ids.get(id), expected.get(&id).copied());
            match expected.remove(&id) {
                Some(_) => ids.remove(id),
                None => {
                    expected.insert(id, (1, cell));
                    ids.insert(id, (1, cell)).unwrap();
                }
            }
        }
        assert_eq!(std::collections::BTreeMap::from_iter(ids.iter()), expected);
    }
}
