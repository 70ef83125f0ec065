//! The wired route with what surrounds it: where its bars go, and reclaiming what they leave.

use crate::barcode::{
    Archive, BarList, Barcode, Draft, Filter, Legend, Link, Span, Store, Timeline,
};
use crate::complex::{Cells, Complex, Step};
use crate::host::{Buf, CancelCheck, Halt, Work, memory};
use crate::tight::{History, StreamTightener};
use crate::times::TimeKind;
use crate::wired::{self, Report, Wired, WiredOptions};
use std::ops::ControlFlow;
use std::sync::Arc;

pub(super) type BarFn = Box<dyn FnMut(Barcode) -> ControlFlow<()> + Send>;

/// Bars as a route has found them, with the short ones that tightening or checking needs.
pub(super) struct Found {
    pub store: Store,
    /// The lives of the store's cells, if the bars are to be tightened.
    pub history: Option<History>,
}

/// What a report needs to know of the engine.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub cells: &'a Cells,
    /// The bars that the route must find, and those among them that the caller gets.
    pub filter: Filter<'a>,
    pub reported: Filter<'a>,
    pub legend: &'a Legend,
    pub times: TimeKind,
    pub max_dim: Option<usize>,
}

impl Context<'_> {
    fn store(&self, archive: Archive) -> Work<Store> {
        let Filter { representatives, timeline, .. } = self.filter;
        archive.into_store(self.cells.simplicial, representatives, timeline.steps())
    }

    /// A result that the caller owns, so its memory is no longer the engine's.
    fn give_away(&self, make: impl FnOnce() -> Work<(Archive, Timeline)>) -> Work<Barcode> {
        let _restored = memory::Scope::enter(memory::remaining());
        let (archive, timeline) = make()?;
        let mut store =
            Store { legend: self.legend.clone(), max_dim: self.max_dim, ..self.store(archive)? };
        // Or else each bar would be saved with all the data.
        (store.legend.scene, store.legend.times) = (Default::default(), self.times);
        store.legend.cycles = self.reported.cycles;
        store.adopt(timeline);
        Ok(Barcode(Arc::new(store)))
    }
}

/// A bar as the route reports it.
#[derive(Clone, Copy)]
struct ClosedBar<'a> {
    span: Span,
    first: &'a [(u32, u32)],
    links: &'a [Link],
}

impl<'a> ClosedBar<'a> {
    fn tightened(
        self,
        context: &Context,
        tight: &mut Option<StreamTightener>,
    ) -> Work<Option<Draft>> {
        let tighten = |tight: &mut StreamTightener| {
            tight.tighten(context.filter.timeline, self.span, self.first, self.links)
        };
        tight.as_mut().map_or(Ok(None), tighten)
    }

    /// Copies the bar from the route's cells, or from those of its tighter representative.
    #[inline]
    fn copy_to(
        self,
        archive: &mut Archive,
        cells: &Cells,
        tight: Option<(&StreamTightener, &Draft)>,
    ) -> Work {
        match tight {
            Some((tight, draft)) => archive.push_draft(&tight.cells, self.span, draft),
            None => archive.push(
                cells,
                self.span,
                self.first.iter().copied(),
                self.links.iter().copied(),
            ),
        }
    }

    /// The indices whose times are needed to read it.
    fn indices(
        self,
        draft: Option<&'a Draft>,
        timeline: &Timeline,
    ) -> impl Iterator<Item = u32> + use<'a> {
        let links = draft.map_or(self.links, |draft| &draft.links);
        links.iter().map(|link| link.index).chain([
            self.span.birth,
            timeline.last_moment(self.span),
            self.span.death + 1,
        ])
    }
}

/// Where closed bars are kept until the finish.
enum Kept {
    Nowhere,
    /// With copies of their cells, so that the engine can reclaim its own.
    Copied(Box<Archive>),
    /// In the cells of the record for tightening, all of which then stay.
    Recorded(BarList),
}

impl Kept {
    fn new(prime: u32, keep: bool, tight: bool) -> Self {
        match (keep, tight) {
            (false, _) => Self::Nowhere,
            (true, false) => Self::Copied(Box::new(Archive::new(prime, true))),
            (true, true) => Self::Recorded(BarList::new(prime)),
        }
    }
}

/// Where closed bars go.
struct BarOutput {
    callback: Option<BarFn>,
    /// The bar that waits for the callback until its step is complete. A step closes one at most.
    waiting: Option<Barcode>,
    delivered: u64,
    kept: Kept,
    tight: Option<StreamTightener>,
}

impl BarOutput {
    #[inline(always)]
    fn receive(&mut self, context: &Context, bar: ClosedBar) -> Work {
        match &mut self.kept {
            Kept::Nowhere => {}
            Kept::Copied(archive) => bar.copy_to(archive, context.cells, None)?,
            Kept::Recorded(bar_list) => {
                let tight = self.tight.as_ref().expect("bars are recorded for tightening");
                let (first, links) = tight.translated(bar.span.dim, bar.first, bar.links);
                bar_list.push(bar.span, first, links)?
            }
        }
        if self.callback.is_some() { self.make_ready(context, bar) } else { Ok(()) }
    }

