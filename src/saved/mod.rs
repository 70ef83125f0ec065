//! A result as bytes, for storing it or sending it to another process. `docs/formats.md` has the
//! layout.

mod scene;
mod words;

use crate::barcode::{
    BarList, Barcode, CycleChoice, Dimensions, Filter, Labels, Legend, Link, Span, Stamp, Store,
    Timeline,
};
use crate::complex::{CHAIN, Cells};
use crate::error::{Result, fail};
use crate::host::{Buf, NONE, Work};
use crate::limits::{MAX_DIM, MAX_STEPS, check_prime};
use crate::times::TimeKind;
use std::sync::Arc;
use words::{Reader, Writer};

const MAGIC: &[u8; 4] = b"ZZRB";
/// The version that is written. All earlier ones are read: version 3 has no periodic boxes and a shorter head,
/// version 2 no scene,
/// and in version 1 a wire of simplices is moreover the boundary of one simplex.
const VERSION: u32 = 4;

// The flags of the head, in the order in which they are written.
const CELLS: u32 = 1;
const REPRESENTATIVES: u32 = 2;
const SEQUENCE: u32 = 4;
const TIMES: u32 = 8;
const FALLING: u32 = 16;
const DATES: u32 = 32;
const COUNTS_TIMES: u32 = 64;
const POSITIONAL: u32 = 128;
const LAST_CYCLES: u32 = 256;
const SOME_CYCLE_DIMS: u32 = 512;

fn bits<const N: usize>(flags: [bool; N]) -> u32 {
    flags.iter().rev().fold(0, |word, &flag| word << 1 | u32::from(flag))
}

impl Writer {
    fn terms(&mut self, terms: impl Iterator<Item = (u32, u32)> + Clone) -> Work {
        self.count(terms.clone().count())?;
        self.words(terms.flat_map(<[u32; 2]>::from))
    }
}

impl Reader<'_> {
    fn coefficient(&mut self, prime: u32) -> Result<u32> {
        let word = self.word()?;
        self.require((1..prime).contains(&word), "a coefficient is out of range").map(|()| word)
    }

    fn terms(&mut self, cells: &Cells, dim: usize) -> Result<Buf<(u32, u32)>> {
        let mut terms = Buf::new();
        for _ in 0..self.word()? {
            let cell = self.below(cells.count(dim), "a cell is unknown")?;
            terms.push((cell, self.coefficient(cells.prime)?))?;
        }
        Ok(terms)
    }

    fn timeline(&mut self, flags: u32) -> Result<Timeline> {
        let last_gap = (self.version > 3).then(|| self.double()).transpose()?;
        let mut timeline = Timeline::plain(self.below(MAX_STEPS as usize + 1, "too many steps")?);
        let has = |flag: u32| flags & flag != 0;
        (timeline.sequence, timeline.timed) = (has(SEQUENCE), has(TIMES));
        (timeline.falling, timeline.counts_times) = (Some(has(FALLING)), has(COUNTS_TIMES));
        self.require(has(TIMES) || !has(FALLING), "times fall, but there are none")?;
        for _ in 0..self.word()? {
            let (step, complex) = (self.word()?, self.word()?);
            let time = self.double()?;
            let follows = |last: &Stamp| {
                last.step < step && last.complex <= complex && timeline.in_order(last.time, time)
            };
            let in_order = step <= timeline.steps && timeline.stamps.last().is_none_or(follows);
            self.require(in_order, "the stamps are out of order")?;
            timeline.stamps.push(Stamp { step, complex, time })?;
        }
        self.require(
            has(SEQUENCE | TIMES) == timeline.has_stamps(),
            "the stamps do not suit the flags",
        )?;
        // Earlier versions lack the gap. Frames in which nothing changed are taken to be evenly spaced.
        timeline.last_gap = last_gap.unwrap_or(match timeline.stamps[..] {
            [.., before, last] => {
                (last.time - before.time) / f64::from((last.complex - before.complex).max(1))
            }
            _ => 0.0,
        });
        let is_forward = timeline.in_order(0.0, timeline.last_gap);
        self.require(is_forward, "the last time is out of order")?;
        Ok(timeline)
    }

    fn cells(&mut self, prime: u32, simplicial: bool) -> Result<Cells> {
        let mut cells = Cells { simplicial, ..Cells::new(prime) };
        for dim in 0..self.below(MAX_DIM + 3, "too many dimensions")? as usize {
            cells.reach(dim)?;
            let names = &mut cells.layers[dim].names;
            for _ in 0..u64::from(self.word()?) * names.width as u64 {
                names.words.push(self.word()?)?;
            }
            for _ in 0..if dim == 0 { 0 } else { self.word()? } {
                let wire = self.terms(&cells, dim - 1)?;
                let fits = !simplicial || self.version > 1 || wire.len() == dim + 1;
                self.require(fits, "a wire has the wrong size")?;
                cells.layers[dim].chains.push(wire.iter().copied())?;
            }
        }
        Ok(cells)
    }

    /// A bar, and whether it is tight.
    fn span(&mut self, timeline: &Timeline) -> Result<(Span, bool)> {
        let dim = self.below(MAX_DIM + 1, "a dimension is out of range")? as u8;
        let flags = self.word()?;
        let birth = self.word()?;
        let death = self.word()?;
        let (boundary, born_by_insertion) = (flags & 1 != 0, flags & 2 != 0);
        let died_by_insertion = (flags & 4 == 0).then_some(flags & 8 != 0);
        let span = Span { birth, death, dim, boundary, born_by_insertion, died_by_insertion };
        let any = Filter::any(timeline, false);
        let inside = 1 <= birth && birth <= death && death <= timeline.steps && any.keeps(span);
        self.require(inside, "a bar is out of range").map(|()| (span, flags & 16 != 0))
    }

    fn bar(&mut self, cells: &Cells, span: Span, bar_list: &mut BarList) -> Result<()> {
        let dim = usize::from(span.dim);
        let (first, mut links) = (self.terms(cells, dim)?, Buf::<Link>::new());
        self.require(!first.is_empty(), "a cycle is empty")?;
        let wires =
            cells.layers.get(dim + 1).map_or(0, |layer| layer.chains.len().min(CHAIN as usize));
        for _ in 0..self.word()? {
            let index = self.word()?;
            let after = links.last().map_or(span.birth, |last| last.index);
            self.require(after < index && index <= span.death, "a wire is out of order")?;
            let cell = CHAIN | self.below(wires, "a wire is unknown")?;
            links.push(Link { index, cell, coefficient: self.coefficient(cells.prime)? })?;
        }
        Ok(bar_list.push(span, first.iter().copied(), links.iter().copied())?)
    }
}

