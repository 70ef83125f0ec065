//! Simplices, found by their vertices.

use super::Complex;
use super::living::{Living, Simplex};
use super::unindexed::Unindexed;
use crate::algebra::sort_few;
use crate::error::{Error, ErrorKind, Result, fail};
use crate::host::{Buf, Work};
use crate::limits::{MAX_CELLS, MAX_DIM, MOST_VERTICES};

/// Room for the vertices of any simplex.
type Vertices = [u32; MOST_VERTICES];

/// A simplex as the caller gave it, cut short if it is long.
pub(crate) struct DisplaySimplex<'a>(pub &'a [u32]);

impl std::fmt::Display for DisplaySimplex<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.0.split_at_checked(12) {
            Some((start, more @ [_, ..])) => write!(f, "{start:?} and {} more", more.len()),
            _ => write!(f, "{:?}", self.0),
        }
    }
}

#[inline]
pub(crate) fn sort_vertices(vertices: &mut [u32]) -> Result<()> {
    vertices.sort_unstable();
    match vertices.windows(2).find(|pair| pair[0] == pair[1]) {
        Some(pair) => fail!(RepeatedVertex, "vertex {} is repeated", pair[0]),
        None => Ok(()),
    }
}

/// Shows every face of a simplex that has `size` vertices.
pub(crate) fn each_face(
    simplex: &[u32],
    size: usize,
    mut show: impl FnMut(&[u32]) -> Result<()>,
) -> Result<()> {
    let count = (0..size).fold(1.0, |count, k| count * (simplex.len() - k) as f64 / (k + 1) as f64);
    if count > MAX_CELLS as f64 {
        fail!(
            Limit,
            "{} vertices have more than {MAX_CELLS} faces of dimension {}",
            simplex.len(),
            size - 1
        );
    }
    let (mut places, mut face) = (Buf::collect(0..size)?, Buf::new());
    loop {
        face.clear();
        face.extend(places.iter().map(|&at| simplex[at]))?;
        show(&face)?;
        // The last place that can move on does, and those after it follow closely.
        let Some(k) = (0..size).rfind(|&k| places[k] < simplex.len() - size + k) else {
            return Ok(());
        };
        let next = places[k] + 1;
        places[k..].iter_mut().zip(next..).for_each(|(place, at)| *place = at);
    }
}

/// Calls `then` with the vertices in increasing order, if they make a simplex.
#[inline]
pub(crate) fn sorted<T>(vertices: &[u32], then: impl FnOnce(&[u32]) -> Result<T>) -> Result<T> {
    let mut room: Vertices;
    let mut simplex = vertices;
    if !((1..=MOST_VERTICES).contains(&vertices.len()) && is_increasing(vertices)) {
        room = [0; MOST_VERTICES];
        simplex = sort_into(vertices, &mut room)?;
    }
    then(simplex)
}

#[inline(never)]
fn sort_into<'a>(vertices: &[u32], room: &'a mut Vertices) -> Result<&'a [u32]> {
    if vertices.is_empty() {
        fail!(EmptySimplex, "a simplex needs at least one vertex");
    }
    let Some(copy) = room.get_mut(..vertices.len()) else {
        fail!(Limit, "dimension {} is past the limit of {MAX_DIM}", vertices.len() - 1);
    };
    copy.copy_from_slice(vertices);
    sort_vertices(copy)?;
    Ok(copy)
}

/// The vertices in increasing order, if they are distinct.
#[inline(always)]
pub(crate) fn sorted_array<const N: usize>(mut all: [u32; N]) -> Option<[u32; N]> {
    sort_few(&mut all);
    is_increasing(&all).then_some(all)
}

#[inline(always)]
pub(crate) fn is_increasing(vertices: &[u32]) -> bool {
    vertices.is_sorted_by(|a, b| a < b)
}

/// The facet that lacks vertex `k`.
#[inline(always)]
pub(super) fn facet<'a>(simplex: &[u32], k: usize, room: &'a mut [u32]) -> &'a [u32] {
    let facet = &mut room[..simplex.len() - 1];
    for (at, vertex) in facet.iter_mut().enumerate() {
        *vertex = simplex[at + usize::from(at >= k)];
    }
    facet
}

/// The number of facets, which a vertex has none of.
#[inline(always)]
fn facet_count(simplex: &[u32]) -> usize {
    if simplex.len() > 1 { simplex.len() } else { 0 }
}

impl Complex {
    /// Inserts or deletes a simplex whose vertices come in any order, and returns its cell.
    #[inline(never)]
    pub fn step(&mut self, inserts: bool, vertices: &[u32]) -> Result<u32> {
        sorted(vertices, |simplex| match inserts {
            true => self.insert::<MOST_VERTICES>(simplex),
            false => self.delete::<MOST_VERTICES>(simplex),
        })
    }
}

/// Every method takes vertices in increasing order. `ROOM` is at least their number.
impl Complex {
    #[inline]
    pub fn find(&mut self, simplex: &[u32]) -> Work<Option<u32>> {
        self.index(simplex.len()).map(|()| self.in_table(simplex))
    }

    #[inline(always)]
    pub(super) fn in_table(&self, simplex: &[u32]) -> Option<u32> {
        let dim = simplex.len() - 1;
        self.simplices.get(dim)?.find(simplex, &self.cells.layers[dim].names)
    }

