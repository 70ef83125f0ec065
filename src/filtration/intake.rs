//! All that a builder or a reader may ask of whoever takes its filtration.

use super::shrunk::Shrunk;
use super::sink::Sink;
use crate::error::Result;
use crate::host::{CancelCheck, Reporter, Workers};
use crate::scene::{Domain, Geometry};
use crate::settings::Options;
use crate::times::TimeKind;

/// What is making the steps.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Origin {
    /// A builder or a table, which makes a whole filtration.
    Builder,
    /// A file of steps, with the hash of its path.
    #[cfg(feature = "readers")]
    File(u64),
    Snapshot,
}

/// What a builder knows of its filtration besides the steps.
pub(crate) enum Fact {
    /// The vertices or cells are positions in the builder's data, and not the caller's numbers.
    Positional,
    /// The steps are the builder's own affair, and may be shrunk. So indices count the times.
    CountsTimes,
    /// There can be bars in so many dimensions, from 0 on.
    Dimensions(usize),
    /// Bars above this dimension would only show where the complex was cut off.
    MaxDim(usize),
    /// Where the vertices are, as the builder has measured them.
    Points(Geometry),
    /// Where the vertices are to be shown, if that is elsewhere.
    #[cfg(feature = "readers")]
    ShownAt(Geometry),
    /// What the ids of the cells refer to.
    Domain(Domain),
}

/// Takes a whole filtration. [`Zigzag::feed`](crate::Zigzag::feed) lends an engine as one.
///
/// To get a builder's steps yourself, implement [`Sink`] and [`options`](Self::options). The hidden methods
/// are how an engine gets more than steps. By default they decline, and then every step is made.
#[allow(private_interfaces)]
pub trait Intake: Sink {
    /// The field, the dimensions that are wanted and the threads that may be used.
    fn options(&self) -> &Options;

    /// Names the vertices 0, 1, and so on.
    fn set_labels(&mut self, _names: &mut dyn Iterator<Item = &str>) -> Result<()> {
        Ok(())
    }

    /// Comes before the first step, perhaps several times. A builder is refused after other input.
    #[doc(hidden)]
    fn begin(&mut self, _origin: Origin) -> Result<()> {
        Ok(())
    }

    #[doc(hidden)]
    fn describe(&mut self, _fact: Fact) {}

    /// Says what a reader has found the times to be, with the seconds that 1 stands for if they are numbers
    /// with a unit.
    #[doc(hidden)]
    fn declare_times(&mut self, _kind: TimeKind, _unit: Option<f64>) -> Result<()> {
        Ok(())
    }

    /// What the times are, as far as that has been said.
    #[doc(hidden)]
    fn time_kind(&self) -> TimeKind {
        TimeKind::Unknown
    }

    /// Whether the bars of the steps may be in the caller's hands at once, and so cannot be taken back.
    #[doc(hidden)]
    fn is_streaming(&self) -> bool {
        false
    }

    /// Whether it would [adopt](Self::adopt) a filtration whose indices count frames, or else times.
    #[doc(hidden)]
    fn takes_shrunk(&self, _has_frames: bool) -> bool {
        false
    }

    /// Takes a filtration in place of its steps.
    #[doc(hidden)]
    fn adopt(&mut self, _shrunk: Box<dyn Shrunk>) -> Result<()> {
        unreachable!("only an intake that takes shrunk filtrations is given one")
    }

    /// The way to the caller's progress callback, and the number of steps made.
    #[doc(hidden)]
    fn reporter(&mut self) -> Option<(&mut Reporter, u32)> {
        None
    }
}

impl dyn Intake + '_ {
    /// Runs a job of about this many steps' worth of work on the engine's threads.
    pub(crate) fn on_workers<T>(&mut self, work: usize, job: impl FnOnce(&mut Workers) -> T) -> T {
        let options = self.options().clone();
        match self.reporter() {
            Some((reporter, steps)) => {
                reporter.while_building(steps, |reporter| job(&mut options.workers(work, reporter)))
            }
            None => job(&mut options.workers(work, &mut Reporter::default())),
        }
    }

    /// Runs a job that the caller can cancel, on this thread.
    pub(crate) fn cancellable<T>(&mut self, job: impl FnOnce(&mut CancelCheck) -> T) -> T {
        self.on_workers(0, |workers| workers.reporter.while_finishing(job))
    }
}

/// Lets a builder run without making steps. The intake within can still cancel it.
pub(crate) struct StepsIgnored<'a> {
    pub options: &'a Options,
    pub within: Option<&'a mut dyn Intake>,
}

impl Sink for StepsIgnored<'_> {
    fn insert(&mut self, _: &[u32]) -> Result<()> {
        Ok(())
    }

    fn delete(&mut self, _: &[u32]) -> Result<()> {
        Ok(())
    }

    fn set_time(&mut self, _: f64) -> Result<()> {
        Ok(())
    }

    fn next_complex(&mut self) -> Result<()> {
        Ok(())
    }

    fn poll(&mut self, work: usize) -> Result<()> {
        self.within.as_mut().map_or(Ok(()), |intake| intake.poll(work))
    }
}

impl Intake for StepsIgnored<'_> {
    fn options(&self) -> &Options {
        self.options
    }

    fn reporter(&mut self) -> Option<(&mut Reporter, u32)> {
        self.within.as_mut()?.reporter()
    }
}
