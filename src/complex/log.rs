//! The steps of a filtration, kept by dimension as the batch route reads them.

use super::Step;
use crate::host::{Buf, CancelCheck, Work};

/// What happens to the cells of one dimension.
#[derive(Default)]
pub(crate) struct Changes {
    /// By cell, the step that inserts it.
    pub inserted_at: Buf<u32>,
    /// The cells that are deleted, in that order, and the step that deletes each.
    pub deleted: Buf<u32>,
    pub deleted_at: Buf<u32>,
}

impl Changes {
    /// Forgets all but the first `count` deletions.
    pub fn keep_deletions(&mut self, count: usize) {
        self.deleted.truncate(count);
        self.deleted_at.truncate(count);
    }
}

#[derive(Default)]
pub(crate) struct Log {
    pub dims: Buf<Changes>,
}

impl Log {
    /// Notes the step that has this index.
    #[inline(always)]
    pub fn push(&mut self, step: Step, index: u32) -> Work {
        let dim = usize::from(step.dim);
        if dim >= self.dims.len() {
            self.reach(dim + 1)?;
        }
        let changes = &mut self.dims[dim];
        if step.inserts {
            return changes.inserted_at.push(index);
        }
        changes.deleted.push(step.cell)?;
        changes.deleted_at.push(index)
    }

    /// Makes sure that there are this many dimensions.
    #[cold]
    pub fn reach(&mut self, dims: usize) -> Work {
        self.dims.grow_with(dims, Changes::default)
    }

    /// The steps in order. No index may have been left out.
    pub fn steps(&self, cancel: &mut CancelCheck) -> Work<Buf<Step>> {
        let count = self.dims.iter().map(|own| own.inserted_at.len() + own.deleted.len()).sum();
        let mut steps = cancel.filled(count, Step::default())?;
        for (own, dim) in self.dims.iter().zip(0..) {
            for (&index, cell) in own.inserted_at.iter().zip(0..) {
                cancel.check(2)?;
                steps[index as usize] = Step { cell, dim, inserts: true };
            }
            for (&index, &cell) in own.deleted_at.iter().zip(own.deleted.iter()) {
                cancel.check(2)?;
                steps[index as usize] = Step { cell, dim, inserts: false };
            }
        }
        Ok(steps)
    }
}
