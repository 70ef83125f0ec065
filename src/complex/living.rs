//! The living simplices of one dimension, found by their vertices.
//!
//! An entry has all that a step needs to know of a simplex, so a large complex costs one miss of
//! the processor's cache for each simplex that is looked up.

use super::Names;
use super::simplices::facet;
use crate::host::{Buf, NONE, Table, Work, hash_of, hash_words};

#[derive(Clone, Copy)]
pub(super) struct Simplex {
    pub cell: u32,
    pub cofaces: u32,
}

const ABSENT: Simplex = Simplex { cell: NONE, cofaces: 0 };

/// A simplex under its key.
type Entry = (u64, Simplex);

/// The vertices side by side in one word, if they fit.
#[inline(always)]
fn packed(simplex: &[u32]) -> Option<u64> {
    let bits = (64 / simplex.len()).min(32);
    let word = || simplex.iter().fold(0, |word, &vertex| word << bits | u64::from(vertex));
    (u64::from(simplex[simplex.len() - 1]) >> bits == 0).then(word)
}

/// The packed facets of a triangle or a tetrahedron, if they fit. That is quicker than making each.
#[inline(always)]
fn facet_keys(simplex: &[u32]) -> Option<[u64; 4]> {
    Some(match *simplex {
        [a, b, c] => [packed(&[b, c])?, packed(&[a, c])?, packed(&[a, b])?, 0],
        [a, b, c, d] => {
            [packed(&[b, c, d])?, packed(&[a, c, d])?, packed(&[a, b, d])?, packed(&[a, b, c])?]
        }
        _ => return None,
    })
}

/// The key of vertices that do not fit. It ends in zeros, which no packed word of several vertices does.
fn hashed(simplex: &[u32]) -> u64 {
    hash_words(simplex) << (64 / simplex.len())
}

fn key_of(simplex: &[u32]) -> u64 {
    packed(simplex).unwrap_or_else(|| hashed(simplex))
}

