//! A sequence of images as the homology of each frame and join, and the maps between them.
//!
//! Frame f is station 2f + 1, and station 2f is its join with the frame before.

mod cavities;
mod cycles;
mod dual;
mod homology;
mod lattice;
mod nerve;
mod runs;
mod space;
mod walls;

use super::reported_steps;
use crate::barcode::{Place, Record, Span, Store, Timeline};
use crate::builders::frames::Frames;
use crate::builders::images::cubes::{Construction, Cubes};
use crate::error::Result;
use crate::filtration::Sink;
use crate::filtration::{Intake, Reduced, Shrunk};
use crate::homology::{Intervals, Slice};
use crate::host::{Buf, CancelCheck, Stage, Work, Workers};
use crate::limits::MAX_CELLS;
use crate::settings::Options;
use crate::tight::Complexes;
use cycles::{Generators, ImageCycles};
use dual::DualGraph;
use lattice::Lattice;
use nerve::Squashed;
use runs::RowRuns;
use space::transition;
use std::sync::Arc;

/// Two runs or rows of a frame take about as long as a true step. Where there are tunnels, whose maps fill in, a
/// feature takes as long as this many.
const STEPS_PER_FEATURE: u64 = 256;
/// The fixed cost of shrinking a frame, however small it is, in true steps.
const STEPS_PER_FRAME: u64 = 128;

struct ShrunkImages {
    lattice: Lattice,
    /// The rows of each frame's pixels.
    frames: Buf<RowRuns>,
    times: Option<Buf<f64>>,
    shape: Vec<usize>,
    construction: Construction,
    /// The highest dimension that can have bars and is reported.
    max_dim: usize,
    steps: u32,
}

/// Gives an engine the runs of some images in place of their steps, if it takes them and that is
/// likely to be quicker. Returns whether it did.
pub(in crate::builders) fn offer(
    sink: &mut dyn Intake,
    (pixels, shape): (&[u8], &[usize]),
    times: Option<&[f64]>,
    construction: Construction,
) -> Result<bool> {
    if !sink.takes_shrunk(true) {
        return Ok(false);
    }
    let max_dim = sink.options().highest_dim().min(shape.len() - 1);
    // Only dimensions 0 and 1 and the highest have a way here.
    let cubes = construction.cubes(shape);
    if max_dim > 1 && shape.len() > 3 || cubes.contains(&0) {
        return Ok(false);
    }
    // Outlines are found only here.
    let is_needed = sink.options().chosen.is_some();
    let lattice = Lattice::new(sink.options().field, &cubes)?;
    let mut frames = Buf::new();
    let mut steps = 0;
    let mut work = 0;
    let mut before = None::<RowRuns>;
    for image in pixels.chunks_exact(shape.iter().product()) {
        frames.push(RowRuns::of_pixels(image, shape[shape.len() - 1])?)?;
        let cells = frames[frames.len() - 1].cells(shape, construction.of_vertices)?;
        steps += match (&before, &frames[..]) {
            (Some(before), [.., old, new]) => {
                let joined = match construction.join.is_pixelwise() {
                    true => join_of_pixels([old, new], shape, construction)?,
                    false => cells.joined(before, true)?,
                };
                [&cells, before]
                    .map(|one| one.cell_count().abs_diff(joined.cell_count()))
                    .iter()
                    .sum()
            }
            _ => cells.cell_count(),
        };
        let own = cells.runs.len() + cells.len();
        sink.poll(image.len() / 16 + 2 * own)?;
        // Each frame costs by its outlines and features here, and by its changes as steps. Looking
        // at the pixels takes time either way, and the first frames may be empty.
        let has_tunnels = shape.len() > 2 && max_dim > 0;
        let features =
            if has_tunnels { lattice.euler_characteristic(&cells).unsigned_abs() } else { 0 };
        work += STEPS_PER_FRAME + own as u64 / 2 + features * STEPS_PER_FEATURE;
        if !is_needed && work > steps + (frames.len() * image.len() / 128) as u64 + (1 << 16) {
            return Ok(false);
        }
        before = Some(cells);
    }
    // Each station takes an index.
    if !is_needed && steps < 2 * frames.len().max(1) as u64 || frames.len() > MAX_CELLS / 2 {
        return Ok(false);
    }
    let times = times.map(Buf::copy_of).transpose()?;
    let steps = reported_steps(steps);
    let shrunk =
        ShrunkImages { lattice, frames, times, shape: shape.into(), construction, max_dim, steps };
    sink.adopt(Box::new(shrunk))?;
    Ok(true)
}

