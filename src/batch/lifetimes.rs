//! When each cell is inserted and deleted.

use crate::complex::{Cells, Step};
use crate::host::{Buf, NONE, Reporter, Stage, Work};

/// The steps between two chances to cancel.
const PART: usize = 4096;

/// The cells of one dimension. Their numbers follow their insertions. Their *ranks* go against
/// their deletions: the first to be deleted has the highest, and those that stay have the lowest.
pub(super) struct Lifetimes {
    /// By number.
    pub inserted_at: Buf<u32>,
    pub rank: Buf<u32>,
    /// By rank. A cell that stays is deleted at `NONE`.
    pub cell: Buf<u32>,
    pub deleted_at: Buf<u32>,
    /// The number of cells that stay.
    pub staying: u32,
}

impl Lifetimes {
    pub fn of_steps(
        cells: &Cells,
        dims: usize,
        steps: &[Step],
        reporter: &mut Reporter,
    ) -> Work<Buf<Self>> {
        let mut all = Buf::new();
        for count in (0..dims).map(|dim| cells.count(dim)) {
            let mut none = || reporter.filled(count, NONE);
            let inserted_at = none()?;
            let rank = none()?;
            let cell = none()?;
            let deleted_at = none()?;
            all.push(Self { inserted_at, rank, cell, deleted_at, staying: count as u32 })?;
        }
        for (part, first) in steps.chunks(PART).zip((0usize..).step_by(PART)) {
            reporter.tick(part.len(), Stage::Finish, 0, 0)?;
            for (i, &step) in (first..).zip(part) {
                if let Some(own) = all.get_mut(usize::from(step.dim)) {
                    own.note(step, i as u32);
                }
            }
        }
        for own in all.iter_mut() {
            let staying = own.rank.iter_mut().enumerate().filter(|(_, rank)| **rank == NONE);
            for (next, (cell, rank)) in staying.enumerate() {
                (*rank, own.cell[next]) = (next as u32, cell as u32);
            }
        }
        Ok(all)
    }

    #[inline(always)]
    fn note(&mut self, step: Step, i: u32) {
        if step.inserts {
            self.inserted_at[step.cell as usize] = i;
        } else {
            self.staying -= 1;
            self.rank[step.cell as usize] = self.staying;
            self.cell[self.staying as usize] = step.cell;
            self.deleted_at[self.staying as usize] = i;
        }
    }

    pub fn len(&self) -> usize {
        self.rank.len()
    }

    /// The step that deletes the cell with this number.
    #[inline]
    pub fn end_of(&self, cell: u32) -> u32 {
        self.deleted_at[self.rank[cell as usize] as usize]
    }

    /// The number of cells that are not deleted before a step. They have the lowest ranks.
    pub fn outlasting(&self, step: u32) -> u32 {
        self.deleted_at.partition_point(|&own| own >= step) as u32
    }

    /// The number of the first cell that is inserted after a step.
    pub fn first_after(&self, step: u32) -> u32 {
        self.inserted_at.partition_point(|&own| own <= step) as u32
    }

    #[inline]
    pub fn numbered(
        &self,
        terms: impl Iterator<Item = (u32, u32)>,
    ) -> impl Iterator<Item = (u32, u32)> {
        // Where nothing is deleted ranks are numbers, which saves a miss of the processor's cache.
        let are_same = self.staying as usize == self.len();
        terms.map(move |(rank, a)| (if are_same { rank } else { self.cell[rank as usize] }, a))
    }
}
