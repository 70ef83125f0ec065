//! The living simplices of one dimension, found by their vertices.
//!
//! An entry has all that a step needs to know of a simplex, so a large complex costs one miss of
//! the processor's cache for each simplex that is looked up.

use super::Names;
use super::vertices::facet;
use crate::host::{Buf, NONE, Table, Work, hash_of, hash_words};
use std::cell::Cell;
use std::mem::replace;

#[derive(Clone)]
pub(super) struct Simplex {
    pub cell: u32,
    /// A step finds all its facets first, and counts only once it cannot be refused.
    cofaces: Cell<u32>,
}

impl Simplex {
    #[inline(always)]
    pub fn new(cell: u32) -> Self {
        Self::with_cofaces(cell, 0)
    }

    #[inline(always)]
    pub fn with_cofaces(cell: u32, cofaces: u32) -> Self {
        Self { cell, cofaces: Cell::new(cofaces) }
    }

    #[inline(always)]
    pub fn cofaces(&self) -> u32 {
        self.cofaces.get()
    }

    #[inline(always)]
    pub fn count_coface(&self, change: i32) {
        self.cofaces.set(self.cofaces.get().wrapping_add_signed(change));
    }

    #[inline(always)]
    pub fn is_maximal(&self) -> bool {
        self.cofaces() == 0
    }
}

/// A simplex under its key.
type Entry = (u64, Simplex);

/// The vertices side by side in one word, if they fit.
#[inline(always)]
fn packed(simplex: &[u32]) -> Option<u64> {
    let bits = (64 / simplex.len()).min(32);
    let word = || simplex.iter().fold(0, |word, &vertex| word << bits | u64::from(vertex));
    (u64::from(simplex[simplex.len() - 1]) >> bits == 0).then(word)
}

/// The key of vertices that do not fit. It ends in zeros, which no packed word of several vertices does.
#[inline(never)]
fn hashed(simplex: &[u32]) -> u64 {
    hash_words(simplex) << (64 / simplex.len())
}

#[inline(always)]
fn key_of(simplex: &[u32]) -> u64 {
    packed(simplex).unwrap_or_else(|| hashed(simplex))
}

/// The hash of a key. One that gives neighbouring simplices the same place saves misses of the
/// processor's cache, but on most complexes loses more to the collisions.
#[inline(always)]
fn spread(key: u64) -> u64 {
    hash_of(&key)
}

fn rehash(entry: &Entry) -> u64 {
    spread(entry.0)
}

/// Every method takes vertices in increasing order, and the names of this dimension's cells.
#[derive(Default)]
pub(super) struct Living {
    table: Table<Entry>,
    /// Vertices by label, as most are numbered from 0. Those that came with too high a label are in the table.
    by_label: Buf<Simplex>,
    /// The number of living vertices, which bounds `by_label`.
    vertices: usize,
}

impl Living {
    /// All the cells of a dimension above 0, which must be distinct simplices.
    pub fn of(names: &Names) -> Work<Self> {
        let entries =
            names.iter().enumerate().map(|(cell, name)| (key_of(name), Simplex::new(cell as u32)));
        Ok(Self { table: Table::of(entries, rehash)?, ..Self::default() })
    }

    #[inline(always)]
    fn with_label(&self, simplex: &[u32]) -> Option<&Simplex> {
        let &[vertex] = simplex else { return None };
        self.by_label.get(vertex as usize).filter(|found| found.cell != NONE)
    }

    #[inline(never)]
    fn find_hashed(&self, simplex: &[u32], names: &Names) -> Option<&Entry> {
        let key = hashed(simplex);
        self.table.find(spread(key), |entry| entry.0 == key && names.is(entry.1.cell, simplex))
    }

    #[inline(always)]
    pub fn find(&self, simplex: &[u32], names: &Names) -> Option<&Simplex> {
        if let Some(vertex) = self.with_label(simplex) {
            return Some(vertex);
        }
        let entry = match packed(simplex) {
            Some(key) => self.table.find(spread(key), |entry| entry.0 == key),
            None => self.find_hashed(simplex, names),
        };
        entry.map(|entry| &entry.1)
    }

    /// The facets of a simplex one dimension up, if all are there. It has at most `N`, and the rest of
    /// the array is of no use.
    #[inline(always)]
    pub fn facets<const N: usize>(&self, simplex: &[u32], names: &Names) -> Option<[&Simplex; N]> {
        let room = &mut [0; N];
        let mut facets = [self.find(facet(simplex, 0, room), names)?; N];
        for (k, found) in facets[..simplex.len()].iter_mut().enumerate().skip(1) {
            *found = self.find(facet(simplex, k, room), names)?;
        }
        Some(facets)
    }

    /// Adds a simplex with its number of cofaces, unless it is there. Returns whether it did.
    #[inline(always)]
    pub fn add(&mut self, simplex: &[u32], cell: u32, cofaces: u32, names: &Names) -> Work<bool> {
        let new = Simplex::with_cofaces(cell, cofaces);
        if let &[vertex] = simplex {
            if self.find(simplex, names).is_some() {
                return Ok(false);
            }
            self.vertices += 1;
            // The array stays in proportion to the complex, whatever the labels are.
            if (vertex as usize) < self.by_label.len().max(1024 + 8 * self.vertices) {
                self.by_label.reach(vertex as usize, || Simplex::new(NONE))?;
                self.by_label[vertex as usize] = new;
                return Ok(true);
            }
        }
        let (key, is_exact) = (key_of(simplex), packed(simplex).is_some());
        let is_it =
            |(own, found): &Entry| *own == key && (is_exact || names.is(found.cell, simplex));
        self.table.insert_new(spread(key), (key, new), is_it, rehash)
    }

    /// Removes a simplex that is there and has no cofaces, and returns its cell.
    #[inline(always)]
    pub fn remove_maximal(&mut self, simplex: &[u32], names: &Names) -> Option<u32> {
        let removed = match self.with_label(simplex) {
            Some(found) if !found.is_maximal() => return None,
            Some(_) => replace(self.by_label.get_mut(simplex[0] as usize)?, Simplex::new(NONE)),
            None => {
                let (key, is_exact) = (key_of(simplex), packed(simplex).is_some());
                let is_it = |(own, found): &Entry| {
                    *own == key && found.is_maximal() && (is_exact || names.is(found.cell, simplex))
                };
                self.table.remove(spread(key), is_it)?.1
            }
        };
        self.vertices -= usize::from(simplex.len() == 1);
        Some(removed.cell)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Simplex> {
        let all = self.table.iter().map(|entry| &entry.1).chain(self.by_label.iter());
        all.filter(|simplex| simplex.cell != NONE)
    }

    pub fn cells(&self) -> impl Iterator<Item = u32> {
        self.iter().map(|simplex| simplex.cell)
    }

    pub fn renumber(&mut self, renumbering: &[u32]) {
        let all = self.table.iter_mut().map(|entry| &mut entry.1).chain(self.by_label.iter_mut());
        for simplex in all.filter(|simplex| simplex.cell != NONE) {
            simplex.cell = renumbering[simplex.cell as usize];
        }
    }
}
