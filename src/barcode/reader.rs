//! The paper's ExtRep: cycles out of a bundle, one at a time.

use super::short::{Short, Size};
use super::spelled::Spelled;
use super::{Bar, Barcode, Place, Record, Span, Store, Timeline, Wanted};
use crate::algebra::{Zp, add_multiple_by, sum_terms};
use crate::complex::Cells;
use crate::error::{Result, fail};
use crate::host::{Buf, Work};

/// How a representative is read. Both forms yield the same run of index ranges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// Each item is the whole cycle on its range, with its simplices or cells sorted.
    Pieces,
    /// The first item is the first cycle. Each later one is a wire, to be added to the cycle at
    /// the start of its range. Simplices and cells come in no particular order.
    Compact,
}

/// A cycle or a wire, and the range of indices that it holds for.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Cycle<'a> {
    /// The dimension of its simplices or cells.
    pub dim: usize,
    /// The first index of the range.
    pub first: u64,
    /// The last index of the range.
    pub last: u64,
    /// The time at which the range begins.
    pub start_time: f64,
    /// The time at which the next range begins, or the bar's `death_time`.
    pub end_time: f64,
    /// `dim + 1` increasing vertices for each simplex. Empty for general cells.
    pub vertices: &'a [u32],
    /// The id of each general cell. Empty for simplices.
    pub cells: &'a [u64],
    /// The coefficient of each simplex or cell, from 1 to p - 1.
    pub coefficients: &'a [u32],
}

impl<'a> Cycle<'a> {
    #[inline(always)]
    fn new(range: Bar, (vertices, cells, coefficients): (&'a [u32], &'a [u64], &'a [u32])) -> Self {
        let Bar { dim, birth: first, death: last, birth_time, death_time, .. } = range;
        let (start_time, end_time) = (birth_time, death_time);
        Self { dim, first, last, start_time, end_time, vertices, cells, coefficients }
    }

    /// The vertices of each simplex.
    pub fn simplices(&self) -> std::slice::ChunksExact<'a, u32> {
        self.vertices.chunks_exact(self.dim + 1)
    }
}

/// Reads one representative. It keeps its barcode alive.
pub struct Cycles {
    barcode: Barcode,
    form: Form,
    record: Record,
    /// The bar's representative, if it was deferred and has now been written.
    written: Option<Store>,
    /// The links that have been added.
    added: usize,
    /// Whether the first cycle has been read, and whether the last has.
    started: bool,
    done: bool,
    /// Set when a single piece is wanted: the links to add before it.
    only: Option<usize>,
    buffers: Buffers,
}

#[derive(Default)]
struct Buffers {
    cycle: Buf<(u32, u32)>,
    change: Buf<(u32, u32)>,
    spelled: Spelled,
    short: Short,
}

/// Where a bar's representative is stored.
#[inline]
fn source<'a>(
    store: &'a Store,
    record: &'a Record,
    written: &'a Option<Store>,
) -> (&'a Store, &'a Record) {
    written.as_ref().map_or((store, record), |written| (written, &written.records[0]))
}

impl Barcode {
    /// A reader of one bar's representative. It has no pieces if `cycle_dims` left out the bar's dimension.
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
}

impl Cycles {
    fn new(barcode: Barcode, bar: usize, form: Form) -> Result<Self> {
        let record = *barcode.record(bar)?;
        if !barcode.has_representatives() {
            fail!(Unavailable, "this result has no representatives: they were turned off");
        }
        let mut cycles = Self {
            barcode,
            form,
            record,
            written: None,
            added: 0,
            started: false,
            done: false,
            only: None,
            buffers: Buffers::default(),
        };
        cycles.keep_to_choice().map(|()| cycles)
    }

    /// Leaves out the cycles that the caller did not ask for when the result was computed.
    #[inline]
    fn keep_to_choice(&mut self) -> Result<()> {
        let (store, span) = (&*self.barcode.0, self.record.span());
        self.done = !store.has_cycles(span.dim);
        if store.legend.cycles.last_only && !self.done {
            let moment = store.timeline.last_moment(span);
            self.keep_to_last(|_, step| step <= moment)?;
        }
        Ok(())
    }

