//! What the tasks of Up hand to one another within one dimension.

use super::handover::Handover;
use crate::algebra::Field;
use crate::barcode::BarList;
use crate::batch::blocks::MOST_BLOCKS;
use crate::batch::input::Input;
use crate::batch::matrix::columns::EssentialCycles;
use crate::batch::matrix::global_columns::GlobalColumns;
use crate::batch::up::cycles::Cycles;
use crate::batch::up::longest_lived::{self, Search, Searched};
use crate::batch::up::{Up, Verdict};
use crate::host::{Buf, CancelCheck, Work};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

/// What the blocks of the first try from some block on leave.
pub(crate) struct Joined<'a, F: Field> {
    pub global: GlobalColumns<F>,
    pub paired_faces: Buf<bool>,
    pub cycles: Cycles<'a, F>,
    pub bars: Vec<BarList>,
}

/// The second try between two blocks.
pub(crate) struct SecondTry<'a, F: Field> {
    pub up: Up<'a, F>,
    /// What the searches of the blocks before have left, if there are any.
    pub found: Option<Cycles<'a, F>>,
    pub earlier: Vec<Searched<'a, F>>,
}

impl<'a, F: Field> SecondTry<'a, F> {
    pub fn new(input: &'a Input<'a, F>, p: usize, cancel: &mut CancelCheck) -> Work<Self> {
        Ok(Self { up: Up::second_try(input, p, cancel)?, found: None, earlier: Vec::new() })
    }

    /// Lengthens the cycles that Up has come upon, which are those that the search has missed.
    pub fn lengthen_missed(
        &mut self,
        input: &Input<F>,
        p: usize,
        cancel: &mut CancelCheck,
    ) -> Work {
        // The search of the first block misses nothing.
        let (Cycles::Kept(missed), Some(found)) = (&mut self.up.cycles, &mut self.found) else {
            return Ok(());
        };
        let missed = std::mem::replace(missed, EssentialCycles::new());
        longest_lived::lengthen(input, p, &missed, &mut self.earlier, found, cancel)
    }

    /// Takes what the search of a block has left.
    pub fn end_block(&mut self, search: Search<'a, F>, cancel: &mut CancelCheck) -> Work {
        let Search { cycles, searched, .. } = search;
        self.found = Some(cycles.join_to(self.found.take(), cancel)?);
        self.earlier.push(searched);
        Ok(())
    }
}

/// What these tasks hand to one another in one dimension.
pub(crate) struct UpState<'a, F: Field> {
    /// By block, before it has taken over the columns that are postponed.
    pub first_tries: [Handover<Box<Up<'a, F>>>; MOST_BLOCKS],
    pub joined: Handover<Joined<'a, F>>,
    /// Which block sets it may depend on the threads, but whether one does cannot.
    pub has_given_up: AtomicBool,
    pub searches: [Handover<Search<'a, F>>; MOST_BLOCKS],
    pub second_try: Handover<SecondTry<'a, F>>,
}

impl<F: Field> Default for UpState<'_, F> {
    fn default() -> Self {
        Self {
            first_tries: Default::default(),
            joined: Handover::default(),
            has_given_up: AtomicBool::new(false),
            searches: Default::default(),

            second_try: Handover::default(),
        }
    }
}

impl<F: Field> UpState<'_, F> {
    pub fn has_given_up(&self) -> bool {
        self.has_given_up.load(Relaxed)
    }

    /// Ends the first try in all blocks if one gives up. Returns whether it goes on.
    pub fn goes_on_after(&self, verdict: Verdict) -> bool {
        if verdict == Verdict::GivesUp {
            self.has_given_up.store(true, Relaxed);
        }
        !self.has_given_up()
    }
}
