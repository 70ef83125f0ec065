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
use super::matrix::steepest::Steepest;
use crate::algebra::{Accumulator, ChainRef, Field, Tally, sort_terms};
use crate::host::{Buf, CancelCheck, NONE, Work};
use bars::{Cycle, INDEPENDENT, Paired};
use shortcuts::Shortcuts;

/// Cells are numbered below this, and each pivot has at most one copy.
const COPY: u32 = 1 << 31;

struct Across<'a, F: Field> {
    input: &'a Input<'a, F>,
    own: &'a Lifetimes,
    cofaces: &'a Lifetimes,
    /// Down's columns of the cofaces.
    above: &'a Parts<'a, F>,
    /// Filled once `above` has been added this many more times. It is quicker to read, and leads
    /// further. Its labels are the numbers of the cofaces.
    steepest: Steepest<F>,
    until_steepest: usize,
    shortcuts: Shortcuts<'a, F>,
    paired: Paired<F>,
    /// Cycles with their chains that make no bar, and only serve to reduce others.
    copies: Buf<(Handle, Handle)>,
    /// By pivot, the position of its cycle among the reduced ones, or [`COPY`] plus that among the copies.
    owner: Buf<u32>,
    /// The cycle in hand, in ranks, and its chain, in numbers.
    z: Accumulator<F>,
    c: Tally<F>,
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
        match self.shortcuts.find(cell, z.size(), cancel)? {
            Some(terms) => self.z.add_terms(1, terms.iter().copied()),
            None => self.z.add(1, self.paired.cycles.get(z)),
        }
        while let Some(work) = self.cancel_pivot(since)? {
            self.shortcuts.note_work(work);
            cancel.check(work)?;
            if self.until_steepest == 0 {
                self.list_steepest(cancel)?;
            }
        }
        Ok(Cycle { cell, z: self.paired.cycles.push(self.z.take()?)?, c: self.store_chain()? })
    }

    fn store_chain(&mut self) -> Work<Handle> {
        self.paired.chains.push_terms(self.c.take()?.terms())
    }

    /// Makes one addition, if the pivot is taken, and returns the work. The chain gets only the
    /// cofaces from number `since` on.
    #[inline]
    fn cancel_pivot(&mut self, since: u32) -> Work<Option<usize>> {
        let (field, cofaces) = (self.input.field, self.cofaces);
        let (pivot, lead) = self.z.pivot().expect(INDEPENDENT);
        let steepest = self.steepest.of(pivot).filter(|_| pivot >= self.own.staying);
        if let Some((cell, boundary)) = steepest {
            let a = self.z.cancel_pivot(lead, ChainRef::Sparse(boundary));
            if cell >= since {
                self.c.add_term(cell, a)?;
            }
            return Ok(Some(4));
        }
        let above = self.above.of(pivot);
        if let Some(column) = above.column(pivot) {
            let (a, work) = above.eliminate(column, (pivot, lead), &mut self.z);
            above.with_chain(column, |chain| {
                let mut later = cofaces.numbered(chain.terms()).filter(|term| term.0 >= since);
                later.try_for_each(|(cell, b)| self.c.add_term(cell, field.mul(a, b)))
            })?;
            self.until_steepest = self.until_steepest.saturating_sub(1);
            return Ok(Some(work));
        }
        let Some((z, c)) = self.earlier(pivot) else { return Ok(None) };
        if z.size() > self.input.thresholds.large_cycle {
            self.take_over_if_smaller(pivot, z)?;
        }
        let (cycle, chain) =
            (self.paired.cycles.get(z), self.paired.chains.get(c).starting_at(since));
        self.c.add(self.z.cancel_pivot(lead, cycle), chain)?;
        Ok(Some(cycle.cost() + chain.cost()))
    }

    /// The earlier cycle with this pivot, and its chain.
    #[inline]
    fn earlier(&self, pivot: u32) -> Option<(Handle, Handle)> {
        match self.owner[pivot as usize] {
            NONE => None,
            at @ COPY.. => Some(self.copies[(at - COPY) as usize]),
            at => Some(self.paired.reduced[at as usize]).map(|cycle| (cycle.z, cycle.c)),
        }
    }

    /// Leaves a copy of the cycle in hand in the place of an earlier one with the same pivot, if it
    /// is smaller. Later cycles may add either, and an old one tends to enclose many holes.
    fn take_over_if_smaller(&mut self, pivot: u32, earlier: Handle) -> Work {
        let own = self.z.view()?;
        if own.cost() < self.paired.cycles.get(earlier).cost() {
            let (z, c) = (self.paired.cycles.push(own)?, self.store_chain()?);
            self.c.add(1, self.paired.chains.get(c))?;
            let owner = &mut self.owner[pivot as usize];
            if *owner < COPY {
                *owner = COPY + self.copies.len() as u32;
                return self.copies.push((z, c));
            }
            self.copies[(*owner - COPY) as usize] = (z, c);
        }
        Ok(())
    }

    fn list_steepest(&mut self, cancel: &mut CancelCheck) -> Work {
        self.until_steepest = usize::MAX;
        if !self.input.cells.simplicial {
            return Ok(());
        }
        self.steepest.make_room(self.own.len(), cancel)?;
        // Every part has the boundaries of all cofaces.
        let (cofaces, above, mut boundary) = (self.cofaces, self.above.of(0), Buf::new());
        for cell in
            (0..cofaces.len() as u32).filter(|&cell| cofaces.rank[cell as usize] >= cofaces.staying)
        {
            cancel.check(16)?;
            sort_terms::<F>(above.boundary(cell), &mut boundary)?;
            self.steepest.offer(cell, &boundary)?;
        }
        Ok(())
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
        steepest: Steepest::new(p + 2),
        until_steepest: 1 + cofaces.len() / input.thresholds.cofaces_per_addition,
        shortcuts: Shortcuts::new(input, p)?,
        owner: cancel.filled(own.len(), NONE)?,
        paired,
        copies: Buf::new(),
        z: Accumulator::new(input.field, own.len())?,
        c: Tally::new(input.field, cofaces.len())?,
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
