//! From the chains of a reduction to bars with bundles.

use super::input::Input;
use crate::algebra::{ChainRef, Field, Tally};
use crate::barcode::{BarList, Link, Span};
use crate::host::{Buf, NONE, Work};

/// An end of a bar: the step, and whether it inserts.
pub(crate) type End = (u32, bool);

pub(crate) struct Emitter<'a, F: Field> {
    input: &'a Input<'a, F>,
    pub bar_list: BarList,
    /// Terms of the first cycle, in cell numbers.
    first: Buf<(u32, u32)>,
    /// The number of chains that have been added to `first`.
    parts: usize,
    links: Buf<Link>,
    sum: Tally<F>,
}

impl<'a, F: Field> Emitter<'a, F> {
    pub fn new(input: &'a Input<'a, F>) -> Work<Self> {
        let bar_list = BarList::new(input.field.prime());
        let sum = Tally::new(input.field, 0)?;
        Ok(Self { input, bar_list, first: Buf::new(), parts: 0, links: Buf::new(), sum })
    }

    /// The bar between two steps, if its cycles are wanted. If not, it is dealt with. An end at
    /// step `NONE` never comes.
    #[inline(always)]
    pub fn open(&mut self, dim: usize, start: End, end: End) -> Work<Option<Span>> {
        let filter = &self.input.filter;
        let span = Span {
            birth: start.0 + 1,
            death: end.0.min(filter.timeline.steps()),
            dim: dim as u8,
            boundary: false,
            born_by_insertion: start.1,
            died_by_insertion: (end.0 != NONE).then_some(end.1),
        };
        let kept = filter.keeps(span);
        let wants_cycles = filter.wants_cycles(span);
        if kept && !wants_cycles {
            self.bar_list.push_bar(span)?;
        }
        Ok((kept && wants_cycles).then_some(span))
    }

    /// [`open`](Self::open) for a p-cycle's last insertion and first deletion. If the deletion comes
    /// first, the cycle is never whole. Its parts then have a common boundary, one dimension down.
    #[inline(always)]
    pub fn open_across(&mut self, p: usize, insertion: End, deletion: End) -> Work<Option<Span>> {
        match insertion.0 < deletion.0 {
            true => self.open(p, insertion, deletion),
            false => self.open(p - 1, deletion, insertion),
        }
    }

    /// Finishes a bar that one cycle represents throughout.
    #[inline]
    pub fn constant(&mut self, span: Span, cycle: impl IntoIterator<Item = (u32, u32)>) -> Work {
        self.bar_list.push(span, cycle, None)
    }

    /// [`constant`](Self::constant) for a cycle whose rows are ranks.
    #[inline]
    pub fn constant_in_ranks(&mut self, span: Span, cycle: ChainRef<F>) -> Work {
        let own = &self.input.lifetimes[usize::from(span.dim)];
        match cycle {
            // A slice is copied in a tighter loop than the terms of any chain.
            ChainRef::Sparse(terms) => {
                self.constant(span, own.numbered(terms.iter().map(|&term| F::unpack(term))))
            }
            ChainRef::Dense(..) => self.constant(span, own.numbered(cycle.terms())),
        }
    }

    /// Finishes a bar that the boundary of one cell represents throughout.
    #[inline(always)]
    pub fn boundary(&mut self, span: Span, cell: u32) -> Work {
        // Such a bar stores no coefficients.
        match self.input.cells.simplicial || self.input.cells.prime == 2 {
            true => self.bar_list.push_boundary(span, cell),
            false => self.copy_boundary(span, cell),
        }
    }

    #[inline(never)]
    fn copy_boundary(&mut self, span: Span, cell: u32) -> Work {
        self.constant(span, self.input.cells.boundaries(usize::from(span.dim) + 1).terms(cell))
    }

    /// Adds a chain to every cycle of the bar in hand.
    #[inline]
    pub fn add(&mut self, chain: impl IntoIterator<Item = (u32, u32)>) -> Work {
        self.parts += 1;
        self.first.extend(chain)
    }

    /// Adds `a` times the boundary of a cell to every cycle of the bar in hand.
    #[inline]
    fn add_boundary(&mut self, span: Span, cell: u32, a: u32) -> Work {
        let Input { field, cells, .. } = self.input;
        let terms = cells.boundaries(usize::from(span.dim) + 1).terms(cell);
        self.add(terms.map(|(face, b)| (face, field.mul(a, b))))
    }

    /// Finishes the bar in hand, whose cycle at α is what was added plus `a ∂(chain | e < α)`.
    /// The rows of `chain` are ranks.
    ///
    /// A cell's boundary may be added at any time in the cell's life. So a cell that outlives the
    /// bar is left out, one that is there at its birth goes into the first cycle, and only the
    /// rest become wires.
    pub fn close(&mut self, span: Span, a: u32, chain: impl Iterator<Item = (u32, u32)>) -> Work {
        let (input, dim) = (self.input, usize::from(span.dim));
        // The lookups come first, in a loop without branches, so that their cache misses overlap.
        self.links.clear();
        self.links.extend(chain.map(|(rank, b)| {
            let above = &input.lifetimes[dim + 1];
            let index = above.deleted_at[rank as usize].saturating_add(1);
            Link { index, cell: above.cell[rank as usize], coefficient: input.field.mul(a, b) }
        }))?;
        let mut wires = 0;
        for k in 0..self.links.len() {
            let link = self.links[k];
            if link.index > span.death {
                continue;
            }
            if input.lifetimes[dim + 1].inserted_at[link.cell as usize] < span.birth {
                self.add_boundary(span, link.cell, link.coefficient)?;
            } else {
                (self.links[wires], wires) = (link, wires + 1);
            }
        }
        self.links.truncate(wires);
        self.push_in_hand(span)
    }

    /// Finishes the bar in hand, whose cycle at α is what was added less `∂(chain | e ≥ α)`. The rows
    /// of `chain` are the numbers of cells that are inserted after the bar's birth.
    pub fn close_with_later(
        &mut self,
        span: Span,
        chain: impl Iterator<Item = (u32, u32)>,
    ) -> Work {
        let (input, dim) = (self.input, usize::from(span.dim));
        let above = &input.lifetimes[dim + 1];
        self.links.clear();
        self.links.extend(chain.map(|(cell, coefficient)| Link {
            index: above.end_of(cell).saturating_add(1),
            cell,
            coefficient,
        }))?;
        for k in 0..self.links.len() {
            let Link { cell, coefficient, .. } = self.links[k];
            self.add_boundary(span, cell, input.field.neg(coefficient))?;
        }
        self.links.retain(|link| link.index <= span.death);
        self.push_in_hand(span)
    }

    /// Lists the bar in hand, with the sum of what was added as its first cycle.
    fn push_in_hand(&mut self, span: Span) -> Work {
        let (input, dim) = (self.input, usize::from(span.dim));
        self.links.sort_unstable_by_key(|link| link.index);
        let links = self.links.iter().copied();
        if std::mem::take(&mut self.parts) > 1 {
            self.sum.fit(input.lifetimes[dim].len())?;
            self.sum.add_terms(1, self.first.iter().copied())?;
            self.bar_list.push(span, self.sum.take()?.terms(), links)?;
        } else {
            self.bar_list.push(span, self.first.iter().copied(), links)?;
        }
        self.first.clear();
        Ok(())
    }
}
