//! Tightening a sequence of frames, whose cycles need to hold only at its stations.
//!
//! The bars are `found` as sums of small cycles, are added to one another, and are then written one whole cycle at a time.
//! A representative of one decomposition may stand in for that of another if all its *twins*, the bars with the same
//! ends, do so too. So twins are always tightened together.

mod found;
mod relations;
mod stops;
mod writing;

use super::checkpoints::{Checkpoints, budget};
use super::input::{Input, Rewrite, Source, Tightened};
use super::total::TotalSize;
use crate::error::Result;
use crate::homology::Sum;
use crate::host::{Buf, CancelCheck, Work, Workers};
use found::{Ends, Found, ends};
use stops::Stops;
use writing::{Writer, Written};

/// Whether the input is a sequence whose complexes can all be looked at.
pub(super) fn can_afford(input: &Input) -> bool {
    let sizes = input.stations.iter().map(|&index| input.complexes().size(index) / 2);
    let is_small = || {
        sizes.fold(0, usize::saturating_add) <= input.thresholds.sequence_allowance * budget(input)
    };
    matches!(input.source, Source::Frames(_)) || input.timeline.has_frames() && is_small()
}

/// The reported bars of one dimension that are wanted, and their twins: their ends and their positions, in order.
fn with_twins(
    input: &Input,
    stops: &Checkpoints,
    bars: &[(usize, bool)],
) -> Work<Buf<(Ends, usize)>> {
    let mut all = Buf::collect(bars.iter().filter_map(|&(record, is_wanted)| {
        let span = input.store.records[record].span();
        let life = stops.within(span);
        (!life.is_empty()).then(|| (ends(&life, span), !is_wanted, record))
    }))?;
    all.sort_unstable();
    let groups = all.chunk_by(|a, b| a.0 == b.0).filter(|twins| !twins[0].1);
    Buf::collect(groups.flatten().map(|&(own, _, record)| (own, record)))
}

/// Lets the copies of some twins, to which nothing was added, take their places if they are smaller in total.
fn keep_smaller(twins: &mut [Written], copies: &mut [Written], original: impl Fn(usize) -> usize) {
    let place = |twins: &[Written], copy: &Written| {
        twins.partition_point(|own| own.bar < original(copy.bar))
    };
    let mixed: u128 = copies.iter().map(|copy| twins[place(twins, copy)].total.by_index).sum();
    if copies.iter().map(|copy| copy.total.by_index).sum::<u128>() < mixed {
        for copy in copies {
            let own = &mut twins[place(twins, copy)];
            copy.bar = own.bar;
            std::mem::swap(own, copy);
        }
    }
}

/// Gives twins their new representatives, the smallest to the smallest, unless they are larger in total than the loose ones.
fn replace(
    input: &Input,
    (records, written): (&[(Ends, usize)], &mut [Written]),
    rewrites: &mut Buf<Rewrite>,
    sum: &mut Sum,
    cancel: &mut CancelCheck,
) -> Work {
    let mut loose = Buf::new();
    records.iter().try_for_each(|&(_, record)| {
        loose.push((input.loose_total(record, sum, cancel)?, record))
    })?;

    let before = loose.iter().fold(TotalSize::default(), |all, own| all.plus(&own.0));
    if written.iter().fold(TotalSize::default(), |all, own| all.plus(&own.total)).exceeds(&before) {
        return Ok(());
    }
    loose.sort_unstable_by_key(|&(total, record)| (total.by_index, record));
    written.sort_unstable_by_key(|own| (own.total.by_index, own.bar));
    rewrites.extend(written.iter_mut().zip(loose.iter()).map(|(own, &(_, record))| Rewrite {
        record,
        draft: own.pieces.draft.take(),
        witness: own.witness.as_mut().map(|witness| witness.draft.take()),
    }))
}

/// Tightens one dimension, given the positions of its reported bars and whether each is wanted.
fn tighten(
    (input, dim): (&Input, u8),
    all: &Stops,
    bars: &[(usize, bool)],
    tightened: &mut Tightened,
    workers: &mut Workers,
) -> Result<()> {
    let stops = all.around(
        dim,
        bars.iter().filter(|bar| bar.1).map(|bar| input.store.records[bar.0].span()),
    )?;
    let checkpoints = &stops.checkpoints;
    let records = with_twins(input, checkpoints, bars)?;
    let chosen = Buf::collect(records.iter().map(|record| record.0))?;
    let mut found = Found::new((input, dim), &stops, &chosen, workers)?;
    let originals = found.mix(input, checkpoints, workers)?;
    found.rough.sort_dedup();
    let Found { catalogue, mixtures, records: loose, wanted, rough } = &found;
    let writer =
        Writer { input, dim: dim.into(), stops: checkpoints, catalogue, mixtures, records: loose };
    let mut written = writer.write(wanted, workers)?;
    let ends_of = |own: &Written| (mixtures[own.bar].span.birth, mixtures[own.bar].span.death);
    written.sort_unstable_by_key(|own| (ends_of(own), own.bar));
    Ok(workers.alone(|cancel| {
        let (mut groups, mut sum) =
            (written.chunk_by_mut(|a, b| ends_of(a) == ends_of(b)), Sum::default());
        for twins in records.chunk_by(|a, b| a.0 == b.0) {
            let own = groups
                .next()
                .filter(|own| ends_of(&own[0]) == twins[0].0)
                .expect("the bars are the same");
            let span = input.store.records[twins[0].1].span();
            own.iter_mut().for_each(|own| own.total = own.total.end(input.timeline, span));
            let (own, copies) = own.split_at_mut(twins.len());
            keep_smaller(own, copies, |copy| originals[copy + originals.len() - mixtures.len()]);
            replace(input, (twins, own), &mut tightened.rewrites, &mut sum, cancel)?;
            if rough.binary_search(&twins[0].0).is_ok() {
                tightened.rough.extend(twins.iter().map(|twin| twin.1))?;
            }
        }
        cancel.free(written)
    })?)
}

pub(super) fn run(input: &Input, workers: &mut Workers) -> Result<Tightened> {
    let (stops, mut tightened) = (Stops::all(input)?, Tightened::default());
    let (records, mut bars) = (&input.store.records, Buf::new());
    workers.alone(|cancel| {
        let mut sum = Sum::default();
        for (number, record) in
            records.iter().enumerate().filter(|bar| input.is_reported(bar.1.span()))
        {
            // A lone vertex may still be of a needlessly small component.
            let is_wanted = record.span().dim == 0 && !record.is_tight()
                || input.is_wanted(number, &mut sum, cancel)?;
            bars.push((number, is_wanted))?;
        }
        Work::Ok(())
    })?;
    let dim_of = |bar: &(usize, bool)| records[bar.0].span().dim;
    for bars in
        bars.chunk_by(|a, b| dim_of(a) == dim_of(b)).filter(|bars| bars.iter().any(|bar| bar.1))
    {
        tighten((input, dim_of(&bars[0])), &stops, bars, &mut tightened, workers)?;
    }
    Ok(tightened)
}
