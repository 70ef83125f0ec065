//! Tightening along single steps or times, which have too many complexes to look at each.
//!
//! A first pass over some checkpoints writes each loose cycle in a basis of small ones (`survey`). With that, bars
//! are added to one another. A second pass writes each bar's cycles (`track`), and between checkpoints a follower
//! keeps them valid and short.

mod track;

use super::annotated::{AnnotatedComplex, Scratch};
use super::catalogue::Catalogue;
use super::checkpoints::{Checkpoints, Sweep};
use super::incidences::Incidences;
use super::input::{Input, Rewrite, Tightened};
use super::mixing;
use super::mixture::{Mixture, Role};
use super::prices::Prices;
use super::survey::{SurveyedBar, survey};
use crate::algebra::Zp;
use crate::barcode::{Record, Span};
use crate::homology::Sum;
use crate::host::{Buf, CancelCheck, Work, Workers};
use track::{Decisions, Track};

/// With more edges than this for each triangle, a complex is nearly a graph.
const EDGES_PER_TRIANGLE: usize = 8;

/// A bar, and its tight representative unless that came out larger than the loose one.
type Outcome = (usize, Option<Rewrite>);

/// The checkpoints, the bars that matter, and which of those are to be tightened.
fn select(
    input: &Input,
    cancel: &mut CancelCheck,
) -> Work<(Checkpoints, Buf<SurveyedBar>, Buf<usize>)> {
    let mut seen = Buf::new();
    let mut sum = Sum::default();
    for (record, span) in input.store.records.iter().map(Record::span).enumerate() {
        cancel.check(4)?;
        if input.is_seen(span) {
            seen.push((record, span, input.is_wanted(record, &mut sum, cancel)?))?;
        }
    }
    // In a graph nearly every loop is a hole, and a search along the edges that last does better than any sum of bars.
    let cells = &input.store.cells;
    let is_like_a_graph =
        input.graph.is_some() && EDGES_PER_TRIANGLE * cells.count(2) < cells.count(1);
    let is_surveyed = |span: Span| span.dim != 1 || !is_like_a_graph;
    let spans =
        seen.iter().filter(|bar| is_surveyed(bar.1)).map(|&(_, span, is_wanted)| (span, is_wanted));
    let checkpoints = Checkpoints::new(input, spans, cancel)?;
    let (mut bars, mut wanted) = (Buf::new(), Buf::new());
    for &(record, span, is_wanted) in seen.iter() {
        cancel.check(8)?;
        let within = if is_surveyed(span) { checkpoints.within(span) } else { 0..0 };
        if is_wanted || !within.is_empty() {
            wanted.extend(is_wanted.then_some(bars.len()))?;
            bars.push(SurveyedBar::new(record, span, within))?;
        }
    }
    Ok((checkpoints, bars, wanted))
}

/// A bar with nothing added to it.
fn unmixed(
    input: &Input,
    catalogue: &Catalogue,
    bars: &[SurveyedBar],
    bar: usize,
) -> Work<Mixture> {
    let SurveyedBar { span, checkpoints, class, .. } = &bars[bar];
    Ok(Mixture {
        span: input.in_stations(*span),
        range: catalogue.range(checkpoints.clone()),
        class: Buf::copy_of(class)?,
        parts: Buf::copy_of(&[(bar as u32, 1)])?,
        role: if input.filter.keeps(*span) { Role::Fixed } else { Role::Helper },
    })
}

/// Writes the tight representatives of these bars, each unless it comes out larger than it was.
fn write(decided: &Decisions, bars: &[usize], workers: &mut Workers) -> Work<Buf<Outcome>> {
    let mut scratch = workers.scratch::<Scratch>()?;
    let mut outcomes = Buf::new();
    let mut collect = |tracks: &mut [Track]| {
        outcomes
            .extend(tracks.iter_mut().filter_map(|track| Some((track.bar, track.outcome.take()?))))
    };
    let ranges = || bars.iter().map(|&bar| (bar, decided.bars[bar].checkpoints.clone()));
    let mut sweep = Sweep::new(ranges().filter(|bar| !bar.1.is_empty()))?;
    for batch in decided.checkpoints.batches(scratch.len()) {
        sweep.enter(&batch, Track::new)?;
        // Only the dimensions of these bars are needed. Cells have the same numbers regardless.
        let dims =
            sweep.living.iter().fold(0, |dims, track| dims | 1 << decided.bars[track.bar].span.dim);
        if dims == 0 {
            continue;
        }
        let complexes = workers.map(batch.len(), |at, cancel| {
            AnnotatedComplex::new(
                decided.input,
                decided.checkpoints.all[batch.start + at].index,
                dims,
                cancel,
            )
        })?;
        workers.each(&mut sweep.living, &mut scratch, |track, scratch, cancel| {
            track.run(decided, batch.start, &complexes, scratch, cancel)
        })?;
        collect(&mut sweep.living)?;
    }
    let between = Buf::collect(ranges().filter(|bar| bar.1.is_empty()).map(|bar| bar.0))?;
    for bars in between.chunks(1 << 12) {
        let mut tracks = Buf::collect(bars.iter().copied().map(Track::new))?;
        workers.each(&mut tracks, &mut scratch, |track, scratch, cancel| {
            track.run(decided, 0, &[], scratch, cancel)
        })?;
        collect(&mut tracks)?;
    }
    Ok(outcomes)
}

