//! The clique zigzag of a temporal network.

use crate::builders::checks::{begin, require_finite, require_length, top_dim};
use crate::builders::cliques::{self, complex::Outline};
use crate::builders::order::{distinct, ordered, position, sort};
use crate::error::{Result, fail};
use crate::filtration::Intake;
use crate::host::Buf;
use crate::settings::{Duration, Settings, Use, required};
use crate::times::Offset;

/// Builds the clique zigzag of a graph whose edge k is there from `starts[k]` until `ends[k]`, which may be
/// infinite. Intervals of one pair that overlap or touch are one, and one that ends as it starts is left out.
pub fn edge_intervals(
    sink: &mut dyn Intake,
    pairs: &[[u32; 2]],
    starts: &[f64],
    ends: &[f64],
    settings: &Settings,
) -> Result<()> {
    begin(sink, settings, &[Use::EdgeIntervals])?;
    build(sink, pairs, (starts, ends), settings)
}

fn build(
    sink: &mut dyn Intake,
    pairs: &[[u32; 2]],
    (starts, ends): (&[f64], &[f64]),
    settings: &Settings,
) -> Result<()> {
    require_length("starts", starts.len(), pairs.len())?;
    require_length("ends", ends.len(), pairs.len())?;
    let lasting = pairs.iter().zip(starts.iter().zip(ends)).filter(|(_, (start, end))| start < end);
    let names = distinct(sink, lasting.flat_map(|edge| *edge.0))?;
    let (top_dim, isolated) = (top_dim(sink, settings), settings.isolated);
    let mut intervals = Buf::with_capacity(pairs.len())?;
    for (k, ((&[u, v], &start), &end)) in pairs.iter().zip(starts).zip(ends).enumerate() {
        sink.poll(4)?;
        if u == v {
            fail!(RepeatedVertex, "edge {k} joins vertex {u} to itself");
        }
        if !start.is_finite() || end.is_nan() || end < start {
            fail!(InvalidTime, "edge {k} cannot last from {start} until {end}");
        }
        let pair =
            u64::from(position(&names, u.min(v))) << 32 | u64::from(position(&names, u.max(v)));
        intervals.extend((start < end).then_some((pair, start + 0.0, end + 0.0)))?;
    }
    sort(sink, &mut intervals, |&(pair, start, _)| (pair, ordered(start)))?;

    // A time, whether the edge leaves, and the edge: at one time, edges enter before others leave.
    let (mut events, mut rest) = (Buf::new(), intervals.iter().peekable());
    while let Some(&(pair, start, mut end)) = rest.next() {
        while let Some(next) = rest.next_if(|next| next.0 == pair && next.1 <= end) {
            end = end.max(next.2);
        }
        events.push((start, false, pair))?;
        events.extend(end.is_finite().then_some((end, true, pair)))?;
    }
    drop(intervals);
    sort(sink, &mut events, |&(time, leaves, pair)| (ordered(time), leaves, pair))?;

    cliques::build(
        sink,
        Outline { names: &names, top_dim, has_frames: false, order: &[] },
        &|sink, cliques| {
            for (k, &(time, leaves, pair)) in events.iter().enumerate() {
                let pair = [(pair >> 32) as u32, pair as u32];
                sink.set_time(time)?;
                if isolated && k == 0 {
                    (0..names.len() as u32)
                        .try_for_each(|vertex| cliques.vertex(sink, true, vertex))?;
                }
                if leaves {
                    cliques.edge(sink, false, pair)?;
                }
                for end in pair.into_iter().filter(|&end| !isolated && cliques.is_isolated(end)) {
                    cliques.vertex(sink, !leaves, end)?;
                }
                if !leaves {
                    cliques.edge(sink, true, pair)?;
                }
            }
            Ok(())
        },
    )
}

/// [`edge_intervals`] for contacts: each puts its edge there from its time until the setting `window` later.
/// An end that misses the time of a contact by rounding alone is taken to be that time.
pub fn contacts(
    sink: &mut dyn Intake,
    pairs: &[[u32; 2]],
    times: &[f64],
    settings: &Settings,
) -> Result<()> {
    begin(sink, settings, &[Use::Contacts])?;
    let Duration { length: window, has_unit } = required(settings.window, "window")?;
    if !times.is_empty() {
        sink.time_kind().check_length("window", window, has_unit)?;
    }
    if window.is_nan() || window <= 0.0 {
        fail!(InvalidArgument, "the window must be more than 0, not {window}");
    }
    require_length("times", times.len(), pairs.len())?;
    require_finite("time", times)?;
    let mut rising = Buf::copy_of(times)?;
    sort(sink, &mut rising, |&time| ordered(time))?;
    let span = Offset::new("window", window, &rising)?;
    let mut ends = Buf::with_capacity(times.len())?;
    for &time in times {
        sink.poll(8)?;
        ends.push(span.after(time))?;
    }
    drop(rising);
    build(sink, pairs, (times, &ends), settings)
}