    /// Returns the new cell. A refusal changes nothing. If memory runs out, the complex is of no more use.
    #[inline(always)]
    pub fn insert<const ROOM: usize>(&mut self, simplex: &[u32]) -> Result<u32> {
        let dim = simplex.len() - 1;
        if self.simplices.len() <= dim {
            self.begin_dimension(simplex)?;
        }
        let (livings, layers) = (&mut self.simplices[..=dim], &mut self.cells.layers[..=dim]);
        if let [.., below, own] = &livings {
            own.prefetch(below, simplex);
        }
        let (cell, mut faces) = (layers[dim].names.next_cell(dim, simplex.len())?, [0; ROOM]);
        if let Some(below) = dim.checked_sub(1) {
            let show = |k: usize, facet: &mut Simplex| {
                facet.cofaces += 1;
                faces[k] = facet.cell;
            };
            let all = (simplex, simplex.len());
            let found = livings[below].show_facets::<ROOM>(all, &layers[below].names, show);
            if found < simplex.len() {
                self.take_back(simplex, found);
                return Err(missing(simplex, found));
            }
        }
        let (layer, faces) = (&mut layers[dim], &faces[..facet_count(simplex)]);
        let is_added = match dim > 1 && simplex.len() == self.unindexed.width {
            true => self.unindexed.add(faces)?,
            false => livings[dim].add(simplex, cell, &layer.names)?,
        };
        if !is_added {
            self.take_back(simplex, faces.len());
            return self.insert_unless_indexed(simplex);
        }
        layer.names.words.append_long(simplex)?;
        layer.boundaries.push_faces(faces)?;
        if self.stars.is_some() {
            self.list_in_stars(dim, cell)?;
        }
        Ok(cell)
    }

    /// Makes room for the first simplex of a dimension, if its facets are there.
    #[cold]
    fn begin_dimension(&mut self, simplex: &[u32]) -> Result<()> {
        self.admit(simplex.len() - 1, true)?;
        self.index_all()?;
        let mut room: Vertices = [0; MOST_VERTICES];
        let is_missing = |&k: &usize| self.in_table(facet(simplex, k, &mut room)).is_none();
        if let Some(k) = (0..facet_count(simplex)).find(is_missing) {
            return Err(missing(simplex, k));
        }
        self.cells.reach(simplex.len() - 1)?;
        if simplex.len() > 2 {
            self.unindexed = Unindexed::new(simplex.len());
        }
        Ok(self.simplices.push(Living::default())?)
    }

    /// Undoes an insertion that stopped after `found` facets.
    #[cold]
    fn take_back(&mut self, simplex: &[u32], found: usize) {
        if let Some(below) = simplex.len().checked_sub(2) {
            let names = &self.cells.layers[below].names;
            self.simplices[below].release_facets::<MOST_VERTICES>((simplex, found), names);
        }
    }

    /// For a simplex that was not found to be new. If its dimension has no table to tell for sure,
    /// that is made, and the insertion is tried again.
    #[cold]
    fn insert_unless_indexed(&mut self, simplex: &[u32]) -> Result<u32> {
        if simplex.len() != self.unindexed.width {
            fail!(AlreadyPresent, "it is already in the complex");
        }
        self.index_all()?;
        self.step(true, simplex)
    }

    /// Returns the cell. A refusal changes nothing, and nor does running out of memory.
    #[inline(always)]
    pub fn delete<const ROOM: usize>(&mut self, simplex: &[u32]) -> Result<u32> {
        self.delete_found::<ROOM>(simplex).map_or_else(|| self.delete_unfound(simplex), Ok)
    }

    /// Deletes a simplex if its table has it as a maximal one, and returns its cell.
    #[inline(always)]
    fn delete_found<const ROOM: usize>(&mut self, simplex: &[u32]) -> Option<u32> {
        let dim = simplex.len() - 1;
        let (livings, layers) = (self.simplices.get_mut(..=dim)?, &self.cells.layers[..=dim]);
        if let [.., below, own] = &livings {
            own.prefetch(below, simplex);
        }
        let cell = livings[dim].remove_maximal(simplex, &layers[dim].names)?;
        if let Some(below) = dim.checked_sub(1) {
            livings[below].release_facets::<ROOM>((simplex, simplex.len()), &layers[below].names);
        }
        Some(cell)
    }

    /// Deletes any other, or says why it cannot.
    #[cold]
    fn delete_unfound(&mut self, simplex: &[u32]) -> Result<u32> {
        if simplex.len() == self.unindexed.width {
            self.index_all()?;
            return self.step(false, simplex);
        }
        let Some(cell) = self.in_table(simplex) else {
            fail!(NotPresent, "it is not in the complex");
        };
        fail!(HasCoface, "it is a face of {:?}", self.a_coface(simplex.len() - 1, cell));
    }
}

#[cold]
fn missing(simplex: &[u32], k: usize) -> Error {
    let mut room: Vertices = [0; MOST_VERTICES];
    let facet = facet(simplex, k, &mut room);
    Error::new(ErrorKind::MissingFace, format!("its face {facet:?} is not in the complex"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check_all<const N: usize>() {
        for digits in 0..5u32.pow(N as u32) {
            let vertices: [u32; N] =
                std::array::from_fn(|k| u32::MAX - digits / 5u32.pow(k as u32) % 5);
            let general = sorted(&vertices, |simplex| Ok(simplex.to_vec()));
            assert_eq!(sorted_array(vertices).map(Vec::from), general.ok(), "{vertices:?}");
        }
    }

    #[test]
    fn every_short_list_is_sorted_as_the_general_way_does() {
        check_all::<1>();
        check_all::<2>();
        check_all::<3>();
        check_all::<4>();
    }
}
