//! Trajectories of atoms in the xyz format: for each frame a count, a comment, and a line for each atom.

use super::Points;
use crate::error::{Result, fail, quoted};
use crate::formats::notes::Context;
use crate::formats::place::on_line;
use crate::formats::steps::fzz::action;
use crate::formats::text::lines::Lines;

/// The three finite numbers from word number `first` on. Fortran writes `D` for `E`.
pub(crate) fn position(line: &str, first: usize) -> Result<[f64; 3]> {
    let mut words = line.split_whitespace().skip(first);
    let mut position = [0.0; 3];
    for coordinate in &mut position {
        let Some(word) = words.next() else { fail!(Parse, "{} lacks a coordinate", quoted(line)) };
        match word.parse().or_else(|_| word.replace(['D', 'd'], "e").parse::<f64>()) {
            Ok(number) if number.is_finite() => *coordinate = number,
            _ => fail!(Parse, "{} is not a finite number", quoted(word)),
        }
    }
    Ok(position)
}

/// The word at which an atom's position starts. The comment of extended xyz may list the columns.
fn first_word(comment: &str) -> usize {
    let list = comment.split_whitespace().find_map(|word| word.strip_prefix("Properties="));
    let parts = Vec::from_iter(list.unwrap_or("species:S:1").trim_matches('"').split(':'));
    let before = parts.chunks_exact(3).take_while(|column| column[0] != "pos");
    before.fold(0, |sum, column| column[2].parse::<usize>().unwrap_or(1).saturating_add(sum))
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
    let first = first_word(&comment);
    Ok(lines.next()?.is_some_and(|(_, line)| {
        position(&line, first).is_ok() && !is_step(&line) && !line.starts_with(['#', '%'])
    }))
}

/// Atom k of each frame is vertex k, and the time of a frame is its number.
pub(crate) fn read(lines: &mut Lines, context: &mut Context) -> Result<Points> {
    let mut points = Points::new(3, false);
    let mut frames = 0;
    let mut has_box = false;
    let (mut first_count, mut counts_differ) = (None, false);
    while let Some((start, count)) = next_filled(lines)? {
        let Ok(count) = count.parse::<u32>() else {
            fail!(
                Parse,
                "line {start}: {} is not the number of atoms of frame {frames}",
                quoted(&count)
            );
        };
        counts_differ |= *first_count.get_or_insert(count) != count;
        let comment = lines.next()?.map(|line| line.1.into_owned()).unwrap_or_default();
        let first = first_word(&comment);
        has_box |= comment.contains("Lattice=");
        for atom in 0..count {
            context.sink.poll(32)?;
            let Some((number, line)) = lines.next()? else {
                fail!(
                    Parse,
                    "line {start}: frame {frames} has {count} atoms, but the file ends after {atom}"
                );
            };
            points.push(atom, position(&line, first).map_err(on_line(number))?.into_iter())?;
        }
        points.end_frame(Some(f64::from(frames)))?;
        frames += 1;
    }
    if has_box {
        context
            .notes
            .push("the lattice is not used: no atoms are joined across periodic boundaries".into());
    }
    if counts_differ {
        context.notes.push(
            "the number of atoms varies: atom k of each frame is taken to be the same".into(),
        );
    }
    Ok(points)
}
