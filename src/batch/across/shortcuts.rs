//! When Across looks for a smaller cycle to start from than the one that Up has given it.

use super::short_cycles::ShortCycles;
use super::short_loops::ShortLoops;
use crate::algebra::Field;
use crate::batch::input::Input;
use crate::host::{CancelCheck, Work};

/// The budget of a search, for each term of the cycle that it would replace: in vertices for a loop, and else in units of work.
const VERTICES_PER_TERM: usize = 8;
const WORK_PER_TERM: usize = 512;
/// Work in vain costs this many times its amount in credit, so it stays a small share of all work.
const PRICE_OF_WASTE: usize = 8;

enum Search<'a, F: Field> {
    Loops(ShortLoops<'a, F>),
    Cycles(Box<ShortCycles<'a, F>>),
}

pub(crate) struct Shortcuts<'a, F: Field> {
    search: Search<'a, F>,
    /// The work of Across, less the price of listing cofaces and the work of searches that were in vain.
    credit: isize,
    /// A cycle with more terms is worth a search, and so is a loop with half as many.
    large_cycle: usize,
}

impl<'a, F: Field> Shortcuts<'a, F> {
    pub fn new(input: &'a Input<'a, F>, p: usize) -> Work<Self> {
        let search = match p {
            1 => Search::Loops(ShortLoops::new(input)),
            _ => Search::Cycles(Box::new(ShortCycles::new(input, p)?)),
        };
        let credit = -((input.thresholds.work_before_search * input.lifetimes[p].len()) as isize);
        Ok(Self { search, credit, large_cycle: input.thresholds.large_cycle })
    }

    /// Notes work of Across, which pays for searches.
    pub fn earn(&mut self, work: usize) {
        self.credit = self.credit.saturating_add_unsigned(work);
    }

    /// Notes work on a shortcut that was of no use.
    pub fn waste(&mut self, work: usize) {
        self.credit = self.credit.saturating_sub_unsigned(PRICE_OF_WASTE * work);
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
            Search::Loops(loops) if size > self.large_cycle / 2 => {
                loops.find(cell, VERTICES_PER_TERM * size, cancel)
            }
            Search::Cycles(cycles) if size > self.large_cycle => {
                let is_found = cycles.find(cell, WORK_PER_TERM.saturating_mul(size), cancel)?;
                if !is_found || cycles.terms.len() > size / 2 {
                    self.credit = self.credit.saturating_sub_unsigned(PRICE_OF_WASTE * cycles.work);
                }
                Ok(is_found.then_some(&cycles.terms))
            }
            _ => Ok(None),
        }
    }
}