impl Barcode {
    pub(crate) fn encode(&self) -> Work<Buf<u8>> {
        let (store, timeline) = (self.0.trimmed(&self.0.records)?, &self.0.timeline);
        let mut out = Writer(Buf::copy_of(MAGIC)?);
        let (sequence, timed) = (timeline.sequence, timeline.timed);
        let falling = timeline.falling == Some(true);
        let CycleChoice { dims, last_only } = self.0.legend.cycles;
        let flags = bits([
            self.has_cells(),
            store.has_representatives,
            sequence,
            timed,
            falling,
            self.has_dates(),
            timeline.counts_times,
            self.is_positional(),
            last_only,
            dims != Dimensions::ALL,
        ]);
        let max_dim = self.max_dim().map_or(NONE, |dim| dim.min(MAX_DIM) as u32);
        out.words([
            VERSION,
            self.field(),
            flags,
            max_dim,
            self.dimensions() as u32,
            self.time_kind() as u32,
        ])?;
        if flags & SOME_CYCLE_DIMS != 0 {
            out.words([dims.0 as u32, (dims.0 >> 32) as u32])?;
        }
        out.0.append(&timeline.last_gap.clamp(f64::MIN, f64::MAX).to_le_bytes())?;
        out.words([timeline.steps])?;
        out.count(timeline.stamps.len())?;
        for stamp in timeline.stamps.iter() {
            out.words([stamp.step, stamp.complex])?;
            out.0.append(&stamp.time.to_le_bytes())?;
        }
        out.count(self.label_count())?;
        for label in self.0.legend.labels.iter().flat_map(|labels| labels.iter()) {
            out.count(label.len())?;
            out.0.append(label.as_bytes())?;
        }
        out.count(store.cells.layers.len())?;
        for (dim, layer) in store.cells.layers.iter().enumerate() {
            out.count(layer.names.len())?;
            out.words(layer.names.words.iter().copied())?;
            if dim > 0 {
                out.count(layer.boundaries.len() + layer.chains.len())?;
                for wires in [&layer.boundaries, &layer.chains] {
                    (0..wires.len() as u32).try_for_each(|wire| out.terms(wires.terms(wire)))?;
                }
            }
        }
        out.count(store.records.len())?;
        for record in store.records.iter() {
            let (span, died) = (record.span(), record.span().died_by_insertion);
            let ends = [
                span.boundary,
                span.born_by_insertion,
                died.is_none(),
                died == Some(true),
                record.is_tight(),
            ];
            out.words([u32::from(span.dim), bits(ends), span.birth, span.death])?;
            if self.0.has_cycles(span.dim) {
                let packed = store.packed(record);
                out.terms(packed.first())?;
                out.count(packed.links().count())?;
                let boundaries = store.cells.boundaries(usize::from(span.dim) + 1).len() as u32;
                let wire = |cell: u32| if cell < CHAIN { cell } else { cell - CHAIN + boundaries };
                out.words(packed.links().flat_map(|l| [l.index, wire(l.cell), l.coefficient]))?;
            }
        }
        out.scene(&self.0.legend.scene, &self.0.cells)?;
        out.words([crc32fast::hash(&out.0)])?;
        Ok(out.0)
    }

