//! Simplices, found by their vertices.

use super::living::{Living, Simplex, needs_name};
use super::unindexed::Unindexed;
use super::{Complex, next_cell};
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
pub(super) fn sorted_array<const N: usize>(mut all: [u32; N]) -> Option<[u32; N]> {
    sort_few(&mut all);
    is_increasing(&all).then_some(all)
}

#[inline(always)]
pub(super) fn is_increasing(vertices: &[u32]) -> bool {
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
pub(super) fn facet_count(simplex: &[u32]) -> usize {
    if simplex.len() > 1 { simplex.len() } else { 0 }
}

impl Complex {
    /// Inserts or deletes a simplex whose vertices come in any order, and returns its cell.
    pub fn step(&mut self, inserts: bool, vertices: &[u32]) -> Result<u32> {
        sorted(
            vertices,
            |simplex| if inserts { self.insert(simplex) } else { self.delete(simplex) },
        )
    }
}

/// Every method takes vertices in increasing order.
impl Complex {
    #[inline]
    pub fn find(&mut self, simplex: &[u32]) -> Work<Option<u32>> {
        self.index(simplex.len()).map(|()| self.cell_of(simplex))
    }

    #[inline(always)]
    fn in_table(&self, simplex: &[u32]) -> Option<&Simplex> {
        let dim = simplex.len() - 1;
        self.simplices.get(dim)?.find(simplex, &self.cells.layers[dim].names)
    }

    #[inline(always)]
    pub(super) fn cell_of(&self, simplex: &[u32]) -> Option<u32> {
        match &self.grid {
            Some(grid) => grid.find(simplex),
            None => self.in_table(simplex).map(|found| found.cell),
        }
    }

    /// Adds to the count of cofaces of a simplex that is there, and returns its cell.
    fn count_coface(&mut self, simplex: &[u32], change: i8) -> Option<u32> {
        if let Some(grid) = &mut self.grid {
            return grid.count_coface(simplex, change);
        }
        let found = self.in_table(simplex)?;
        found.count_coface(change.into());
        Some(found.cell)
    }

    /// Adds to the counts of cofaces of the first `count` facets, and shows their places and cells.
    /// It stops at one that is missing, and returns how many it found.
    fn count_in_facets(
        &mut self,
        (simplex, count): (&[u32], usize),
        change: i8,
        mut show: impl FnMut(usize, u32),
    ) -> usize {
        let mut room: Vertices = [0; MOST_VERTICES];
        for k in 0..count {
            match self.count_coface(facet(simplex, k, &mut room), change) {
                Some(cell) => show(k, cell),
                None => return k,
            }
        }
        count
    }

    /// Returns the new cell. A refusal changes nothing. If memory runs out, the complex is of no more use.
    #[inline(always)]
    pub fn insert(&mut self, simplex: &[u32]) -> Result<u32> {
        let cell =
            self.routine_step::<true>(simplex).map_or_else(|| self.insert_any(simplex), Ok)?;
        self.try_grid(cell);
        if self.stars.is_some() {
            self.list_in_stars(simplex.len() - 1, cell)?;
        }
        Ok(cell)
    }

    #[inline(never)]
    pub(super) fn insert_any(&mut self, simplex: &[u32]) -> Result<u32> {
        let (dim, count) = (simplex.len() - 1, facet_count(simplex));
        if self.grid.as_ref().is_some_and(|grid| !grid.has_slot_for(simplex)) {
            // A simplex that is refused must not cost the grid.
            self.check_facets(simplex)?;
            self.make_slot(simplex)?;
        }
        if self.simplices.len() <= dim {
            self.begin_dimension(simplex)?;
        }
        if self.grid.is_none() && needs_name(simplex) && self.cells.layers[dim].lacks_names() {
            self.tables_need_names = true;
            self.cells.name_all_at_once()?;
        }
        let cell = next_cell(dim, self.cells.layers[dim].cell_count())?;
        let mut faces: Vertices = [0; MOST_VERTICES];
        let found = self.count_in_facets((simplex, count), 1, |k, face| faces[k] = face);
        if found < count {
            self.release_facets(simplex, found);
            return Err(missing(simplex, found));
        }
        let (layer, faces) = (&mut self.cells.layers[dim], &faces[..count]);
        let is_added = match &mut self.grid {
            Some(grid) => grid.add(simplex, &Simplex::new(cell)),
            None if simplex.len() == self.unindexed.width => self.unindexed.add(faces)?,
            None => self.simplices[dim].add(simplex, Simplex::new(cell), &layer.names)?,
        };
        if !is_added {
            self.release_facets(simplex, count);
            return self.insert_unless_indexed(simplex);
        }
        if !layer.lacks_names() {
            layer.names.words.append_long(simplex)?;
        }
        layer.boundaries.push_faces(faces)?;
        Ok(cell)
    }

    fn check_facets(&self, simplex: &[u32]) -> Result<()> {
        let mut room: Vertices = [0; MOST_VERTICES];
        let is_missing = |&k: &usize| self.cell_of(facet(simplex, k, &mut room)).is_none();
        (0..facet_count(simplex)).find(is_missing).map_or(Ok(()), |k| Err(missing(simplex, k)))
    }

    /// Makes room for the first simplex of a dimension, if its facets are there.
    #[cold]
    fn begin_dimension(&mut self, simplex: &[u32]) -> Result<()> {
        self.admit(simplex.len() - 1, true)?;
        self.index_all()?;
        self.check_facets(simplex)?;
        self.cells.reach(simplex.len() - 1)?;
        if simplex.len() > 2 && self.grid.is_none() {
            self.unindexed = Unindexed::new(simplex.len());
        }
        Ok(self.simplices.push(Living::default())?)
    }

    /// Counts one coface less for each of the first `count` facets.
    fn release_facets(&mut self, simplex: &[u32], count: usize) {
        let found = self.count_in_facets((simplex, count), -1, |_, _| ());
        assert!(found == count, "a facet outlives its simplex");
    }

    /// For a simplex that was not found to be new. If its dimension has no table to tell for sure,
    /// that is made, and the insertion is tried again.
    #[cold]
    fn insert_unless_indexed(&mut self, simplex: &[u32]) -> Result<u32> {
        if simplex.len() != self.unindexed.width {
            fail!(AlreadyPresent, "it is already in the complex");
        }
        self.index_all()?;
        self.insert_any(simplex)
    }

    /// Returns the cell. A refusal changes nothing, and nor does running out of memory.
    #[inline(always)]
    pub fn delete(&mut self, simplex: &[u32]) -> Result<u32> {
        self.routine_step::<false>(simplex).map_or_else(|| self.delete_any(simplex), Ok)
    }

    #[inline(never)]
    pub(super) fn delete_any(&mut self, simplex: &[u32]) -> Result<u32> {
        self.index(simplex.len())?;
        let dim = simplex.len() - 1;
        let removed = match (&mut self.grid, self.simplices.get_mut(dim)) {
            (Some(grid), _) => grid.remove_maximal(simplex),
            (_, Some(living)) => living.remove_maximal(simplex, &self.cells.layers[dim].names),
            _ => None,
        };
        if let Some(cell) = removed {
            self.release_facets(simplex, facet_count(simplex));
            return Ok(cell);
        }
        let Some(cell) = self.cell_of(simplex) else {
            fail!(NotPresent, "it is not in the complex");
        };
        fail!(HasCoface, "it is a face of {:?}", self.a_coface(dim, cell));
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