/// The cells of the OR or the AND of two images.
fn join_of_pixels(
    [a, b]: [&RowRuns; 2],
    shape: &[usize],
    construction: Construction,
) -> Work<RowRuns> {
    let mut pixels = a.joined(b, !construction.join.deletes_first())?;
    pixels.retain(|[first, end]| first < end);
    pixels.cells(shape, construction.of_vertices)
}

impl ShrunkImages {
    fn station_count(&self) -> usize {
        2 * self.frames.len()
    }

    /// Whether the highest dimension, which comes from what the complex leaves out, is above 0 and wanted.
    fn has_cavities(&self) -> bool {
        self.max_dim > 0 && self.max_dim == self.lattice.strides.len()
    }

    /// Whether a station contains its neighbours.
    fn is_peak(&self, station: usize) -> bool {
        (station % 2 == 1) == self.construction.join.deletes_first()
    }

    fn cells(&self, frame: usize) -> Work<RowRuns> {
        self.frames[frame].cells(&self.shape, self.construction.of_vertices)
    }

    fn runs(&self, station: usize) -> Work<RowRuns> {
        let own = self.cells(station / 2)?;
        let by_union = !self.construction.join.deletes_first();
        match station {
            0 if !by_union => own.emptied(),
            _ if station == 0 || station % 2 == 1 => Ok(own),
            _ if self.construction.join.is_pixelwise() => {
                let both = [&self.frames[station / 2 - 1], &self.frames[station / 2]];
                join_of_pixels(both, &self.shape, self.construction)
            }
            _ => own.joined(&self.cells(station / 2 - 1)?, by_union),
        }
    }

    /// The builder's own timeline, with one step for each station.
    fn timeline(&self, workers: &mut Workers) -> Result<(Timeline, Buf<u32>)> {
        let mut timeline = Timeline::default();
        for frame in 0..self.frames.len() {
            workers.reporter.tick(64, Stage::Finish, 0, 0)?;
            let time = |frame: usize| self.times.as_ref().map(|times| times[frame]);
            self.construction.join.lead(
                &mut timeline,
                frame.checked_sub(1).map(time),
                time(frame),
                |timeline, _| timeline.count_steps(1),
            )?;
        }
        let mut stations = Buf::collect(1..=self.station_count() as u32)?;
        timeline.stretch(self.steps, &mut stations);
        Ok((timeline, stations))
    }
}

impl Shrunk for ShrunkImages {
    fn steps(&self) -> u32 {
        self.steps
    }

    fn replay(&self, sink: &mut dyn Sink, at_station: &dyn Fn() -> Work) -> Result<()> {
        let shape = &self.shape;
        let frames = Frames {
            count: self.frames.len(),
            times: self.times.as_deref(),
            join: self.construction.join,
        };
        let mut cubes = Cubes::new(shape, frames, self.construction)?;
        let mut images =
            [Buf::filled(shape.iter().product(), 0)?, Buf::filled(shape.iter().product(), 0)?];
        for (number, frame) in self.frames.iter().enumerate() {
            images.swap(0, 1);
            frame.paint(&mut images[1], shape[shape.len() - 1]);
            cubes.advance(sink, number, (Some(&images[0]), &images[1]), at_station)?;
        }
        Ok(())
    }

