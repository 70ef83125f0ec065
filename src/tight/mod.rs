//! Tight cycles: the same bars, with representatives of as few cells as can be found.
//!
//! A first pass over some *checkpoints* finds a basis of small cycles at each (`survey`). With it,
//! bars are added to one another where that pays (`mixing`). A second pass writes each bar's cycles
//! (`track`), and between checkpoints a `follower` keeps them valid and short.
//! `docs/tight.md` says what is guaranteed.

mod annotated;
mod basis;
mod checkpoints;
mod follower;
mod geometry;
mod graph;
mod history;
mod loops;
mod loose;
mod mixing;
mod moves;
mod streamed;
mod survey;
mod total;
mod track;
mod tube;

pub(crate) use geometry::Geometry;
pub(crate) use history::History;
pub(crate) use streamed::Streamed;

use crate::algebra::Zp;
use crate::barcode::{Draft, Filter, ShortBars, Span, Store, Timeline};
use crate::complex::Cells;
use crate::homology::{Slice, Sum};
use crate::host::{Buf, Pulse, Work, Workers};
use annotated::{Annotated, Scratch};
use checkpoints::{Checkpoints, Sweep};
use follower::fewest_cells;
use history::Incidences;
use mixing::{Mixture, Role};
use survey::{Survey, Surveyed};
use total::Total;
use track::{Plan, Track};

/// The true complexes of a filtration.
pub(crate) trait Complexes: Sync {
    /// About the number of cells at an index.
    fn size(&self, index: u32) -> usize;
    /// The complex at an index, up to a dimension, with keys for all cells below that.
    fn slice(&self, index: u32, top_dim: usize, pulse: &mut Pulse) -> Work<Slice>;
}

#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    /// The result's own cells. Keys are their numbers.
    Steps(&'a (&'a Cells, &'a History)),
    /// The frames of a sequence that was shrunk. Keys are the caller's names.
    Frames(&'a dyn Complexes),
}

pub(crate) struct Input<'a> {
    /// The bars with their loose cycles. Short ones that the caller could see must be there too.
    pub store: &'a Store,
    pub timeline: &'a Timeline,
    /// The bars that are reported.
    pub filter: Filter<'a>,
    pub source: Source<'a>,
    pub geometry: Option<&'a Geometry>,
    /// In a sequence, the indices at which a complex ends or the steps change direction.
    pub stations: &'a [u32],
    /// Whether the checker will want cycles at all the stations.
    pub for_checker: bool,
}

/// A bar's new representative.
pub(crate) struct Rewrite {
    /// The bar's position in the result.
    pub record: usize,
    pub draft: Draft,
    /// If the draft holds only where the caller can see it, one that also holds at the other stations.
    pub witness: Option<Draft>,
}

