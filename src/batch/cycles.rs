//! Where the longest-lasting cycle through each cell goes, as Up or another search finds it.

use super::columns::EssentialCycles;
use super::top::AtTop;
use crate::algebra::{ChainRef, Field};
use crate::host::Work;

pub(super) enum Cycles<'a, F: Field> {
    /// To wait for Across.
    Kept(EssentialCycles<F>),
    /// Straight into bars, in the highest dimension.
    Bars(Box<AtTop<'a, F>>),
}

impl<F: Field> Cycles<'_, F> {
    /// Takes the cycle that a cell closes, whose highest rank is `expiry`. If its terms are needed,
    /// `chain` sums them. They are ranks, in no particular order.
    #[inline]
    pub fn add<'c>(
        &mut self,
        cell: u32,
        expiry: u32,
        chain: impl FnOnce() -> Work<ChainRef<'c, F>>,
    ) -> Work {
        match self {
            Self::Kept(kept) => kept.cycles.push((cell, kept.arena.push_sorted(chain()?)?)),
            Self::Bars(top) => top.add(cell, expiry, chain),
        }
    }
}
