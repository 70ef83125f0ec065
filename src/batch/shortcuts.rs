//! When Across looks for a smaller cycle to start from than the one that Up has given it.

use super::Input;
use super::short_cycles::ShortCycles;
use super::short_loops::ShortLoops;
use crate::algebra::Field;
use crate::host::{CancelCheck, Work};

/// A cycle with more terms is worth a search. Small tests must reach that too.
const LONG_LOOP: usize = if cfg!(debug_assertions) { 2 } else { 16 };
const LARGE_CYCLE: usize = if cfg!(debug_assertions) { 2 } else { 32 };
/// For each of its terms, the search for a loop may visit so many vertices, and any other do so much work.
const VERTICES_PER_TERM: usize = 8;
const WORK_PER_TERM: usize = 512;

enum Search<'a, F: Field> {
    Loops(ShortLoops<'a, F>),
    Cycles(Box<ShortCycles<'a, F>>),
}

pub(super) struct Shortcuts<'a, F: Field> {
    search: Search<'a, F>,
    /// The work of Across, less the price of listing cofaces and the work of searches that were in vain.
    credit: isize,
}

impl<'a, F: Field> Shortcuts<'a, F> {
    pub fn new(input: &'a Input<'a, F>, p: usize) -> Work<Self> {
        let search = match p {
            1 => Search::Loops(ShortLoops::new(input)),
            _ => Search::Cycles(Box::new(ShortCycles::new(input, p)?)),
        };
        let cells = input.lifetimes[p].len() as isize;
        // Small tests must reach both ways.
        let credit = if cfg!(debug_assertions) { 64 * (1 - 2 * (cells % 2)) } else { -4 * cells };
        Ok(Self { search, credit })
    }

    #[inline]
    pub fn note_work(&mut self, work: usize) {
        self.credit = self.credit.saturating_add_unsigned(work);
    }

    /// The terms, in ranks, of a cycle through a cell, in place of one that has this size. Cells
    /// must be asked for in rising order.
    pub fn find(
        &mut self,
        cell: u32,
        size: usize,
        cancel: &mut CancelCheck,
    ) -> Work<Option<&[(u32, u32)]>> {
        match &mut self.search {
            _ if self.credit < 0 => Ok(None),
            Search::Loops(loops) if size > LONG_LOOP => {
                loops.find(cell, VERTICES_PER_TERM * size, cancel)
            }
            Search::Cycles(cycles) if size > LARGE_CYCLE => {
                let is_found = cycles.find(cell, WORK_PER_TERM.saturating_mul(size), cancel)?;
                if !is_found || cycles.terms.len() > size / 2 {
                    self.credit = self.credit.saturating_sub_unsigned(cycles.work);
                }
                Ok(is_found.then_some(&cycles.terms))
            }
            _ => Ok(None),
        }
    }
}
