//! Across in the highest dimension. Nothing bounds there, and the longest-lived cycles have
//! distinct pivots, so each is a bar as it comes.

use crate::algebra::{ChainRef, Field};
use crate::barcode::{BarList, Span};
use crate::batch::emit::Emitter;
use crate::batch::input::Input;
use crate::host::{Buf, CancelCheck, Work};

pub(crate) struct AtTop<'a, F: Field> {
    input: &'a Input<'a, F>,
    p: usize,
    out: Emitter<'a, F>,
    /// The bars of others that it has absorbed.
    absorbed: Buf<BarList>,
    /// By rank, which cells are the first to leave some cycle.
    positive: Buf<bool>,
}

impl<'a, F: Field> AtTop<'a, F> {
    pub fn new(input: &'a Input<F>, p: usize, cancel: &mut CancelCheck) -> Work<Self> {
        let positive = cancel.filled(input.lifetimes[p].len(), false)?;
        Ok(Self { input, p, out: Emitter::new(input)?, absorbed: Buf::new(), positive })
    }

    pub fn absorb(&mut self, other: Self) -> Work {
        let (mut bar_lists, positive) = other.finish()?;
        self.positive.iter_mut().zip(positive.iter()).for_each(|(own, &other)| *own |= other);
        self.absorbed.extend(std::iter::from_fn(|| bar_lists.pop()))
    }

    /// The bars, and which ranks are positive.
    pub fn finish(mut self) -> Work<(Buf<BarList>, Buf<bool>)> {
        self.absorbed.push(self.out.bar_list)?;
        Ok((self.absorbed, self.positive))
    }

    /// The bar of a cycle, if its terms are wanted.
    #[inline(always)]
    fn open(&mut self, cell: u32, expiry: u32) -> Work<Option<Span>> {
        let own = &self.input.lifetimes[self.p];
        self.positive[expiry as usize] = true;
        let insertion = (own.inserted_at[cell as usize], true);
        let deletion = (own.deleted_at[expiry as usize], false);
        self.out.open_across(self.p, insertion, deletion)
    }

    /// See [`Cycles::add`](super::cycles::Cycles::add).
    #[inline]
    pub fn add<'c>(
        &mut self,
        cell: u32,
        expiry: u32,
        chain: impl FnOnce() -> Work<ChainRef<'c, F>>,
    ) -> Work {
        let Some(span) = self.open(cell, expiry)? else { return Ok(()) };
        match span.born_by_insertion {
            true => self.out.constant_in_ranks(span, chain()?),
            false => self.out.close(span, 1, chain()?.terms()),
        }
    }

    /// See [`Cycles::add_shell`](super::cycles::Cycles::add_shell). A shell is whole at its birth.
    #[inline]
    pub fn add_shell<'c>(
        &mut self,
        cell: u32,
        (expiry, apex): (u32, u32),
        terms: impl FnOnce() -> Work<&'c [F::Term]>,
    ) -> Work {
        let Some(span) = self.open(cell, expiry)? else { return Ok(()) };
        let in_ranks = terms()?.iter().map(|&term| F::unpack(term));
        self.out.bar_list.push_shell(span, apex, self.input.lifetimes[self.p].numbered(in_ranks))
    }
}