    fn reduce(&self, options: &Options, workers: &mut Workers) -> Result<Reduced> {
        let mut generators = Generators::default();
        let mut spaces = self.spaces(&mut generators, workers)?;
        let cavities =
            spaces.iter_mut().filter(|_| self.has_cavities()).filter_map(|own| own.pop());
        let cavities = Buf::collect(cavities)?;
        let (timeline, stations) = self.timeline(workers)?;
        let (mut records, mut bars) = (Buf::new(), Buf::new());
        // Lists a bar between two stations if it is reported, and returns whether its cycles are wanted.
        let mut report = |dim: usize, birth: usize, death: usize| {
            let span = Span {
                birth: birth as u32 + 1,
                death: stations[death],
                dim: dim as u8,
                boundary: false,
                born_by_insertion: self.is_peak(birth),
                died_by_insertion: (death + 1 < stations.len()).then(|| !self.is_peak(death)),
            };
            let is_kept = options.deferred_filter(&timeline).keeps(span);
            // A cavity's outline goes round as little as the other bars allow, so it cannot be bettered.
            let is_outline = options.representatives && self.has_cavities() && dim == self.max_dim;
            let record = Record::new(span, Place::Deferred(records.len())).marked(is_outline);
            records.extend(is_kept.then_some(record))?;
            Work::Ok(is_kept && options.representatives)
        };
        for dim in 0..spaces[0].len() {
            let transitions = (0..spaces.len())
                .map(|station| transition(&spaces, (self.lattice.prime, dim), station));
            let how = (options.representatives, &options.thresholds);
            let mut found =
                Intervals::new((self.lattice.prime, dim == 0), transitions, how, workers)?;
            for number in 0..found.len() {
                let bar = found.bar(number);
                let life = bar.birth as usize..bar.death as usize + 1;
                workers.reporter.tick(32 * life.len(), Stage::Finish, 0, 0)?;
                if report(dim, life.start, life.end - 1)? {
                    let class = found.class(number)?;
                    let mut sums = Buf::with_capacity(life.len())?;
                    for station in life {
                        sums.push(spaces[station][dim].part_of(&class, found.start(station))?)?;
                    }
                    bars.push(sums)?;
                }
            }
        }
        workers.alone(|cancel| {
            if self.has_cavities() {
                let mut graph = DualGraph::new(cavities, self.is_peak(0), cancel)?;
                for &bar in graph.bars(|cavity| generators.area(cavity), cancel)?.iter() {
                    cancel.check(8)?;
                    if report(self.max_dim, bar.birth as usize, bar.death as usize)? {
                        bars.push(graph.cycles(bar, cancel)?)?;
                    }
                }
            }
            Ok(())
        })?;
        let lattice = Lattice::new(self.lattice.prime, &self.lattice.shape)?;
        let cycles = ImageCycles { lattice, stations: stations.len() as u32, generators, bars };
        let deferred = options.representatives.then(|| Arc::new(cycles) as _);
        let store = Store::of_deferred(self.lattice.prime, records, deferred, timeline.steps());
        Ok(Reduced { store, timeline, stations, lacks_peaks: false })
    }

    fn frames(&self) -> Option<&dyn Complexes> {
        Some(self)
    }
}

impl Complexes for ShrunkImages {
    fn size(&self, station: u32) -> usize {
        self.lattice.extents.len() + 16 * self.frames[station as usize / 2].runs.len()
    }

    fn rises(&self, station: u32) -> bool {
        self.is_peak(station as usize)
    }

    fn slice(&self, station: u32, top_dim: usize, cancel: &mut CancelCheck) -> Work<Slice> {
        match top_dim {
            1 => self.core(station, top_dim, cancel),
            _ => walls::slice(&self.lattice, &self.runs(station as usize)?, cancel),
        }
    }

    fn core(&self, station: u32, top_dim: usize, cancel: &mut CancelCheck) -> Work<Slice> {
        let runs = self.runs(station as usize)?;
        Squashed::new(&self.lattice, &runs, top_dim, cancel)?.with_keys(&self.lattice, &runs)
    }
}
