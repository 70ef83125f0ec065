//! The wired route with what surrounds it: where its bars go, and reclaiming what they leave.

use crate::barcode::{Archive, Barcode, Filter, Labels, Link, Span, Store, Timeline};
use crate::complex::{Cells, Complex, Step};
use crate::host::{Buf, Pulse, Work, memory};
use crate::wired::{self, Report, Settings, Wired};
use std::sync::Arc;

pub(super) type BarFn = Box<dyn FnMut(Barcode) + Send>;

/// Fewer deleted cells than this are not worth a renumbering. Debug builds renumber at every
/// chance, so that small tests cover it.
const RECLAIM_FROM: usize = if cfg!(debug_assertions) { 4 } else { 1024 };

/// What a report needs to know of the engine.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub cells: &'a Cells,
    pub filter: Filter<'a>,
    pub labels: &'a Option<Arc<Labels>>,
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
        let mut store = Store { labels: self.labels.clone(), ..self.store(archive)? };
        store.adopt(timeline);
        Ok(Barcode(Arc::new(store)))
    }
}

/// Where closed bars go.
struct Outlet {
    callback: Option<BarFn>,
    /// `None` if the callback is the only one to get them.
    archive: Option<Archive>,
}

impl Outlet {
    #[inline]
    fn receive(
        &mut self,
        context: &Context,
        span: Span,
        first: &[(u32, u32)],
        links: &[Link],
    ) -> Work {
        let push = |archive: &mut Archive| {
            archive.push(context.cells, span, first.iter().copied(), links.iter().copied())
        };
        self.archive.as_mut().map_or(Ok(()), push)?;
        let filter = Filter { everything: false, ..context.filter };
        if let Some(callback) = self.callback.as_mut().filter(|_| filter.keeps(span)) {
            let bar = context.give_away(|| {
                let mut archive = Archive::new(context.cells.prime, false);
                push(&mut archive)?;
                let indices =
                    links.iter().map(|link| link.index).chain([span.birth, span.death + 1]);
                Ok((archive, filter.timeline.excerpt(indices)?))
            })?;
            memory::unmetered(|| callback(bar));
        }
        Ok(())
    }
}

pub(super) struct Stream {
    engine: Box<dyn Wired>,
    outlet: Outlet,
    prime: u32,
    /// The steps that the engine has taken.
    pub taken: u32,
    /// The steps that may yet be taken before it is time to reclaim.
    until_reclaim: usize,
    first: Buf<(u32, u32)>,
}

impl Stream {
    pub fn new(prime: u32, settings: Settings) -> Self {
        let outlet = Outlet { callback: None, archive: Some(Archive::new(prime, true)) };
        let engine = wired::new(prime, settings);
        Self { engine, outlet, prime, taken: 0, until_reclaim: RECLAIM_FROM, first: Buf::new() }
    }

    pub fn set_callback(&mut self, callback: BarFn, keep: bool) {
        let archive = keep.then(|| Archive::new(self.prime, true));
        self.outlet = Outlet { callback: Some(callback), archive };
    }

    #[inline]
    pub fn take(&mut self, step: Step, context: &Context) -> Work {
        let receive =
            &mut |span, first: &[_], links: &[_]| self.outlet.receive(context, span, first, links);
        let Context { cells, filter, .. } = *context;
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
    pub fn living(&mut self, context: &Context, pulse: &mut Pulse) -> Work<Barcode> {
        let Context { cells, filter, .. } = *context;
        context.give_away(|| {
            let (mut archive, mut indices) = (Archive::new(cells.prime, true), Buf::new());
            let receive = &mut |span: Span, first: &[(u32, u32)], links: &[Link]| {
                if filter.timeline.has_stamps() {
                    indices.extend(links.iter().map(|link| link.index).chain([span.birth]))?;
                }
                archive.push(cells, span, first.iter().copied(), links.iter().copied())
            };
            let mut report = Report { cells, filter, receive, first: &mut Buf::new() };
            self.engine.report_living(self.taken, &mut report, pulse)?;
            Ok((archive, filter.timeline.excerpt(indices.iter().copied())?))
        })
    }

    /// Closes the living bars, and returns all that were kept.
    pub fn finish(&mut self, context: &Context, pulse: &mut Pulse) -> Work<Store> {
        let receive =
            &mut |span, first: &[_], links: &[_]| self.outlet.receive(context, span, first, links);
        let Context { cells, filter, .. } = *context;
        let mut report = Report { cells, filter, receive, first: &mut self.first };
        self.engine.report_living(self.taken, &mut report, pulse)?;
        context
            .store(self.outlet.archive.take().unwrap_or_else(|| Archive::new(cells.prime, false)))
    }

    #[inline]
    pub fn wants_to_reclaim(&self) -> bool {
        self.until_reclaim == 0
    }

    /// Forgets the deleted cells that no living bundle mentions, and closes the gaps in the rows.
    /// The engine must have taken every step.
    pub fn reclaim(&mut self, complex: &mut Complex, timeline: &mut Timeline) -> Work {
        let cells = &complex.cells;
        let (mut needed, mut indices, mut visited) = (Buf::new(), Buf::new(), 0);
        for dim in 0..cells.layers.len() {
            needed.push(Buf::filled(cells.count(dim), false)?)?;
        }
        let forget_stamps = self.outlet.archive.is_none() && timeline.has_stamps();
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
        if forget_stamps {
            *timeline = timeline.excerpt(indices.iter().copied())?;
        }
        let renumbering = complex.renumbering(&needed)?;
        complex.renumber(&renumbering)?;
        self.engine.renumber(&renumbering)?;
        self.outlet.archive.iter_mut().for_each(|archive| archive.renumber(&renumbering));
        // Waiting for as many deletions as there are cells spreads the cost over the steps.
        let kept: usize = (0..renumbering.len()).map(|dim| complex.cells.count(dim)).sum();
        let wait = if cfg!(debug_assertions) { kept / 8 } else { kept + visited / 8 };
        self.until_reclaim = RECLAIM_FROM + wait;
        Ok(())
    }
}
