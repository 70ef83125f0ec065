//! Meshes in the OFF format: a keyword, counts, a line for each vertex, and one for each face.

use super::lines::Lines;
use super::notes::{Context, NotedRows, Place};
use super::points::Points;
use super::xyz::position;
use super::{Format, on_line, quoted};
use crate::builders;
use crate::error::{Result, fail};
use crate::host::Buf;
use crate::zigzag::EngineAccess;

/// The next line that has more than a comment.
fn next(lines: &mut Lines) -> Result<Option<(u64, String)>> {
    while let Some((number, line)) = lines.next()? {
        match line.split('#').next().unwrap_or_default().trim() {
            "" => {}
            content => return Ok(Some((number, content.into()))),
        }
    }
    Ok(None)
}

/// What follows the keyword, whose first letters announce textures, colours and normals.
fn after_keyword(line: &str) -> Option<&str> {
    let rest = line
        .trim_start_matches("ST")
        .trim_start_matches('C')
        .trim_start_matches('N')
        .strip_prefix("OFF")?;
    rest.split_whitespace()
        .all(|word| word == "BINARY" || word.parse::<u64>().is_ok())
        .then_some(rest.trim())
}

pub(super) fn recognise(lines: &mut Lines) -> Result<bool> {
    Ok(next(lines)?.is_some_and(|line| after_keyword(&line.1).is_some()))
}

/// The numbers of vertices and of faces.
fn counts(lines: &mut Lines) -> Result<[u32; 2]> {
    let (mut number, mut line) = next(lines)?.unwrap_or((1, String::new()));
    line = after_keyword(&line).unwrap_or(&line).into();
    if line.is_empty() {
        (number, line) = next(lines)?.unwrap_or((number, line));
    }
    let mut counts = line.split_whitespace().map(str::parse);
    match (counts.next(), counts.next()) {
        (Some(Ok(vertices)), Some(Ok(faces))) => Ok([vertices, faces]),
        _ if line == "BINARY" => {
            fail!(Parse, "line {number}: this mesh is binary: save it as text")
        }
        _ => fail!(
            Parse,
            "line {number}: {} is not the numbers of vertices and faces",
            quoted(&line)
        ),
    }
}

/// The corners of a face, each below `vertices`. A colour may follow them.
fn corners(line: &str, vertices: u32) -> Result<Buf<u32>> {
    let mut words = line.split_whitespace().map(|word| (word, word.parse::<u32>()));
    let mut corners = Buf::new();
    let Some((_, Ok(count @ 1..))) = words.next() else {
        fail!(Parse, "{} does not begin with the number of a face's corners", quoted(line));
    };
    for _ in 0..count {
        match words.next() {
            Some((_, Ok(vertex))) if vertex < vertices => corners.push(vertex)?,
            Some((word, _)) => {
                fail!(Parse, "{} is not one of the {vertices} vertices, from 0", quoted(word))
            }
            None => fail!(Parse, "the face has fewer than its {count} corners"),
        }
    }
    Ok(corners)
}

/// Builds the level sets of a coordinate, or the oscillating Rips zigzag of the vertices.
pub(super) fn read(lines: &mut Lines, format: Format, context: &mut Context) -> Result<Points> {
    let [vertices, faces] = counts(lines)?;
    let mut points = Points::new(3, false);
    let mut due = |what: &str, read: u32, count: u32| match next(lines)? {
        None => {
            fail!(Parse, "line {}: the file ends after {read} of its {count} {what}", lines.number)
        }
        Some(line) => Ok(line),
    };
    for vertex in 0..vertices {
        context.sink.poll(32)?;
        let (number, line) = due("vertices", vertex, vertices)?;
        points.push(vertex, position(&line, 0).map_err(on_line(number))?.into_iter())?;
    }
    points.end_frame(None)?;
    let mut simplices = Buf::new();
    let mut polygons = NotedRows::default();
    let mut flat = NotedRows::default();
    for face in 0..faces {
        context.sink.poll(32)?;
        let (number, line) = due("faces", face, faces)?;
        let corners = corners(&line, vertices).map_err(on_line(number))?;
        if corners.len() > 3 {
            polygons.add(Place::Line(number));
        }
        for third in 2..corners.len().max(3) {
            let mut simplex = Buf::collect(
                [0, third - 1, third].iter().filter_map(|&k| corners.get(k).copied()),
            )?;
            simplex.sort_dedup();
            if simplex.len() < corners.len().min(3) {
                flat.add(Place::Line(number));
            }
            simplices.push(simplex)?;
        }
    }
    if let Some((number, _)) = next(lines)? {
        fail!(Parse, "line {number}: there is more after the last of the {faces} faces");
    }
    builders::require_fresh(context.sink)?;
    EngineAccess::set_positional(context.sink);
    if format != Format::Mesh {
        return points.build(format, context).map(|()| points);
    }
    if faces == 0 && vertices > 0 {
        fail!(
            InvalidArgument,
            "this mesh has no faces: `eta` and `rho` take its vertices as points"
        );
    }
    polygons.note(context.notes, "polygons cut into triangles from their first corner");
    flat.note(context.notes, "triangles with a repeated corner, taken as edges or vertices");
    builders::show_as(context.sink, &points.clouds(), 0)?;
    let axis = context.options.axis.unwrap_or(2);
    let values = Buf::collect(points.clouds().coordinates.iter().skip(axis).step_by(3).copied())?;
    let simplices = Buf::collect(simplices.iter().map(|simplex| &simplex[..]))?;
    builders::mesh_levelset(
        context.sink,
        &simplices,
        &values,
        context.options.width.unwrap_or(0.0),
    )?;
    Ok(points)
}
