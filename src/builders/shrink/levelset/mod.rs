//! Exact level sets, from the critical simplices of the function.
//!
//! Station 2r is the slab around the vertex of rank r, and station 2r + 1 the level just above it.

mod bars;
mod cuts;
mod gradient;
mod sweep;
mod tight;

use super::reported_steps;
use crate::algebra::Zp;
use crate::barcode::{Place, Record, Span, Store, Timeline};
use crate::builders::levelset::function::Function;
use crate::builders::levelset::triangulation::Triangulation;
use crate::error::Result;
use crate::filtration::Sink;
use crate::filtration::{Intake, Reduced, Shrunk};
use crate::host::{Buf, Stage, Work, Workers};
use crate::settings::Options;
use crate::tight::Complexes;
use bars::Sweeps;
use cuts::Cuts;
use std::sync::Arc;
use sweep::Sweep;

struct ShrunkLevels<T> {
    mesh: Arc<T>,
    function: Function,
    steps: u32,
}

/// Gives an engine the function in place of its steps if it takes that, and else makes them.
pub(in crate::builders) fn build<T: Triangulation>(
    sink: &mut dyn Intake,
    mesh: T,
    function: Function,
) -> Result<()> {
    // A simplex is cut between each two of its vertices, and has a slab at each. All enter and leave.
    let steps =
        reported_steps(mesh.counts().map(|(dim, count)| count * 2 * (2 * dim as u64 + 1)).sum());
    let shrunk = ShrunkLevels { mesh: Arc::new(mesh), function, steps };
    // Each station takes an index.
    if !sink.takes_shrunk(false) || (steps as usize) < 2 * shrunk.function.rank.len().max(1) {
        return shrunk.replay(sink, &|| Ok(()));
    }
    sink.adopt(Box::new(shrunk))
}

impl<T: Triangulation> Shrunk for ShrunkLevels<T> {
    fn steps(&self) -> u32 {
        self.steps
    }

    fn replay(&self, sink: &mut dyn Sink, at_station: &dyn Fn() -> Work) -> Result<()> {
        self.function.sweep_level(sink, &*self.mesh, at_station)
    }

    fn reduce(&self, options: &Options, workers: &mut Workers) -> Result<Reduced> {
        let (field, ranks) = (Zp::new(options.field), &self.function.rank);
        let count = ranks.len() as u32;
        let mut sweeps = workers.map(2, |way, cancel| {
            let heights = ranks.iter().map(|&rank| if way == 0 { rank } else { count - 1 - rank });
            Sweep::new((&*self.mesh, field), Buf::collect(heights)?, cancel)
        })?;
        let sweeps = Sweeps { up: sweeps.remove(0), down: sweeps.remove(0) };
        let bars = workers.alone(|cancel| sweeps.bars((&*self.mesh, field), cancel))?;

        let mut timeline = Timeline::counting_times();
        for rank in 0..count {
            workers.reporter.tick(2, Stage::Finish, 0, 0)?;
            timeline.set_time(self.function.value(rank))?;
            (0..2).for_each(|_| timeline.count_step());
        }
        let mut stations = Buf::collect(1..=2 * count)?;
        timeline.stretch(self.steps, &mut stations);
        // With no simplices above its chain, a bar has no other cycles in its class.
        let top_dim = self.mesh.counts().filter(|kind| kind.1 > 0).map(|kind| kind.0).max();
        let is_rigid = |dim: usize| options.representatives && Some(dim + 1) >= top_dim;
        let (mut records, mut is_wanted) = (Buf::new(), Buf::new());
        for (number, bar) in bars.iter().enumerate() {
            workers.reporter.tick(16, Stage::Finish, 0, 0)?;
            let span = Span {
                birth: 2 * bar.low + 2 - u32::from(bar.is_closed[0]),
                death: 2 * bar.high + u32::from(bar.is_closed[1]),
                dim: bar.dim as u8,
                boundary: false,
                born_by_insertion: bar.is_closed[0],
                died_by_insertion: Some(!bar.is_closed[1]),
            };
            let record = Record::new(span, Place::Deferred(number)).marked(is_rigid(bar.dim));
            records.extend(options.deferred_filter(&timeline).keeps(span).then_some(record))?;
            is_wanted.extend(
                options
                    .tight
                    .then(|| !is_rigid(bar.dim) && options.reported(&timeline).keeps(span)),
            )?;
        }
        let ranked = 0..if options.tight { count } else { 0 };
        let index = Buf::collect(ranked.map(|rank| timeline.index(2 * rank + 1) as u32))?;
        let chains = workers.map(is_wanted.len(), |number, cancel| {
            let (space, bar) = ((&*self.mesh, field), &bars[number]);
            let smaller = || {
                tight::smaller_chain(
                    space,
                    (ranks, &index),
                    (bar, &sweeps.chain(space, bar)?),
                    cancel,
                )
            };
            is_wanted[number].then(smaller).transpose()
        })?;
        let cuts = Cuts { mesh: self.mesh.clone(), field, sweeps, bars, chains };
        let deferred = options.representatives.then(|| Arc::new(cuts) as _);
        let store = Store::of_deferred(options.field, records, deferred, self.steps);
        Ok(Reduced { store, timeline, stations, lacks_peaks: true })
    }

    fn frames(&self) -> Option<&dyn Complexes> {
        None
    }
}
