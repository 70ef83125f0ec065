//! The graph on the *walls* of a volume: the vertices and edges that do not have lit voxels all round.
//!
//! Every class has a loop there, by the Mayer-Vietoris sequence of the volume and its complement. The graph grows
//! with the area and not with the volume, and so does a search in it.

use super::lattice::Lattice;
use super::nerve::Squashed;
use super::runs::{RowRuns, Run, intersect};
use crate::complex::{Names, name_of_id};
use crate::homology::{Core, Slice};
use crate::host::{Buf, CancelCheck, NONE, Work};

/// Finds the parts of rows that lie on a wall.
struct Walls<'a> {
    lattice: &'a Lattice,
    runs: &'a RowRuns,
    around: Buf<usize>,
    /// Where the row in hand has lit voxels all round, and room to find that.
    solid: [Buf<Run>; 2],
}

impl Walls<'_> {
    /// Shows the stretches of a row that are left without the inside of what is solid, each with the position of its run.
    fn each(&mut self, row: usize, mut show: impl FnMut(u32, Run) -> Work) -> Work {
        let [solid, other] = &mut self.solid;
        solid.clear();
        if !self.runs.of(row).is_empty() && self.lattice.pixels_around(row, &mut self.around)? {
            solid.append(self.runs.of(self.around[0]))?;
            for &pixels in &self.around[1..] {
                other.clear();
                intersect(solid, self.runs.of(pixels), other)?;
                std::mem::swap(solid, other);
            }
        }
        let mut inside = solid.iter().filter(|run| run[0] < run[1]).peekable();
        for (position, &[mut first, last]) in (0..).zip(self.runs.of(row)) {
            while let Some(&[from, to]) = inside.next_if(|next| next[1] <= last) {
                show(position, [std::mem::replace(&mut first, to), from])?;
            }
            show(position, [first, last])?;
        }
        Ok(())
    }
}

pub(super) fn slice(lattice: &Lattice, runs: &RowRuns, cancel: &mut CancelCheck) -> Work<Slice> {
    let squashed = Squashed::new(lattice, runs, 2, cancel)?;
    let mut walls = Walls { lattice, runs, around: Buf::new(), solid: Default::default() };
    let mut slice = lattice.room(&[0; 3])?;
    let (mut vertices, mut edges) = (Names::new(0, false), Names::new(1, false));
    let name = |row: usize, place: u32| name_of_id((row * lattice.width) as u64 + u64::from(place));
    // By row, where its vertices' numbers start.
    let (mut starts, mut numbers) = (Buf::filled(runs.len(), 0)?, Buf::new());
    for row in (0..runs.len()).filter(|&row| lattice.dim(row) == 0) {
        cancel.check(lattice.width)?;
        starts[row] = numbers.len();
        numbers.resize(starts[row] + lattice.width / 2 + 1, NONE)?;
        walls.each(row, |_, [first, last]| {
            (first..=last).try_for_each(|x| {
                vertices.push(&name(row, 2 * x)).map(|new| numbers[starts[row] + x as usize] = new)
            })
        })?;
    }
    let number = |row: usize, x: u32| numbers[starts[row] + x as usize];
    let mut images = Buf::new();
    for row in (0..runs.len()).filter(|&row| lattice.dim(row) <= 1) {
        cancel.check(lattice.width)?;
        let mut add = |place: u32, ends: [u32; 2], image: u32| {
            edges.push(&name(row, place))?;
            slice.boundaries[1].push_faces(&ends)?;
            images.push(image)
        };
        let mut faces = lattice.faces(row);
        let sides = faces.next().zip(faces.next());
        walls.each(row, |position, [first, last]| match sides {
            None => (first..last)
                .try_for_each(|x| add(2 * x + 1, [number(row, x + 1), number(row, x)], NONE)),
            Some((ahead, behind)) => (first..=last).try_for_each(|x| {
                add(2 * x, [number(ahead, x), number(behind, x)], squashed.offsets[row] + position)
            }),
        })?;
    }
    slice.vertices = vertices.len();
    slice.keys.extend([vertices, edges])?;
    slice.core = Some(Box::new(Core { slice: squashed.into_slice(), edges: images }));
    Ok(slice)
}
