//! Shortening a chain in a complex that is too large to be listed. Its cells get numbers as the moves reach them.

use super::moves::{LocalSearch, Surroundings};
use crate::algebra::{Field, Zp};
use crate::complex::{Boundaries, Names};
use crate::homology::{KeyedChain, Sum};
use crate::host::{Buf, CancelCheck, Table, Work, hash_words};
use std::ops::Range;

/// The simplices round those of one dimension, by their keys.
pub(crate) trait Stars {
    /// The number of words in the key of a coface.
    fn coface_width(&self, cell_width: usize) -> usize {
        cell_width + 1
    }

    /// Appends the keys of a simplex's cofaces.
    fn cofaces(&self, cell: &[u32], out: &mut Buf<u32>) -> Work;
    /// Appends the keys of a coface's faces. Face k lacks vertex k.
    fn faces(&self, coface: &[u32], out: &mut Buf<u32>) -> Work;
}

/// Keys, numbered as they come.
struct Numbering {
    keys: Names,
    numbers: Table<u32>,
}

impl Numbering {
    fn new(width: usize) -> Self {
        Self { keys: Names { width, words: Buf::new() }, numbers: Table::default() }
    }

    fn number(&mut self, key: &[u32]) -> Work<u32> {
        let hash = hash_words(key);
        if let Some(&known) = self.numbers.find(hash, |&number| self.keys.is(number, key)) {
            return Ok(known);
        }
        let new = self.keys.push(key)?;
        self.numbers.insert(hash, new, |&number| hash_words(self.keys.of(number))).map(|()| new)
    }
}

/// How the chains of one dimension may move, and what their cells cost.
pub(crate) struct Moves<'a> {
    pub stars: &'a dyn Stars,
    pub field: Zp,
    pub dim: usize,
    /// About [`CELL`](super::CELL) for a usual cell.
    pub price: &'a dyn Fn(&[u32]) -> Work<i64>,
    /// Whether prices differ so much that the number of cells tells little.
    pub is_weighted: bool,
    /// The moves that are tried in a row without a gain.
    pub patience: usize,
}

/// The part of the complex that has been reached.
struct Patch<'a> {
    moves: &'a Moves<'a>,
    cells: Numbering,
    cofaces: Numbering,
    boundaries: Boundaries,
    /// By cell, its price, and once it has been opened where its cofaces are in `lists`.
    prices: Buf<i64>,
    places: Buf<Option<Range<usize>>>,
    lists: Buf<u32>,
    /// Room for the keys of cofaces and of faces.
    room: [Buf<u32>; 2],
}

impl Patch<'_> {
    fn number(&mut self, key: &[u32]) -> Work<u32> {
        let cell = self.cells.number(key)?;
        if cell as usize == self.prices.len() {
            self.prices.push((self.moves.price)(key)?)?;
            self.places.push(None)?;
        }
        Ok(cell)
    }
}

impl Surroundings for Patch<'_> {
    fn field(&self) -> Zp {
        self.moves.field
    }

    fn dim(&self) -> usize {
        self.moves.dim
    }

    fn boundaries(&self) -> &Boundaries {
        &self.boundaries
    }

    fn cofaces(&self, cell: u32) -> impl Iterator<Item = u32> {
        self.lists[self.places[cell as usize].clone().unwrap_or_default()].iter().copied()
    }

    fn price(&self, cell: u32) -> i64 {
        self.prices[cell as usize]
    }

    fn is_weighted(&self) -> bool {
        self.moves.is_weighted
    }

    fn patience(&self, _: bool) -> usize {
        self.moves.patience
    }

    fn open(&mut self, cell: u32) -> Work {
        if self.places[cell as usize].is_some() {
            return Ok(());
        }
        let ([mut cofaces, mut faces], start) = (std::mem::take(&mut self.room), self.lists.len());
        cofaces.clear();
        self.moves.stars.cofaces(self.cells.keys.of(cell), &mut cofaces)?;
        for key in cofaces.chunks_exact(self.cofaces.keys.width) {
            let coface = self.cofaces.number(key)?;
            self.lists.push(coface)?;
            if coface as usize == self.boundaries.len() {
                faces.clear();
                self.moves.stars.faces(key, &mut faces)?;
                for face in faces.chunks_exact(self.cells.keys.width) {
                    let face = self.number(face)?;
                    self.boundaries.push_faces(&[face])?;
                }
            }
        }
        (self.places[cell as usize], self.room) = (Some(start..self.lists.len()), [cofaces, faces]);
        Ok(())
    }
}

impl Moves<'_> {
    /// A chain that differs from this one by a boundary, and costs no more.
    pub fn shorten(&self, chain: &KeyedChain, cancel: &mut CancelCheck) -> Work<KeyedChain> {
        let width = chain.terms().next().map_or(1, |term| term.0.len());
        let mut patch = Patch {
            moves: self,
            cells: Numbering::new(width),
            cofaces: Numbering::new(self.stars.coface_width(width)),
            boundaries: Boundaries::new(self.dim + 1, true, self.field.prime()),
            prices: Buf::new(),
            places: Buf::new(),
            lists: Buf::new(),
            room: Default::default(),
        };
        let mut sum = Sum::default();
        chain.terms().try_for_each(|(key, a)| sum.add(self.field, [(patch.number(key)?, a)]))?;
        let cells = Buf::collect(0..patch.prices.len() as u32)?;
        LocalSearch::default().improve(&mut patch, &mut sum, &cells, &mut |_, _| Ok(()), cancel)?;
        KeyedChain::of(sum.take()?.iter().map(|&(cell, a)| (patch.cells.keys.of(cell), a)))
    }
}
