//! Meshes in the OFF format: a keyword, counts, a line for each vertex, and one for each face.

use super::Points;
use super::xyz::position;
use crate::builders;
use crate::error::{Result, fail, quoted};
use crate::filtration::{Fact, Origin, Sink};
use crate::formats::notes::{Context, NotedRows};
use crate::formats::place::{Place, on_line};
use crate::formats::text::lines::Lines;
use crate::host::Buf;
use crate::settings::{Format, Use};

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

/// What follows the keyword, whose first letters announce textures, colours and normals, or a number of axes.
fn after_keyword(line: &str) -> Option<&str> {
    let rest = line
        .trim_start_matches("ST")
        .trim_start_matches('C')
        .trim_start_matches('N')
        .trim_start_matches('n')
        .strip_prefix("OFF")?;
    rest.split_whitespace()
        .all(|word| word == "BINARY" || word.parse::<u64>().is_ok())
        .then_some(rest.trim())
}

pub(crate) fn recognise(lines: &mut Lines) -> Result<bool> {
    Ok(next(lines)?.is_some_and(|(_, line)| after_keyword(&line).is_some()))
}

/// The numbers of axes, of vertices and of faces.
fn counts(lines: &mut Lines) -> Result<[u32; 3]> {
    let (mut number, mut line) = next(lines)?.unwrap_or((1, String::new()));
    let has_axes = line.split_whitespace().next().is_some_and(|keyword| keyword.ends_with("nOFF"));
    line = after_keyword(&line).unwrap_or(&line).into();
    if line.is_empty() {
        (number, line) = next(lines)?.unwrap_or((number, line));
    }
    if has_axes
        && line.parse::<u32>().is_ok()
        && let Some((next_number, rest)) = next(lines)?
    {
        (number, line) = (next_number, format!("{line} {rest}"));
    }
    let mut counts = line.split_whitespace().map(str::parse);
    match (if has_axes { counts.next() } else { Some(Ok(3)) }, counts.next(), counts.next()) {
        (Some(Ok(axes @ 1..)), Some(Ok(vertices)), Some(Ok(faces))) => Ok([axes, vertices, faces]),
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

/// The next of `count` lines of vertices or faces, of which `done` have been read.
fn promised_line(lines: &mut Lines, what: &str, done: u32, count: u32) -> Result<(u64, String)> {
    let Some(line) = next(lines)? else {
        fail!(Parse, "line {}: the file ends after {done} of its {count} {what}", lines.number)
    };
    Ok(line)
}

fn read_vertices(
    lines: &mut Lines,
    count: u32,
    axes: usize,
    sink: &mut dyn Sink,
) -> Result<Points> {
    let mut points = Points::new(axes, false);
    for vertex in 0..count {
        sink.poll(32)?;
        let (number, line) = promised_line(lines, "vertices", vertex, count)?;
        points.push(vertex, position(&line, 0, axes).map_err(on_line(number))?.iter().copied())?;
    }
    points.end_frame(None)?;
    Ok(points)
}

/// The faces of a mesh, cut into simplices.
#[derive(Default)]
struct Faces {
    simplices: Buf<Buf<u32>>,
    polygons: NotedRows,
    with_repeats: NotedRows,
}

impl Faces {
    /// A polygon becomes a fan of triangles. A face of one or two corners is a vertex or an edge.
    fn add(&mut self, corners: &[u32], place: Place) -> Result<()> {
        if corners.len() > 3 {
            self.polygons.add(place);
        }
        for third in 2..corners.len().max(3) {
            let triangle = [0, third - 1, third].into_iter().filter_map(|k| corners.get(k));
            let mut simplex = Buf::collect(triangle.copied())?;
            simplex.sort_dedup();
            if simplex.len() < corners.len().min(3) {
                self.with_repeats.add(place);
            }
            self.simplices.push(simplex)?;
        }
        Ok(())
    }
}

/// Builds the level sets of a coordinate, or the oscillating Rips zigzag of the vertices.
pub(crate) fn read(lines: &mut Lines, format: Format, context: &mut Context) -> Result<Points> {
    let [axes, vertices, faces] = counts(lines)?;
    let axes = axes as usize;
    let points = read_vertices(lines, vertices, axes, context.sink)?;
    let mut mesh = Faces::default();
    for face in 0..faces {
        context.sink.poll(32)?;
        let (number, line) = promised_line(lines, "faces", face, faces)?;
        mesh.add(&corners(&line, vertices).map_err(on_line(number))?, Place::Line(number))?;
    }
    if let Some((number, _)) = next(lines)? {
        fail!(Parse, "line {number}: there is more after the last of the {faces} faces");
    }
    context.sink.begin(Origin::Builder)?;
    context.sink.describe(Fact::Positional);
    if format != Format::Mesh {
        points.build(format, context)?;
        return Ok(points);
    }
    if faces == 0 && vertices > 0 {
        fail!(
            InvalidArgument,
            "this mesh has no faces: `eta` and `rho` take its vertices as points"
        );
    }
    mesh.polygons.note(context.notes, "polygons cut into triangles from their first corner");
    mesh.with_repeats
        .note(context.notes, "triangles with a repeated corner, taken as edges or vertices");
    points.show(context.sink, 0)?;
    let axis = context.options.axis as usize;
    if axis >= axes {
        fail!(InvalidArgument, "this mesh has only {axes} coordinates: choose one with `axis`");
    }
    let values =
        Buf::collect(points.clouds().coordinates.iter().skip(axis).step_by(axes).copied())?;
    let simplices = Buf::collect(mesh.simplices.iter().map(|simplex| &simplex[..]))?;
    builders::mesh_levelset(
        context.sink,
        &simplices,
        &values,
        &context.options.only_for(Use::Levelset),
    )?;
    Ok(points)
}
