//! Short cycles, found without reduction. A *shell* is the boundary of a simplex one dimension up.

use crate::algebra::{Field, Lanes};
use crate::batch::lifetimes::Lifetimes;
use crate::complex::{Layer, Names, sign_in_shell};
use crate::host::{Buf, CancelCheck, NONE, Work};

/// In place of the rank of a coface that is not there.
const ABSENT: i32 = i32::MAX;

/// The order in which apexes are preferred among cofaces that stay: that of their labels times an
/// odd number. It must have nothing to do with where the vertices are.
#[derive(Clone, Copy)]
struct Preference {
    factor: u32,
    inverse: u32,
}

impl Preference {
    const SHUFFLED: Self = Self { factor: 0x9e37_79b9, inverse: 0x144c_bc89 };
    /// A new face's cofaces mostly come by rising label, so then its first ones have partners too.
    const BY_LABEL: Self = Self { factor: 1, inverse: 1 };

    /// By label if a sample of the simplices has labels as far apart as random ones would be.
    fn of(names: &Names) -> Self {
        let sample = names.iter().step_by(names.len() / 256 + 1);
        let ranges = sample.map(|own| (own[0], own[own.len() - 1]));
        let hull = |all: (u32, u32), own: (u32, u32)| (all.0.min(own.0), all.1.max(own.1));
        let (lowest, highest) = ranges.clone().reduce(hull).unwrap_or_default();
        let narrow = ranges.clone().filter(|(low, high)| high - low < (highest - lowest) / 4);
        if 4 * narrow.count() < ranges.count() { Self::BY_LABEL } else { Self::SHUFFLED }
    }

    fn key(self, vertex: u32) -> i32 {
        vertex.wrapping_mul(self.factor) as i32
    }

    fn vertex(self, key: i32) -> u32 {
        (key as u32).wrapping_mul(self.inverse)
    }
}

/// The best cofaces of one face so far, the best first. They fill one line of the processor's cache.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Cofaces {
    /// The vertex that each has beyond the face, as its key in the [`Preference`].
    apexes: Lanes,
    ranks: Lanes,
}

impl Cofaces {
    const NONE: Self =
        Self { apexes: Lanes([0; Lanes::COUNT]), ranks: Lanes([ABSENT; Lanes::COUNT]) };

    /// Keeps a coface if it is among the best. Ranks below `staying` are never deleted.
    #[inline(always)]
    fn offer(&mut self, rank: i32, apex: i32, staying: i32) {
        // Those that last longer are better. Among those that stay, all faces prefer the same
        // apexes, so that neighbouring faces have some in common.
        let better = match rank < staying {
            true => self.ranks.below(staying) & self.apexes.below(apex),
            false => self.ranks.below(rank),
        };
        let place = better.trailing_ones() as usize;
        if place < Lanes::COUNT {
            self.ranks.insert(place, rank);
            self.apexes.insert(place, apex);
        }
    }

    /// The best rank with this apex, or `ABSENT`.
    #[inline(always)]
    fn rank_with(&self, apex: i32) -> i32 {
        let places = self.apexes.equal(apex);
        let rank = self.ranks.0[places.trailing_zeros() as usize % Lanes::COUNT];
        std::hint::select_unpredictable(places == 0, ABSENT, rank)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Shell {
    simplex: u32,
    pub apex: u32,
    /// The highest rank among its cells.
    pub expiry: u32,
}

pub(crate) struct Shells<'a> {
    layer: &'a Layer,
    own: &'a Lifetimes,
    preference: Preference,
    /// The place of each face, and the cofaces by place. The places follow the insertions, so a
    /// search that is given up early has touched little memory.
    places: Buf<u32>,
    cofaces: Buf<Cofaces>,
}

impl<'a> Shells<'a> {
    /// For the faces that have one of the `row_count` rows of a block.
    pub fn new(layer: &'a Layer, own: &'a Lifetimes, rows: &[u32], row_count: usize) -> Work<Self> {
        let mut next = 0;
        let places = Buf::collect(rows.iter().map(|&row| {
            next += u32::from(row != NONE);
            if row == NONE { NONE } else { next - 1 }
        }))?;
        Ok(Self {
            layer,
            own,
            preference: Preference::of(&layer.names),
            places,
            cofaces: Buf::with_capacity(row_count)?,
        })
    }

    #[inline(always)]
    fn cofaces_of(&self, face: u32) -> &Cofaces {
        self.cofaces.get(self.places[face as usize] as usize).unwrap_or(&Cofaces::NONE)
    }

    /// Makes empty lists up to this place, and some more.
    #[cold]
    fn reach(&mut self, place: usize, cancel: &mut CancelCheck) -> Work {
        let len = self.cofaces.capacity().min(place + 1024);
        cancel.grow(&mut self.cofaces, len, Cofaces::NONE)
    }

    /// Lists a simplex under those of its faces for which it is among the best.
    #[inline]
    pub fn add(&mut self, simplex: u32, cancel: &mut CancelCheck) -> Work {
        let (rank, staying) = (self.own.rank[simplex as usize] as i32, self.own.staying as i32);
        let faces = self.layer.boundaries.faces(simplex);
        for (&face, &apex) in faces.iter().zip(self.layer.names.of(simplex)) {
            let place = self.places[face as usize] as usize;
            if place >= self.cofaces.len() {
                self.reach(place, cancel)?;
            }
            self.cofaces[place].offer(rank, self.preference.key(apex), staying);
        }
        Ok(())
    }

    /// The longest-lived shell that is known of a simplex, before that is added.
    #[inline(always)]
    pub fn find(&self, simplex: u32) -> Option<Shell> {
        let (own, faces) = (self.own, self.layer.boundaries.faces(simplex));
        let rank = own.rank[simplex as usize] as i32;
        let youngest = self.cofaces_of(self.layer.boundaries.youngest(simplex)?);
        let (mut best_apex, mut expiry) = (0, ABSENT);
        for (&apex, &least) in youngest.apexes.0.iter().zip(&youngest.ranks.0) {
            if least.max(rank) >= expiry {
                break;
            }
            let ranks = faces.iter().map(|&face| self.cofaces_of(face).rank_with(apex));
            let highest = ranks.fold(rank, i32::max);
            if highest < expiry {
                (best_apex, expiry) = (apex, highest);
            }
        }
        // Simplices that are not there together may have different copies of their common face.
        let is_whole = || {
            expiry == rank || own.deleted_at[expiry as usize] > own.inserted_at[simplex as usize]
        };
        (expiry != ABSENT && is_whole()).then_some(Shell {
            simplex,
            apex: self.preference.vertex(best_apex),
            expiry: expiry as u32,
        })
    }

    /// Writes a shell that has just been found, in ranks: the simplex, and then the cell over each of its faces.
    #[inline]
    pub fn chain<'t, F: Field>(
        &self,
        field: F,
        shell: Shell,
        terms: &'t mut Buf<F::Term>,
    ) -> Work<&'t [F::Term]> {
        let Shell { simplex, apex, .. } = shell;
        let is_before = |&&vertex: &&u32| vertex < apex;
        // Z2 has no signs.
        let name = if field.prime() == 2 { &[] } else { self.layer.names.of(simplex) };
        let place = name.iter().filter(is_before).count();
        terms.clear();
        terms.push(F::term(self.own.rank[simplex as usize], 1))?;
        for (k, &face) in self.layer.boundaries.faces(simplex).iter().enumerate() {
            let rank = self.cofaces_of(face).rank_with(self.preference.key(apex)) as u32;
            terms.push(F::term(rank, sign_in_shell(k, place, field.prime())))?;
        }
        Ok(terms)
    }
}
