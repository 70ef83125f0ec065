//! The filtration of the edges that a collapse has kept.

use super::collapse::Kept;
use super::filling::{Edge, Filling};
use super::graphs::{Graphs, Station};
use crate::barcode::Timeline;
use crate::complex::{Cells, Log};
use crate::error::Result;
use crate::host::{AHEAD, Buf, CancelCheck, NONE, Work};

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

/// For each of `count` keys, the number of these that are lower.
fn starts(count: usize, keys: impl Iterator<Item = u32>) -> Work<Buf<u32>> {
    let mut starts = Buf::filled(count, 0)?;
    keys.for_each(|key| starts[key as usize] += 1);
    starts.iter_mut().fold(0, |total, start| total + std::mem::replace(start, total));
    Ok(starts)
}

impl Schedule {
    /// Two counting sorts. They keep the order of the lives, in which neighbours are close together.
    fn new(graphs: &Graphs, lives: Buf<Kept>, cancel: &mut CancelCheck) -> Work<Self> {
        let stations = graphs.stations.len();
        let left = starts(stations, lives.iter().map(|&(_, (_, last))| last))?;
        let mut entered = starts(stations, lives.iter().map(|&(_, (first, _))| first))?;
        // The exits after each station are handed out from the last back.
        let mut exits = Buf::collect(left.iter().copied().skip(1).chain([lives.len() as u32]))?;

        let mut by_last = cancel.filled(lives.len(), ([0; 2], (0, 0)))?;
        let mut places = Buf::collect(exits.iter().map(|end| lives.len() as u32 - end))?;
        for &(life, span) in lives.iter() {
            cancel.check(8)?;
            let place = &mut places[span.1 as usize];
            by_last[*place as usize] = (graphs.edges.ends[life as usize], span);
            *place += 1;
        }
        drop(lives);
        let mut edges = cancel.filled(by_last.len(), Edge::default())?;
        for &(ends, (first, last)) in by_last.iter() {
            cancel.check(4)?;
            let place = &mut entered[first as usize];
            // The station stands in for the exit until all are in order.
            edges[*place as usize] = Edge { ends, exit: last };
            *place += 1;
        }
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
    graphs: &Graphs,
    lives: Buf<Kept>,
    (names, top_dim, prime): (&[u32], usize, u32),
    cancel: &mut CancelCheck,
) -> Result<Filtration> {
    let Schedule { edges, entered, left } = Schedule::new(graphs, lives, cancel)?;
    let mut filling = Filling::new(names, edges.len(), top_dim, prime)?;
    let (mut timeline, mut stations) = (Timeline::default(), Buf::new());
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
        for part in edges[since_last(&entered)].chunks(AHEAD) {
            filling.read_ahead(part);
            part.iter().try_for_each(|&edge| filling.enter(edge, cancel))?;
        }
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
