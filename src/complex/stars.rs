//! The cofaces of each cell of one dimension, and the short cycles that can be found among them.

use super::Layer;
use crate::host::{Buf, NONE, SmallBuf, Work};

/// Searches look at this many of a cell's latest cofaces, so that a hub costs no more than others.
const REACH: usize = 96;
/// A search for a shell gives up after this many apexes.
const TRIES: usize = 24;

/// The coefficient, in a shell that has a simplex once, of the facet over that simplex's face `k`.
/// The apex would come at `place` among the simplex's vertices.
#[inline]
pub(crate) fn sign_in_shell(k: usize, place: usize, prime: u32) -> u32 {
    // Signs alternate with the place of the missing vertex, and the apex shifts the places after it.
    if (k + usize::from(k >= place) + place).is_multiple_of(2) { 1 } else { prime - 1 }
}

#[derive(Clone, Copy, Default)]
struct Coface {
    cell: u32,
    /// The vertex that a simplex has beyond the face.
    apex: u32,
}

/// Lists in order of insertion. Deleted cofaces stay until a list is full, so every reader is
/// given a test for being alive.
#[derive(Default)]
pub(crate) struct Stars(Buf<SmallBuf<Coface, 7>>);

impl Stars {
    /// Lists `cell` of `layer` under each of its faces.
    #[inline]
    pub fn add(&mut self, layer: &Layer, cell: u32, alive: impl Fn(u32) -> bool) -> Work {
        let (name, faces) = (layer.names.of(cell), layer.boundaries.faces(cell));
        for (k, &face) in faces.iter().enumerate() {
            let coface = Coface { cell, apex: name.get(k).map_or(0, |&vertex| vertex) };
            self.0.reach(face as usize, SmallBuf::default)?;
            let star = &mut self.0[face as usize];
            if star.len() == star.capacity() {
                star.retain(|coface| alive(coface.cell));
                star.reserve(star.len() / 2 + 1)?;
            }
            star.push(coface)?;
        }
        Ok(())
    }

    /// Frees the list of a deleted cell.
    #[inline]
    pub fn forget(&mut self, face: u32) {
        if let Some(star) = self.0.get_mut(face as usize) {
            star.clear();
        }
    }

    #[inline]
    fn of(&self, face: u32) -> &[Coface] {
        self.0.get(face as usize).map_or(&[], |star| star)
    }

    #[inline]
    fn latest(&self, face: u32) -> impl Iterator<Item = &Coface> {
        self.of(face).iter().rev().take(REACH)
    }

    /// The cofaces of `face`, and some that were.
    pub fn cofaces(&self, face: u32) -> impl Iterator<Item = u32> {
        self.of(face).iter().map(|coface| coface.cell)
    }

    /// A recent coface of `face` that passes the test.
    #[inline]
    pub fn find(&self, face: u32, test: impl Fn(u32) -> bool) -> Option<u32> {
        self.latest(face).map(|coface| coface.cell).find(|&cell| test(cell))
    }

    /// Looks for a shell of the simplex `cell`: a hollow simplex, one dimension up, that has it as
    /// a facet and whose other facets are `usable`. On success `cycle` holds the shell, with
    /// coefficient 1 on `cell`. Usable cells must all be in one complex with `cell`.
    pub fn shell(
        &self,
        layer: &Layer,
        cell: u32,
        prime: u32,
        usable: impl Fn(u32) -> bool,
        cycle: &mut Buf<(u32, u32)>,
    ) -> Work<bool> {
        let faces = layer.boundaries.faces(cell);
        let Some(&narrowest) = faces.iter().min_by_key(|&&face| self.of(face).len()) else {
            return Ok(false);
        };
        let others = |coface: &&Coface| coface.cell != cell && usable(coface.cell);
        'apexes: for first in self.latest(narrowest).filter(others).take(TRIES) {
            cycle.clear();
            for &face in faces {
                let facet = match face == narrowest {
                    true => Some(first),
                    false => self.latest(face).find(|coface| coface.apex == first.apex),
                };
                match facet.filter(others) {
                    Some(facet) => cycle.push((facet.cell, 0))?,
                    None => continue 'apexes,
                }
            }
            let place = layer.names.of(cell).partition_point(|&vertex| vertex < first.apex);
            for (k, term) in cycle.iter_mut().enumerate() {
                term.1 = sign_in_shell(k, place, prime);
            }
            cycle.push((cell, 1))?;
            return Ok(true);
        }
        Ok(false)
    }

    pub fn renumber(&mut self, faces: &[u32], cofaces: &[u32]) {
        self.0.compact(faces);
        for star in self.0.iter_mut() {
            star.retain(|coface| {
                coface.cell = cofaces[coface.cell as usize];
                coface.cell != NONE
            });
        }
    }
}
