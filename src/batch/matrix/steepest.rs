//! For each pivot, the simplex whose boundary leads furthest below it.
//!
//! The longest-lived simplex of a pivot may lead only a little way down, and then a reduction takes
//! many small steps. Any other that outlasts the column in hand will do as well.

use crate::algebra::Field;
use crate::host::{Buf, NONE, Work};

pub(crate) struct Steepest<F: Field> {
    width: usize,
    /// By pivot: the caller's label of the simplex or `NONE`, and its sorted terms, `width` at a time.
    labels: Buf<u32>,
    terms: Buf<F::Term>,
}

impl<F: Field> Steepest<F> {
    /// For simplices with this many faces.
    pub fn new(width: usize) -> Self {
        Self { width, labels: Buf::new(), terms: Buf::new() }
    }

    /// Keeps a simplex if its second highest row is lower than that of its pivot's simplex so far.
    /// Its boundary must be sorted.
    #[inline(always)]
    pub fn offer(&mut self, label: u32, boundary: &[F::Term]) -> Work {
        let Self { width, labels, terms } = self;
        let row = |terms: &[F::Term], from_top: usize| F::unpack(terms[*width - from_top]).0;
        let pivot = row(boundary, 1) as usize;
        if pivot >= labels.len() {
            labels.reach(pivot, || NONE)?;
            terms.resize(labels.len() * *width, F::Term::default())?;
        }
        let kept = &mut terms[pivot * *width..][..*width];
        if labels[pivot] == NONE || row(boundary, 2) < row(kept, 2) {
            kept.copy_from_slice(boundary);
            labels[pivot] = label;
        }
        Ok(())
    }

    /// The label and the terms of a pivot's simplex.
    #[inline(always)]
    pub fn of(&self, pivot: u32) -> Option<(u32, &[F::Term])> {
        let label = *self.labels.get(pivot as usize).filter(|&&label| label != NONE)?;
        Some((label, &self.terms[pivot as usize * self.width..][..self.width]))
    }
}
