//! The bars of the cycles that Across has reduced. Threads share the writing, which needs no order.

use crate::algebra::Field;
use crate::batch::blocks;
use crate::batch::emit::Emitter;
use crate::batch::input::Input;
use crate::batch::matrix::columns::{Arena, Handle};
use crate::host::{Buf, CancelCheck, Work};

pub(crate) const INDEPENDENT: &str = "the cycles are independent";

/// A cycle that has been reduced: the one from Up plus ∂c.
#[derive(Clone, Copy)]
pub(crate) struct Cycle {
    /// The cell that closes it.
    pub cell: u32,
    pub z: Handle,
    /// The cells of c that come after the cycle's own, by rising number. Earlier ones change the
    /// first cycle only, of this bar and of any later one that it is added to.
    pub c: Handle,
}

/// What Across leaves.
pub(crate) struct Paired<F: Field> {
    pub reduced: Buf<Cycle>,
    pub cycles: Arena<F>,
    pub chains: Arena<F>,
}

impl<F: Field> Paired<F> {
    /// The rank of the cell that is the first to leave a cycle.
    #[inline]
    pub fn pivot(&self, cycle: Handle) -> u32 {
        self.cycles.get(cycle).pivot().expect(INDEPENDENT).0
    }

    pub fn pivots(&self) -> impl Iterator<Item = u32> {
        self.reduced.iter().map(|cycle| self.pivot(cycle.z))
    }

    /// Makes the bars of one of `count` equal parts of the p-cycles.
    pub fn emit(
        &self,
        input: &Input<F>,
        p: usize,
        (number, count): (usize, usize),
        out: &mut Emitter<F>,
        cancel: &mut CancelCheck,
    ) -> Work {
        let own = &input.lifetimes[p];
        let part = blocks::share(0..self.reduced.len() as u32, number, count);
        for cycle in part.map(|k| self.reduced[k as usize]) {
            cancel.check(16 + cycle.z.size() + cycle.c.size())?;
            let (z, c) = (self.cycles.get(cycle.z), self.chains.get(cycle.c));
            let insertion = (own.inserted_at[cycle.cell as usize], true);
            let deletion = (own.deleted_at[self.pivot(cycle.z) as usize], false);
            let Some(span) = out.open_across(p, insertion, deletion)? else { continue };
            if !span.born_by_insertion {
                out.close(span, 1, z.terms())?;
            } else if c.pivot().is_none() {
                out.constant_in_ranks(span, z)?;
            } else {
                out.add(own.numbered(z.terms()))?;
                out.close_with_later(span, c.terms())?;
            }
        }
        Ok(())
    }
}
