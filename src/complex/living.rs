//! The living simplices of one dimension, found by their vertices.
//!
//! An entry has all that a step needs to know of a simplex, so a large complex costs one miss of
//! the processor's cache for each simplex that is looked up.

use super::Names;
use crate::host::{Table, Work, hash_of, hash_words};

#[derive(Clone, Copy)]
pub(super) struct Entry {
    key: u64,
    pub cell: u32,
    pub cofaces: u32,
}

/// A simplex's vertices side by side in one word, or a hash of them if they do not fit.
#[derive(Clone, Copy)]
struct Key<'a> {
    word: u64,
    /// The vertices, if the word is only their hash.
    to_compare: Option<&'a [u32]>,
}

impl<'a> Key<'a> {
    /// The vertices must be in increasing order.
    #[inline(always)]
    fn of(simplex: &'a [u32]) -> Self {
        let bits = (64 / simplex.len()).min(32);
        if u64::from(simplex[simplex.len() - 1]) >> bits == 0 {
            let word = simplex.iter().fold(0, |word, &vertex| word << bits | u64::from(vertex));
            return Self { word, to_compare: None };
        }
        // The last of several vertices is never 0, so a hash that ends in zeros equals no packed word.
        Self { word: hash_words(simplex) << bits, to_compare: Some(simplex) }
    }

    #[inline(always)]
    fn matches(self, entry: &Entry, names: &Names) -> bool {
        entry.key == self.word
            && self.to_compare.is_none_or(|simplex| names.of(entry.cell).iter().eq(simplex))
    }
}

/// Every method takes vertices in increasing order, and the names of this dimension's cells.
#[derive(Default)]
pub(super) struct Living(Table<Entry>);

impl Living {
    #[inline(always)]
    pub fn find(&self, simplex: &[u32], names: &Names) -> Option<&Entry> {
        let key = Key::of(simplex);
        self.0.find(hash_of(&key.word), |entry| key.matches(entry, names))
    }

    #[inline(always)]
    pub fn find_mut(&mut self, simplex: &[u32], names: &Names) -> Option<&mut Entry> {
        let key = Key::of(simplex);
        self.0.find_mut(hash_of(&key.word), |entry| key.matches(entry, names))
    }

    /// Adds a simplex that is known to be absent.
    #[inline(always)]
    pub fn add(&mut self, simplex: &[u32], cell: u32) -> Work {
        let entry = Entry { key: Key::of(simplex).word, cell, cofaces: 0 };
        self.0.insert(hash_of(&entry.key), entry, |entry| hash_of(&entry.key))
    }

    /// Removes a simplex that is there and has no cofaces, and returns its cell.
    #[inline(always)]
    pub fn remove_maximal(&mut self, simplex: &[u32], names: &Names) -> Option<u32> {
        let key = Key::of(simplex);
        let is_it = |entry: &Entry| key.matches(entry, names) && entry.cofaces == 0;
        self.0.remove(hash_of(&key.word), is_it).map(|entry| entry.cell)
    }

    pub fn cells(&self) -> impl Iterator<Item = u32> {
        self.0.iter().map(|entry| entry.cell)
    }

    pub fn renumber(&mut self, renumbering: &[u32]) {
        self.0.iter_mut().for_each(|entry| entry.cell = renumbering[entry.cell as usize]);
    }
}
