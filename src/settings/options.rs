//! The settings of an engine: what to compute, and how.

use super::choices::Algorithm;
use super::duration::Duration;
use super::table::settings;
use super::value::Value;
use crate::barcode::{CycleChoice, Dimensions, Ends, Filter, ShortBars, Timeline};
use crate::error::{Result, fail, quoted};
use crate::host::{Buf, Reporter, Workers, processors};
use crate::limits::{MAX_DIM, check_prime};
use crate::thresholds::Thresholds;
use std::sync::Arc;

settings! {
    /// The settings of a [`Zigzag`](crate::Zigzag). Start from the default and set what differs.
    pub struct Options {
        /// The prime p of the field Z_p, at most 65521.
        pub field: u32 = 2, for Engine | Command;
        /// The highest dimension that is reported. By default all are, but for cliques only those below `top_dim`.
        pub max_dim: Option<usize> = None, for Engine | Command;
        /// The shortest bar that is reported: the number of complexes that it lives in, or its duration if there are times.
        pub min_length: f64 = 0.0, for Engine | Command;
        /// Whether the bars of the boundary module are reported too.
        pub boundary: bool = false, for Engine | Command;
        /// Whether cycles are computed.
        pub representatives: bool = true, for Engine;
        /// The dimensions in which bars get cycles. By default all do.
        pub cycle_dims: Option<Dimensions> = None, for Engine | Command;
        /// Whether each bar gets only its last cycle. A stream's memory then does not grow with the age of its bars.
        pub last_cycle_only: bool = false, for Engine | Command;
        /// The route that computes the bars. All give the same bars.
        pub algorithm: Algorithm = Algorithm::Auto, for Engine | Command;
        /// The most threads that work at once, or 0 for one on each processor. Results do not depend on it.
        pub threads: usize = 0, for Engine | Command;
        /// The most bytes that the engine may hold. By default, or with 0, it is most of what the system has free.
        pub memory_cap: Option<u64> = None, for Engine;
        /// Whether an independent checker certifies every bar. This is far slower than computing them.
        pub verify: bool = false, for Engine;
        /// Whether each cycle is made as small as can be found, so that it shows where its feature is.
        pub tight: bool = false, for Engine | Command;
        /// Whether builders may leave out the cells that cannot change a reported bar.
        pub shrink: bool = true, for Engine;
        /// Whether the indices of contacts, oscillating Rips and level sets count steps and not times. They are then not shrunk.
        pub count_steps: bool = false, for Engine;
        /// Whether a result keeps its points, pixels and graph, so that its cycles can be drawn.
        pub keep_data: bool = true, for Engine;
        ..
        /// Whether `min_length` is in seconds, which times that are plain numbers cannot be compared with.
        pub(crate) min_length_has_unit: bool,
        /// The only bars that are reported, where the cycles of a result are found anew.
        pub(crate) chosen: Option<Arc<Buf<Ends>>>,
        #[doc(hidden)]
        pub thresholds: Thresholds,
    }
}

impl Options {
    /// Sets one by its name, from a text as the command line takes it. `min_length` may have a unit.
    pub fn set(&mut self, name: &str, text: &str) -> Result<()> {
        self.set_value(name, Value::Text(text))
    }

    pub(crate) fn set_value(&mut self, name: &str, value: Value) -> Result<()> {
        if name.replace('-', "_") == "min_length" {
            let Duration { length, has_unit } = value.read(name)?;
            (self.min_length, self.min_length_has_unit) = (length, has_unit);
        } else if !self.assign(name, value)? {
            fail!(InvalidArgument, "{} is not an option of an engine", quoted(name));
        }
        Ok(())
    }

    /// Refuses a value that is wrong whatever the other options are.
    pub(crate) fn check_each(&self) -> Result<()> {
        let Self { field, min_length, .. } = *self;
        check_prime(field)?;
        if min_length.is_nan() || min_length < 0.0 {
            fail!(InvalidArgument, "the minimum length must be 0 or more, not {min_length}");
        }
        Ok(())
    }

    pub(crate) fn check(&self) -> Result<()> {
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

    /// Whether a builder's points or images are of use: to be kept in the result, or for tightening.
    pub(crate) fn needs_data(&self) -> bool {
        self.tight || self.keeps_scene()
    }

    pub(crate) fn highest_dim(&self) -> usize {
        self.max_dim.map_or(MAX_DIM, |dim| dim.min(MAX_DIM))
    }

    /// The cycles that the caller gets.
    pub(crate) fn cycle_choice(&self) -> CycleChoice {
        CycleChoice {
            dims: self.cycle_dims.unwrap_or(Dimensions::ALL),
            last_only: self.last_cycle_only,
        }
    }

    /// The cycles that a route must find. Checking and tightening need all.
    pub(crate) fn cycles_to_find(&self) -> CycleChoice {
        if self.verify || self.tight { CycleChoice::default() } else { self.cycle_choice() }
    }

    /// The bars that the caller gets.
    pub(crate) fn reported<'a>(&'a self, timeline: &'a Timeline) -> Filter<'a> {
        let Options { min_length, representatives, .. } = *self;
        Filter {
            timeline,
            max_dim: self.highest_dim(),
            min_length,
            representatives,
            cycles: self.cycle_choice(),
            short: ShortBars::None,
            chosen: self.chosen.as_ref().map(|chosen| &chosen[..]),
        }
    }

    /// The bars that a route must find. Checking needs all, and tightening adds short ones to long ones.
    pub(crate) fn filter<'a>(&'a self, timeline: &'a Timeline) -> Filter<'a> {
        let short = match (self.verify, self.tight) {
            (true, _) => ShortBars::All,
            (_, true) => ShortBars::Seen,
            _ => ShortBars::None,
        };
        Filter { short, cycles: self.cycles_to_find(), ..self.reported(timeline) }
    }

    /// [`filter`](Self::filter) for bars whose cycles are written when they are read. Tightening those needs no other bars.
    pub(crate) fn deferred_filter<'a>(&'a self, timeline: &'a Timeline) -> Filter<'a> {
        Filter {
            short: if self.verify { ShortBars::All } else { ShortBars::None },
            ..self.filter(timeline)
        }
    }

    /// The workers for about this many steps' worth of work.
    pub(crate) fn workers<'a>(&self, steps: usize, reporter: &'a mut Reporter) -> Workers<'a> {
        Workers::new(self.threads_for(steps), self.thresholds.alone_for, reporter)
    }

    /// The threads to use for about this many steps' worth of work.
    pub(crate) fn threads_for(&self, steps: usize) -> usize {
        match self.threads {
            _ if steps < self.thresholds.steps_for_threads => 1,
            0 => processors(),
            threads => threads,
        }
    }
}
