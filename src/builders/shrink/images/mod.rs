//! A sequence of images as the homology of each frame and join, and the maps between them.
//!
//! Frame f is station 2f + 1, and station 2f is its join with the frame before.

mod cavities;
mod cycles;
mod lattice;
mod nerve;
mod runs;
mod spheres;

use super::reported_steps;
use super::small::Small;
use crate::barcode::{Barcode, Filter, Form, Record, Span, Store, Timeline};
use crate::builders::images::Cubes;
use crate::error::Result;
use crate::homology::{Slice, Vector};
use crate::host::{Buf, Pulse, Work, Workers};
use crate::limits::MAX_CELLS;
use crate::tight::Complexes;
use crate::zigzag::{Reduced, Shortcut, Shrunk};
use crate::{Join, Options, Sink};
use cavities::Cavities;
use cycles::{Generators, ImageCycles};
use lattice::Lattice;
use nerve::Nerve;
use runs::Rows;
use spheres::{Space, Spheres};
use std::ops::Range;
use std::sync::Arc;

/// A true step takes about as long as this many runs or rows of a frame.
const RUNS_PER_STEP: u64 = 4;

struct ShrunkImages {
    lattice: Lattice,
    /// The rows of each frame's pixels.
    frames: Buf<Rows>,
    times: Option<Buf<f64>>,
    join: Join,
    /// The highest dimension that can have bars and is reported.
    max_dim: usize,
    steps: u32,
}

/// Gives an engine the runs of some images in place of their steps, if it takes them and that is
/// likely to be quicker. Returns whether it did.
pub(in crate::builders) fn offer(
    sink: &mut dyn Sink,
    (pixels, shape): (&[u8], &[usize]),
    times: Option<&[f64]>,
    join: Join,
) -> Result<bool> {
    let Some(engine) = Shortcut::for_shrinking(sink, true) else { return Ok(false) };
    let max_dim = engine.options().top_dim().min(shape.len() - 1);
    // Only dimensions 0 and 1 and the highest have a way here.
    if max_dim > 1 && shape.len() > 3 {
        return Ok(false);
    }
    let (lattice, mut frames) = (Lattice::new(sink.field(), shape)?, Buf::new());
    let (mut steps, mut work, mut before) = (0, 0, None::<Rows>);
    for image in pixels.chunks_exact(shape.iter().product()) {
        frames.push(Rows::of_pixels(image, shape[shape.len() - 1])?)?;
        let cells = frames[frames.len() - 1].with_faces(shape)?;
        steps += match &before {
            Some(before) => {
                2 * cells.joined(before, true)?.cell_count()
                    - cells.cell_count()
                    - before.cell_count()
            }
            None => cells.cell_count(),
        };
        let own = cells.runs.len() + cells.len();
        sink.poll(image.len() / 16 + 2 * own)?;
        // Each frame costs by its outlines here, and by its changes as steps. Looking at the pixels
        // takes time either way, and the first frames may be empty.
        work += own as u64;
        if work > RUNS_PER_STEP * steps + (frames.len() * image.len() / 32) as u64 + (1 << 16) {
            return Ok(false);
        }
        before = Some(cells);
    }
    // Each station takes an index.
    if steps < 2 * frames.len().max(1) as u64 || frames.len() > MAX_CELLS / 2 {
        return Ok(false);
    }
    let (times, steps) = (times.map(Buf::copy_of).transpose()?, reported_steps(steps));
    Shortcut::adopt(sink, Box::new(ShrunkImages { lattice, frames, times, join, max_dim, steps }));
    Ok(true)
}

/// The homology of one station.
struct Homology<'a> {
    runs: Rows,
    nerve: Nerve<'a>,
    cavities: Option<Cavities>,
}

/// One dimension of a station, with its generators written out.
#[derive(Default)]
struct Found {
    generators: Buf<Buf<(u32, u32)>>,
    maps: [Buf<Vector>; 2],
}

impl ShrunkImages {
    fn station_count(&self) -> usize {
        2 * self.frames.len()
    }

    /// Whether a station contains its neighbours.
    fn is_peak(&self, station: usize) -> bool {
        (station % 2 == 1) == self.join.deletes_first()
    }

    fn cells(&self, frame: usize) -> Work<Rows> {
        self.frames[frame].with_faces(&self.lattice.shape)
    }

    fn runs(&self, station: usize) -> Work<Rows> {
        let (own, by_union) = (self.cells(station / 2)?, !self.join.deletes_first());
        match station {
            0 if !by_union => own.emptied(),
            _ if station == 0 || station % 2 == 1 => Ok(own),
            _ => own.joined(&self.cells(station / 2 - 1)?, by_union),
        }
    }