/// The hash of a key. One that gives neighbouring simplices the same place saves misses of the
/// processor's cache, but loses more to the collisions.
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
    /// All the simplices that have these names, which are distinct and not those of vertices.
    pub fn of(names: &Names) -> Work<Self> {
        let entry = |cell| (key_of(names.of(cell)), Simplex { cell, cofaces: 0 });
        let table = Table::of((0..names.len() as u32).map(entry), rehash)?;
        Ok(Self { table, ..Self::default() })
    }

    #[inline(always)]
    fn label(&self, simplex: &[u32]) -> Option<usize> {
        let &[vertex] = simplex else { return None };
        self.by_label
            .get(vertex as usize)
            .filter(|found| found.cell != NONE)
            .map(|_| vertex as usize)
    }

    /// The key and the cell of a simplex whose vertices do not fit in a word.
    #[inline(never)]
    fn find_hashed(&self, simplex: &[u32], names: &Names) -> Option<(u64, u32)> {
        let key = hashed(simplex);
        let is_it = |entry: &Entry| entry.0 == key && names.of(entry.1.cell).iter().eq(simplex);
        self.table.find(spread(key), is_it).map(|entry| (key, entry.1.cell))
    }

    #[inline(always)]
    pub fn find(&self, simplex: &[u32], names: &Names) -> Option<u32> {
        if let Some(label) = self.label(simplex) {
            return Some(self.by_label[label].cell);
        }
        match packed(simplex) {
            Some(key) => self.table.find(spread(key), |entry| entry.0 == key).map(|e| e.1.cell),
            None => self.find_hashed(simplex, names).map(|found| found.1),
        }
    }

    #[inline(always)]
    fn find_mut(&mut self, simplex: &[u32], names: &Names) -> Option<&mut Simplex> {
        if let Some(label) = self.label(simplex) {
            return Some(&mut self.by_label[label]);
        }
        let entry = match packed(simplex) {
            Some(key) => self.table.find_mut(spread(key), |entry| entry.0 == key),
            None => {
                let (key, cell) = self.find_hashed(simplex, names)?;
                self.table.find_mut(spread(key), |entry| entry.1.cell == cell)
            }
        };
        entry.map(|entry| &mut entry.1)
    }

    /// Shows the first `count` facets of a simplex one dimension up, with their places, until one is
    /// missing. Returns how many it showed. `ROOM` is at least the simplex's number of vertices.
    #[inline(always)]
    pub fn show_facets<const ROOM: usize>(
        &mut self,
        (simplex, count): (&[u32], usize),
        names: &Names,
        mut show: impl FnMut(usize, &mut Simplex),
    ) -> usize {
        if let Some(keys) = facet_keys(simplex) {
            for (k, &key) in keys[..count].iter().enumerate() {
                let Some(entry) = self.table.find_mut(spread(key), |entry| entry.0 == key) else {
                    return k;
                };
                show(k, &mut entry.1);
            }
            return count;
        }
        let mut room = [0; ROOM];
        for k in 0..count {
            let Some(found) = self.find_mut(facet(simplex, k, &mut room), names) else { return k };
            show(k, found);
        }
        count
    }

    /// Asks for the entries of a simplex, and of its facets in the table `below`.
    #[inline(always)]
    pub fn prefetch(&self, below: &Self, simplex: &[u32]) {
        self.table.prefetch(packed(simplex).map(spread));
        if let Some(keys) = facet_keys(simplex) {
            below.table.prefetch(keys[..simplex.len()].iter().map(|&key| spread(key)));
        }
    }

    /// Counts one coface less for each of the facets that [`show_facets`](Self::show_facets) shows.
    #[inline(always)]
    pub fn release_facets<const ROOM: usize>(&mut self, facets: (&[u32], usize), names: &Names) {
        let found = self.show_facets::<ROOM>(facets, names, |_, facet| facet.cofaces -= 1);
        assert!(found == facets.1, "a facet outlives its simplex");
    }

    /// Adds a simplex unless it is there. Returns whether it did.
    #[inline(always)]
    pub fn add(&mut self, simplex: &[u32], cell: u32, names: &Names) -> Work<bool> {
        let new = Simplex { cell, cofaces: 0 };
        match (simplex, packed(simplex)) {
            ([_, _, ..], Some(key)) => {
                return self.table.insert_new(spread(key), (key, new), |own| own.0 == key, rehash);
            }
            _ if self.find(simplex, names).is_some() => return Ok(false),
            // The array stays in proportion to the complex, whatever the labels are.
            (&[vertex], _)
                if (vertex as usize) < self.by_label.len().max(1024 + 8 * self.vertices) =>
            {
                self.by_label.grow_with(vertex as usize + 1, || ABSENT)?;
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

    /// Removes a simplex that is there and has no cofaces, and returns its cell.
    #[inline(always)]
    pub fn remove_maximal(&mut self, simplex: &[u32], names: &Names) -> Option<u32> {
        let removed = match (self.label(simplex), packed(simplex)) {
            (Some(label), _) if self.by_label[label].cofaces > 0 => return None,
            (Some(label), _) => std::mem::replace(&mut self.by_label[label], ABSENT),
            (_, Some(key)) => {
                self.table.remove(spread(key), |entry| entry.0 == key && entry.1.cofaces == 0)?.1
            }
            (_, None) => {
                let (key, cell) = self.find_hashed(simplex, names)?;
                let is_it = |entry: &Entry| entry.1.cell == cell && entry.1.cofaces == 0;
                self.table.remove(spread(key), is_it)?.1
            }
        };
        self.vertices -= usize::from(simplex.len() == 1);
        Some(removed.cell)
    }

    pub fn cells(&self) -> impl Iterator<Item = u32> {
        let all = self.table.iter().map(|entry| &entry.1).chain(self.by_label.iter());
        all.map(|simplex| simplex.cell).filter(|&cell| cell != NONE)
    }

    pub fn renumber(&mut self, renumbering: &[u32]) {
        let all = self.table.iter_mut().map(|entry| &mut entry.1).chain(self.by_label.iter_mut());
        for simplex in all.filter(|simplex| simplex.cell != NONE) {
            simplex.cell = renumbering[simplex.cell as usize];
        }
    }
}
