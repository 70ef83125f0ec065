//! When each cell is inserted and deleted.

use crate::complex::{Changes, Log};
use crate::host::{Buf, CancelCheck, NONE, Work, Workers};
use std::cmp::Reverse;
use std::mem::take;

/// The cells of one dimension. Their numbers follow their insertions. Their *ranks* go against
/// their deletions: the first to be deleted has the highest, and those that stay have the lowest.
pub(crate) struct Lifetimes {
    /// By number.
    pub inserted_at: Buf<u32>,
    pub rank: Buf<u32>,
    /// By rank. A cell that stays is deleted at `NONE`.
    pub cell: Buf<u32>,
    pub deleted_at: Buf<u32>,
    /// The number of cells that stay.
    pub staying: u32,
}

/// Each cell's rank. The cells that stay are appended to the deleted ones, the youngest first.
fn ranks(changes: &mut Changes, cancel: &mut CancelCheck) -> Work<Buf<u32>> {
    let count = changes.inserted_at.len();
    let mut ranks = cancel.filled(count, NONE)?;
    let mut next = count as u32;
    for part in changes.deleted.chunks(4096) {
        cancel.check(part.len())?;
        for &cell in part {
            next -= 1;
            ranks[cell as usize] = next;
        }
    }
    let mut end = changes.deleted.len();
    cancel.grow(&mut changes.deleted, count, 0)?;
    cancel.grow(&mut changes.deleted_at, count, NONE)?;
    for (cell, rank) in ranks.iter_mut().enumerate().rev().filter(|(_, rank)| **rank == NONE) {
        next -= 1;
        (*rank, changes.deleted[end], end) = (next, cell as u32, end + 1);
    }
    Ok(ranks)
}

impl Lifetimes {
    /// Those of the dimensions below `dims`. They take the log's memory until they are
    /// [given back](Self::give_back). A failure leaves the log as it was.
    pub fn borrow(log: &mut Log, dims: usize, workers: &mut Workers) -> Work<Buf<Self>> {
        log.reach(dims)?;
        let mut all = Buf::with_capacity(dims)?;
        let mut slots = Buf::collect(log.dims[..dims].iter_mut().map(|changes| (changes, None)))?;
        // PartlyReduced last, the largest would keep the other threads waiting.
        let mut by_size = Buf::collect(slots.iter_mut())?;
        by_size.sort_unstable_by_key(|slot| Reverse(slot.0.inserted_at.len()));
        let outcome =
            workers.each(&mut by_size, &mut workers.scratch::<()>()?, |slot, (), cancel| {
                Self::of(slot.0, cancel).map(|own| slot.1 = Some(own))
            });
        drop(by_size);
        for (changes, own) in slots.iter_mut() {
            match (own.take(), outcome) {
                (Some(own), Ok(())) => all.push(own)?,
                (Some(own), Err(_)) => **changes = own.into_changes(),
                (None, _) => {}
            }
        }
        outcome.map(|()| all)
    }

    fn of(changes: &mut Changes, cancel: &mut CancelCheck) -> Work<Self> {
        let deletions = changes.deleted.len();
        let rank = ranks(changes, cancel).inspect_err(|_| changes.keep_deletions(deletions))?;
        let Changes { inserted_at, deleted: mut cell, mut deleted_at } = take(changes);
        cell.reverse();
        deleted_at.reverse();
        Ok(Self { inserted_at, staying: (rank.len() - deletions) as u32, rank, cell, deleted_at })
    }

    fn into_changes(self) -> Changes {
        let Self { inserted_at, cell, deleted_at, staying, .. } = self;
        let mut changes = Changes { inserted_at, deleted: cell, deleted_at };
        changes.deleted.reverse();
        changes.deleted_at.reverse();
        changes.keep_deletions(changes.inserted_at.len() - staying as usize);
        changes
    }

    pub fn give_back(mut all: Buf<Self>, log: &mut Log) {
        while let Some(own) = all.pop() {
            log.dims[all.len()] = own.into_changes();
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
