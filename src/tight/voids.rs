//! A first cycle for each class above dimension 1, to be shortened later.

use super::annotated::AnnotatedComplex;
use crate::algebra::{Field, Vector, scaled, sum_terms};
use crate::homology::Echelon;
use crate::host::{Buf, CancelCheck, Groups, Map, Work};

/// With a class for this many cells or fewer, the cycles of a spanning forest would each go round many voids.
const CELLS_PER_CLASS: usize = 64;
/// The cells round a generator in which a cycle is then looked for.
const NEAR: usize = 512;

struct Finder<'a> {
    complex: &'a AnnotatedComplex,
    dim: usize,
    cycles: Buf<Vector>,
    classes: Echelon,
}

impl Finder<'_> {
    /// Takes a cycle if it is independent, and returns whether it was.
    fn offer(&mut self, mut cycle: Vector, cancel: &mut CancelCheck) -> Work<bool> {
        let is_new = self.classes.add(self.complex.class(self.dim, &cycle)?, 0, cancel)?;
        sum_terms(&mut cycle, self.complex.slice.field.prime(), |a, b| a.cmp(&b));
        self.cycles.extend(is_new.then_some(cycle)).map(|()| is_new)
    }

    /// Takes the first new cycle that the cells round one close, as they are added from the nearest on.
    fn take_near(&mut self, cell: u32, cofaces: &Groups<u32>, cancel: &mut CancelCheck) -> Work {
        let slice = &self.complex.slice;
        let (mut cells, mut is_listed) = (Buf::copy_of(&[cell])?, Map::default());
        let (mut rows, mut boundaries) = (Map::default(), Echelon::new(slice.field));
        is_listed.insert(cell, ())?;
        for next in 0..NEAR {
            let Some(&cell) = cells.get(next) else { break };
            let mut boundary = Buf::new();
            for (face, a) in slice.boundaries[self.dim].terms(cell) {
                if rows.get(face).is_none() {
                    rows.insert(face, rows.len() as u32)?;
                    for &other in cofaces.of(face).iter().take(NEAR) {
                        if is_listed.get(other).is_none() {
                            is_listed.insert(other, ())?;
                            cells.push(other)?;
                        }
                    }
                }
                boundary.extend(rows.get(face).map(|&row| (row, a)))?;
            }
            boundary.sort_unstable();
            cancel.check(32)?;
            if let Some(mut cycle) = boundaries.relate(boundary, next as u32, cancel)? {
                cycle.iter_mut().for_each(|term| term.0 = cells[term.0 as usize]);
                if self.offer(cycle, cancel)? {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Takes the cycle that a generator closes in the spanning forest.
    fn take_through(&mut self, cell: u32, cancel: &mut CancelCheck) -> Work {
        let (slice, field) = (&self.complex.slice, self.complex.slice.field);
        let rim =
            Buf::collect(scaled(field, field.neg(1), slice.boundaries[self.dim].terms(cell)))?;
        let mut cycle = self.complex.annotations[self.dim - 1].filling(slice, &rim, cancel)?;
        cycle.push((cell, 1))?;
        self.offer(cycle, cancel).map(drop)
    }
}

/// Cycles whose classes are a basis.
pub(super) fn first_cycles(
    complex: &AnnotatedComplex,
    dim: usize,
    cancel: &mut CancelCheck,
) -> Work<Buf<Vector>> {
    let (slice, annotation) = (&complex.slice, &complex.annotations[dim]);
    let mut finder =
        Finder { complex, dim, cycles: Buf::new(), classes: Echelon::new(slice.field) };
    if annotation.betti() * CELLS_PER_CLASS >= slice.count(dim) {
        let cofaces = slice.cofaces(dim - 1, cancel)?;
        annotation
            .generators()
            .try_for_each(|(_, cell)| finder.take_near(cell, &cofaces, cancel))?;
    }
    for (row, cell) in annotation.generators() {
        if !finder.classes.has(row) {
            finder.take_through(cell, cancel)?;
        }
    }
    Ok(finder.cycles)
}