/// Chooses the bars to add to each of the `wanted` ones.
fn mix(
    input: &Input,
    catalogue: &Catalogue,
    checkpoints: &Checkpoints,
    bars: &[SurveyedBar],
    wanted: &[usize],
    cancel: &mut CancelCheck,
) -> Work<Buf<Mixture>> {
    let mut mixtures = Buf::new();
    for bar in 0..bars.len() {
        cancel.check(16)?;
        mixtures.push(unmixed(input, catalogue, bars, bar)?)?;
    }
    wanted.iter().for_each(|&bar| mixtures[bar].role = Role::Wanted);
    let prices = Prices::new(catalogue, &checkpoints.all)?;
    mixing::mix(Zp::new(input.store.cells.prime), &mut mixtures, prices, cancel)?;
    Ok(mixtures)
}

/// Drops the wanted bars that cannot change: nothing was added to them, and their class has one
/// cycle only. Returns, by dimension, the cofaces that the others move over between checkpoints.
fn prepare_moves(
    input: &Input,
    mixtures: &[Mixture],
    wanted: &mut Buf<usize>,
    cancel: &mut CancelCheck,
) -> Work<Buf<Incidences>> {
    let dim_of = |bar: usize| usize::from(mixtures[bar].span.dim);
    let mut is_rigid = Buf::new();
    // Bars are sorted by dimension.
    for dim in 0..wanted.last().map_or(0, |&bar| dim_of(bar) + 1) {
        is_rigid.push(input.is_rigid(dim, cancel)?)?;
    }
    wanted.retain(|&mut bar| !is_rigid[dim_of(bar)] || mixtures[bar].is_mixed(bar));
    let mut incidences = Buf::new();
    incidences.grow_with(is_rigid.len(), Incidences::default)?;
    for dim in wanted.iter().map(|&bar| dim_of(bar)).filter(|&dim| !is_rigid[dim]) {
        incidences[dim].catch_up(&input.store.cells, dim, cancel)?;
    }
    Ok(incidences)
}

/// The costs were estimates, so a mixture can come out larger than the loose bar. Takes such bars
/// out of `outcomes`, and returns them. Mixed bars with the same ends go too, as they may have
/// swapped their classes with it.
fn take_failed(outcomes: &mut Buf<Outcome>, mixtures: &[Mixture]) -> Work<Buf<usize>> {
    let ends = |bar: usize| {
        let span = mixtures[bar].span;
        (span.dim, span.birth, span.death)
    };
    let failed =
        outcomes.iter().filter(|(bar, rewrite)| rewrite.is_none() && mixtures[*bar].is_mixed(*bar));
    let mut failed_ends = Buf::collect(failed.map(|&(bar, _)| ends(bar)))?;
    failed_ends.sort_dedup();
    let is_undone =
        |bar: usize| mixtures[bar].is_mixed(bar) && failed_ends.binary_search(&ends(bar)).is_ok();
    let undone = Buf::collect(outcomes.iter().map(|&(bar, _)| bar).filter(|&bar| is_undone(bar)))?;
    outcomes.retain(|(bar, _)| !is_undone(*bar));
    Ok(undone)
}

pub(super) fn run(input: &Input, workers: &mut Workers) -> Work<Tightened> {
    let (checkpoints, mut surveyed, mut wanted) = workers.alone(|cancel| select(input, cancel))?;
    let checkpoints = &checkpoints;
    let small_cycles = survey(input, checkpoints, &mut surveyed, workers)?;
    let (catalogue, bars) = (&small_cycles, &surveyed[..]);
    let mut mixtures =
        workers.alone(|cancel| mix(input, catalogue, checkpoints, bars, &wanted, cancel))?;
    let incidences =
        &workers.alone(|cancel| prepare_moves(input, &mixtures, &mut wanted, cancel))?;

    let mut write = |mixtures: &[Mixture], some: &[usize]| {
        write(
            &Decisions { input, checkpoints, catalogue, bars, mixtures, incidences },
            some,
            workers,
        )
    };
    let mut outcomes = write(&mixtures, &wanted)?;
    let failed = take_failed(&mut outcomes, &mixtures)?;
    for &bar in failed.iter() {
        mixtures[bar] = unmixed(input, catalogue, bars, bar)?;
    }
    let mut again = write(&mixtures, &failed)?;

    let all = outcomes.iter_mut().chain(again.iter_mut());
    let rewrites = Buf::collect(all.filter_map(|(_, rewrite)| rewrite.take()))?;
    let rough = Buf::collect(
        wanted.iter().map(|&bar| &bars[bar]).filter(|bar| bar.is_rough).map(|bar| bar.record),
    )?;
    workers.alone(|cancel| {
        cancel.free(mixtures)?;
        cancel.free(surveyed)?;
        small_cycles.free(cancel)
    })?;
    Ok(Tightened { rewrites, rough })
}
