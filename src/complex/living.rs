//! The living simplices of one dimension, found by their vertices.
//!
//! An entry has all that a step needs to know of a simplex, so a large complex costs one miss of
//! the processor's cache for each simplex that is looked up.

use super::simplices::facet;
use super::{Cells, NameRoom, Names};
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

/// Whether a table needs the name of a simplex to tell it from others with its key.
#[inline(always)]
pub(super) fn needs_name(simplex: &[u32]) -> bool {
    packed(simplex).is_none()
}

/// The packed facets of a triangle or a tetrahedron, if they fit. That is quicker than making each.
#[inline(always)]
fn facet_keys(simplex: &[u32]) -> Option<[u64; 4]> {
    let pair = |a: u32, b: u32| u64::from(a) << 32 | u64::from(b);
    let triple = |a: u32, b: u32, c: u32| u64::from(a) << 42 | u64::from(b) << 21 | u64::from(c);
    match *simplex {
        [a, b, c] => Some([pair(b, c), pair(a, c), pair(a, b), 0]),
        [a, b, c, d] if d >> 21 == 0 => {
            Some([triple(b, c, d), triple(a, c, d), triple(a, b, d), triple(a, b, c)])
        }
        _ => None,
    }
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
    pub fn of(cells: &Cells, dim: usize) -> Work<Self> {
        let key = |cell| key_of(cells.name(dim, cell, &mut NameRoom::default()));
        let all = 0..cells.layers[dim].cell_count() as u32;
        let table = Table::of(all.map(|cell| (key(cell), Simplex::new(cell))), rehash)?;
        Ok(Self { table, ..Self::default() })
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

    /// The facets of a small simplex one dimension up, if all are there.
    #[inline(always)]
    pub fn facets<const N: usize>(
        &self,
        simplex: &[u32; N],
        names: &Names,
    ) -> Option<[&Simplex; N]> {
        let mut facets = [None; N];
        if let Some(keys) = facet_keys(simplex) {
            for (found, key) in facets.iter_mut().zip(keys) {
                *found = Some(&self.table.find(spread(key), |entry| entry.0 == key)?.1);
            }
        } else {
            for (k, found) in facets.iter_mut().enumerate() {
                *found = Some(self.find(facet(simplex, k, &mut [0; N]), names)?);
            }
        }
        let first = facets[0]?;
        Some(facets.map(|found| found.unwrap_or(first)))
    }

    /// Asks for the entries of a simplex, and of its facets in the table `below`.
    #[inline(always)]
    pub fn prefetch(&self, below: &Self, simplex: &[u32]) {
        self.table.prefetch(packed(simplex).map(spread));
        if let Some(keys) = facet_keys(simplex) {
            below.table.prefetch(keys[..simplex.len()].iter().map(|&key| spread(key)));
        }
    }

    /// Adds a simplex unless it is there. Returns whether it did.
    pub fn add(&mut self, simplex: &[u32], new: Simplex, names: &Names) -> Work<bool> {
        if self.find(simplex, names).is_some() {
            return Ok(false);
        }
        match *simplex {
            // The array stays in proportion to the complex, whatever the labels are.
            [vertex] if (vertex as usize) < self.by_label.len().max(1024 + 8 * self.vertices) => {
                self.by_label.reach(vertex as usize, || Simplex::new(NONE))?;
                self.by_label[vertex as usize] = new;
            }
            _ => {
                let key = key_of(simplex);
                self.table.insert(spread(key), (key, new), rehash)?;
            }
        }
        self.vertices += usize::from(simplex.len() == 1);
        Ok(true)
    }

    /// [`add`](Self::add) if nothing must grow, and no other simplex has the same key.
    #[inline(always)]
    pub fn add_in_room<const N: usize>(
        &mut self,
        simplex: &[u32; N],
        cell: u32,
        names: &Names,
    ) -> bool {
        if N > 1 {
            let key = key_of(simplex);
            let is_same = |entry: &Entry| entry.0 == key;
            return self.table.insert_new_in_room(spread(key), (key, Simplex::new(cell)), is_same);
        }
        let is_new = self.find(simplex, names).is_none();
        let Some(place) = self.by_label.get_mut(simplex[0] as usize).filter(|_| is_new) else {
            return false;
        };
        *place = Simplex::new(cell);
        self.vertices += 1;
        true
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
