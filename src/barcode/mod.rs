//! Bars, wires and bundles, and reading a representative out of a bundle.

mod archive;
mod bar_list;
mod bundle;
mod bytes;
mod draft;
mod fingerprint;
mod geometry;
mod labels;
mod legend;
mod order;
mod reader;
mod scene;
mod scene_bytes;
mod short;
mod spelled;
mod summaries;
mod timeline;

pub(crate) use archive::Archive;
pub(crate) use bar_list::{BarList, Place, Record, Span};
pub(crate) use bundle::{Bundle, Link};
pub(crate) use draft::{Draft, LazyCycles, Wanted};
pub(crate) use geometry::{Geometry, Schedule};
pub(crate) use labels::Labels;
pub(crate) use legend::Legend;
pub use reader::{Cycle, Cycles, Form};
pub(crate) use scene::{Domain, Film, Graph, Life, Scene};
pub(crate) use timeline::{Filter, Mark, ShortBars, Timeline};

use crate::complex::Cells;
use crate::error::{Result, fail};
use crate::host::{Buf, CancelCheck, Work};
use std::sync::Arc;

/// The zigzag module that a bar belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Module {
    /// The homology groups of the complexes.
    Homology,
    /// Their boundary groups.
    Boundary,
}

/// An interval of the barcode.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bar {
    /// The module that it belongs to.
    pub module: Module,
    /// The dimension of its cycles.
    pub dim: usize,
    /// The index of the first complex that it lives in.
    pub birth: u64,
    /// The index of the last complex that it lives in.
    pub death: u64,
    /// The time at which it appears. Without times, `birth`.
    pub birth_time: f64,
    /// The time at which it is gone, or infinity if it is alive. Without times, `death + 1`.
    pub death_time: f64,
    /// Whether it lives in the last complex.
    pub alive: bool,
    /// Whether an insertion, not a deletion, began it.
    pub born_by_insertion: bool,
    /// Whether an insertion, not a deletion, ended it. False if it is alive.
    pub died_by_insertion: bool,
}

/// Everything that a result holds.
pub(crate) struct Store {
    /// Cycles of dimension p are written in the names of layer p. Their wires are those of
    /// layer p + 1.
    pub cells: Cells,
    pub records: Buf<Record>,
    /// The packed representatives of each [`BarList`] that the bars came in.
    pub bar_lists: Buf<Buf<u32>>,
    pub deferred: Option<Box<dyn LazyCycles>>,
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
    fn of_list(cells: Cells, bar_list: BarList, has_representatives: bool) -> Work<Self> {
        let records = bar_list.records;
        let bar_lists = Buf::collect([bar_list.words])?;
        let prime = cells.prime;
        Ok(Self { cells, records, bar_lists, has_representatives, ..Self::empty(prime) })
    }

    /// Moves from step indices to the caller's. Bars born at one complex are put in order of death.
    pub fn adopt(&mut self, timeline: Timeline) {
        if timeline.is_sequence() {
            let birth = |record: &Record| (record.group(), timeline.index(record.span().birth));
            for run in self.records.chunk_by_mut(|a, b| birth(a) == birth(b)) {
                run.sort_unstable_by_key(|record| (record.span().death, record.span().birth));
            }
        }
        self.timeline = timeline;
    }
}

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
    fn record(&self, bar: usize) -> Result<&Record> {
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

    /// All the bars, in order.
    pub fn bars(&self) -> impl ExactSizeIterator<Item = Bar> + '_ {
        self.0.records.iter().map(|record| self.0.timeline.bar(record.span()))
    }

    /// A reader of one bar's representative.
    pub fn representative(&self, bar: usize, form: Form) -> Result<Cycles> {
        Cycles::new(self.clone(), bar, form)
    }

    /// A reader whose only piece is the one that covers `index`.
    pub fn cycle_at(&self, bar: usize, index: u64) -> Result<Cycles> {
        self.representative(bar, Form::Pieces)?.only_at_index(index)
    }

    /// A reader whose only piece is the cycle once all the steps up to `time` are made.
    pub fn cycle_at_time(&self, bar: usize, time: f64) -> Result<Cycles> {
        self.representative(bar, Form::Pieces)?.only_at_time(time)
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

    /// Whether times fall, so that a bar's birth time is greater than its death time.
    pub fn times_fall(&self) -> bool {
        self.0.timeline.falling == Some(true)
    }

    /// The highest dimension that was reported, if there was one. A saved result does not know.
    pub fn max_dim(&self) -> Option<usize> {
        self.0.max_dim
    }

    /// See [`Zigzag::is_positional`](crate::Zigzag::is_positional). A saved result does not know.
    pub fn is_positional(&self) -> bool {
        self.0.legend.is_positional
    }

    /// Whether indices count the complexes of a sequence, not steps.
    pub fn is_sequence(&self) -> bool {
        self.0.timeline.is_sequence()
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
