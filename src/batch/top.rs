//! Across in the highest dimension. Nothing bounds there, and the longest-lasting cycles have
//! distinct pivots, so each is a bar as it comes.

use super::{Emitter, Input};
use crate::algebra::{ChainRef, Field};
use crate::host::{Buf, CancelCheck, Work};

pub(super) struct AtTop<'a, F: Field> {
    input: &'a Input<'a, F>,
    p: usize,
    pub out: Emitter<'a, F>,
    /// By rank, which cells are the first to leave some cycle.
    pub positive: Buf<bool>,
}

impl<'a, F: Field> AtTop<'a, F> {
    pub fn new(input: &'a Input<F>, p: usize, cancel: &mut CancelCheck) -> Work<Self> {
        let positive = cancel.filled(input.lifetimes[p].len(), false)?;
        Ok(Self { input, p, out: Emitter::new(input)?, positive })
    }

    /// See [`Cycles::add`](super::cycles::Cycles::add).
    #[inline]
    pub fn add<'c>(
        &mut self,
        cell: u32,
        expiry: u32,
        chain: impl FnOnce() -> Work<ChainRef<'c, F>>,
    ) -> Work {
        let (own, out) = (&self.input.lifetimes[self.p], &mut self.out);
        self.positive[expiry as usize] = true;
        let insertion = (own.inserted_at[cell as usize], true);
        let deletion = (own.deleted_at[expiry as usize], false);
        let Some(span) = out.open_across(self.p, insertion, deletion)? else { return Ok(()) };
        match span.born_by_insertion {
            true => out.constant_in_ranks(span, chain()?),
            false => out.close(span, 1, chain()?.terms()),
        }
    }
}
