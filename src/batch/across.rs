//! Across: pairs the cells that Up left unpaired with those that Down leaves unpaired. These are
//! the bars between an insertion and a deletion, in either order.

use super::columns::{Arena, EssentialCycles, Handle};
use super::reduced::Reduced;
use super::{Emitter, Input};
use crate::algebra::{Accumulator, ChainRef, Field, Tally};
use crate::host::{Buf, CancelCheck, NONE, Work};

/// Reduces each cycle, by rank, with the columns of Down one dimension up and with the earlier
/// cycles. Returns, by rank, which deleted p-cells are the first to leave some cycle.
pub(super) fn reduce<F: Field>(
    input: &Input<F>,
    p: usize,
    EssentialCycles { mut arena, mut cycles }: EssentialCycles<F>,
    above: Option<&Reduced<F>>,
    out: &mut Emitter<F>,
    cancel: &mut CancelCheck,
) -> Work<Buf<bool>> {
    let (field, own) = (input.field, &input.lifetimes[p]);
    let cofaces = input.lifetimes.get(p + 1).filter(|_| input.filter.representatives);
    let bounding = |pivot: u32| above.and_then(|above| Some((above, above.column(pivot)?)));
    let mut z = Accumulator::new(field, own.len())?;
    // The reduced cycle is the one from Up plus ∂c.
    let mut c = Tally::new(field, cofaces.map_or(0, |cofaces| cofaces.len()))?;
    let (mut chain_arena, mut chains) = (Arena::<F>::new(), Buf::new());
    let mut owner = Buf::filled(own.len(), NONE)?;
    let independent = "the cycles are independent";

    for k in 0..cycles.len() {
        let (tau, mut cycle) = cycles[k];
        let inserted_at = own.inserted_at[tau as usize];
        let mut chain = Handle::ZERO;
        let (mut pivot, _) = arena.get(cycle).pivot().expect(independent);
        cancel.check(16 + arena.get(cycle).cost())?;
        if owner[pivot as usize] != NONE || bounding(pivot).is_some() {
            z.add(1, arena.get(cycle));
            loop {
                let lead;
                (pivot, lead) = z.pivot().expect(independent);
                if let Some(&(_, earlier)) = cycles.get(owner[pivot as usize] as usize) {
                    let earlier = arena.get(earlier);
                    let a = field.cancel(lead, earlier.pivot().expect(independent).1);
                    z.add(a, earlier);
                    if let Some(&chain) = chains.get(owner[pivot as usize] as usize) {
                        c.add(a, chain_arena.get(chain))?;
                    }
                    cancel.check(earlier.cost())?;
                } else if let Some((above, column)) = bounding(pivot) {
                    let (a, work) = above.eliminate(column, (pivot, lead), &mut z);
                    if cofaces.is_some() {
                        above.with_chain(column, |chain| c.add(a, chain))?;
                    }
                    cancel.check(work)?;
                } else {
                    break;
                }
            }
            cycle = arena.push(z.take()?)?;
            cycles[k].1 = cycle;
            if let Some(cofaces) = cofaces {
                // The cells of c from before τ change the first cycle only, here and from now on.
                let is_later = |term: &(u32, u32)| cofaces.start_of_rank(term.0) > inserted_at;
                chain = chain_arena.push_terms(c.take()?.terms().filter(is_later))?;
            }
        }
        if cofaces.is_some() {
            chains.push(chain)?;
        }
        // A pivot that stays to the end makes a living bar, so it need not be distinct.
        if pivot >= own.staying {
            owner[pivot as usize] = k as u32;
        }

        let insertion = (inserted_at, true);
        let deletion = (own.deleted_at[pivot as usize], false);
        let (cycle, chain) = (arena.get(cycle), chain_arena.get(chain));
        // A cell of the cycle is gone before τ comes, so the cycle is never whole. Its parts
        // then have a common boundary, which makes a bar one dimension down.
        if deletion.0 < insertion.0 {
            if let Some(span) = out.open(p - 1, deletion, insertion)? {
                out.close(span, 1, cycle.terms())?;
            }
        } else if let Some(span) = out.open(p, insertion, deletion)? {
            let Some(cofaces) = cofaces.filter(|_| chain.pivot().is_some()) else {
                out.constant_in_ranks(span, cycle)?;
                continue;
            };
            out.add(own.numbered(cycle.terms()))?;
            for (cell, a) in cofaces.numbered(chain.terms()) {
                out.add_boundary(span, cell, field.neg(a))?;
            }
            out.close(span, 1, chain.terms())?;
        }
    }
    Buf::collect(
        (0..own.len()).map(|r| owner[r] != NONE || above.is_some_and(|above| above.has(r as u32))),
    )
}

/// Across in the highest dimension. Nothing bounds there, and the longest-lasting cycles have
/// distinct pivots, so each is a bar as it comes.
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
        if deletion.0 < insertion.0 {
            if let Some(span) = out.open(self.p - 1, deletion, insertion)? {
                out.close(span, 1, chain()?.terms())?;
            }
        } else if let Some(span) = out.open(self.p, insertion, deletion)? {
            out.constant_in_ranks(span, chain()?)?;
        }
        Ok(())
    }
}
