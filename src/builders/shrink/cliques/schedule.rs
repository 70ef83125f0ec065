//! The filtration of the edges that a collapse has kept.

use super::collapse::Kept;
use super::filling::{Edge, Filling};
use super::graphs::{GraphHistory, Station};
use crate::barcode::Timeline;
use crate::complex::{Cells, Log};
use crate::error::Result;
use crate::host::{Buf, CancelCheck, Groups, NONE, Work};
use crate::thresholds::Thresholds;

/// The order in which edges enter and leave.
///
/// At one station, those that last longest enter first and the youngest leave first. The two orders
/// then agree as far as they can, which leaves the reduction less to do.
struct Schedule {
    edges: Buf<Edge>,
    /// By station, the number of edges that have entered, and the number that have left.
    entered: Buf<u32>,
    left: Buf<u32>,
}

impl Schedule {
    /// Two counting sorts. They keep the order of the lives, in which neighbours are close together.
    fn new(graphs: &GraphHistory, lives: Buf<Kept>, cancel: &mut CancelCheck) -> Work<Self> {
        let (stations, count) = (graphs.stations.len(), lives.len());
        // Those that leave last come first.
        let from_end = |station: u32| stations as u32 - 1 - station;
        let with_ends =
            |&(life, span): &Kept| (from_end(span.1), (graphs.edges.ends[life as usize], span));
        let by_last = Groups::new(stations, || lives.iter().map(with_ends), cancel)?;
        drop(lives);
        let gone_by = |station: usize| (count - by_last.start(stations - station)) as u32;
        let left = Buf::collect((0..stations).map(gone_by))?;
        // The exits after each station are handed out from the last back.
        let mut exits = Buf::collect((1..=stations).map(gone_by))?;

        // The station stands in for the exit until all are in order.
        let edge = |&(ends, (first, last)): &_| (first, Edge { ends, exit: last });
        let by_first = Groups::new(stations, || by_last.items().iter().map(edge), cancel)?;
        let entered = Buf::collect((1..=stations).map(|next| by_first.start(next) as u32))?;
        let mut edges = by_first.into_items();
        for edge in edges.iter_mut() {
            cancel.check(2)?;
            let exit = &mut exits[edge.exit as usize];
            *exit -= 1;
            edge.exit = *exit;
        }
        Ok(Self { edges, entered, left })
    }
}

pub(super) struct Filtration {
    pub cells: Cells,
    pub log: Log,
    pub timeline: Timeline,
    /// The index of each station.
    pub stations: Buf<u32>,
}

/// The cliques of these lives, up to `top_dim`.
pub(super) fn filtration(
    graphs: &GraphHistory,
    lives: Buf<Kept>,
    (names, top_dim, prime): (&[u32], usize, u32),
    thresholds: &Thresholds,
    cancel: &mut CancelCheck,
) -> Result<Filtration> {
    let Schedule { edges, entered, left } = Schedule::new(graphs, lives, cancel)?;
    let mut filling =
        Filling::new(names, edges.len(), top_dim, prime, thresholds.recent_neighbours)?;
    let has_frames = graphs.stations.iter().any(|station| station.begins_complex);
    let mut timeline = if has_frames { Timeline::default() } else { Timeline::counting_times() };
    let mut stations = Buf::new();
    for (number, &Station { time, begins_complex, inserts, .. }) in
        graphs.stations.iter().enumerate()
    {
        time.map_or(Ok(()), |time| timeline.set_time(time))?;
        if begins_complex {
            timeline.next_complex()?;
        }
        let since_last = |counts: &[u32]| {
            number.checked_sub(1).map_or(0, |last| counts[last] as usize)..counts[number] as usize
        };
        for _ in since_last(&left) {
            cancel.check(8)?;
            filling.made.leave()?;
        }
        for ends in graphs.changes(number) {
            cancel.check(2)?;
            if ends[1] == NONE {
                filling.vertex(inserts == Some(true), ends[0])?;
            }
        }
        edges[since_last(&entered)].iter().try_for_each(|&edge| filling.enter(edge, cancel))?;
        // Tight cycles may differ wherever the true complexes do, so a step that changes nothing
        // gives such a complex an index of its own.
        if inserts.is_some() && filling.made.steps() == timeline.steps() as usize {
            filling.made.idle();
        }
        timeline.count_steps(filling.made.steps() - timeline.steps() as usize)?;
        stations.push(timeline.steps())?;
    }
    drop(edges);
    let (cells, log) = filling.finish(cancel)?;
    Ok(Filtration { cells, log, timeline, stations })
}
