//! Finished columns, packed end to end, and the reduced matrices R = DV made of them.

use super::Input;
use super::lifetimes::Lifetimes;
use crate::algebra::{Accumulator, Chain, ChainRef, Field};
use crate::complex::Boundaries;
use crate::host::{Buf, NONE, Work};

/// Where a chain is in an [`Arena`].
#[derive(Clone, Copy)]
pub(super) struct Handle {
    start: usize,
    len: u32,
    /// The first word of a dense chain, or `NONE`.
    first_word: u32,
}

impl Handle {
    pub const ZERO: Self = Self { start: 0, len: 0, first_word: NONE };
}

pub(super) struct Arena<F: Field> {
    terms: Buf<F::Term>,
    words: Buf<u64>,
}

impl<F: Field> Arena<F> {
    pub fn new() -> Self {
        Self { terms: Buf::new(), words: Buf::new() }
    }

    #[inline]
    pub fn push(&mut self, chain: ChainRef<F>) -> Work<Handle> {
        let (start, len, first_word) = match chain {
            ChainRef::Sparse(terms) => (self.terms.len(), terms.len(), NONE),
            ChainRef::Dense(first_word, words) => (self.words.len(), words.len(), first_word),
        };
        match chain {
            ChainRef::Sparse(terms) => self.terms.append(terms)?,
            ChainRef::Dense(_, words) => self.words.append(words)?,
        }
        Ok(Handle { start, len: len as u32, first_word })
    }

    /// Adds the chain of these terms, whose rows are distinct but in any order.
    #[inline]
    pub fn push_terms(&mut self, terms: impl IntoIterator<Item = (u32, u32)>) -> Work<Handle> {
        let start = self.terms.len();
        self.terms.extend(terms.into_iter().map(|(row, a)| F::term(row, a)))?;
        self.terms[start..].sort_unstable_by_key(|&term| F::unpack(term).0);
        Ok(Handle { start, len: (self.terms.len() - start) as u32, first_word: NONE })
    }

    #[inline]
    pub fn get(&self, Handle { start, len, first_word }: Handle) -> ChainRef<'_, F> {
        match first_word {
            NONE => ChainRef::Sparse(&self.terms[start..][..len as usize]),
            _ => ChainRef::Dense(first_word, &self.words[start..][..len as usize]),
        }
    }
}

/// For each cell that Up leaves unpaired, by insertion, a cycle that it closes. Rows are ranks.
pub(super) struct EssentialCycles<F: Field> {
    pub arena: Arena<F>,
    pub cycles: Buf<(u32, Handle)>,
}

impl<F: Field> EssentialCycles<F> {
    pub fn new() -> Self {
        Self { arena: Arena::new(), cycles: Buf::new() }
    }
}

/// Marks an entry of `Reduced::owner` as a position in `stored`. Ranks are below it.
const STORED: u32 = 1 << 31;

/// The non-zero columns of R = DV for the cells of one dimension, by pivot. The rows of V are
/// ranks. A column that needed no reduction is just a cell, and is read from its boundary.
pub(super) struct Reduced<'a, F: Field> {
    field: F,
    boundaries: &'a Boundaries,
    own: &'a Lifetimes,
    /// The ranks of the faces, if the rows of R are ranks and not numbers.
    rows: Option<&'a [u32]>,
    owner: Buf<u32>,
    /// Columns of R and V, the places among them that are free, and one that waits for its place.
    stored: Buf<(Chain<F>, Chain<F>)>,
    free: Buf<u32>,
    held: (Chain<F>, Chain<F>),
}

impl<'a, F: Field> Reduced<'a, F> {
    pub fn new(input: &Input<'a, F>, p: usize, rows_are_ranks: bool) -> Work<Self> {
        let faces = &input.lifetimes[p - 1];
        Ok(Self {
            field: input.field,
            boundaries: input.cells.boundaries(p),
            own: &input.lifetimes[p],
            rows: rows_are_ranks.then_some(&faces.rank[..]),
            owner: Buf::filled(faces.len(), NONE)?,
            stored: Buf::new(),
            free: Buf::new(),
            held: Default::default(),
        })
    }

    /// The column of D for the cell with this number.
    #[inline]
    pub fn boundary(&self, cell: u32) -> impl Iterator<Item = (u32, u32)> + Clone + use<'a, F> {
        let rows = self.rows;
        self.boundaries
            .terms(cell)
            .map(move |(face, a)| (rows.map_or(face, |r| r[face as usize]), a))
    }

    #[inline]
    pub fn has(&self, pivot: u32) -> bool {
        self.owner[pivot as usize] != NONE
    }

    pub fn pivots(&self) -> Work<Buf<bool>> {
        Buf::collect(self.owner.iter().map(|&owner| owner != NONE))
    }

    /// The highest rank in the V of this pivot's column.
    #[inline]
    pub fn expiry(&self, pivot: u32) -> u32 {
        match self.owner[pivot as usize] {
            rank if rank < STORED => rank,
            at => self.stored[(at - STORED) as usize].1.view().pivot().map_or(0, |v| v.0),
        }
    }

    /// Makes the cell with this rank the column of `pivot`.
    #[inline]
    pub fn put_cell(&mut self, pivot: u32, rank: u32) -> Work {
        let old = std::mem::replace(&mut self.owner[pivot as usize], rank);
        if (STORED..NONE).contains(&old) { self.free.push(old) } else { Ok(()) }
    }

    /// Copies a column, to be put in its place next.
    #[inline]
    pub fn hold(&mut self, r: ChainRef<F>, v: ChainRef<F>) -> Work {
        self.held.0.assign(r)?;
        self.held.1.assign(v)
    }

    #[inline]
    pub fn put_held(&mut self, pivot: u32) -> Work {
        let owner = &mut self.owner[pivot as usize];
        if !(STORED..NONE).contains(owner) {
            *owner = self.free.pop().unwrap_or(STORED + self.stored.len() as u32);
            self.stored.grow_with((*owner - STORED) as usize + 1, Default::default)?;
        }
        std::mem::swap(&mut self.stored[(*owner - STORED) as usize], &mut self.held);
        Ok(())
    }

    /// Cancels the pivot of `r` with its column, does the same to `v`, and returns the work done.
    #[inline]
    pub fn eliminate(
        &self,
        (pivot, lead): (u32, u32),
        r: &mut Accumulator<F>,
        v: Option<&mut Accumulator<F>>,
    ) -> usize {
        let owner = self.owner[pivot as usize];
        if owner < STORED {
            let boundary = self.boundary(self.own.cell[owner as usize]);
            let own_lead =
                || boundary.clone().find(|term| term.0 == pivot).map_or(1, |term| term.1);
            let a = if self.field.prime() == 2 { 1 } else { self.field.cancel(lead, own_lead()) };
            r.add_terms(a, boundary);
            v.into_iter().for_each(|v| v.add_term(owner, a));
            return 4;
        }
        let (column, chain) = &self.stored[(owner - STORED) as usize];
        let (column, chain) = (column.view(), chain.view());
        let a = self.field.cancel(lead, column.pivot().map_or(1, |term| term.1));
        r.add(a, column);
        v.into_iter().for_each(|v| v.add(a, chain));
        column.cost() + chain.cost()
    }
}
