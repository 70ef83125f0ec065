//! From a table of pairs to the builder that it calls for.

use super::cells::Table;
use crate::builders::{self, EdgeLists};
use crate::error::{Result, fail};
use crate::formats::notes::{Context, NotedRows};
use crate::formats::roles::{Role, is_distance};
use crate::host::Buf;
use crate::settings::{Format, Use, required};

/// A column of times in its bins, at these rows.
fn times(table: &Table, role: Role, rows: &[usize], context: &Context) -> Result<Buf<f64>> {
    let binned =
        |time: f64| context.options.bin.map_or(time, |bin| bin.bin(time, role == Role::End));
    Ok(Buf::collect(
        rows.iter().filter_map(|&row| table.numbers(role).get(row).copied().map(binned)),
    )?)
}

fn pairs(table: &Table, rows: &[usize]) -> Result<Buf<[u32; 2]>> {
    Ok(Buf::collect(
        rows.iter().map(|&row| [Role::From, Role::To].map(|role| table.vertices(role)[row])),
    )?)
}

pub(crate) fn build(table: &Table, context: &mut Context) -> Result<()> {
    if table.header.format == Format::Graphs {
        graphs(table, context)
    } else {
        contacts(table, context)
    }
}

/// Refuses edges that are each recorded at a time of their own, as no graph would have two.
fn check_frames(lists: &EdgeLists, context: &mut Context) -> Result<()> {
    let (single, count) =
        (lists.sizes.iter().filter(|&&size| size == 1).count(), lists.sizes.len());
    if count <= 2 || 2 * single <= count {
        return Ok(());
    }
    // Times that are evenly spaced are meant as frames.
    let times = lists.times.unwrap_or_default();
    let is_uneven =
        |three: &[f64]| ((three[2] - three[1]) / (three[1] - three[0]) - 1.0).abs() > 1e-3;
    if context.options.bin.is_none() && times.windows(3).any(is_uneven) {
        fail!(
            InvalidArgument,
            "the edges have times of their own, so {single} of {count} graphs have only one: set `bin` to gather near times, as in 1h"
        );
    }
    context
        .notes
        .push(format!("{single} of {count} graphs have only one edge: a wider `bin` gathers more"));
    Ok(())
}

fn graphs(table: &Table, context: &mut Context) -> Result<()> {
    let options = context.options;
    let mut rows = Buf::collect(0..table.places.len())?;
    builders::sort(context.sink, &mut rows, |&row| {
        (builders::ordered(table.numbers(Role::Time)[row]), row)
    })?;
    let times = times(table, Role::Time, &rows, context)?;
    let frames = || times.chunk_by(|a, b| a == b);
    let weights =
        Buf::collect(rows.iter().filter_map(|&row| table.numbers(Role::Weight).get(row).copied()))?;

    let has_weights = weights.len() == rows.len();
    if options.threshold.or(options.share).is_some() && !has_weights {
        fail!(
            InvalidArgument,
            "`threshold` and `share` need a column `weight`: name it with `columns`"
        );
    }
    let lists = EdgeLists {
        pairs: &pairs(table, &rows)?,
        weights: has_weights.then_some(&weights),
        sizes: &Buf::collect(frames().map(<[f64]>::len))?,
        times: Some(&Buf::collect(frames().map(|frame| frame[0]))?),
    };
    check_frames(&lists, context)?;

    let mut settings = options.only_for(Use::Graphs);
    if table.header.heading(Role::Weight).is_some_and(is_distance)
        && !options.given.contains(&"distances")
    {
        settings.distances = true;
    }
    builders::graphs(context.sink, &lists, &settings)
}

/// The rows that join two vertices.
fn proper_rows(table: &Table, start: Role, notes: &mut Vec<String>) -> Result<Buf<usize>> {
    let from = table.vertices(Role::From);
    let mut rows = Buf::new();
    let mut self_contacts = NotedRows::default();
    for (row, &place) in table.places.iter().enumerate() {
        if table.numbers(Role::End).get(row).is_some_and(|&end| end < table.numbers(start)[row]) {
            fail!(Parse, "{place}: the end comes before the start");
        }
        if from[row] == table.vertices(Role::To)[row] {
            self_contacts.add(place);
        } else {
            rows.push(row)?;
        }
    }
    if let (Some(place), []) = (table.places.first(), &rows[..]) {
        fail!(
            Parse,
            "{place}: {} is in contact with itself, and no row joins two vertices",
            table.shown(from[0])
        );
    }
    self_contacts.note(notes, "contacts of a vertex with itself left out");
    Ok(rows)
}

fn contacts(table: &Table, context: &mut Context) -> Result<()> {
    let options = context.options;
    let start = if table.header.heading(Role::Start).is_some() { Role::Start } else { Role::Time };
    let rows = proper_rows(table, start, context.notes)?;
    let pairs = pairs(table, &rows)?;
    let mut starts = times(table, start, &rows, context)?;

    if table.header.has_ends() || rows.is_empty() {
        let ends = times(table, Role::End, &rows, context)?;
        return builders::edge_intervals(
            context.sink,
            &pairs,
            &starts,
            &ends,
            &options.only_for(Use::EdgeIntervals),
        );
    }
    let window = required(options.window.or(options.bin), "window")?;
    let settings = options.only_for(Use::Contacts).window(window);
    builders::contacts(context.sink, &pairs, &starts, &settings)?;

    if starts.len() > 2 && starts.iter().all(|&time| time == starts[0]) {
        context
            .notes
            .push(format!("every contact has the time {}: is that the right column?", starts[0]));
    } else if starts.len() > 2 && are_all_apart(&mut starts, window.length) {
        context.notes.push("no two contacts count at the same time: raise `window`".into());
    }
    Ok(())
}

/// Whether no two times are within a window of each other.
fn are_all_apart(times: &mut [f64], window: f64) -> bool {
    let is_apart = |times: &[f64]| times.windows(2).all(|pair| (pair[1] - pair[0]).abs() >= window);
    // Most tables show in the order of their rows that they are not.
    is_apart(times) && {
        times.sort_unstable_by(f64::total_cmp);
        is_apart(times)
    }
}
