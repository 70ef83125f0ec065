//! Where the wired engine hands over its bars.

use crate::algebra::{Accumulator, Field};
use crate::barcode::{Bundle, Filter, Link, Span};
use crate::complex::Cells;
use crate::host::{Buf, Work};

/// Takes a bar, its first cycle and its later links. Without representatives both are empty.
type Receiver<'a> = dyn FnMut(Span, &[(u32, u32)], &[Link]) -> Work + 'a;

pub(crate) struct Report<'a> {
    pub cells: &'a Cells,
    pub filter: &'a Filter<'a>,
    pub receive: &'a mut Receiver<'a>,
    /// Room for a first cycle.
    pub first: &'a mut Buf<(u32, u32)>,
}

impl Report<'_> {
    /// Whether the caller must go on to give this bar's cycles. If not, the bar is dealt with.
    #[inline]
    pub(super) fn wants_cycles(&mut self, span: Span) -> Work<bool> {
        let (kept, wanted) = (self.filter.keeps(span), self.filter.wants_cycles(span));
        if kept && !wanted {
            (self.receive)(span, &[], &[])?;
        }
        Ok(kept && wanted)
    }

    #[inline]
    pub(super) fn cycles(
        &mut self,
        span: Span,
        first: impl IntoIterator<Item = (u32, u32)>,
        links: &[Link],
    ) -> Work {
        self.first.clear();
        self.first.extend(first)?;
        (self.receive)(span, self.first, links)
    }

    /// Whether a bar can be reported [`of_wires`](Self::of_wires). If only last cycles are wanted, old wires are dropped.
    #[inline]
    pub(super) fn has_all_wires(&self, span: Span) -> bool {
        !span.born_by_insertion && !self.filter.cycles.last_only
    }

    /// Reports a bar that a deletion began. Only bars that later deletions began are ever added to
    /// it, so its bundle has all its wires, and the first of them is its first cycle.
    #[inline]
    pub(super) fn of_wires(&mut self, field: impl Field, span: Span, bundle: &Bundle) -> Work {
        let (first, later) = bundle.0.split_first().expect("a deletion gives its bar a wire");
        assert!(first.index == span.birth, "the first wire is that of the birth");
        let terms = self.cells.boundaries(usize::from(span.dim) + 1).terms(first.cell);
        self.cycles(span, terms.map(|(face, a)| (face, field.mul(first.coefficient, a))), later)
    }

    /// Reports a bar whose last cycle is `last - ∂chain`. Its first cycle, the folded prefix of
    /// the bundle, is the last one without the wires that came after the birth.
    pub(super) fn unfold<F: Field>(
        &mut self,
        field: F,
        span: Span,
        last: &mut Accumulator<F>,
        chain: impl Iterator<Item = (u32, u32)>,
        links: &[Link],
    ) -> Work {
        for (cell, a) in chain.chain(links.iter().map(|link| (link.cell, link.coefficient))) {
            let boundaries = self.cells.boundaries(usize::from(span.dim) + 1);
            last.add_distinct(field.neg(a), boundaries.terms(cell));
        }
        self.cycles(span, last.take()?.terms(), links)
    }
}
