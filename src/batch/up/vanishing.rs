//! Which columns of Up vanish, found without reducing them.
//!
//! Each face has a *class*: what is left of it when all boundaries so far are divided out, as a sum
//! of faces that are still unpaired. A column vanishes if the classes of its faces cancel. Where
//! there are few holes at a time, as in a dense clique complex, classes have a term or two.

use crate::algebra::{Accumulator, Field};
use crate::batch::input::Input;
use crate::batch::matrix::columns::{Arena, Handle};
use crate::host::{Buf, CancelCheck, Work};

struct Classes<F: Field> {
    field: F,
    arena: Arena<F>,
    /// `None` for a face that is unpaired. Others are in terms of older faces, which may have been paired since.
    of_face: Buf<Option<Handle>>,
    sum: Accumulator<F>,
    pending: Buf<u32>,
    /// The terms that have been added, and the most that may be.
    terms: usize,
    most_terms: usize,
}

impl<F: Field> Classes<F> {
    fn add(&mut self, face: u32, a: u32) {
        match self.of_face[face as usize] {
            Some(class) => {
                self.terms += self.arena.get(class).terms().count();
                self.sum.add(a, self.arena.get(class))
            }
            None => self.sum.add_term(face, a),
        }
    }

    fn terms_of(&self, face: u32) -> impl Iterator<Item = (u32, u32)> {
        self.arena.get(self.of_face[face as usize].unwrap_or(Handle::ZERO)).terms()
    }

    /// The paired faces that a face's class still mentions.
    fn paired_in(&self, face: u32) -> impl Iterator<Item = u32> {
        let faces = self.terms_of(face).map(|(other, _)| other);
        faces.filter(|&other| self.of_face[other as usize].is_some())
    }

    fn is_stale(&self, face: u32) -> bool {
        self.paired_in(face).next().is_some()
    }

    /// Writes a face's class in unpaired faces alone. The classes that it mentions come first, and so on.
    fn renew(&mut self, face: u32, cancel: &mut CancelCheck) -> Work {
        if !self.is_stale(face) {
            return Ok(());
        }
        let mut pending = std::mem::take(&mut self.pending);
        pending.push(face)?;
        while let Some(&face) = pending.last().filter(|_| self.terms <= self.most_terms) {
            let waiting = pending.len();
            pending.extend(self.paired_in(face).filter(|&other| self.is_stale(other)))?;
            if pending.len() > waiting {
                continue;
            }
            pending.pop();
            // It may have been pending twice.
            if self.is_stale(face) {
                let old = Buf::collect(self.terms_of(face))?;
                old.iter().for_each(|&(other, a)| self.add(other, a));
                let class = self.sum.take()?;
                self.terms += old.len();
                self.of_face[face as usize] = Some(self.arena.push(class)?);
                cancel.check(16 + 4 * old.len() + class.cost())?;
            }
        }
        self.pending = pending;
        Ok(())
    }

    /// Divides a boundary out. Returns whether it was 0 already.
    fn divide(
        &mut self,
        boundary: impl Iterator<Item = (u32, u32)> + Clone,
        cancel: &mut CancelCheck,
    ) -> Work<bool> {
        boundary.clone().try_for_each(|(face, _)| self.renew(face, cancel))?;
        boundary.for_each(|(face, a)| self.add(face, a));
        let Some((youngest, lead)) = self.sum.pivot() else { return Ok(true) };
        let (field, sum) = (self.field, self.sum.take()?);
        let rest = sum.terms().filter(|term| term.0 != youngest);
        self.of_face[youngest as usize] =
            Some(self.arena.push_terms(rest.map(|(face, a)| (face, field.cancel(a, lead))))?);
        Ok(false)
    }
}

/// For each p-cell, whether its column vanishes. It is empty if the classes grew too long.
///
/// A face whose own column does not vanish is never a pivot, and counts as 0. So the dimensions go upwards.
pub(crate) fn find<F: Field>(
    input: &Input<F>,
    p: usize,
    cancel: &mut CancelCheck,
) -> Work<Buf<bool>> {
    let most_terms = input.thresholds.terms_per_cell
        * input.lifetimes.iter().map(|cells| cells.len()).sum::<usize>();
    let mut vanishes = Buf::filled(input.lifetimes[0].len(), true)?;
    for dim in 1..=p {
        let of_face =
            Buf::collect(vanishes.iter().map(|&is_cycle| (!is_cycle).then_some(Handle::ZERO)))?;
        let field = input.field;
        let sum = Accumulator::new(input.field, of_face.len())?;
        let mut classes = Classes {
            field,
            arena: Arena::new(),
            of_face,
            sum,
            pending: Buf::new(),
            terms: 0,
            most_terms,
        };
        vanishes.clear();
        for cell in 0..input.lifetimes[dim].len() as u32 {
            cancel.check(16)?;
            vanishes.push(classes.divide(input.cells.boundaries(dim).terms(cell), cancel)?)?;
            if classes.terms > most_terms {
                return Ok(Buf::new());
            }
        }
    }
    Ok(vanishes)
}
