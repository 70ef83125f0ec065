//! Short cycles, found without reduction. A *shell* is the boundary of a simplex one dimension up.

use super::lifetimes::Lifetimes;
use crate::algebra::{ChainRef, Field};
use crate::complex::{Layer, sign_in_shell};
use crate::host::{AHEAD, Buf, CancelCheck, NONE, Work, warm};
use std::hint::select_unpredictable;

/// The cofaces that each face remembers, which fill one line of the processor's cache.
const KEPT: usize = 8;

/// The best cofaces of one face so far, the best first.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Cofaces {
    /// The vertex that each has beyond the face.
    apexes: [u32; KEPT],
    ranks: [u32; KEPT],
}

impl Cofaces {
    const NONE: Self = Self { apexes: [0; KEPT], ranks: [NONE; KEPT] };

    /// The number whose rank and apex pass a test.
    #[inline(always)]
    fn count(&self, test: impl Fn(u32, u32) -> bool) -> u32 {
        (0..KEPT).map(|k| u32::from(test(self.ranks[k], self.apexes[k]))).sum()
    }

    /// Puts a coface in a place. The last one drops out.
    #[inline(always)]
    fn insert(&mut self, place: u32, rank: u32, apex: u32) {
        for (words, new) in [(&mut self.ranks, rank), (&mut self.apexes, apex)] {
            let old = *words;
            *words = std::array::from_fn(|k| {
                let moved = select_unpredictable(k as u32 == place, new, old[k.saturating_sub(1)]);
                select_unpredictable((k as u32) < place, old[k], moved)
            });
        }
    }

    /// `NONE` if no coface has this apex. It has no branch, and compiles to vector instructions.
    #[inline(always)]
    fn rank_with(&self, apex: u32) -> u32 {
        let rank = |k: usize| if self.apexes[k] == apex { self.ranks[k] } else { NONE };
        (0..KEPT).map(rank).fold(NONE, u32::min)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Shell {
    simplex: u32,
    apex: u32,
    /// The highest rank among its cells.
    pub expiry: u32,
}

pub(super) struct Shells<'a> {
    layer: &'a Layer,
    own: &'a Lifetimes,
    /// The row of each face, and the cofaces by row.
    rows: Buf<u32>,
    cofaces: Buf<Cofaces>,
    /// The last simplex whose faces have been read ahead.
    read_until: u32,
}

impl<'a> Shells<'a> {
    pub fn new(
        layer: &'a Layer,
        own: &'a Lifetimes,
        rows: Buf<u32>,
        row_count: usize,
        cancel: &mut CancelCheck,
    ) -> Work<Self> {
        let cofaces = cancel.filled(row_count, Cofaces::NONE)?;
        Ok(Self { layer, own, rows, cofaces, read_until: 0 })
    }

    #[inline(always)]
    fn cofaces_of(&self, face: u32) -> &Cofaces {
        &self.cofaces[self.rows[face as usize] as usize]
    }

    /// The simplices that follow need not be in the block, and their faces may then have no row.
    fn read_ahead(&mut self, first: u32) {
        let width = self.layer.names.width;
        let coming = self.layer.boundaries.all_faces()[first as usize * width..].iter();
        let list = |&face: &u32| self.cofaces.get(*self.rows.get(face as usize)? as usize);
        warm(coming.take(AHEAD * width).map(|face| list(face).map_or(0, |list| list.ranks[0])));
        self.read_until = first + AHEAD as u32 - 1;
    }

    /// Lists a simplex under those of its faces for which it is among the best.
    #[inline]
    pub fn add(&mut self, simplex: u32) {
        if simplex >= self.read_until {
            self.read_ahead(simplex + 1);
        }
        let (rank, staying) = (self.own.rank[simplex as usize], self.own.staying);
        let faces = self.layer.boundaries.faces(simplex);
        for (&face, &apex) in faces.iter().zip(self.layer.names.of(simplex)) {
            let list = &mut self.cofaces[self.rows[face as usize] as usize];
            // Those that last longer are better. Among those that stay, all faces prefer the same
            // apexes, so that neighbouring faces have some in common.
            let shuffled = |apex: u32| apex.wrapping_mul(0x9e37_79b9);
            let better = match rank < staying {
                true => {
                    list.count(|other, own| (other < staying) & (shuffled(own) < shuffled(apex)))
                }
                false => list.count(|other, _| other < rank),
            };
            if (better as usize) < KEPT {
                list.insert(better, rank, apex);
            }
        }
    }

    /// The longest-lasting shell that is known of a simplex, before that is added.
    #[inline]
    pub fn find(&self, simplex: u32) -> Option<Shell> {
        let (own, faces) = (self.own, self.layer.boundaries.faces(simplex));
        let rank = own.rank[simplex as usize];
        let youngest = self.cofaces_of(self.layer.boundaries.youngest(simplex)?);
        let mut best = Shell { simplex, apex: 0, expiry: NONE };
        for (&apex, &least) in youngest.apexes.iter().zip(&youngest.ranks) {
            if least.max(rank) >= best.expiry {
                break;
            }
            let ranks = faces.iter().map(|&face| self.cofaces_of(face).rank_with(apex));
            let expiry = ranks.fold(rank, u32::max);
            if expiry < best.expiry {
                best = Shell { simplex, apex, expiry };
            }
        }
        // Simplices that are not there together may have different copies of their common face.
        let is_whole = |expiry: u32| {
            expiry == rank || own.deleted_at[expiry as usize] > own.inserted_at[simplex as usize]
        };
        (best.expiry != NONE && is_whole(best.expiry)).then_some(best)
    }

    /// Writes a shell that has just been found, in ranks and in no particular order.
    #[inline]
    pub fn chain<'t, F: Field>(
        &self,
        field: F,
        shell: Shell,
        terms: &'t mut Buf<F::Term>,
    ) -> Work<ChainRef<'t, F>> {
        let Shell { simplex, apex, .. } = shell;
        let place = self.layer.names.of(simplex).iter().filter(|&&vertex| vertex < apex).count();
        terms.clear();
        terms.push(F::term(self.own.rank[simplex as usize], 1))?;
        for (k, &face) in self.layer.boundaries.faces(simplex).iter().enumerate() {
            let rank = self.cofaces_of(face).rank_with(apex);
            terms.push(F::term(rank, sign_in_shell(k, place, field.prime())))?;
        }
        Ok(ChainRef::Sparse(terms))
    }
}
