//! The counting sort.

use super::Buf;
use crate::host::{CancelCheck, Work};

/// Items grouped by a small key. Within a group they keep the order in which they came.
#[derive(Default)]
pub(crate) struct Groups<T> {
    /// By key, where its items start, and then the number of all.
    starts: Buf<usize>,
    items: Buf<T>,
}

impl<T: Copy + Default> Groups<T> {
    /// Groups items whose keys are below `keys`. It goes through them twice, so `keyed` should be cheap.
    #[inline]
    pub fn new<I: Iterator<Item = (u32, T)>>(
        keys: usize,
        keyed: impl Fn() -> I,
        cancel: &mut CancelCheck,
    ) -> Work<Self> {
        // A group's cursor is kept in the next key's place. Once the group is full, that is the next start.
        let mut starts = cancel.filled(keys + 2, 0)?;
        keyed().try_for_each(|(key, _)| {
            starts[key as usize + 2] += 1;
            cancel.check(1)
        })?;
        (1..starts.len()).for_each(|key| starts[key] += starts[key - 1]);
        let mut items = cancel.filled(starts[keys + 1], T::default())?;
        keyed().try_for_each(|(key, item)| {
            let cursor = &mut starts[key as usize + 1];
            items[*cursor] = item;
            *cursor += 1;
            cancel.check(1)
        })?;
        starts.pop();
        Ok(Self { starts, items })
    }

    /// The number of items whose keys are below this one.
    #[inline]
    pub fn start(&self, key: usize) -> usize {
        self.starts[key]
    }

    #[inline]
    pub fn of(&self, key: u32) -> &[T] {
        &self.items[self.start(key as usize)..self.start(key as usize + 1)]
    }

    pub fn of_mut(&mut self, key: u32) -> &mut [T] {
        let range = self.start(key as usize)..self.start(key as usize + 1);
        &mut self.items[range]
    }

    /// All items, by rising key.
    #[inline]
    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn into_items(self) -> Buf<T> {
        self.items
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_group_has_its_items_in_their_order() {
        let mut rng = fastrand::Rng::with_seed(1);
        let keyed = Vec::from_iter((0..500).map(|item| (rng.u32(..40) * 2, item)));
        let groups = CancelCheck::never(|cancel| Groups::new(80, || keyed.iter().copied(), cancel));
        let groups = groups.unwrap();
        for key in 0..80 {
            let expected = keyed.iter().filter(|entry| entry.0 == key).map(|entry| entry.1);
            assert_eq!(groups.of(key), Vec::from_iter(expected));
        }
    }
}
