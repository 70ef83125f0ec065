//! The result of a computation, and what it tells of itself.

use super::bar::Bar;
use super::bar_list::Record;
use super::store::Store;
use crate::error::{Result, fail};
use crate::limits::MAX_DIM;
use crate::times::TimeKind;
use std::sync::Arc;

/// Bars with their representatives, sorted by module, dimension, birth and death.
///
/// It is immutable, cheap to clone, and can be read from many threads.
#[derive(Clone)]
pub struct Barcode(pub(crate) Arc<Store>);

impl Barcode {
    /// The number of bars.
    pub fn len(&self) -> usize {
        self.0.records.len()
    }

    /// Whether there are no bars.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub(crate) fn record(&self, bar: usize) -> Result<&Record> {
        self.0.records.get(bar).map_or_else(|| self.no_such_bar(bar), Ok)
    }

    #[cold]
    fn no_such_bar(&self, bar: usize) -> Result<&Record> {
        fail!(OutOfRange, "bar {bar} is out of range: there are {} bars", self.len())
    }

    /// The bar with this number.
    pub fn bar(&self, bar: usize) -> Result<Bar> {
        Ok(self.0.timeline.bar(self.record(bar)?.span()))
    }

    /// Whether a bar's cycles are known to be tight. They are loose if nobody asked, or if the search was cut short.
    pub fn is_tight(&self, bar: usize) -> Result<bool> {
        Ok(self.record(bar)?.is_tight())
    }

    /// All the bars, in order.
    pub fn bars(&self) -> impl ExactSizeIterator<Item = Bar> + '_ {
        self.0.records.iter().map(|record| self.0.timeline.bar(record.span()))
    }

    /// The characteristic of the field.
    pub fn field(&self) -> u32 {
        self.0.cells.prime
    }

    /// The number of steps of the filtration.
    pub fn steps(&self) -> u64 {
        u64::from(self.0.timeline.steps())
    }

    /// The index of the last complex.
    pub fn last_index(&self) -> u64 {
        self.0.timeline.last_index()
    }

    /// Whether the steps had times.
    pub fn has_times(&self) -> bool {
        self.0.timeline.is_timed()
    }

    /// Whether times are dates, as seconds since 1970.
    pub fn has_dates(&self) -> bool {
        self.0.legend.times.is_date()
    }

    /// What the times stand for.
    pub fn time_kind(&self) -> TimeKind {
        self.0.legend.times
    }

    /// Whether times fall, so that a bar's birth time is greater than its death time.
    pub fn times_fall(&self) -> bool {
        self.0.timeline.falling == Some(true)
    }

    /// The highest dimension that was reported, if there was one.
    pub fn max_dim(&self) -> Option<usize> {
        self.0.max_dim
    }

    /// The number of dimensions, from 0 on, in which bars can have been reported: those up to `max_dim`, or
    /// else all that the input allows.
    pub fn dimensions(&self) -> usize {
        let records = &self.0.records;
        let homology = &records[..records.partition_point(|bar| !bar.span().boundary)];
        let with_bars = homology.last().map_or(0, |bar| usize::from(bar.span().dim) + 1);
        let reported = self.max_dim().map(|dim| dim.min(MAX_DIM) + 1);
        reported.or(self.0.legend.dimensions).unwrap_or(0).max(with_bars)
    }

    /// Refuses a dimension whose bars have been left out.
    pub(super) fn check_reported(&self, dim: usize) -> Result<()> {
        if let Some(max_dim) = self.max_dim().filter(|&max_dim| dim > max_dim) {
            fail!(
                Unavailable,
                "dimension {dim} is above the highest one reported, {max_dim}: raise `max_dim`"
            );
        }
        Ok(())
    }

    /// See [`Zigzag::is_positional`](crate::Zigzag::is_positional).
    pub fn is_positional(&self) -> bool {
        self.0.legend.is_positional
    }

    /// Whether indices count the complexes of a sequence, or the times of a builder, and not steps.
    pub fn is_sequence(&self) -> bool {
        self.0.timeline.is_sequence()
    }

    /// Whether it is a sequence of frames or snapshots. Any other sequence has a complex for each time.
    pub fn has_frames(&self) -> bool {
        self.0.timeline.has_frames()
    }

    /// Whether cycles are made of general cells, not simplices.
    pub fn has_cells(&self) -> bool {
        !self.0.cells.simplicial
    }

    /// Whether representatives were kept.
    pub fn has_representatives(&self) -> bool {
        self.0.has_representatives
    }

    /// The number of vertices, from 0 on, that have a name.
    pub fn label_count(&self) -> usize {
        self.0.legend.labels.as_ref().map_or(0, |labels| labels.len())
    }

    /// The name that the input gave a vertex, if it used names.
    pub fn label(&self, vertex: u32) -> Option<&str> {
        self.0.legend.labels.as_ref()?.get(vertex as usize)
    }
}

impl std::fmt::Debug for Barcode {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.bars()).finish()
    }
}