impl Input<'_> {
    fn complexes(&self) -> &dyn Complexes {
        match self.source {
            Source::Steps(steps) => steps,
            Source::Frames(frames) => frames,
        }
    }

    /// The key of one of the result's cells.
    fn key<'k>(&'k self, dim: usize, cell: &'k u32) -> &'k [u32] {
        match self.source {
            Source::Steps(_) => std::slice::from_ref(cell),
            Source::Frames(_) => self.store.cells.layers[dim].names.of(*cell),
        }
    }

    /// The caller's name of the cell with this key.
    fn name<'k>(&'k self, dim: usize, key: &'k [u32]) -> &'k [u32] {
        match self.source {
            Source::Steps(_) => self.store.cells.layers[dim].names.of(key[0]),
            Source::Frames(_) => key,
        }
    }

    fn write(&self, draft: &mut Draft, key: &[u32], coefficient: u32) -> Work {
        match self.source {
            Source::Steps(_) => draft.add_cell(key[0], coefficient),
            Source::Frames(_) => draft.add_name(key, coefficient),
        }
    }

    fn loose_total(&self, record: usize, sum: &mut Sum, pulse: &mut Pulse) -> Work<Total> {
        let record = &self.store.records[record];
        let (packed, bar) =
            (self.store.packed(record), (&self.store.cells, self.timeline, record.span));
        Total::of(bar, packed.first(), packed.links(), sum, pulse)
    }

    /// Whether a bar is reported, and is not known to be as small as can be.
    fn is_wanted(&self, number: usize, sum: &mut Sum, pulse: &mut Pulse) -> Work<bool> {
        let record = &self.store.records[number];
        pulse.tick(8)?;
        if record.span.boundary || !self.filter.keeps(record.span) {
            return Ok(false);
        }
        if record.is_deferred() {
            return Ok(true);
        }
        let (packed, fewest) =
            (self.store.packed(record), fewest_cells(record.span, self.store.cells.simplicial));
        Ok(match packed.link(0) {
            None => packed.first().len() > fewest,
            Some(_) => {
                record.span.dim > 0 || self.loose_total(number, sum, pulse)?.largest > fewest
            }
        })
    }

    /// Whether a homology bar lives at some moment. Only a check keeps others.
    fn is_seen(&self, span: Span) -> bool {
        !span.boundary && Filter { short: ShortBars::Seen, ..self.filter }.keeps(span)
    }

    /// A bar in stations, if there are any. Bars with the same station at an end are level there,
    /// which leaves more freedom than the order of their steps.
    fn in_stations(&self, span: Span) -> Span {
        let before = |index: u32| self.stations.partition_point(|&station| station < index) as u32;
        match self.stations {
            [] => span,
            _ => Span { birth: before(span.birth), death: before(span.death + 1) - 1, ..span },
        }
    }

    /// Whether no complex that the caller can see has a cell above this dimension, so that each
    /// class has one cycle only.
    fn is_rigid(&self, dim: usize, pulse: &mut Pulse) -> Work<bool> {
        let Source::Steps((_, history)) = self.source else { return Ok(false) };
        let Some(lives) = history.lives.get(dim + 1) else { return Ok(true) };
        let mut moment = 0;
        for (&start, &end) in lives.starts.iter().zip(lives.ends.iter()) {
            pulse.tick(1)?;
            if moment < start {
                moment = self.timeline.next_moment(start);
            }
            if moment <= end {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// The checkpoints, the bars that matter, and which of those are to be tightened.
fn select(input: &Input, pulse: &mut Pulse) -> Work<(Checkpoints, Buf<Surveyed>, Buf<usize>)> {
    let (records, mut is_wanted, mut sum) = (&input.store.records, Buf::new(), Sum::default());
    for number in 0..records.len() {
        is_wanted.push(input.is_wanted(number, &mut sum, pulse)?)?;
    }
    let spans = || records.iter().map(|record| record.span).zip(is_wanted.iter().copied());
    let checkpoints = Checkpoints::new(input, spans().filter(|bar| input.is_seen(bar.0)), pulse)?;
    let (mut bars, mut wanted) = (Buf::new(), Buf::new());
    for (record, (span, is_wanted)) in spans().enumerate().filter(|(_, bar)| input.is_seen(bar.0)) {
        pulse.tick(8)?;
        let within = checkpoints.within(span);
        if is_wanted || !within.is_empty() {
            wanted.extend(is_wanted.then_some(bars.len()))?;
            bars.push(Surveyed {
                record,
                span,
                checkpoints: within,
                class: Buf::new(),
                sizes: Buf::new(),
            })?;
        }
    }
    Ok((checkpoints, bars, wanted))
}

/// A bar with nothing added to it.
fn unmixed(input: &Input, survey: &Survey, bars: &[Surveyed], bar: usize) -> Work<Mixture> {
    let Surveyed { span, checkpoints, class, .. } = &bars[bar];
    Ok(Mixture {
        span: input.in_stations(*span),
        range: survey.starts[checkpoints.start]..survey.starts[checkpoints.end],
        class: Buf::copy_of(class)?,
        parts: Buf::copy_of(&[(bar as u32, 1)])?,
        role: if input.filter.keeps(*span) { Role::Fixed } else { Role::Helper },
    })
}

/// Writes the tight representatives of these bars, each unless it comes out larger than it was.
fn write(
    plan: &Plan,
    bars: &[usize],
    workers: &mut Workers,
) -> Work<Buf<(usize, Option<Rewrite>)>> {
    let (mut scratch, mut outcomes) = (workers.scratch::<Scratch>()?, Buf::new());
    let mut collect = |tracks: &mut [Track]| {
        outcomes
            .extend(tracks.iter_mut().filter_map(|track| Some((track.bar, track.outcome.take()?))))
    };
    let ranges = || bars.iter().map(|&bar| (bar, plan.bars[bar].checkpoints.clone()));
    let mut sweep = Sweep::new(ranges().filter(|bar| !bar.1.is_empty()))?;
    for batch in plan.checkpoints.batches(scratch.len()) {
        sweep.enter(&batch, Track::new)?;
        // Only the dimensions of these bars are needed. Cells have the same numbers regardless.
        let dims =
            sweep.living.iter().fold(0, |dims, track| dims | 1 << plan.bars[track.bar].span.dim);
        if dims == 0 {
            continue;
        }
        let complexes = workers.map(batch.len(), |at, pulse| {
            Annotated::new(plan.input, plan.checkpoints.all[batch.start + at].index, dims, pulse)
        })?;
        workers.each(&mut sweep.living, &mut scratch, |track, scratch, pulse| {
            track.run(plan, batch.start, &complexes, scratch, pulse)
        })?;
        collect(&mut sweep.living)?;
    }
    let between = Buf::collect(ranges().filter(|bar| bar.1.is_empty()).map(|bar| bar.0))?;
    for bars in between.chunks(1 << 12) {
        let mut tracks = Buf::collect(bars.iter().copied().map(Track::new))?;
        workers.each(&mut tracks, &mut scratch, |track, scratch, pulse| {
            track.run(plan, 0, &[], scratch, pulse)
        })?;
        collect(&mut tracks)?;
    }
    Ok(outcomes)
}

/// New representatives for the reported bars that can be made smaller, in the order of the result.
pub(crate) fn run(input: &Input, workers: &mut Workers) -> Work<Buf<Rewrite>> {
    let (checkpoints, mut bars, mut wanted) = workers.alone(|pulse| select(input, pulse))?;
    let survey = Survey::new(input, &checkpoints, &mut bars, workers)?;
    let (mut mixtures, mut costs, mut incidences) = (Buf::new(), Buf::new(), Buf::new());
    workers.alone(|pulse| {
        for bar in 0..bars.len() {
            pulse.tick(16)?;
            mixtures.push(unmixed(input, &survey, &bars, bar)?)?;
        }
        wanted.iter().for_each(|&bar| mixtures[bar].role = Role::Wanted);
        for (checkpoint, cycles) in checkpoints.all.iter().zip(survey.starts.windows(2)) {
            let cycles = &survey.cycles[cycles[0] as usize..cycles[1] as usize];
            costs
                .extend(cycles.iter().map(|cycle| cycle.len() as i64 * checkpoint.weight as i64))?;
        }
        mixing::mix(Zp::new(input.store.cells.prime), &mut mixtures, &costs, pulse)?;

        let mut is_rigid = Buf::new();
        for dim in 0..wanted.last().map_or(0, |&bar| usize::from(bars[bar].span.dim) + 1) {
            is_rigid.push(input.is_rigid(dim, pulse)?)?;
        }
        wanted.retain(|&mut bar| {
            !is_rigid[usize::from(bars[bar].span.dim)] || mixtures[bar].is_mixed(bar)
        });
        if !checkpoints.are_all_that_is_seen {
            incidences.grow_with(is_rigid.len(), Incidences::default)?;
            for dim in wanted
                .iter()
                .map(|&bar| usize::from(bars[bar].span.dim))
                .filter(|&dim| !is_rigid[dim])
            {
                incidences[dim].catch_up(&input.store.cells, dim, pulse)?;
            }
        }
        Ok(())
    })?;

    let mut write = |mixtures: &[Mixture], some: &[usize]| {
        let (checkpoints, survey) = (&checkpoints, &survey);
        write(
            &Plan { input, checkpoints, survey, bars: &bars, mixtures, incidences: &incidences },
            some,
            workers,
        )
    };
    let mut outcomes = write(&mixtures, &wanted)?;

    // The costs were estimates, so a mixture can come out larger than the loose bar. That bar is
    // written again without. So are its twins, since they may have swapped their classes with it.
    let ends = |mixture: &Mixture| (mixture.span.dim, mixture.span.birth, mixture.span.death);
    let failed =
        outcomes.iter().filter(|(bar, rewrite)| rewrite.is_none() && mixtures[*bar].is_mixed(*bar));
    let mut failed = Buf::collect(failed.map(|(bar, _)| ends(&mixtures[*bar])))?;
    failed.sort_dedup();
    let is_undone = |bar: usize| {
        mixtures[bar].is_mixed(bar) && failed.binary_search(&ends(&mixtures[bar])).is_ok()
    };
    outcomes.retain(|(bar, _)| !is_undone(*bar));
    wanted.retain(|bar| is_undone(*bar));
    for &bar in wanted.iter() {
        mixtures[bar] = unmixed(input, &survey, &bars, bar)?;
    }
    let mut again = write(&mixtures, &wanted)?;

    let mut rewrites = Buf::collect(
        outcomes.iter_mut().chain(again.iter_mut()).filter_map(|outcome| outcome.1.take()),
    )?;
    rewrites.sort_unstable_by_key(|rewrite| rewrite.record);
    Ok(rewrites)
}
