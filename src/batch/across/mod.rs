//! Across: pairs the cells that Up left unpaired with those that Down leaves unpaired. These are
//! the bars between an insertion and a deletion, in either order.
//!
//! Each τ that Up left unpaired has a cycle. That is reduced to z by the columns of Down, whose V sum to c,
//! and by earlier cycles. Its pivot is the cell τ′ that is deleted first.
//!
//! - If a(τ) < e(τ′), the bar is [a(τ) + 1, e(τ′)], and its cycle at α is z − ∂(c | e ≥ α).
//! - If not, it is [e(τ′) + 1, a(τ)] one dimension down, and its cycle is ∂(z | e < α).

pub(crate) mod bars;
mod short_cycles;
mod short_loops;
mod shortcuts;

use super::input::Input;
use super::lifetimes::Lifetimes;
use super::matrix::columns::{Arena, EssentialCycles, Handle};
use super::matrix::reduced::Parts;
use crate::algebra::{Accumulator, Field, Tally};
use crate::host::{Buf, CancelCheck, NONE, Work};
use bars::{Cycle, INDEPENDENT, Paired};
use shortcuts::Shortcuts;

/// A shortcut is given up after this much work for each term of the cycle that it stands in for.
const SHORTCUT_WORK_PER_TERM: usize = 32;

struct Across<'a, F: Field> {
    input: &'a Input<'a, F>,
    own: &'a Lifetimes,
    cofaces: &'a Lifetimes,
    /// Down's columns of the cofaces.
    above: &'a Parts<'a, F>,
    shortcuts: Shortcuts<'a, F>,
    paired: Paired<F>,
    /// By pivot, the position of its cycle among the reduced ones.
    owner: Buf<u32>,
    /// The cycle in hand, in ranks, and its chain, in numbers.
    z: Accumulator<F>,
    c: Tally<F>,
    /// The long chains of Down that belong to `c`, in ranks. They are summed word by word first.
    c_in_ranks: Tally<F>,
}

impl<F: Field> Across<'_, F> {
    fn is_taken(&self, pivot: u32) -> bool {
        self.owner[pivot as usize] != NONE || self.above.of(pivot).has(pivot)
    }

    /// Reduces the cycle of a cell until its pivot is new.
    fn reduce(&mut self, cell: u32, z: Handle, cancel: &mut CancelCheck) -> Work<Cycle> {
        if !self.is_taken(self.paired.pivot(z)) {
            return Ok(Cycle { cell, z, c: Handle::ZERO });
        }
        // Without representatives no coface is of interest.
        let since = match self.input.filter.representatives {
            true => self.cofaces.first_after(self.own.inserted_at[cell as usize]),
            false => NONE,
        };
        if !self.reduce_shortcut(cell, z, since, cancel)? {
            self.z.add(1, self.paired.cycles.get(z));
            let work = self.reduce_in_hand(since, usize::MAX, cancel)?;
            self.shortcuts.earn(work);
        }
        let of_down = self.cofaces.numbered(self.c_in_ranks.take()?.terms());
        self.c.add_terms(1, of_down.filter(|term| term.0 >= since))?;
        let c = self.paired.chains.push_terms(self.c.take()?.terms())?;
        Ok(Cycle { cell, z: self.paired.cycles.push(self.z.take()?)?, c })
    }

    /// Reduces a smaller cycle in place of `z`, and returns whether it did. That one leaves sooner, so its
    /// reduction can be far the longer, and is then given up.
    fn reduce_shortcut(
        &mut self,
        cell: u32,
        z: Handle,
        since: u32,
        cancel: &mut CancelCheck,
    ) -> Work<bool> {
        let Some(terms) = self.shortcuts.find(cell, z.size(), cancel)? else { return Ok(false) };
        self.z.add_terms(1, terms.iter().copied());
        let most_work = SHORTCUT_WORK_PER_TERM * self.paired.cycles.get(z).cost();
        let work = self.reduce_in_hand(since, most_work, cancel)?;
        if work <= most_work {
            self.shortcuts.earn(work);
            return Ok(true);
        }
        self.shortcuts.waste(work);
        self.c.clear();
        self.c_in_ranks.clear();
        self.z.clear().map(|()| false)
    }

    /// Adds until the pivot is new, or the work that it returns is above `most_work`.
    fn reduce_in_hand(
        &mut self,
        since: u32,
        most_work: usize,
        cancel: &mut CancelCheck,
    ) -> Work<usize> {
        let mut all = 0;
        while all <= most_work
            && let Some(work) = self.cancel_pivot(since)?
        {
            all += work;
            cancel.check(work)?;
        }
        Ok(all)
    }

    /// Makes one addition, if the pivot is taken, and returns the work. The chain gets only the
    /// cofaces from number `since` on.
    #[inline]
    fn cancel_pivot(&mut self, since: u32) -> Work<Option<usize>> {
        let (field, cofaces) = (self.input.field, self.cofaces);
        let (pivot, lead) = self.z.pivot().expect(INDEPENDENT);
        let above = self.above.of(pivot);
        if let Some(column) = above.column(pivot) {
            let (a, work) = above.eliminate(column, (pivot, lead), &mut self.z);
            above.with_chain(column, |chain| {
                if chain.cost() > self.input.thresholds.large_cycle {
                    return self.c_in_ranks.add(a, chain);
                }
                let mut later = cofaces.numbered(chain.terms()).filter(|term| term.0 >= since);
                later.try_for_each(|(cell, b)| self.c.add_term(cell, field.mul(a, b)))
            })?;
            return Ok(Some(work));
        }
        let Some(earlier) = self.paired.reduced.get(self.owner[pivot as usize] as usize) else {
            return Ok(None);
        };
        let cycle = self.paired.cycles.get(earlier.z);
        let chain = self.paired.chains.get(earlier.c).starting_at(since);
        self.c.add(self.z.cancel_pivot(lead, cycle), chain)?;
        Ok(Some(cycle.cost() + chain.cost()))
    }
}

/// Reduces each cycle, by rank, with the columns of Down one dimension up and with the earlier cycles.
pub(crate) fn reduce<F: Field>(
    input: &Input<F>,
    p: usize,
    essential: EssentialCycles<F>,
    above: &Parts<F>,
    cancel: &mut CancelCheck,
) -> Work<Paired<F>> {
    let reduced = Buf::with_capacity(essential.cycles.len())?;
    let paired = Paired { reduced, cycles: essential.arena, chains: Arena::new() };
    if essential.cycles.is_empty() {
        return Ok(paired);
    }
    let (own, cofaces) = (&input.lifetimes[p], &input.lifetimes[p + 1]);
    let mut across = Across {
        input,
        own,
        cofaces,
        above,
        shortcuts: Shortcuts::new(input, p)?,
        owner: cancel.filled(own.len(), NONE)?,
        paired,
        z: Accumulator::new(input.field, own.len())?,
        c: Tally::new(input.field, cofaces.len())?,
        c_in_ranks: Tally::new(input.field, cofaces.len())?,
    };
    for &(cell, z) in essential.cycles.iter() {
        cancel.check(16 + z.size())?;
        let cycle = across.reduce(cell, z, cancel)?;
        let pivot = across.paired.pivot(cycle.z);
        // A pivot that stays to the end makes a living bar, so it need not be distinct.
        if pivot >= own.staying {
            across.owner[pivot as usize] = across.paired.reduced.len() as u32;
        }
        across.paired.reduced.push(cycle)?;
    }
    Ok(across.paired)
}
