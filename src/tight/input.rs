//! What tightening is given, and what it gives back.

use super::history::{Complexes, History};
use super::total::TotalSize;
use crate::barcode::{Draft, Filter, ShortBars, Span, Store, Timeline, Wanted};
use crate::complex::Cells;
use crate::homology::Sum;
use crate::host::{Buf, CancelCheck, Work};
use crate::scene::{Geometry, Life};
use crate::thresholds::Thresholds;

#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    /// The result's own cells. Keys are their numbers.
    Steps(&'a (&'a Cells, &'a History)),
    /// The frames of a sequence that was shrunk. Keys are the caller's names.
    Frames(&'a dyn Complexes),
}

pub(crate) struct Input<'a> {
    /// The bars with their loose cycles. Unless those are deferred, short bars that the caller could see must be there too.
    pub store: &'a Store,
    pub timeline: &'a Timeline,
    /// The bars that are reported.
    pub filter: Filter<'a>,
    pub source: Source<'a>,
    pub geometry: Option<&'a Geometry>,
    /// In a sequence, the indices at which a complex ends or the steps change direction.
    pub stations: &'a [u32],
    /// The vertices and edges, if the cells are simplices.
    pub graph: Option<&'a [Life]>,
    /// Whether the checker will want cycles at all the stations.
    pub for_checker: bool,
    pub thresholds: &'a Thresholds,
}

/// A bar's new representative.
pub(crate) struct Rewrite {
    /// The bar's position in the result.
    pub record: usize,
    pub draft: Draft,
    /// If the draft holds only where the caller can see it, one that also holds at the other stations.
    pub witness: Option<Draft>,
}

/// What tightening has found.
#[derive(Default)]
pub(crate) struct Tightened {
    pub rewrites: Buf<Rewrite>,
    /// The positions of the bars for which the search had to be cut short.
    pub rough: Buf<usize>,
}

impl Input<'_> {
    pub(super) fn complexes(&self) -> &dyn Complexes {
        match self.source {
            Source::Steps(steps) => steps,
            Source::Frames(frames) => frames,
        }
    }

    /// The key of one of the result's cells.
    pub(super) fn key<'k>(&'k self, dim: usize, cell: &'k u32) -> &'k [u32] {
        match self.source {
            Source::Steps(_) => std::slice::from_ref(cell),
            Source::Frames(_) => self.store.cells.layers[dim].names.of(*cell),
        }
    }

    /// The caller's name of the cell with this key.
    pub(super) fn name<'k>(&'k self, dim: usize, key: &'k [u32]) -> &'k [u32] {
        match self.source {
            Source::Steps(_) => self.store.cells.layers[dim].names.of(key[0]),
            Source::Frames(_) => key,
        }
    }

    pub(super) fn write(&self, draft: &mut Draft, key: &[u32], coefficient: u32) -> Work {
        match self.source {
            Source::Steps(_) => draft.add_cell(key[0], coefficient),
            Source::Frames(_) => draft.add_name(key, coefficient),
        }
    }

    pub(super) fn loose_total(
        &self,
        record: usize,
        sum: &mut Sum,
        cancel: &mut CancelCheck,
    ) -> Work<TotalSize> {
        let record = &self.store.records[record];
        if record.is_deferred() {
            let (span, mut total) = (record.span(), TotalSize::default());
            for index in self
                .stations_of(span)
                .iter()
                .filter(|&&index| self.timeline.next_moment(index) == index)
            {
                let size = self.store.draft(record, Wanted::Cycle(*index))?.first.len();
                cancel.check(8 * size)?;
                total.change(self.timeline, *index, size);
            }
            return Ok(total.end(self.timeline, span));
        }
        let packed = self.store.packed(record);
        let bar = (&self.store.cells, self.timeline, record.span());
        TotalSize::of(bar, packed.first(), packed.links(), sum, cancel)
    }

    pub(super) fn is_reported(&self, span: Span) -> bool {
        !span.boundary && self.filter.keeps(span)
    }

    /// Whether a bar is reported, and is not known to be as small as can be.
    pub(super) fn is_wanted(
        &self,
        number: usize,
        sum: &mut Sum,
        cancel: &mut CancelCheck,
    ) -> Work<bool> {
        let record = &self.store.records[number];
        cancel.check(8)?;
        if record.is_tight() || !self.is_reported(record.span()) {
            return Ok(false);
        }
        if record.is_deferred() {
            return Ok(true);
        }
        let packed = self.store.packed(record);
        let fewest = fewest_cells(record.span(), self.store.cells.simplicial);
        Ok(match packed.link(0) {
            None => packed.first().len() > fewest,
            Some(_) => {
                record.span().dim > 0 || self.loose_total(number, sum, cancel)?.largest > fewest
            }
        })
    }

    /// The stations at which a bar lives.
    pub(super) fn stations_of(&self, span: Span) -> &[u32] {
        let Span { birth, death, .. } = self.in_stations(span);
        &self.stations[birth as usize..death.wrapping_add(1) as usize]
    }

    /// Whether a homology bar lives at some moment. Only a check keeps others.
    pub(super) fn is_seen(&self, span: Span) -> bool {
        !span.boundary && Filter { short: ShortBars::Seen, ..self.filter }.keeps(span)
    }

    /// A bar in stations, if there are any. Bars with the same station at an end are level there,
    /// which leaves more freedom than the order of their steps.
    pub(super) fn in_stations(&self, span: Span) -> Span {
        let before = |index: u32| self.stations.partition_point(|&station| station < index) as u32;
        match self.stations {
            [] => span,
            _ => Span {
                birth: before(span.birth),
                death: before(span.death + 1).wrapping_sub(1),
                ..span
            },
        }
    }

    /// Whether no complex that the caller can see has a cell above this dimension, so that each
    /// class has one cycle only.
    pub(super) fn is_rigid(&self, dim: usize, cancel: &mut CancelCheck) -> Work<bool> {
        let Source::Steps((_, history)) = self.source else { return Ok(false) };
        let Some(lives) = history.lives.get(dim + 1) else { return Ok(true) };
        let mut moment = 0;
        for (&start, &end) in lives.starts.iter().zip(lives.ends.iter()) {
            cancel.check(1)?;
            if moment < start {
                moment = self.timeline.next_moment(start);
            }
            if moment <= end {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// The fewest cells that any cycle of this bar can have.
pub(super) fn fewest_cells(span: Span, simplicial: bool) -> usize {
    match span.dim {
        // A bar that bounds beyond one of its ends needs two vertices.
        0 => 1 + usize::from(!span.born_by_insertion || span.died_by_insertion == Some(true)),
        dim if simplicial => usize::from(dim) + 2,
        _ => 1,
    }
}
