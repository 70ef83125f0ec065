//! What to compute, and how.

use crate::barcode::{Filter, ShortBars, Timeline};
use crate::error::{Result, fail};
use crate::limits::{MAX_DIM, check_prime};
use crate::thresholds::Thresholds;

/// The route that computes the bars. All give the same barcode and valid representatives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// Batch, unless the caller asks for boundary bars, a bar callback or the live state. Then the
    /// wired route catches up and goes on.
    #[default]
    Auto,
    /// The paper's WiredZigzag, which works step by step.
    Wired,
    /// Three ordinary reductions once all steps are known. The fastest.
    Batch,
}

/// The settings of a [`Zigzag`](crate::Zigzag). Start from the default and set what differs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The prime p of the field Z_p, at most 65521. Default 2.
    pub field: u32,
    /// The highest dimension reported. Default: all.
    pub max_dim: Option<usize>,
    /// The length of the shortest bar reported: the number of complexes that it lives in, or its
    /// duration if there are times. Default 0.
    pub min_length: f64,
    /// Whether the bars of the boundary module are reported too. Default false.
    pub boundary: bool,
    /// Whether representatives are computed. Default true.
    pub representatives: bool,
    /// The route. Default [`Algorithm::Auto`].
    pub algorithm: Algorithm,
    /// The most threads that work at once: 1 starts none. The default, 0,
    /// is one for each processor. Results do not depend on it.
    pub threads: usize,
    /// The most bytes that the engine may hold. Default: no cap.
    pub memory_cap: Option<u64>,
    /// Whether `finish` has the [`Checker`](crate::Checker) certify every bar first. This is far
    /// slower than computing them. Default false.
    pub verify: bool,
    /// Whether the representatives of the reported bars are made as small as can be found, so that
    /// each shows where its feature is. Default false.
    pub tight: bool,
    /// Whether builders may leave out the cells that cannot change a reported bar. Only the step
    /// indices of bars in time, and the choice of cycles, depend on it. Default true.
    pub shrink: bool,
    /// Whether a result with representatives keeps its points, pixels and graph, so that its cycles
    /// can be read as coordinates and drawn. Default true.
    pub keep_data: bool,
    #[doc(hidden)]
    pub thresholds: Thresholds,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            field: 2,
            max_dim: None,
            min_length: 0.0,
            boundary: false,
            representatives: true,
            algorithm: Algorithm::Auto,
            threads: 0,
            memory_cap: None,
            verify: false,
            tight: false,
            shrink: true,
            keep_data: true,
            thresholds: Thresholds::default(),
        }
    }
}

impl Options {
    /// Refuses a value that is wrong whatever the other options are.
    pub(crate) fn check_each(&self) -> Result<()> {
        let Self { field, min_length, .. } = *self;
        check_prime(field)?;
        if min_length.is_nan() || min_length < 0.0 {
            fail!(InvalidArgument, "the minimum length must be 0 or more, not {min_length}");
        }
        Ok(())
    }

    pub(super) fn check(&self) -> Result<()> {
        self.check_each()?;
        if self.boundary && self.algorithm == Algorithm::Batch {
            fail!(Unavailable, "the batch route has no boundary bars: choose wired or auto");
        }
        if self.verify && !self.representatives {
            fail!(Unavailable, "there is nothing to verify without representatives");
        }
        if self.tight && !self.representatives {
            fail!(Unavailable, "there is nothing to tighten without representatives");
        }
        Ok(())
    }

    pub(crate) fn keeps_scene(&self) -> bool {
        self.keep_data && self.representatives
    }

    pub(crate) fn top_dim(&self) -> usize {
        self.max_dim.map_or(MAX_DIM, |dim| dim.min(MAX_DIM))
    }

    /// The bars that the caller gets.
    pub(crate) fn reported<'a>(&self, timeline: &'a Timeline) -> Filter<'a> {
        let Options { min_length, representatives, .. } = *self;
        Filter {
            timeline,
            max_dim: self.top_dim(),
            min_length,
            representatives,
            short: ShortBars::None,
        }
    }

    /// The bars that a route must find. Checking needs all, and tightening adds short ones to long ones.
    pub(crate) fn filter<'a>(&self, timeline: &'a Timeline) -> Filter<'a> {
        let short = match (self.verify, self.tight) {
            (true, _) => ShortBars::All,
            (_, true) => ShortBars::Seen,
            _ => ShortBars::None,
        };
        Filter { short, ..self.reported(timeline) }
    }

    /// The threads to use for about this many steps' worth of work.
    pub(crate) fn threads_for(&self, steps: usize) -> usize {
        match self.threads {
            _ if steps < self.thresholds.steps_for_threads => 1,
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            threads => threads,
        }
    }
}