    /// The whole result as bytes, which [`from_bytes`](Self::from_bytes) reads on any machine and
    /// in any later release.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        Ok(self.encode()?.into_vec())
    }

    /// Reads what [`to_bytes`](Self::to_bytes) wrote, and refuses it if it is damaged.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let Some((body, sum)) = bytes.split_last_chunk().filter(|(b, _)| b.starts_with(MAGIC))
        else {
            fail!(Parse, "these bytes are not a saved zz result");
        };
        let mut reader = Reader { rest: &body[MAGIC.len()..], len: body.len(), version: 0 };
        let version = reader.word()?;
        if !(1..=VERSION).contains(&version) {
            fail!(
                Parse,
                "the saved result has format version {version}; this zz reads up to {VERSION}"
            );
        }
        reader.version = version;
        if crc32fast::hash(body) != u32::from_le_bytes(*sum) {
            fail!(Parse, "the saved result is damaged or cut short: its checksum is wrong");
        }
        let (prime, flags) = (reader.word()?, reader.word()?);
        reader.require(check_prime(prime).is_ok(), "the field is not a prime")?;
        let mut legend = Legend { is_positional: flags & POSITIONAL != 0, ..Legend::default() };
        legend.times = if flags & DATES != 0 { TimeKind::Dates } else { TimeKind::Unknown };
        let mut max_dim = None;
        if version > 3 {
            max_dim = Some(reader.word()?).filter(|&dim| dim != NONE).map(|dim| dim as usize);
            legend.dimensions = Some(reader.below(MAX_DIM + 2, "too many dimensions")? as usize);
            legend.times = TimeKind::ALL
                [reader.below(TimeKind::ALL.len(), "the kind of time is unknown")? as usize];
        }
        legend.cycles.last_only = flags & LAST_CYCLES != 0;
        if flags & SOME_CYCLE_DIMS != 0 {
            legend.cycles.dims =
                Dimensions(u64::from(reader.word()?) | u64::from(reader.word()?) << 32);
        }
        let timeline = reader.timeline(flags)?;
        let mut labels = Labels::default();
        for _ in 0..reader.word()? {
            let len = reader.word()? as usize;
            let label = std::str::from_utf8(reader.bytes(len)?);
            labels.push(label.map_err(|_| reader.damaged("a label is not UTF-8"))?)?;
        }
        let cells = reader.cells(prime, flags & CELLS == 0)?;
        let mut bar_list = BarList::new(prime);
        let has_representatives = flags & REPRESENTATIVES != 0;
        for _ in 0..reader.word()? {
            let (span, is_tight) = reader.span(&timeline)?;
            let group = |span: Span| (span.boundary, span.dim);
            let follows =
                bar_list.records.last().is_none_or(|last| group(last.span()) <= group(span));
            reader.require(follows, "the bars are out of order")?;
            match has_representatives && legend.cycles.dims.contains(span.dim.into()) {
                true => reader.bar(&cells, span, &mut bar_list)?,
                false => bar_list.push_bar(span)?,
            }
            bar_list.records.last_mut().into_iter().for_each(|last| *last = last.marked(is_tight));
        }
        if version > 2 {
            legend.scene = reader.scene(&timeline)?;
        }
        reader.require(reader.rest.is_empty(), "there is more after the last bar")?;
        legend.labels = (labels.len() > 0).then(|| Arc::new(labels));
        let store = Store::of_list(cells, bar_list, has_representatives)?;
        Ok(Self(Arc::new(Store { timeline, legend, max_dim, ..store })))
    }
}
