//! Names that are written late.
//!
//! A routine step for the batch route leaves out the name of its simplex, as that follows from the
//! faces. A layer then has names only for its first cells, and the finish adds the rest on a thread
//! that would be idle. Vertices always have theirs, and so do simplices that the tables tell apart by name.

use super::routine::MOST_ROUTINE_VERTICES;
use super::{Cells, Layer, Names};
use crate::host::{Buf, CancelCheck, Work};

/// Room for a name that has not been written.
pub(crate) type NameRoom = [u32; MOST_ROUTINE_VERTICES];

/// So many names are written between two looks at whether to go on.
const PART: usize = if cfg!(debug_assertions) { 5 } else { 1 << 13 };

impl Layer {
    /// Whether some of the simplices in a layer of a complex have no name yet.
    #[inline(always)]
    pub fn lacks_names(&self) -> bool {
        self.names.words.len() < self.boundaries.all_faces().len()
    }

    /// The number of cells in a layer of a complex, with or without names.
    pub fn cell_count(&self) -> usize {
        self.names.len().max(self.boundaries.len())
    }
}

impl Names {
    /// Adds the missing names of a layer of simplices. All of those `below` must be there. A failure
    /// leaves the ones that are written.
    pub fn complete(&mut self, faces: &[u32], below: &Self, cancel: &mut CancelCheck) -> Work {
        let (words, below) = (&mut self.words, &below.words);
        match self.width {
            2 => join_faces::<2, 1>(words, faces, below, cancel),
            3 => join_faces::<3, 2>(words, faces, below, cancel),
            4 => join_faces::<4, 3>(words, faces, below, cancel),
            _ => unreachable!("only routine steps leave names out"),
        }
    }
}

/// A simplex with `N` vertices has the `M` of its last face, and then the last of its first face.
fn join_faces<const N: usize, const M: usize>(
    words: &mut Buf<u32>,
    faces: &[u32],
    below: &[u32],
    cancel: &mut CancelCheck,
) -> Work {
    let (unnamed, below) = (&faces[words.len()..], below.as_chunks::<M>().0);
    let name = |faces: &[u32; N]| -> [u32; N] {
        let (start, last) = (below[faces[N - 1] as usize], below[faces[0] as usize][M - 1]);
        std::array::from_fn(|k| start.get(k).copied().unwrap_or(last))
    };
    words.reserve(unnamed.len())?;
    for part in unnamed.as_chunks().0.chunks(PART) {
        cancel.check(part.len())?;
        words.extend_mapped(part, name)?;
    }
    Ok(())
}

impl Cells {
    /// The name of a cell of a complex, whether or not it has been written.
    #[inline(always)]
    pub fn name<'a>(&'a self, dim: usize, cell: u32, room: &'a mut NameRoom) -> &'a [u32] {
        if let Some(name) = self.layers[dim].names.get(cell) {
            return name;
        }
        let labels = &self.layers[0].names.words[..];
        let label = |vertex: u32| labels[vertex as usize];
        let edge = |edge: u32| self.faces_of::<2>(edge).map(label);
        // Face k lacks vertex k.
        *room = match dim {
            1 => {
                let [b, a] = edge(cell);
                [a, b, 0, 0]
            }
            2 => {
                let [bc, _, ab] = self.faces_of(cell);
                let ([b, a], [c, _]) = (edge(ab), self.faces_of(bc));
                [a, b, label(c), 0]
            }
            _ => {
                let [bcd, _, _, abc] = self.faces_of(cell);
                let ([_, _, ab], [cd, _, _]) = (self.faces_of(abc), self.faces_of(bcd));
                let ([b, a], [d, c]) = (edge(ab), edge(cd));
                [a, b, c, d]
            }
        };
        &room[..=dim]
    }

    #[inline(always)]
    fn faces_of<const N: usize>(&self, simplex: u32) -> [u32; N] {
        self.boundaries(N - 1).all_faces().as_chunks().0[simplex as usize]
    }

    /// The dimensions of a complex in which names are missing.
    pub fn unnamed_dims(&self) -> impl Iterator<Item = usize> {
        (1..self.layers.len()).filter(|&dim| self.simplicial && self.layers[dim].lacks_names())
    }

    /// Writes all the missing names of a complex. A failure leaves the ones that are written.
    pub fn name_all(&mut self, cancel: &mut CancelCheck) -> Work {
        while let Some(dim) = { self.unnamed_dims().next() } {
            let (lower, own) = self.layers.split_at_mut(dim);
            let Layer { names, boundaries, .. } = &mut own[0];
            names.complete(boundaries.all_faces(), &lower[dim - 1].names, cancel)?;
        }
        Ok(())
    }

    /// [`name_all`](Self::name_all) within a step, which is not interrupted.
    pub(super) fn name_all_at_once(&mut self) -> Work {
        self.name_all(&mut CancelCheck::new(&mut || Ok(())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::complex::{Complex, Log, Step};

    /// Random steps among six vertices, as the batch route takes them. Returns each cell's vertices too.
    fn random_complex(seed: u64, label: impl Fn(u32) -> u32) -> (Complex, [Vec<Vec<u32>>; 5]) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (mut complex, mut log) = (Complex::new(2), Log::default());
        let mut names: [Vec<Vec<u32>>; 5] = Default::default();
        for attempt in 0..3000 {
            let inserts = rng.u32(..10) < if attempt / 500 % 2 == 0 { 9 } else { 3 };
            let simplex = Vec::from_iter((0..6).filter(|_| rng.bool()).take(5).map(&label));
            let routine =
                inserts.then(|| complex.logged_routine_step::<true>(&simplex, &mut log, 0));
            let Some(cell) = routine.flatten().or_else(|| complex.step(inserts, &simplex).ok())
            else {
                continue;
            };
            let dim = simplex.len() - 1;
            log.push(Step { cell, dim: dim as u8, inserts }, 0).unwrap();
            if inserts {
                assert_eq!(cell as usize, names[dim].len());
                names[dim].push(simplex);
            }
        }
        (complex, names)
    }

    #[test]
    fn every_cell_has_its_vertices_as_its_name_before_and_after_that_is_written() {
        // Labels for a grid, for packed keys, and of which some are too high for those.
        for (seed, spacing) in (0..).zip([1, 1, 3000, 3000, 1 << 14, 1 << 19]) {
            let (Complex { mut cells, .. }, names) = random_complex(seed, |k| k * spacing);
            assert!(spacing > 3000 || cells.unnamed_dims().eq(1..4), "{spacing}");
            for (dim, of_dim) in names.iter().enumerate() {
                for (name, cell) in of_dim.iter().zip(0..) {
                    assert_eq!(cells.name(dim, cell, &mut NameRoom::default()), name);
                }
            }
            cells.name_all_at_once().unwrap();
            for (layer, of_dim) in cells.layers.iter().zip(&names) {
                assert_eq!(*layer.names.words, of_dim.concat());
            }
        }
    }

    #[test]
    fn labels_too_high_for_a_packed_key_end_the_leaving_out_of_names() {
        let (complex, _) = random_complex(1, |k| k << 14);
        assert!(complex.tables_need_names);
        assert_eq!(complex.cells.unnamed_dims().count(), 0);
    }
}
