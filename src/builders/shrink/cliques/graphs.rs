//! A changing graph, recorded from a clique builder.

use super::present::Present;
use crate::builders::order::sort;
use crate::complex::Spans;
use crate::error::{Result, fail};
use crate::filtration::Intake;
use crate::filtration::Sink;
use crate::host::Reporter;
use crate::host::{Buf, NONE, Work};
use crate::limits::MAX_CELLS;
use crate::settings::Options;
use std::ops::Range;

/// A graph that the one before it lies in, or contains.
#[derive(Clone, Copy, Default)]
pub(super) struct Station {
    pub time: Option<f64>,
    pub begins_complex: bool,
    /// Whether insertions lead to it, if anything does.
    pub inserts: Option<bool>,
    /// Where the changes that lead to it end.
    end: usize,
}

/// Each stay of a vertex or an edge in the graph is a *life*, from one station to another.
#[derive(Default)]
pub(super) struct Lives {
    /// An edge's ends in increasing order, or a vertex and `NONE`.
    pub ends: Buf<[u32; 2]>,
    pub spans: Spans,
}

#[derive(Default)]
pub(super) struct GraphHistory {
    pub stations: Buf<Station>,
    /// The vertices and edges that enter or leave, in the builder's order.
    changes: Buf<[u32; 2]>,
    pub vertices: Lives,
    pub edges: Lives,
    /// By vertex, its position in the builder's true steps. It is empty unless they differ.
    order: Buf<u32>,
}

impl GraphHistory {
    pub fn changes(&self, station: usize) -> &[[u32; 2]] {
        let start = station.checked_sub(1).map_or(0, |before| self.stations[before].end);
        &self.changes[start..self.stations[station].end]
    }

    /// The number of steps of the vertices and edges.
    pub fn change_count(&self) -> usize {
        self.changes.len()
    }

    pub fn true_position(&self, vertex: u32) -> u32 {
        self.order.get(vertex as usize).map_or(vertex, |&position| position)
    }

    /// The changes in the positions and the order of the true steps.
    pub fn true_changes<'a>(
        &'a self,
        station: usize,
        room: &'a mut Buf<[u32; 2]>,
        sink: &mut dyn Sink,
    ) -> Result<&'a [[u32; 2]]> {
        if self.order.is_empty() {
            return Ok(self.changes(station));
        }
        room.clear();
        let moved =
            self.changes(station).iter().map(|ends| ends.map(|end| self.true_position(end)));
        room.extend(moved.map(|[u, v]| [u.min(v), u.max(v)]))?;
        sort(sink, room, |&ends| (ends[1] != NONE, ends))?;
        Ok(room)
    }

    /// Gives a sink the time and the complex that a station begins.
    pub fn stamp(&self, station: usize, sink: &mut dyn Sink) -> Result<()> {
        let Station { time, begins_complex, .. } = self.stations[station];
        time.map_or(Ok(()), |time| sink.set_time(time))?;
        if begins_complex { sink.next_complex() } else { Ok(()) }
    }

    /// Runs of stations in each of which the graph changes by about its size. Work on one run then
    /// meets few edges that are not there at the time.
    pub fn blocks(&self) -> Work<Buf<Range<u32>>> {
        let (mut blocks, mut start) = (Buf::new(), 0);
        let (mut size, mut room) = (0usize, 0usize);
        for (number, station) in (0..).zip(self.stations.iter()) {
            let count = self.changes(number as usize).len();
            size = if station.inserts == Some(false) { size - count } else { size + count };
            room = if number == start { size + 64 } else { room.saturating_sub(count) };
            // Collapsing is exact on up to 32 stations, which is worth a somewhat shorter block.
            let is_long = number - start == 27 && 8 * room < 7 * size;
            if room == 0 || is_long || number as usize + 1 == self.stations.len() {
                blocks.push(start..number + 1)?;
                start = number + 1;
            }
        }
        Ok(blocks)
    }
}

/// Takes the vertices and edges of a builder, in place of the engine.
pub(super) struct Recorder<'a> {
    engine: &'a mut dyn Intake,
    graphs: GraphHistory,
    time: Option<f64>,
    present: Present,
}

impl<'a> Recorder<'a> {
    pub fn new(engine: &'a mut dyn Intake) -> Self {
        Self { engine, graphs: GraphHistory::default(), time: None, present: Present::new() }
    }

    pub fn finish(mut self, order: &[u32]) -> Work<GraphHistory> {
        self.graphs.order = Buf::copy_of(order)?;
        self.graphs.vertices.spans.index()?;
        self.graphs.edges.spans.index()?;
        Ok(self.graphs)
    }

    /// The last station if it `fits`, or else a new one.
    fn station(&mut self, fits: impl FnOnce(&Station) -> bool) -> Result<&mut Station> {
        let GraphHistory { stations, changes, .. } = &mut self.graphs;
        if stations.len().max(changes.len()) >= MAX_CELLS {
            fail!(Limit, "the graph changes more than {MAX_CELLS} times");
        }
        if !stations.last().is_some_and(fits) {
            stations.push(Station { end: changes.len(), ..Station::default() })?;
        }
        let last = stations.len() - 1;
        Ok(&mut stations[last])
    }

    fn change(&mut self, inserts: bool, simplex: &[u32]) -> Result<()> {
        let station = self.station(|last| last.inserts != Some(!inserts))?;
        (station.inserts, station.end) = (Some(inserts), station.end + 1);
        let ends = [simplex[0], simplex.get(1).copied().unwrap_or(NONE)];
        let now = self.graphs.stations.len() as u32 - 1;
        self.graphs.changes.push(ends)?;
        if self.graphs.changes.len().is_multiple_of(256) {
            if let Some((reporter, _)) = self.engine.reporter() {
                reporter.recorded_steps = self.graphs.changes.len() as u64;
            }
            self.engine.poll(1024)?;
        }
        let lives =
            if ends[1] == NONE { &mut self.graphs.vertices } else { &mut self.graphs.edges };
        if inserts {
            lives.ends.push(ends)?;
            self.present.insert(ends, lives.spans.begin(now)?)?;
        } else {
            lives.spans.ends[self.present.remove(ends) as usize] = now - 1;
        }
        Ok(())
    }
}

impl Sink for Recorder<'_> {
    fn insert(&mut self, simplex: &[u32]) -> Result<()> {
        self.change(true, simplex)
    }

    fn delete(&mut self, simplex: &[u32]) -> Result<()> {
        self.change(false, simplex)
    }

    fn set_time(&mut self, time: f64) -> Result<()> {
        if !time.is_finite() {
            fail!(InvalidTime, "time {time} is not a finite number");
        }
        if self.time.replace(time) != Some(time) {
            self.station(|_| false)?.time = Some(time);
        }
        Ok(())
    }

    fn next_complex(&mut self) -> Result<()> {
        self.station(|last| last.inserts.is_none() && !last.begins_complex)?.begins_complex = true;
        Ok(())
    }

    fn poll(&mut self, work: usize) -> Result<()> {
        self.engine.poll(work)
    }
}

impl Intake for Recorder<'_> {
    fn options(&self) -> &Options {
        self.engine.options()
    }

    fn reporter(&mut self) -> Option<(&mut Reporter, u32)> {
        self.engine.reporter()
    }
}
