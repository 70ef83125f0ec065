//! Trajectories of atoms in the xyz format: for each frame a count, a comment, and a line for each atom.

use super::Points;
use super::xyz_comment::{Comment, finite_number};
use crate::error::{Result, fail, quoted};
use crate::formats::notes::Context;
use crate::formats::place::on_line;
use crate::formats::steps::fzz::action;
use crate::formats::text::lines::Lines;
use crate::host::Buf;

/// The finite numbers from word number `first` on, one for each axis.
pub(crate) fn position(line: &str, first: usize, axes: usize) -> Result<Buf<f64>> {
    let mut position = Buf::new();
    for word in line.split_whitespace().skip(first).take(axes) {
        position.push(finite_number(word)?)?;
    }
    if position.len() < axes {
        fail!(Parse, "{} lacks a coordinate", quoted(line));
    }
    Ok(position)
}

/// The word at which an atom's position starts.
fn first_word(comment: &Comment) -> usize {
    comment.column("pos").or(comment.column("positions")).unwrap_or(1)
}

fn id_of(line: &str, column: usize) -> Result<u32> {
    let word = line.split_whitespace().nth(column).unwrap_or_default();
    let Ok(id) = word.parse() else {
        fail!(Parse, "the id {} is not a whole number from 0 up", quoted(word))
    };
    Ok(id)
}

/// The next line that is not blank, if there is one.
fn next_filled(lines: &mut Lines) -> Result<Option<(u64, String)>> {
    while let Some((number, line)) = lines.next()? {
        if !line.trim().is_empty() {
            return Ok(Some((number, line.trim().into())));
        }
    }
    Ok(None)
}

pub(crate) fn recognise(lines: &mut Lines) -> Result<bool> {
    // A file of steps may begin with a count too.
    let is_step = |line: &str| {
        let mut words = line.split_whitespace();
        words.next().and_then(action).is_some()
            && words.next().is_some_and(|word| word.parse::<u32>().is_ok())
    };
    if next_filled(lines)?.is_none_or(|line| line.1.parse::<usize>().is_err()) {
        return Ok(false);
    }
    let Some((_, comment)) = lines.next()?.filter(|line| !is_step(&line.1)) else {
        return Ok(false);
    };
    let first = first_word(&Comment(&comment));
    Ok(lines.next()?.is_some_and(|(_, line)| {
        position(&line, first, 3).is_ok() && !is_step(&line) && !line.starts_with(['#', '%'])
    }))
}

/// Unless the comments give ids and times, atom k of each frame is vertex k, or without `moving` a vertex of its own.
/// The time of a frame is its number.
pub(crate) fn read(lines: &mut Lines, context: &mut Context) -> Result<Points> {
    let mut points = Points::new(3, false);
    let mut frames = 0;
    let (mut times, mut periodic_box) = (Buf::new(), [0.0; 9]);
    let (mut first_count, mut atoms) = (None, 0u32);
    let moving = context.options.given.contains(&"moving").then_some(context.options.moving);
    while let Some((start, count)) = next_filled(lines)? {
        let Ok(count) = count.parse::<u32>() else {
            fail!(
                Parse,
                "line {start}: {} is not the number of atoms of frame {frames}",
                quoted(&count)
            );
        };
        let comment = lines.next()?.map(|line| line.1.into_owned()).unwrap_or_default();
        let comment = Comment(&comment);
        let (first, id_column) = (first_word(&comment), comment.column("id"));
        let due = *first_count.get_or_insert(count);
        if count != due && id_column.is_none() && moving.is_none() {
            fail!(
                Parse,
                "line {start}: frame {frames} has {count} atoms and frame 0 has {due}, and they have no ids: set `moving` to yes if atom k is the same in each frame, or else to no"
            );
        }
        times.extend(comment.time())?;
        if context.options.r#box.is_none() {
            // Some programs write the box only where it changes.
            periodic_box =
                comment.periodic_box().map_err(on_line(start + 1))?.unwrap_or(periodic_box);
            points.boxes.append(&periodic_box)?;
        }
        for atom in 0..count {
            context.sink.poll(32)?;
            let Some((number, line)) = lines.next()? else {
                fail!(
                    Parse,
                    "line {start}: frame {frames} has {count} atoms, but the file ends after {atom}"
                );
            };
            let own = if moving == Some(false) { atoms } else { atom };
            atoms = atoms.saturating_add(1);
            let id = id_column
                .map_or(Ok(own), |column| id_of(&line, column))
                .map_err(on_line(number))?;
            points.push(id, position(&line, first, 3).map_err(on_line(number))?.iter().copied())?;
        }
        points.end_frame(Some(f64::from(frames)))?;
        frames += 1;
    }
    if times.len() == points.times.len() && times.is_sorted_by(|a, b| a < b) {
        points.times = times;
    } else if !times.is_empty() {
        context.notes.push(
            "the times do not rise from each frame to the next, so frames are counted instead"
                .into(),
        );
    }
    if points.boxes.iter().all(|&entry| entry == 0.0) {
        points.boxes.clear();
    }
    Ok(points)
}
