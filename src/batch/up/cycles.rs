//! Where the longest-lived cycle through each cell goes, as Up or another search finds it.

use super::top::AtTop;
use crate::algebra::{ChainRef, Field};
use crate::batch::input::Input;
use crate::batch::matrix::columns::EssentialCycles;
use crate::host::{CancelCheck, Work};

pub(crate) enum Cycles<'a, F: Field> {
    /// To wait for Across.
    Kept(EssentialCycles<F>),
    /// Straight into bars, in the highest dimension.
    Bars(Box<AtTop<'a, F>>),
}

impl<'a, F: Field> Cycles<'a, F> {
    /// The place for the cycles of the p-cells.
    pub fn new(input: &'a Input<'a, F>, p: usize, cancel: &mut CancelCheck) -> Work<Self> {
        Ok(match p + 1 == input.lifetimes.len() {
            true => Self::Bars(Box::new(AtTop::new(input, p, cancel)?)),
            false => Self::Kept(EssentialCycles::new()),
        })
    }

    /// Takes the cycles of other cells of the same dimension.
    pub fn absorb(&mut self, other: Self, cancel: &mut CancelCheck) -> Work {
        match (self, other) {
            (Self::Kept(own), Self::Kept(other)) => {
                other.cycles.iter().try_for_each(|&(cell, cycle)| {
                    cancel.check(4 + cycle.size())?;
                    own.cycles.push((cell, own.arena.push(other.arena.get(cycle))?))
                })
            }
            (Self::Bars(own), Self::Bars(other)) => own.absorb(*other),
            _ => unreachable!("the dimension decides where cycles go"),
        }
    }

    /// These and the `others`, if there are any.
    pub fn join_to(self, others: Option<Self>, cancel: &mut CancelCheck) -> Work<Self> {
        let Some(mut all) = others else { return Ok(self) };
        all.absorb(self, cancel).map(|()| all)
    }

    /// [`add`](Self::add) for a shell with this apex, whose terms are in the order that
    /// [`BarList::push_shell`](crate::barcode::BarList::push_shell) asks for.
    #[inline]
    pub fn add_shell<'c>(
        &mut self,
        cell: u32,
        (expiry, apex): (u32, u32),
        terms: impl FnOnce() -> Work<&'c [F::Term]>,
    ) -> Work {
        match self {
            Self::Kept(_) => self.add(cell, expiry, || terms().map(ChainRef::Sparse)),
            Self::Bars(top) => top.add_shell(cell, (expiry, apex), terms),
        }
    }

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
