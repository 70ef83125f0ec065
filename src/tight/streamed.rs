//! The wired route's record for tightening, and tightening a bar as it closes.
//!
//! Other bars and whole complexes are out of reach then, so a bar's cycles only move within their
//! classes, by local moves.

use super::follower::{Follower, Steps};
use super::history::History;
use super::incidences::Incidences;
use super::input::fewest_cells;
use super::moves::LocalSearch;
use super::total::TotalSize;
use crate::barcode::{Draft, Link, Span, Timeline};
use crate::complex::{Cells, Step};
use crate::homology::Sum;
use crate::host::{Buf, CancelCheck, NONE, Work};

/// It has its own copy of the cells, so the route reclaims and finds what it would without it.
pub(crate) struct StreamTightener {
    pub cells: Cells,
    pub history: History,
    /// By dimension, the number here of each of the route's cells.
    numbers: Buf<Buf<u32>>,
    /// The number of cells that were left when some were last forgotten.
    kept: usize,
    incidences: Buf<Incidences>,
    local_search: LocalSearch,
    sum: Sum,
}

impl StreamTightener {
    pub fn new(prime: u32) -> Self {
        Self {
            cells: Cells::new(prime),
            history: History::default(),
            numbers: Buf::new(),
            kept: 0,
            incidences: Buf::new(),
            local_search: LocalSearch::default(),
            sum: Sum::default(),
        }
    }

    /// Records a step on the route's cells.
    pub fn take(&mut self, step: Step, source: &Cells) -> Work {
        let dim = usize::from(step.dim);
        if step.inserts {
            self.cells.simplicial = source.simplicial;
            self.cells.reach(dim)?;
            self.numbers.grow_with(dim + 1, Buf::new)?;
            let layer = &mut self.cells.layers[dim];
            let faces = source.boundaries(dim).terms(step.cell);
            layer
                .boundaries
                .push(faces.map(|(face, a)| (self.numbers[dim - 1][face as usize], a)))?;
            self.numbers[dim].push(layer.names.push(source.layers[dim].names.of(step.cell))?)?;
        }
        self.history.take(Step { cell: self.numbers[dim][step.cell as usize], ..step })
    }

    /// A first cycle and its links in the numbers here.
    pub fn translated<'a>(
        &'a self,
        dim: u8,
        first: &'a [(u32, u32)],
        links: &'a [Link],
    ) -> (impl Iterator<Item = (u32, u32)>, impl Iterator<Item = Link>) {
        let own =
            move |above: usize, cell: u32| self.numbers[usize::from(dim) + above][cell as usize];
        (
            first.iter().map(move |&(cell, a)| (own(0, cell), a)),
            links.iter().map(move |&link| Link { cell: own(1, link.cell), ..link }),
        )
    }

    /// A representative in the cells here that is no larger than the route's, if it is worth
    /// looking for one. Dimension 0 is left alone: its oldest bar would keep every cell here.
    pub fn tighten(
        &mut self,
        timeline: &Timeline,
        span: Span,
        first: &[(u32, u32)],
        links: &[Link],
    ) -> Work<Option<Draft>> {
        let is_smallest =
            links.is_empty() && first.len() <= fewest_cells(span, self.cells.simplicial);
        if span.dim == 0 || span.boundary || is_smallest {
            return Ok(None);
        }
        let (first, links) = self.translated(span.dim, first, links);
        let (first, links) = (Buf::collect(first)?, Buf::collect(links)?);
        // A step of the wired route cannot be cancelled.
        let mut go_on = || Ok(());
        let cells = &self.cells;
        let dim = usize::from(span.dim);
        let cancel = &mut CancelCheck::new(&mut go_on);
        let loose = TotalSize::of(
            (cells, timeline, span),
            first.iter().copied(),
            links.iter().copied(),
            &mut self.sum,
            cancel,
        )?;
        self.incidences.grow_with(dim + 1, Incidences::default)?;
        self.incidences[dim].catch_up(cells, dim, cancel)?;
        let steps =
            Steps { cells, timeline, history: &self.history, incidences: &self.incidences[dim] };
        let follower = Follower::new(cells, span, links, Buf::collect([(span.birth, first)])?);
        let (draft, total) = follower.finish(steps, &mut self.local_search, cancel)?;
        Ok((!total.exceeds(&loose)).then_some(draft))
    }

    /// Follows a renumbering of the route's cells.
    pub fn renumber(&mut self, renumbering: &[Buf<u32>]) {
        self.numbers
            .iter_mut()
            .zip(renumbering)
            .for_each(|(numbers, fates)| numbers.compact(fates));
    }

    /// Drops the cells that were gone before an index. It waits until there are twice as many as
    /// the last time left, which spreads the cost over the steps.
    pub fn forget_before(&mut self, index: u32) -> Work {
        let count =
            |history: &History| history.lives.iter().map(|lives| lives.len()).sum::<usize>();
        if count(&self.history) < 2 * self.kept {
            return Ok(());
        }
        let mut renumbering = Buf::new();
        for lives in self.history.lives.iter() {
            let mut next = 0;
            renumbering.push(Buf::collect(lives.ends.iter().map(|&end| {
                next += u32::from(end >= index);
                if end >= index { next - 1 } else { NONE }
            }))?)?;
        }
        self.cells.renumber(&renumbering)?;
        self.history.renumber(&renumbering);
        self.incidences.clear();
        for (numbers, fates) in self.numbers.iter_mut().zip(renumbering.iter()) {
            numbers
                .iter_mut()
                .for_each(|number| *number = fates.get(*number as usize).map_or(NONE, |&new| new));
        }
        self.kept = count(&self.history);
        Ok(())
    }
}
