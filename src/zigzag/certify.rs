//! The last stage of `finish`: bars get their final representatives, and the checker sees them if
//! the option `verify` is set.

use super::state::State;
use crate::barcode::{Barcode, Store};
use crate::checker::{Checker, Station};
use crate::error::Result;
use crate::filtration::Sink;
use crate::filtration::{Reduced, Shrunk};
use crate::host::{Buf, CancelCheck, Reporter, Stage};
use crate::settings::Options;
use crate::tight::Rewrite;
use std::cell::{Cell, RefCell};
use std::mem::replace;
use std::sync::Arc;

/// Lends a store to a check, as a barcode whose indices count steps.
fn check(
    store: &mut Store,
    reporter: &mut Reporter,
    test: impl FnOnce(&Barcode, &mut CancelCheck) -> Result<()>,
) -> Result<()> {
    let barcode = Barcode(Arc::new(replace(store, Store::empty(store.cells.prime))));
    let verdict = reporter.while_finishing(|cancel| test(&barcode, cancel));
    *store = Arc::into_inner(barcode.0).expect("the checker keeps no reader");
    verdict
}

/// Gives bars their tight representatives.
pub(super) fn rewrite(
    store: &mut Store,
    rewrites: &[Rewrite],
    reporter: &mut Reporter,
) -> Result<()> {
    Ok(store.rewrite(rewrites.iter().map(|new| (new.record, &new.draft)), reporter)?)
}

/// Certifies the bars at the stations, with the tight representatives that hold at all of those.
fn check_at_stations(
    store: &mut Store,
    rewrites: &[Rewrite],
    checker: &Checker,
    stations: &[Station],
    options: &Options,
    reporter: &mut Reporter,
) -> Result<()> {
    let witnesses =
        rewrites.iter().map(|new| (new.record, new.witness.as_ref().unwrap_or(&new.draft)));
    store.rewrite(witnesses, reporter)?;
    check(store, reporter, |bars, cancel| {
        checker.certify_stations(bars, stations, options.highest_dim(), cancel)
    })
}

/// Gives the true steps to the checker, and counts them.
struct ToChecker<'a> {
    checker: &'a mut Checker,
    steps: &'a Cell<u32>,
    reporter: &'a mut Reporter,
}

impl ToChecker<'_> {
    fn step(&mut self, make: impl FnOnce(&mut Checker) -> Result<()>) -> Result<()> {
        make(self.checker)?;
        self.steps.set(self.steps.get() + 1);
        self.poll(64)
    }
}

impl Sink for ToChecker<'_> {
    fn insert(&mut self, vertices: &[u32]) -> Result<()> {
        self.step(|checker| checker.insert(vertices))
    }
    fn delete(&mut self, vertices: &[u32]) -> Result<()> {
        self.step(|checker| checker.delete(vertices))
    }
    fn insert_cell(&mut self, id: u64, dim: usize, boundary: &[(u64, i64)]) -> Result<()> {
        self.step(|checker| checker.insert_cell(id, dim, boundary))
    }
    fn delete_cell(&mut self, id: u64) -> Result<()> {
        self.step(|checker| checker.delete_cell(id))
    }
    fn set_time(&mut self, _: f64) -> Result<()> {
        Ok(())
    }
    fn next_complex(&mut self) -> Result<()> {
        Ok(())
    }
    fn poll(&mut self, work: usize) -> Result<()> {
        Ok(self.reporter.tick(work, Stage::Finish, 0, 0)?)
    }
}

/// Gives the checker the true steps, and returns where the stations are among them.
fn stations_for(
    checker: &mut Checker,
    shrunk: &dyn Shrunk,
    reduced: &Reduced,
    reporter: &mut Reporter,
) -> Result<Buf<Station>> {
    let (steps, stations) = (&Cell::new(0), RefCell::new(Buf::new()));
    shrunk.replay(&mut ToChecker { checker, steps, reporter }, &|| {
        let mut stations = stations.borrow_mut();
        let index = reduced.stations[stations.len()];
        stations.push(Station { index, step: steps.get(), may_lack_bars: reduced.lacks_peaks })
    })?;
    Ok(stations.into_inner())
}

impl State {
    /// For bars that a route has found from the true steps, all of which the checker has had. If there are
    /// `stations`, the new representatives need to hold only there.
    pub fn certify(
        &mut self,
        store: &mut Store,
        rewrites: &[Rewrite],
        stations: &[u32],
    ) -> Result<()> {
        let reporter = &mut self.setup.reporter;
        let Some(checker) = &mut self.checker else { return rewrite(store, rewrites, reporter) };
        let partial = self.options.max_dim.is_some();
        if stations.is_empty() {
            rewrite(store, rewrites, reporter)?;
            return check(store, reporter, |bars, cancel| checker.certify(bars, partial, cancel));
        }
        // The tight cycles of a sequence hold at its stations only. The loose ones hold at every step.
        check(store, reporter, |bars, cancel| checker.certify(bars, partial, cancel))?;
        let station = |&index: &u32| Station { index, step: index, may_lack_bars: false };
        let stations = Buf::collect(stations.iter().map(station))?;
        check_at_stations(store, rewrites, checker, &stations, &self.options, reporter)?;
        rewrite(store, rewrites, reporter)
    }

    /// For the bars of a shrunk filtration. Its true steps are made now, for the checker alone.
    pub fn certify_shrunk(
        &mut self,
        shrunk: &dyn Shrunk,
        reduced: &mut Reduced,
        rewrites: &[Rewrite],
    ) -> Result<()> {
        let reporter = &mut self.setup.reporter;
        if self.options.verify {
            let mut checker = Checker::new(self.options.field)?;
            let stations = stations_for(&mut checker, shrunk, reduced, reporter)?;
            check_at_stations(
                &mut reduced.store,
                rewrites,
                &checker,
                &stations,
                &self.options,
                reporter,
            )?;
        }
        rewrite(&mut reduced.store, rewrites, reporter)
    }
}
