//! All that a result holds, and how it is put together and rewritten.

use super::bar_list::{BarList, Place, Record, Span};
use super::draft::{Draft, LazyCycles, Wanted};
use super::legend::Legend;
use super::order;
use super::timeline::Timeline;
use crate::complex::{Boundaries, Cells};
use crate::host::{Buf, CancelCheck, Reporter, Stage, Work};
use std::sync::Arc;

/// Everything that a result holds.
pub(crate) struct Store {
    /// Cycles of dimension p are written in the names of layer p. Their wires are those of
    /// layer p + 1.
    pub cells: Cells,
    pub records: Buf<Record>,
    /// The packed representatives of each [`BarList`] that the bars came in.
    pub bar_lists: Buf<Buf<u32>>,
    pub deferred: Option<Arc<dyn LazyCycles>>,
    pub has_representatives: bool,
    pub timeline: Timeline,
    pub legend: Legend,
    pub max_dim: Option<usize>,
}

impl Store {
    pub fn empty(prime: u32) -> Self {
        Self {
            cells: Cells::new(prime),
            records: Buf::new(),
            bar_lists: Buf::new(),
            deferred: None,
            has_representatives: false,
            timeline: Timeline::default(),
            legend: Legend::default(),
            max_dim: None,
        }
    }

    /// Whether the bars of a dimension have cycles.
    #[inline]
    pub fn has_cycles(&self, dim: u8) -> bool {
        self.has_representatives && self.legend.cycles.dims.contains(dim.into())
    }

    /// Merges lists, with the bars in the order of module, dimension and the step of birth.
    pub fn gather(
        prime: u32,
        mut bar_lists: Buf<BarList>,
        has_representatives: bool,
        steps: u32,
        cancel: &mut CancelCheck,
    ) -> Work<Self> {
        Ok(Self {
            records: order::sorted(&bar_lists, steps, cancel)?,
            bar_lists: Buf::collect(bar_lists.iter_mut().map(|s| std::mem::take(&mut s.words)))?,
            has_representatives,
            timeline: Timeline::plain(steps),
            ..Self::empty(prime)
        })
    }

    /// [`gather`](Self::gather) for one list.
    pub fn gather_one(prime: u32, bars: BarList, representatives: bool, steps: u32) -> Work<Self> {
        let bar_lists = Buf::collect([bars])?;
        CancelCheck::never(|cancel| Self::gather(prime, bar_lists, representatives, steps, cancel))
    }

    /// The bars of one list, in the order that they have there.
    pub fn of_list(cells: Cells, bar_list: BarList, has_representatives: bool) -> Work<Self> {
        let records = bar_list.records;
        let bar_lists = Buf::collect([bar_list.words])?;
        let prime = cells.prime;
        Ok(Self { cells, records, bar_lists, has_representatives, ..Self::empty(prime) })
    }

    /// Moves from step indices to the caller's. Bars born at one complex are put in order of death, and then
    /// of the kinds of their ends, so that the order does not show the steps.
    pub fn adopt(&mut self, timeline: Timeline) {
        if timeline.is_sequence() {
            let birth = |record: &Record| (record.group(), timeline.index(record.span().birth));
            for run in self.records.chunk_by_mut(|a, b| birth(a) == birth(b)) {
                run.sort_unstable_by_key(|record| (record.span().death, record.span().birth));
                let end = |record: &Record| timeline.end(record.span());
                let mut rest = run;
                while let Some(last) = rest.first().map(end) {
                    let alike;
                    (alike, rest) = rest.split_at_mut(rest.partition_point(|bar| end(bar) == last));
                    alike.sort_unstable_by_key(|record| {
                        let Span { birth, death, born_by_insertion, died_by_insertion, .. } =
                            record.span();
                        (
                            !born_by_insertion,
                            died_by_insertion.map(|inserts| !inserts),
                            death,
                            birth,
                        )
                    });
                }
            }
        }
        self.timeline = timeline;
    }
}

/// What it takes to undo a store's rewriting.
pub(crate) struct Backup {
    records: Buf<Record>,
    bar_lists: usize,
    /// By dimension, the number of words in its names.
    names: Buf<usize>,
}