    fn homology(&self, station: usize, pulse: &mut Pulse) -> Work<Homology<'_>> {
        let (runs, top) = (self.runs(station)?, self.lattice.strides.len());
        pulse.tick(4 * runs.runs.len())?;
        let has_cavities = top > 0 && self.max_dim == top;
        let nerve =
            Nerve::new(&self.lattice, &runs, self.max_dim - usize::from(has_cavities), pulse)?;
        let cavities =
            has_cavities.then(|| Cavities::new(&self.lattice, &runs, pulse)).transpose()?;
        Ok(Homology { runs, nerve, cavities })
    }

    /// A station's generators by dimension, and their classes in those of its neighbours that are given.
    fn describe(
        &self,
        own: &Homology,
        larger: [Option<&Homology>; 2],
        pulse: &mut Pulse,
    ) -> Work<Buf<Found>> {
        let mut found = Buf::new();
        for (dim, generators) in own.nerve.generators.iter().enumerate() {
            let mut one = Found::default();
            for (_, cycle) in generators.iter() {
                pulse.tick(8 * cycle.len())?;
                one.generators.push(own.nerve.lifted(&own.runs, dim, cycle)?)?;
            }
            for (map, larger) in
                one.maps.iter_mut().zip(larger).filter_map(|(map, larger)| Some((map, larger?)))
            {
                *map = own.nerve.map_to(&own.runs, dim, (&larger.nerve, &larger.runs), pulse)?;
            }
            found.push(one)?;
        }
        if let Some(cavities) = &own.cavities {
            let mut one = Found::default();
            cavities
                .pixels
                .iter()
                .try_for_each(|pixels| one.generators.push(Buf::copy_of(pixels)?))?;
            for (map, larger) in one
                .maps
                .iter_mut()
                .zip(larger)
                .filter_map(|(map, larger)| Some((map, larger?.cavities.as_ref()?)))
            {
                *map = cavities.map_to(&self.lattice, &own.runs, larger)?;
            }
            found.push(one)?;
        }
        Ok(found)
    }

    /// Describes a run of stations.
    fn describe_all(&self, stations: Range<usize>, pulse: &mut Pulse) -> Work<Buf<Buf<Found>>> {
        // A neighbour outside the run is needed only if a station of the run lies in it.
        let homology = |station: usize, pulse: &mut Pulse| {
            let is_needed = station < self.station_count()
                && (stations.contains(&station) || self.is_peak(station));
            is_needed.then(|| self.homology(station, pulse)).transpose()
        };
        let mut near = [
            None,
            homology(stations.start.wrapping_sub(1), pulse)?,
            homology(stations.start, pulse)?,
        ];
        let mut all = Buf::new();
        for station in stations.clone() {
            near.rotate_left(1);
            near[2] = None;
            near[2] = homology(station + 1, pulse)?;
            let larger =
                [&near[0], &near[2]].map(|other| other.as_ref().filter(|_| !self.is_peak(station)));
            all.push(self.describe(near[1].as_ref().expect("it is in the run"), larger, pulse)?)?;
        }
        Ok(all)
    }

    /// The homology of every station.
    fn spaces(&self, generators: &mut Generators, workers: &mut Workers) -> Work<Buf<Buf<Space>>> {
        let count = self.station_count();
        let length = count.div_ceil(2 * workers.threads.min(count)).min(32);
        let mut spaces = Buf::new();
        for start in (0..count).step_by(length * workers.threads.min(count)) {
            let run =
                |k: usize| (start + k * length).min(count)..(start + (k + 1) * length).min(count);
            let runs = (count - start).div_ceil(length).min(workers.threads);
            let mut described = workers.map(runs, |k, pulse| self.describe_all(run(k), pulse))?;
            for station in described.iter_mut().flat_map(|run| run.iter_mut()) {
                let mut own = Buf::new();
                for (dim, found) in station.iter_mut().enumerate() {
                    let mut space =
                        Space { generators: Buf::new(), maps: std::mem::take(&mut found.maps) };
                    for generator in found.generators.iter_mut() {
                        space
                            .generators
                            .push(generators.number((dim, std::mem::take(generator)))?)?;
                    }
                    own.push(space)?;
                }
                spaces.push(own)?;
            }
        }
        Ok(spaces)
    }

    /// The bars of the spaces, whose complexes are the stations.
    fn bars_of(
        &self,
        spaces: &[Buf<Space>],
        representatives: bool,
        workers: &mut Workers,
    ) -> Result<Barcode> {
        let mut small = Small::new(self.lattice.prime, workers);
        for station in 0..spaces.len() {
            small.next_complex()?;
            match self.is_peak(station) {
                true => Spheres(spaces).rise_to(&mut small, station)?,
                false => Spheres(spaces).fall_to(&mut small, station)?,
            }
        }
        let (mut store, timeline) =
            small.reduce(|timeline| Filter::any(timeline, representatives))?;
        store.adopt(timeline);
        Ok(Barcode(Arc::new(store)))
    }

    /// The builder's own timeline, with one step for each station.
    fn timeline(&self, workers: &mut Workers) -> Result<(Timeline, Buf<u32>)> {
        let mut clock = Small::new(self.lattice.prime, workers);
        for frame in 0..self.frames.len() {
            let time = |frame: usize| self.times.as_ref().map(|times| times[frame]);
            self.join.lead(
                &mut clock,
                frame.checked_sub(1).map(time),
                time(frame),
                |clock, _| clock.idle(),
            )?;
        }
        let mut stations = Buf::collect(1..=self.station_count() as u32)?;
        clock.timeline.stretch(self.steps, &mut stations);
        Ok((clock.timeline, stations))
    }
}

