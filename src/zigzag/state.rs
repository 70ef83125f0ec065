//! All that an engine holds. Its jobs are in the files beside this one: `steps` validates,
//! `routes` buffers or streams, `finish` makes the result, and `certify` checks it.

use super::setup::Setup;
use super::stream::{Found, Stream};
use super::unfinished::{Journal, Transition};
use crate::barcode::{Legend, Timeline};
use crate::checker::Checker;
use crate::complex::{Complex, Log, SimplexSet, Step};
use crate::error::Result;
use crate::filtration::Shrunk;
use crate::host::{Buf, Halt, Stage, Work};
use crate::scene::Geometry;
use crate::settings::{Algorithm, Duration, Options};
use crate::times::TimeKind;
use std::sync::Arc;

/// About the work of one step, in the units that a [`Reporter`](crate::host::Reporter) counts.
pub(super) const STEP_WORK: usize = 256;

/// The caller's [`Setup`], and in all other fields the progress of the input.
pub(super) struct State {
    pub setup: Setup,
    /// The options in force: the caller's, with the `max_dim` at which the complex is cut off, and with
    /// `min_length` in the unit of the times.
    pub options: Options,
    pub complex: Complex,
    pub timeline: Timeline,
    pub legend: Legend,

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
    /// The number of steps that a builder has made.
    pub built: Option<u32>,
    pub journal: Journal,
    /// A snapshot that was stopped on the way.
    pub snapshot: Option<Transition>,
    /// The simplices of the last snapshot whose higher faces are not there yet.
    pub capped: Option<SimplexSet>,

    /// Whether the bar callback has asked to stop, and no call has done so yet.
    pub is_stop_requested: bool,
    /// The wired route's bars, once it has closed them all.
    pub closed: Option<Found>,
    /// Whether a change is half made, or the result has taken the engine's parts. Only `guard` sets it.
    pub is_unusable: bool,
}

impl State {
    pub fn new(options: Options) -> Result<Self> {
        let complex = Complex::new(options.field, options.thresholds.cells_for_grid);
        let checker = options.verify.then(|| Checker::new(options.field)).transpose()?;
        let mut state = Self {
            setup: Setup { options: options.clone(), ..Setup::default() },
            options,
            complex,
            timeline: Timeline::default(),
            legend: Legend::default(),
            journal: Journal::default(),
            snapshot: None,
            capped: None,

            is_stop_requested: false,
            closed: None,

            log: Log::default(),
            buffered: Buf::new(),
            stream: None,
            shrunk: None,
            checker,
            geometry: None,
            built: None,
            is_unusable: false,
        };
        if state.options.boundary || state.options.algorithm == Algorithm::Wired {
            state.start_stream("")?;
        }
        Ok(state)
    }

    /// Forgets all input, and keeps the setup and the bar callback.
    pub fn restart(&mut self) -> Result<()> {
        let fresh = Self::new(self.setup.options.clone())?;
        let (setup, stream) = (std::mem::take(&mut self.setup), self.stream.take());
        *self = Self { setup, stream: stream.map(Stream::restarted), ..fresh };
        Ok(())
    }

    /// What the times stand for: as a reader has found, or else as the caller has said.
    pub fn time_kind(&self) -> TimeKind {
        if self.legend.times == TimeKind::Unknown {
            self.setup.clock.kind
        } else {
            self.legend.times
        }
    }

    /// Puts `min_length` in the unit of the times, or refuses times that cannot be compared with it.
    pub fn convert_min_length(&mut self) -> Result<()> {
        let Options { min_length: length, min_length_has_unit: has_unit, .. } = self.setup.options;
        let kind = self.time_kind();
        let unit = self.legend.time_unit.or(self.setup.clock.unit).or(kind.seconds());
        if length > 0.0 && !(has_unit && unit.is_some()) {
            kind.check_length("min_length", length, has_unit)?;
        }
        self.options.min_length =
            Duration { length, has_unit }.counted_in(unit.unwrap_or(1.0)).length;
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
        self.setup.reporter.tick(work, Stage::Steps, u64::from(self.timeline.steps()), 0)
    }
}