impl Store {
    /// Another that can be rewritten.
    pub fn copy(&self) -> Work<Self> {
        let (timeline, legend) = (self.timeline.copy()?, self.legend.clone());
        // Each rewriting adds a list, and a record can name only so many.
        if self.bar_lists.len() >= Record::MOST_LISTS {
            return Ok(Self {
                timeline,
                legend,
                max_dim: self.max_dim,
                ..self.trimmed(&self.records)?
            });
        }
        let mut bar_lists = Buf::new();
        self.bar_lists.iter().try_for_each(|words| bar_lists.push(Buf::copy_of(words)?))?;
        let (cells, records) = (self.cells.copy()?, Buf::copy_of(&self.records)?);
        Ok(Self {
            cells,
            records,
            bar_lists,
            deferred: self.deferred.clone(),
            timeline,
            legend,
            ..*self
        })
    }

    /// Notes that all homology bars are tight, but for those at these positions.
    pub fn mark_tight(&mut self, rough: &[usize]) {
        self.records.iter_mut().for_each(|record| *record = record.marked(!record.span().boundary));
        rough.iter().for_each(|&bar| self.records[bar] = self.records[bar].marked(false));
    }

    /// For a store that has had no drafts.
    pub fn backup(&self) -> Work<Backup> {
        let bar_lists = self.bar_lists.len();
        let names = Buf::collect(self.cells.layers.iter().map(|layer| layer.names.words.len()))?;
        Ok(Backup { records: Buf::copy_of(&self.records)?, bar_lists, names })
    }

    pub fn restore(&mut self, backup: Backup) {
        self.records = backup.records;
        self.bar_lists.truncate(backup.bar_lists);
        self.cells.layers.truncate(backup.names.len());
        for (layer, &words) in self.cells.layers.iter_mut().zip(backup.names.iter()) {
            layer.names.words.truncate(words);
            layer.chains = Boundaries::general();
        }
    }

    /// Bars of general cells whose representatives are deferred, in any order.
    pub fn of_deferred(
        prime: u32,
        mut records: Buf<Record>,
        deferred: Option<Arc<dyn LazyCycles>>,
        steps: u32,
    ) -> Self {
        records.sort_unstable_by_key(|bar| {
            let span = bar.span();
            (bar.group(), span.birth, span.death, bar.place())
        });
        Self {
            cells: Cells { simplicial: false, ..Cells::new(prime) },
            records,
            has_representatives: deferred.is_some(),
            deferred,
            timeline: Timeline::plain(steps),
            ..Self::empty(prime)
        }
    }

    /// Gives the bars at these positions new representatives.
    pub fn rewrite<'a>(
        &mut self,
        drafts: impl Iterator<Item = (usize, &'a Draft)>,
        reporter: &mut Reporter,
    ) -> Work {
        let mut bar_list = BarList::new(self.cells.prime);
        for (bar, draft) in drafts {
            reporter.tick(
                16 + draft.links.len() + draft.chains.all_faces().len(),
                Stage::Finish,
                0,
                0,
            )?;
            let record = &mut self.records[bar];
            let place =
                Place::Listed { bar_list: self.bar_lists.len(), start: bar_list.words.len() };
            *record = Record::new(record.span(), place);
            draft.add_to(record.span(), &mut self.cells, &mut bar_list)?;
        }
        if bar_list.words.is_empty() { Ok(()) } else { self.bar_lists.push(bar_list.words) }
    }

    /// Writes a deferred representative.
    pub fn draft(&self, record: &Record, wanted: Wanted) -> Work<Draft> {
        let (Some(deferred), Place::Deferred(number)) = (&self.deferred, record.place()) else {
            unreachable!("a deferred bar has a recipe")
        };
        deferred.draft(number, record.span(), &self.timeline, wanted)
    }

    /// A deferred bar as a result of its own.
    pub(super) fn written(&self, record: &Record, wanted: Wanted) -> Work<Self> {
        let mut cells = Cells { simplicial: self.cells.simplicial, ..Cells::new(self.cells.prime) };
        let mut bar_list = BarList::new(cells.prime);
        self.draft(record, wanted)?.add_to(record.span(), &mut cells, &mut bar_list)?;
        Self::of_list(cells, bar_list, true)
    }
}