/// A bar's cycle at each of its stations, as a sum of generators.
fn sums_of(bars: &Barcode, number: usize, spaces: &[Buf<Space>]) -> Result<Buf<Vector>> {
    let (mut pieces, mut sums) = (bars.representative(number, Form::Pieces)?, Buf::new());
    while let Some(piece) = pieces.next_cycle()? {
        let generator = |&id: &u64| {
            let (station, position) = spheres::sphere(id);
            spaces[station][piece.dim / 2].generators[position]
        };
        let mut sum = Buf::collect(
            piece.cells.iter().map(generator).zip(piece.coefficients.iter().copied()),
        )?;
        crate::algebra::sum_terms(&mut sum, bars.field(), |a, b| a.cmp(&b));
        (piece.first..=piece.last).try_for_each(|_| sums.push(Buf::copy_of(&sum)?))?;
    }
    Ok(sums)
}

impl Shrunk for ShrunkImages {
    fn steps(&self) -> u32 {
        self.steps
    }

    fn replay(&self, sink: &mut dyn Sink, at_station: &dyn Fn() -> Work) -> Result<()> {
        let shape = &self.lattice.shape;
        let mut cubes = Cubes::new(shape, self.times.as_deref(), self.join)?;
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
        let spaces = self.spaces(&mut generators, workers)?;
        let found = self.bars_of(&spaces, options.representatives, workers)?;
        let (timeline, stations) = self.timeline(workers)?;
        let (mut records, mut bars) = (Buf::new(), Buf::new());
        for (number, bar) in found.bars().enumerate() {
            let span = Span {
                birth: bar.birth as u32 + 1,
                death: stations[bar.death as usize],
                dim: (bar.dim / 2) as u8,
                boundary: false,
                born_by_insertion: bar.born_by_insertion,
                died_by_insertion: (!bar.alive).then_some(bar.died_by_insertion),
            };
            workers.watch.tick(
                32 * (bar.death - bar.birth + 1) as usize,
                crate::Stage::Finish,
                0,
                0,
            )?;
            if options.filter(&timeline).keeps(span) {
                records.push(Record::deferred(span, records.len()))?;
                bars.extend(
                    options
                        .representatives
                        .then(|| sums_of(&found, number, &spaces))
                        .transpose()?,
                )?;
            }
        }
        let lattice = Lattice::new(self.lattice.prime, &self.lattice.shape)?;
        let cycles = ImageCycles { lattice, stations: stations.len() as u32, generators, bars };
        let deferred = options.representatives.then(|| Box::new(cycles) as _);
        let store = Store::of_deferred(self.lattice.prime, records, deferred, self.steps);
        Ok(Reduced { store, timeline, stations, lacks_peaks: false })
    }

    fn frames(&self) -> Option<&dyn Complexes> {
        Some(self)
    }
}

impl Complexes for ShrunkImages {
    fn size(&self, _: u32) -> usize {
        self.lattice.extents.len() * self.lattice.width
    }

    fn slice(&self, station: u32, top_dim: usize, pulse: &mut Pulse) -> Work<Slice> {
        self.lattice.slice(&self.runs(station as usize)?, top_dim, pulse)
    }
}