    /// Starts again at the first cycle of another bar of the same barcode, keeping its buffers.
    #[inline]
    pub fn seek(&mut self, bar: usize) -> Result<()> {
        let record = *self.barcode.record(bar)?;
        if self.written.is_some() {
            self.written = None;
        }
        // Most who seek a bar go on to those after it, whose cycles lie anywhere in memory.
        self.barcode.0.prefetch_cycle(bar + 12);
        self.record = record;
        (self.added, self.started, self.done, self.only) = (0, false, false, None);
        self.keep_to_choice()
    }

    fn bar(&self) -> Bar {
        self.barcode.0.timeline.bar(self.record.span())
    }

    /// [`keep_to_last`](Self::keep_to_last), if the result has that piece.
    fn only_after(mut self, applies: impl Fn(&Timeline, u32) -> bool) -> Result<Self> {
        let (store, span) = (&*self.barcode.0, self.record.span());
        if !store.has_cycles(span.dim) {
            fail!(
                Unavailable,
                "this bar has no cycles: `cycle_dims` left out dimension {}",
                span.dim
            );
        }
        if !store.legend.cycles.last_only {
            self.keep_to_last(applies)?;
        } else if !applies(&store.timeline, store.timeline.last_moment(span)) {
            fail!(Unavailable, "this bar has only its last cycle, as `last_cycle_only` was set");
        }
        Ok(self)
    }

    /// Keeps to the piece at the last step index that `applies`, as all earlier ones do.
    fn keep_to_last(&mut self, applies: impl Fn(&Timeline, u32) -> bool) -> Result<()> {
        let (store, span) = (&*self.barcode.0, self.record.span());
        let timeline = &store.timeline;
        let death = self.bar().death;
        let applies = |index| timeline.index(index) <= death && applies(timeline, index);
        if self.record.is_deferred() {
            // A binary search for the last index that applies.
            let (mut low, mut high) = (span.birth, span.death);
            while low < high {
                let middle = high - (high - low) / 2;
                (low, high) = if applies(middle) { (middle, high) } else { (low, middle - 1) };
            }
            self.written = Some(store.written(&self.record, Wanted::Piece(low))?);
        }
        let (store, record) = source(store, &self.record, &self.written);
        self.only =
            Some(store.packed(record).links().take_while(|link| applies(link.index)).count());
        Ok(())
    }

    fn only_at_index(self, index: u64) -> Result<Self> {
        let Bar { birth, death, .. } = self.bar();
        if !(birth..=death).contains(&index) {
            fail!(OutOfRange, "index {index} is outside the bar [{birth}, {death}]");
        }
        self.only_after(|timeline, step| timeline.index(step) <= index)
    }

    fn only_at_time(self, time: f64) -> Result<Self> {
        let (bar, timeline) = (self.bar(), &self.barcode.0.timeline);
        let over = !bar.alive && timeline.in_order(bar.death_time, time);
        if over || !timeline.in_order(bar.birth_time, time) {
            let (birth, death) = (bar.birth_time, bar.death_time);
            fail!(OutOfRange, "time {time} is outside the bar [{birth}, {death})");
        }
        self.only_after(|timeline, step| timeline.in_order(timeline.time(step), time))
    }

