//! Tightening a bar as it closes. Other bars and whole complexes are out of reach then, so its
//! cycles only move within their classes, by local moves.

use super::follower::{Follower, Steps, fewest_cells};
use super::history::{History, Incidences};
use super::moves::Mover;
use super::total::Total;
use crate::barcode::{Draft, Link, Span, Timeline};
use crate::complex::Cells;
use crate::homology::Sum;
use crate::host::{Buf, Pulse, Work};

#[derive(Default)]
pub(crate) struct Streamed {
    pub history: History,
    /// By dimension.
    incidences: Buf<Incidences>,
    mover: Mover,
    sum: Sum,
}

impl Streamed {
    /// A representative that is no larger than the one given, if it is worth looking for one.
    /// Dimension 0 is left alone: its oldest bar would keep every cell from being reclaimed.
    pub fn tighten(
        &mut self,
        (cells, timeline, span): (&Cells, &Timeline, Span),
        first: &[(u32, u32)],
        links: &[Link],
    ) -> Work<Option<Draft>> {
        let is_smallest = links.is_empty() && first.len() <= fewest_cells(span, cells.simplicial);
        if span.dim == 0 || span.boundary || is_smallest {
            return Ok(None);
        }
        // A step of the wired route cannot be cancelled.
        let mut go_on = || Ok(());
        let (dim, pulse) = (usize::from(span.dim), &mut Pulse::new(&mut go_on));
        self.incidences.grow_with(dim + 1, Incidences::default)?;
        self.incidences[dim].catch_up(cells, dim, pulse)?;
        let steps =
            Steps { cells, timeline, history: &self.history, incidences: &self.incidences[dim] };
        let jumps = Buf::collect([(span.birth, Buf::copy_of(first)?)])?;
        let follower = Follower::new(cells, span, Buf::copy_of(links)?, jumps);
        let (draft, total) = follower.finish(steps, &mut self.mover, pulse)?;
        let (first, links) = (first.iter().copied(), links.iter().copied());
        let loose = Total::of((cells, timeline, span), first, links, &mut self.sum, pulse)?;
        Ok((!total.exceeds(&loose)).then_some(draft))
    }

    /// Marks the cells that have been there since an index.
    pub fn mark_since(&self, index: u32, needed: &mut [Buf<bool>]) {
        for (lives, needed) in self.history.lives.iter().zip(needed) {
            lives
                .ends
                .iter()
                .zip(needed.iter_mut())
                .for_each(|(&end, needed)| *needed |= end >= index);
        }
    }

    /// Follows a renumbering of the cells.
    pub fn renumber(&mut self, renumbering: &[Buf<u32>]) {
        self.history.renumber(renumbering);
        self.incidences.clear();
    }
}