    /// Makes a bar wait for the callback, if it is reported.
    #[inline(never)]
    fn make_ready(&mut self, context: &Context, bar: ClosedBar) -> Work {
        if context.reported.keeps(bar.span) {
            let draft = bar.tightened(context, &mut self.tight)?;
            let bar = context.give_away(|| {
                let mut archive = Archive::new(context.cells.prime, false);
                bar.copy_to(&mut archive, context.cells, self.tight.as_ref().zip(draft.as_ref()))?;
                let timeline = context.filter.timeline;
                Ok((archive, timeline.excerpt(bar.indices(draft.as_ref(), timeline))?))
            })?;
            assert!(self.waiting.replace(bar).is_none(), "each bar is delivered before the next");
        }
        Ok(())
    }

    #[inline]
    fn deliver(&mut self) -> ControlFlow<()> {
        let (Some(callback), Some(bar)) = (&mut self.callback, self.waiting.take()) else {
            return ControlFlow::Continue(());
        };
        self.delivered += 1;
        memory::unmetered(|| callback(bar))
    }
}

pub(super) struct Stream {
    engine: Box<dyn Wired>,
    output: BarOutput,
    prime: u32,
    settings: WiredOptions,
    /// The living bars that a finish has closed so far.
    closed: usize,
    /// The steps that the engine has taken.
    pub taken: u32,
    /// The steps that may yet be taken before it is time to reclaim.
    until_reclaim: usize,
    first: Buf<(u32, u32)>,
}

impl Stream {
    pub fn new(prime: u32, settings: WiredOptions, tight: bool) -> Self {
        let output = BarOutput {
            callback: None,
            waiting: None,
            delivered: 0,
            kept: Kept::new(prime, true, tight),
            tight: tight.then(|| StreamTightener::new(prime)),
        };
        let engine = wired::new(prime, settings);
        Self {
            engine,
            output,
            prime,
            settings,
            closed: 0,
            taken: 0,
            until_reclaim: settings.thresholds.least_reclaimed,
            first: Buf::new(),
        }
    }

    /// A stream that has taken no step, with the same callback.
    pub fn restarted(self) -> Self {
        let BarOutput { callback, kept, tight, .. } = self.output;
        let mut fresh = Self::new(self.prime, self.settings, tight.is_some());
        if let Some(callback) = callback {
            fresh.set_callback(callback, !matches!(kept, Kept::Nowhere));
        }
        fresh
    }

    /// Gives the callback the bar that the last step closed, if there is one.
    #[inline]
    pub fn deliver(&mut self) -> ControlFlow<()> {
        self.output.deliver()
    }

    /// The number of bars that the callback has had.
    pub fn delivered(&self) -> u64 {
        self.output.delivered
    }

    #[inline]
    pub fn is_closing(&self) -> bool {
        self.closed > 0
    }

    pub fn set_callback(&mut self, callback: BarFn, keep: bool) {
        self.output.callback = Some(callback);
        self.output.kept = Kept::new(self.prime, keep, self.output.tight.is_some());
    }

    #[inline]
    pub fn take(&mut self, step: Step, context: &Context) -> Work {
        self.output.tight.as_mut().map_or(Ok(()), |tight| tight.take(step, context.cells))?;
        let receive = &mut |span, first: &[_], links: &[_]| {
            self.output.receive(context, ClosedBar { span, first, links })
        };
        let Context { cells, filter, .. } = context;
        self.engine.step(
            step,
            self.taken,
            &mut Report { cells, filter, receive, first: &mut self.first },
        )?;
        self.taken += 1;
        self.until_reclaim = self.until_reclaim.saturating_sub(usize::from(!step.inserts));
        Ok(())
    }

    pub fn betti(&self, dim: usize) -> usize {
        self.engine.betti(dim)
    }

