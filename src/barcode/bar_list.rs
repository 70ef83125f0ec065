//! Finished bars, and their representatives packed into words.

use super::Link;
use crate::host::{Buf, Work};
use crate::limits::MAX_DIM;

/// A bar in step indices.
#[derive(Clone, Copy, Default)]
pub(crate) struct Span {
    pub birth: u32,
    pub death: u32,
    pub dim: u8,
    pub boundary: bool,
    pub born_by_insertion: bool,
    /// Whether an insertion ended it. `None` while it is alive.
    pub died_by_insertion: Option<bool>,
}

/// Where a bar's representative is.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Place {
    /// Packed in a list, from this word on.
    Listed { bar_list: usize, start: usize },
    /// Nowhere: it is the boundary of this simplex throughout, as it is for most bars.
    Boundary(u32),
    /// It is written when it is read, and has this number among such.
    Deferred(usize),
}

/// A [`Span`] and a [`Place`] in 16 bytes, since there are about as many bars as cells.
#[derive(Clone, Copy, Default)]
pub(crate) struct Record {
    birth: u32,
    death: u32,
    /// From the lowest bit up: the dimension and the module (7 bits), the kinds of the ends (3), the
    /// list (10), a number within that, and at the top whether its cycles are tight.
    bits: u64,
}

impl Record {
    pub const GROUPS: usize = 2 * (MAX_DIM + 1);
    const LIST: u32 = 10;
    const NUMBER: u32 = 20;
    const TIGHT: u64 = 1 << 63;
    pub const MOST_LISTS: usize = 1022;
    /// In place of a list.
    const BOUNDARY: usize = Self::MOST_LISTS;
    const DEFERRED: usize = Self::MOST_LISTS + 1;

    #[inline]
    pub fn new(span: Span, place: Place) -> Self {
        let died = span.died_by_insertion.map_or(0, |inserts| 2 + u64::from(inserts));
        let (bar_list, number) = match place {
            Place::Listed { bar_list, start } => (bar_list, start),
            Place::Boundary(cell) => (Self::BOUNDARY, cell as usize),
            Place::Deferred(number) => (Self::DEFERRED, number),
        };
        let bits = u64::from(span.dim)
            | u64::from(span.boundary) << 6
            | u64::from(span.born_by_insertion) << 7
            | died << 8
            | (bar_list as u64) << Self::LIST
            | (number as u64) << Self::NUMBER;
        Self { birth: span.birth, death: span.death, bits }
    }

    #[inline]
    pub fn span(&self) -> Span {
        let bit = |at: u32| self.bits >> at & 1 == 1;
        Span {
            birth: self.birth,
            death: self.death,
            dim: self.bits as u8 & MAX_DIM as u8,
            boundary: bit(6),
            born_by_insertion: bit(7),
            died_by_insertion: bit(9).then_some(bit(8)),
        }
    }

    /// The module and the dimension as one number that sorts as they do.
    #[inline]
    pub fn group(&self) -> usize {
        self.bits as usize % Self::GROUPS
    }

    #[inline]
    fn list_and_number(&self) -> (usize, usize) {
        let bar_list = (self.bits >> Self::LIST) as usize % (1 << (Self::NUMBER - Self::LIST));
        (bar_list, ((self.bits & !Self::TIGHT) >> Self::NUMBER) as usize)
    }

    #[inline]
    pub fn place(&self) -> Place {
        let (bar_list, number) = self.list_and_number();
        match bar_list {
            Self::DEFERRED => Place::Deferred(number),
            Self::BOUNDARY => Place::Boundary(number as u32),
            bar_list => Place::Listed { bar_list, start: number },
        }
    }

    #[inline]
    pub fn is_deferred(&self) -> bool {
        matches!(self.place(), Place::Deferred(_))
    }

    pub fn is_tight(&self) -> bool {
        self.bits & Self::TIGHT != 0
    }

    /// The same record, with its cycles known to be tight or not.
    pub fn marked(self, is_tight: bool) -> Self {
        Self { bits: self.bits & !Self::TIGHT | (u64::from(is_tight) * Self::TIGHT), ..self }
    }

    /// The same record, once the list that it came in has this number.
    #[inline]
    pub fn in_list(self, bar_list: usize) -> Self {
        let is_listed = matches!(self.place(), Place::Listed { .. });
        Self { bits: self.bits | (u64::from(is_listed) * bar_list as u64) << Self::LIST, ..self }
    }
}

const _: () = assert!(MAX_DIM == 63, "a record has six bits for the dimension");

pub(super) const SHELL: u32 = u32::MAX;

/// The bars that one task found. A representative is the number of words in its first cycle, its
/// number of links, and then both. Coefficients are left out over Z2. A shell needs neither
/// number, and has its apex and [`SHELL`] in their place.
pub(crate) struct BarList {
    pub records: Buf<Record>,
    pub words: Buf<u32>,
    with_coefficients: bool,
}

impl BarList {
    pub fn new(prime: u32) -> Self {
        Self { records: Buf::new(), words: Buf::new(), with_coefficients: prime != 2 }
    }

    #[inline]
    pub fn push_bar(&mut self, span: Span) -> Work {
        let place = Place::Listed { bar_list: 0, start: self.words.len() };
        self.records.push(Record::new(span, place))
    }

    /// Adds a bar that the boundary of one simplex, or over Z2 of any cell, represents throughout.
    #[inline]
    pub fn push_boundary(&mut self, span: Span, simplex: u32) -> Work {
        self.records.push(Record::new(span, Place::Boundary(simplex)))
    }

    /// Adds a bar with its first cycle and its later links, which rise by index.
    #[inline]
    pub fn push(
        &mut self,
        span: Span,
        first: impl IntoIterator<Item = (u32, u32)>,
        links: impl IntoIterator<Item = Link>,
    ) -> Work {
        let start = self.words.len();
        self.push_bar(span)?;
        self.words.append(&[0, 0])?;
        self.push_terms(first)?;
        let middle = self.words.len();
        let mut count = 0;
        for link in links {
            self.words.append(&[link.index, link.cell])?;
            self.push_coefficient(link.coefficient)?;
            count += 1;
        }
        (self.words[start], self.words[start + 1]) = ((middle - start - 2) as u32, count);
        Ok(())
    }

    /// Adds a bar that a shell represents throughout: a simplex, and then the cell that joins each
    /// of its facets in turn to the apex.
    #[inline]
    pub fn push_shell(
        &mut self,
        span: Span,
        apex: u32,
        shell: impl IntoIterator<Item = (u32, u32)>,
    ) -> Work {
        self.push_bar(span)?;
        self.words.append(&[apex, SHELL])?;
        self.push_terms(shell)
    }

    #[inline(always)]
    fn push_terms(&mut self, terms: impl IntoIterator<Item = (u32, u32)>) -> Work {
        let terms = terms.into_iter();
        self.words.reserve(terms.size_hint().0 << usize::from(self.with_coefficients))?;
        match self.with_coefficients {
            true => self.words.extend(terms.flat_map(<[u32; 2]>::from)),
            false => self.words.extend(terms.map(|term| term.0)),
        }
    }

    #[inline]
    fn push_coefficient(&mut self, coefficient: u32) -> Work {
        if self.with_coefficients { self.words.push(coefficient) } else { Ok(()) }
    }
}
