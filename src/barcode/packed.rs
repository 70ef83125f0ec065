//! A stored representative, read where it lies.

use super::bar_list::{Place, Record, SHELL};
use super::bundle::Link;
use super::store::Store;
use crate::host::prefetch;

impl Store {
    /// Asks for the start of a bar's representative, if there is such a bar.
    #[inline(always)]
    pub fn prefetch_cycle(&self, bar: usize) {
        let Some(record) = self.records.get(bar) else { return };
        let dim = usize::from(record.span().dim);
        prefetch(match record.place() {
            Place::Listed { bar_list, start } => {
                self.bar_lists.get(bar_list).and_then(|words| words.get(start))
            }
            Place::Boundary(simplex) => self
                .cells
                .layers
                .get(dim + 1)
                .and_then(|layer| layer.names.words.get(simplex as usize * (dim + 2))),
            Place::Deferred(_) => None,
        });
    }

    /// The first simplex and the apex of the shell that is in a place, if one is.
    #[inline(always)]
    pub fn shell(&self, place: Place) -> Option<(u32, u32)> {
        let Place::Listed { bar_list, start } = place else { return None };
        let &[apex, mark, simplex] = self.bar_lists.get(bar_list)?.get(start..)?.first_chunk()?;
        (mark == SHELL).then_some((simplex, apex))
    }

    /// The representative of a bar that is not deferred.
    #[inline(always)]
    pub fn packed(&self, record: &Record) -> Packed<'_> {
        let minus_one = self.cells.prime - 1;
        match record.place() {
            Place::Listed { bar_list, start } => {
                let words = &self.bar_lists[bar_list][start..];
                let extra = usize::from(self.cells.prime != 2);
                if words[1] == SHELL {
                    let first = &words[2..][..(usize::from(record.span().dim) + 2) << extra];
                    return Packed { first, links: &[], extra, minus_one };
                }
                let (first, rest) = words[2..].split_at(words[0] as usize);
                let links = &rest[..words[1] as usize * (2 + extra)];
                Packed { first, links, extra, minus_one }
            }
            Place::Boundary(simplex) => {
                let faces =
                    self.cells.boundaries(usize::from(record.span().dim) + 1).faces(simplex);
                Packed { first: faces, links: &[], extra: 0, minus_one }
            }
            Place::Deferred(_) => unreachable!("a deferred bar is written before it is read"),
        }
    }
}

/// One representative, as it is stored.
#[derive(Clone, Copy)]
pub(crate) struct Packed<'a> {
    first: &'a [u32],
    links: &'a [u32],
    /// 1 if coefficients are stored. If not, those of the first cycle are 1 and -1 in turn.
    extra: usize,
    minus_one: u32,
}

impl<'a> Packed<'a> {
    /// The cells of the first cycle, if it is over Z2.
    #[inline]
    pub fn first_over_z2(self) -> Option<&'a [u32]> {
        (self.minus_one == 1).then_some(self.first)
    }

    #[inline]
    pub fn first(self) -> impl ExactSizeIterator<Item = (u32, u32)> + Clone {
        (0..self.first.len() >> self.extra).map(move |k| match self.extra {
            0 => (self.first[k], if k % 2 == 0 { 1 } else { self.minus_one }),
            _ => (self.first[2 * k], self.first[2 * k + 1]),
        })
    }

    #[inline]
    pub fn link(self, number: usize) -> Option<Link> {
        let link = self.links.get(number * (2 + self.extra)..)?.get(..2 + self.extra)?;
        Some(Link { index: link[0], cell: link[1], coefficient: *link.get(2).unwrap_or(&1) })
    }

    pub fn links(self) -> impl Iterator<Item = Link> {
        (0..).map_while(move |number| self.link(number))
    }
}
