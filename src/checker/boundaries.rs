//! Answers "does this cycle bound in K_i?" for many cycles and indices at once.
//!
//! The indices are halved again and again. A boundary joins the echelon form for a whole range
//! of them if its cell is there throughout, and leaves it afterwards, so each is reduced only a
//! logarithmic number of times.

use super::echelon::Echelon;
use super::history::History;
use crate::host::{Buf, CancelCheck, Work, sort_polling};
use std::ops::Range;

pub(super) struct Question {
    pub dim: usize,
    pub index: u64,
    /// The place of its cycle among the terms of all.
    pub terms: Range<usize>,
    /// The answer that the definition asks for.
    pub bounds: bool,
    pub claim: usize,
    pub complaint: &'static str,
}

/// Gets the boundaries of one complex, and the position of its index.
type Visit<'v, T> = dyn FnMut(&mut Echelon, usize, &mut CancelCheck) -> Work<Option<T>> + 'v;

struct Search<'a, 'v, T> {
    history: &'a History,
    indices: &'a [u64],
    echelon: Echelon,
    visit: &'a mut Visit<'v, T>,
}

impl<T> Search<'_, '_, T> {
    /// Visits the indices at these positions. `lives` holds every cell that matters to them and is
    /// not in the echelon form yet.
    fn within(
        &mut self,
        positions: Range<usize>,
        lives: &[u32],
        cancel: &mut CancelCheck,
    ) -> Work<Option<T>> {
        let first = self.indices[positions.start];
        let last = self.indices[positions.end - 1];
        let rank = self.echelon.rank();
        let mut undecided = Buf::new();
        for &number in lives {
            cancel.check(2)?;
            let life = &self.history.lives[number as usize];
            if life.first <= first && last <= life.last {
                self.echelon.add(self.history.boundary(number), cancel)?;
            } else if life.first <= last && first <= life.last {
                undecided.push(number)?;
            }
        }
        let mut found = None;
        if undecided.is_empty() {
            for at in positions {
                if let Some(found) = (self.visit)(&mut self.echelon, at, cancel)? {
                    return Ok(Some(found));
                }
            }
        } else {
            let middle = positions.start.midpoint(positions.end);
            found = self.within(positions.start..middle, &undecided, cancel)?;
            if found.is_none() {
                found = self.within(middle..positions.end, &undecided, cancel)?;
            }
        }
        self.echelon.go_back(rank);
        Ok(found)
    }
}

/// Shows the boundaries of one dimension at each of the sorted indices, until `visit` finds something.
pub(super) fn search<T>(
    history: &History,
    dim: usize,
    indices: &[u64],
    cancel: &mut CancelCheck,
    visit: &mut Visit<T>,
) -> Work<Option<T>> {
    if indices.is_empty() {
        return Ok(None);
    }
    let is_coface = |&life: &u32| history.dim(life) == dim + 1;
    let lives = Buf::collect((0..history.lives.len() as u32).filter(is_coface))?;
    let mut search = Search { history, indices, echelon: Echelon::new(history.prime), visit };
    search.within(0..indices.len(), &lives, cancel)
}

pub(super) fn first_wrong<'q>(
    history: &History,
    questions: &'q mut [Question],
    terms: &[(u32, u32)],
    cancel: &mut CancelCheck,
) -> Work<Option<&'q Question>> {
    let order = |question: &Question| (question.dim, question.index, question.claim);
    sort_polling(&mut |work| cancel.check(work), questions, order)?;
    for questions in questions.chunk_by(|a, b| a.dim == b.dim) {
        let indices = Buf::collect(questions.iter().map(|question| question.index))?;
        let wrong =
            search(history, questions[0].dim, &indices, cancel, &mut |boundaries, at, cancel| {
                let question = &questions[at];
                Ok((boundaries.spans(&terms[question.terms.clone()], cancel)? != question.bounds)
                    .then_some(question))
            })?;
        if wrong.is_some() {
            return Ok(wrong);
        }
    }
    Ok(None)
}