    /// The next cycle or wire, or `None` after the last. After an error it can be called again.
    // Inlined, the cycle is made where it is used. Copying it from memory would stall the processor.
    #[inline(always)]
    pub fn next_cycle(&mut self) -> Result<Option<Cycle<'_>>> {
        if self.done {
            return Ok(None);
        }
        let (range, arrays) = match self.write_short() {
            Some(size) => (self.record.span(), self.buffers.short.arrays(size)),
            None => (self.write_any()?, self.buffers.spelled.arrays()),
        };
        Ok(Some(Cycle::new(self.barcode.0.timeline.bar(range), arrays)))
    }

    /// Writes the bar's only cycle, if it is [short](super::short).
    #[inline(always)]
    fn write_short(&mut self) -> Option<Size> {
        let (store, short) = (&*self.barcode.0, &mut self.buffers.short);
        let dim = usize::from(self.record.span().dim);
        let size = match (self.form, self.record.place()) {
            _ if self.only.is_some() || !store.cells.simplicial => None,
            (Form::Compact, Place::Boundary(simplex)) => {
                short.write_boundary(&store.cells, dim, simplex)
            }
            (Form::Compact, place) => short.write_shell(&store.cells, dim, store.shell(place)?),
            _ => None,
        };
        size.inspect(|_| self.done = true)
    }

    /// [`advance`](Self::advance), which is quicker if the bar has only one cycle, as most do.
    #[inline(always)]
    fn write_any(&mut self) -> Work<Span> {
        let is_stored =
            self.form == Form::Compact && !self.record.is_deferred() && self.only.is_none();
        if is_stored && self.write_constant()? { Ok(self.record.span()) } else { self.advance() }
    }

    /// Returns whether the bar has only one cycle, which it then has written.
    fn write_constant(&mut self) -> Work<bool> {
        let (store, spelled) = (&*self.barcode.0, &mut self.buffers.spelled);
        let (cells, packed) = (&store.cells, store.packed(&self.record));
        let dim = usize::from(self.record.span().dim);
        match packed.first_over_z2() {
            _ if packed.link(0).is_some() => return Ok(false),
            Some(first) => spelled.write(cells, dim, first.iter().map(|&cell| (cell, 1)))?,
            None => spelled.write(cells, dim, packed.first())?,
        }
        self.done = true;
        Ok(true)
    }

    /// Writes the next cycle or wire, and returns the part of the bar that it holds for.
    fn advance(&mut self) -> Work<Span> {
        if self.record.is_deferred() && self.written.is_none() {
            self.written = Some(self.barcode.0.written(&self.record, Wanted::All)?);
        }
        let (store, record) = source(&self.barcode.0, &self.record, &self.written);
        let (timeline, packed) = (&self.barcode.0.timeline, store.packed(record));
        let mut range = self.record.span();
        // The links below `due` are added in any case. Later ones join this piece only while they
        // have its first index, as several steps can lead to one complex of a sequence.
        let due = self.only.unwrap_or(self.added + usize::from(self.started));
        let (mut added, mut is_last) = (self.added, true);
        let mut first = timeline.index(range.birth);
        while let Some(link) = packed.link(added) {
            let index = timeline.index(link.index);
            if index > first && added >= due {
                if index < timeline.end(range) {
                    (range.death, range.died_by_insertion) = (link.index - 1, Some(false));
                    is_last = false;
                }
                break;
            }
            if index > first {
                (first, range.birth) = (index, link.index);
            }
            added += 1;
        }
        if self.barcode.0.legend.cycles.last_only {
            // A stream has forgotten since when the cycle holds.
            range.birth = timeline.last_moment(self.record.span());
        }

        let (cells, dim, buffers) = (&store.cells, usize::from(range.dim), &mut self.buffers);
        let wire = |number: usize| {
            let link = packed.link(number).expect("the link has just been read");
            let a = link.coefficient;
            let times = move |c: u32| if a == 1 { c } else { c * a % cells.prime };
            cells.wire(dim + 1, link.cell).map(move |(cell, c)| (cell, times(c)))
        };
        match (self.form, self.started, added - self.added) {
            (Form::Compact, false, 0) => buffers.spelled.write(cells, dim, packed.first())?,
            (Form::Compact, true, 1) => buffers.spelled.write(cells, dim, wire(self.added))?,
            (form, started, _) => {
                buffers.change.clear();
                if !started {
                    buffers.change.extend(packed.first())?;
                }
                (self.added..added).try_for_each(|link| buffers.change.extend(wire(link)))?;
                buffers.publish(cells, dim, started && form == Form::Pieces)?;
            }
        }
        (self.added, self.started, self.done) = (added, true, is_last || self.only.is_some());
        Ok(range)
    }
}

impl Buffers {
    /// Sums the change, makes it the cycle or adds it to the cycle, and spells that out.
    fn publish(&mut self, cells: &Cells, dim: usize, onto_cycle: bool) -> Work {
        // A simplex that came back is a new cell with the old name, so cells are summed by name.
        let names = &cells.layers[dim].names;
        let by_name = |a, b| names.of(a).cmp(names.of(b));
        sum_terms(&mut self.change, cells.prime, by_name);
        // Everything that can fail comes first, so that a failure leaves the cycle as it was.
        let most = self.change.len() + if onto_cycle { self.cycle.len() } else { 0 };
        self.spelled.fit(cells, dim, most)?;
        if onto_cycle {
            add_multiple_by(Zp::new(cells.prime), &mut self.cycle, (1, &self.change), by_name)?;
        } else {
            std::mem::swap(&mut self.cycle, &mut self.change);
        }
        self.spelled.write(cells, dim, self.cycle.iter().copied())
    }
}

impl std::fmt::Debug for Cycles {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Cycles").field("bar", &self.bar()).finish_non_exhaustive()
    }
}
