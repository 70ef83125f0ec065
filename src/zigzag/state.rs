//! All that an engine holds. Its jobs are in the files beside this one: `steps` validates,
//! `routes` buffers or streams, `finish` makes the result, and `certify` checks it.

use super::finish::Found;
use super::guard::Condition;
use super::journal::Journal;
use super::options::{Algorithm, Options};
use super::shrunk::Shrunk;
use super::snapshot::Plan;
use super::stream::Stream;
use crate::barcode::{Geometry, Labels, Legend, Timeline};
use crate::checker::Checker;
use crate::complex::{Complex, Log, SimplexSet, Step};
use crate::error::Result;
use crate::host::{Buf, Halt, Reporter, Stage, Work};
use std::sync::Arc;

/// About the work of one step, in the units that a [`Reporter`] counts.
pub(super) const STEP_WORK: usize = 256;

pub(super) struct State {
    pub options: Options,
    pub complex: Complex,
    pub timeline: Timeline,
    pub legend: Legend,
    pub reporter: Reporter,
    /// All steps so far, until the wired route begins to catch up with them.
    pub log: Log,
    /// The same in order, while it does.
    pub buffered: Buf<Step>,
    pub stream: Option<Stream>,
    /// A builder's whole filtration, whose steps have not been made.
    pub shrunk: Option<Box<dyn Shrunk>>,
    pub checker: Option<Checker>,
    /// Where a builder's vertices are, for tightening.
    pub geometry: Option<Arc<Geometry>>,
    pub journal: Journal,
    /// A snapshot that was stopped on the way.
    pub snapshot: Option<Plan>,
    /// The simplices of the last snapshot whose higher faces are not there yet.
    pub capped: Option<SimplexSet>,
    /// Names for the vertices of the next builder.
    pub coming_labels: Option<Arc<Labels>>,
    /// Whether the bar callback has asked to stop, and no call has done so yet.
    pub is_stop_requested: bool,
    /// The wired route's bars, once it has closed them all.
    pub closed: Option<Found>,
    pub condition: Condition,
}

impl State {
    pub fn new(options: Options) -> Result<Self> {
        let complex = Complex::new(options.field, options.thresholds.cells_for_grid);
        let checker = options.verify.then(|| Checker::new(options.field)).transpose()?;
        let mut state = Self {
            options,
            complex,
            timeline: Timeline::default(),
            legend: Legend::default(),
            journal: Journal::default(),
            snapshot: None,
            capped: None,
            coming_labels: None,
            is_stop_requested: false,
            closed: None,
            reporter: Reporter::default(),
            log: Log::default(),
            buffered: Buf::new(),
            stream: None,
            shrunk: None,
            checker,
            geometry: None,
            condition: Condition::default(),
        };
        if state.options.boundary || state.options.algorithm == Algorithm::Wired {
            state.start_stream("")?;
        }
        Ok(state)
    }

    /// Forgets all input, and keeps the callbacks.
    pub fn restart(&mut self) -> Result<()> {
        let fresh = Self::new(self.options.clone())?;
        let reporter = std::mem::take(&mut self.reporter);
        let stream = self.stream.take();
        *self = Self { reporter, stream: stream.map(Stream::restarted), ..fresh };
        Ok(())
    }

    /// Fails, once, if the bar callback has asked to stop.
    #[inline]
    pub fn check_stop_request(&mut self) -> Work {
        if std::mem::take(&mut self.is_stop_requested) { Err(Halt::Cancelled) } else { Ok(()) }
    }

    /// Lets the caller cancel, after `work` units of work.
    #[inline]
    pub fn poll(&mut self, work: usize) -> Work {
        self.reporter.tick(work, Stage::Steps, u64::from(self.timeline.steps()), 0)
    }
}