    /// The bars that are alive now, with their representatives so far.
    pub fn living(&mut self, context: &Context, cancel: &mut CancelCheck) -> Work<Barcode> {
        let Context { cells, reported: filter, .. } = context;
        // Tightening grows buffers that the engine keeps, so it cannot be charged to the caller.
        let mut drafts = Buf::new();
        if self.output.tight.is_some() {
            let receive = &mut |span, first: &[_], links: &[_]| {
                drafts.push(
                    ClosedBar { span, first, links }.tightened(context, &mut self.output.tight)?,
                )
            };
            self.engine.report_living(
                self.taken,
                &mut Report { cells, filter, receive, first: &mut Buf::new() },
                cancel,
            )?;
        }
        context.give_away(|| {
            // Copies can be shared only if all come from the same cells.
            let mut archive = Archive::new(cells.prime, drafts.is_empty());
            let mut indices = Buf::new();
            let mut drafts = drafts.iter();
            let receive = &mut |span, first: &[_], links: &[_]| {
                let bar = ClosedBar { span, first, links };
                let draft = drafts.next().and_then(Option::as_ref);
                if filter.timeline.has_stamps() {
                    indices.extend(bar.indices(draft, filter.timeline))?;
                }
                bar.copy_to(&mut archive, cells, self.output.tight.as_ref().zip(draft))
            };
            let mut report = Report { cells, filter, receive, first: &mut Buf::new() };
            self.engine.report_living(self.taken, &mut report, cancel)?;
            Ok((archive, filter.timeline.excerpt(indices.iter().copied())?))
        })
    }

    /// Closes the living bars, and returns all that were kept. They come in the same order each
    /// time, so a call that follows a cancelled one passes over those that are closed.
    pub fn finish(&mut self, context: &Context, cancel: &mut CancelCheck) -> Work<Found> {
        let mut seen = 0;
        let receive = &mut |span, first: &[_], links: &[_]| {
            seen += 1;
            if seen <= self.closed {
                return Ok(());
            }
            self.output.receive(context, ClosedBar { span, first, links })?;
            self.closed = seen;
            if self.output.deliver().is_break() { Err(Halt::Cancelled) } else { Ok(()) }
        };
        let Context { cells, filter, .. } = context;
        let mut report = Report { cells, filter, receive, first: &mut self.first };
        self.engine.report_living(self.taken, &mut report, cancel)?;
        // No step may follow, even if there was no bar.
        self.closed += 1;
        let (store, history) = match std::mem::replace(&mut self.output.kept, Kept::Nowhere) {
            Kept::Nowhere => (context.store(Archive::new(cells.prime, false))?, None),
            Kept::Copied(archive) => (context.store(*archive)?, None),
            Kept::Recorded(bar_list) => {
                let store = Store::gather_one(cells.prime, bar_list, true, self.taken)?;
                let tight = self.output.tight.take().expect("bars are recorded for tightening");
                (Store { cells: tight.cells, ..store }, Some(tight.history))
            }
        };
        Ok(Found { store, history })
    }

    #[inline]
    pub fn wants_to_reclaim(&self) -> bool {
        self.until_reclaim == 0
    }

    /// Forgets the deleted cells that no living bundle mentions, and closes the gaps in the rows.
    /// The engine must have taken every step.
    pub fn reclaim(
        &mut self,
        complex: &mut Complex,
        timeline: &mut Timeline,
        last_only: bool,
    ) -> Work {
        let cells = &complex.cells;
        let mut needed = Buf::new();
        let mut indices = Buf::new();
        let mut visited = 0;
        for dim in 0..cells.layers.len() {
            needed.push(Buf::filled(cells.count(dim), false)?)?;
        }
        if last_only {
            // The last moment of a living bar is this one or a later one.
            let moment = timeline.moment_up_to(self.taken);
            self.engine.forget_links(moment)?;
            indices.push(moment)?;
        }
        let forget_stamps = matches!(self.output.kept, Kept::Nowhere) && timeline.has_stamps();
        self.engine.visit(&mut |dim, birth, links| {
            visited += links.len();
            for link in links {
                needed[dim + 1][link.cell as usize] = true;
                for &face in cells.boundaries(dim + 1).faces(link.cell) {
                    needed[dim][face as usize] = true;
                }
            }
            match forget_stamps {
                true => indices.extend(links.iter().map(|link| link.index).chain([birth])),
                false => Ok(()),
            }
        })?;
        if let (Some(tight), Kept::Nowhere) = (&mut self.output.tight, &self.output.kept) {
            // A bar is tightened as it closes, in the complexes that it has lived in.
            let oldest = self.engine.oldest_birth().unwrap_or(self.taken);
            tight.forget_before(oldest)?;
            indices.extend(timeline.stamped_since(oldest))?;
        }
        if forget_stamps {
            *timeline = timeline.excerpt(indices.iter().copied())?;
        }
        let renumbering = complex.renumbering(&mut needed)?;
        complex.renumber(&renumbering)?;
        self.engine.renumber(&renumbering)?;
        if let Kept::Copied(archive) = &mut self.output.kept {
            archive.renumber(&renumbering);
        }
        if let Some(tight) = &mut self.output.tight {
            tight.renumber(&renumbering);
        }
        // Waiting for as many deletions as there are cells spreads the cost over the steps.
        let kept: usize = (0..renumbering.len()).map(|dim| complex.cells.count(dim)).sum();
        let thresholds = &self.settings.thresholds;
        self.until_reclaim =
            thresholds.least_reclaimed + (kept + visited / 8) / thresholds.reclaims_per_turnover;
        Ok(())
    }
}
