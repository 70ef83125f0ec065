//! The rows of a table with coordinates, sorted into frames with one point for each vertex.

use super::cells::Table;
use crate::builders;
use crate::error::{Result, fail};
use crate::filtration::Sink;
use crate::formats::notes::{Context, NotedRows};
use crate::formats::points::Points;
use crate::formats::roles::{Role, Vocabulary, is_degrees, is_latitude, is_track};
use crate::host::Buf;
use crate::settings::Repeats;

/// The vertices for points that have no id of their own.
struct NewVertices {
    first: u64,
    /// The row at which each begins.
    rows: Buf<usize>,
}

impl NewVertices {
    fn vertex(&mut self, row: usize) -> Result<u32> {
        let Ok(vertex) = u32::try_from(self.first + self.rows.len() as u64) else {
            fail!(Limit, "no vertex above the greatest id is free for a point without one");
        };
        Ok(self.rows.push(row).map(|()| vertex)?)
    }
}

/// A point of one frame. Its vertex is its id, unless it is a new branch of that track.
#[derive(Clone, Copy)]
struct Point {
    id: u32,
    vertex: u32,
    row: usize,
}

/// What the rows are sorted by. Times are as [`builders::ordered`] gives them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    frame: Option<u64>,
    id: Option<u32>,
    /// How far the row's time is from the frame's, and that time.
    time: Option<[u64; 2]>,
    row: usize,
}

struct Sorter<'a> {
    table: &'a Table,
    axes: Vec<&'a [f64]>,
    repeats: Repeats,
    extra: NewVertices,
    /// The points of the last frame, and of this one, by id.
    before: Buf<Point>,
    now: Buf<Point>,
    later: NotedRows,
    repeated: NotedRows,
    branches: NotedRows,
}

impl Sorter<'_> {
    fn place(&self, row: usize) -> impl Iterator<Item = f64> {
        self.axes.iter().map(move |axis| axis[row])
    }

    /// Adds the rows that one id has in this frame, the nearest in time first.
    fn add(&mut self, id: u32, rows: &[usize], sink: &mut dyn Sink) -> Result<()> {
        let table = self.table;
        let start = self.now.len();
        let first = rows[0];
        let time = |row: usize| table.numbers(Role::Time).get(row);
        for &row in rows {
            sink.poll(self.now.len() - start)?;
            if time(row) != time(first) {
                self.later.add(table.places[row]);
            } else if self.now[start..]
                .iter()
                .any(|known| self.place(known.row).eq(self.place(row)))
            {
                continue;
            } else if row == first || self.repeats == Repeats::Split {
                self.now.push(Point { id, vertex: id, row })?;
            } else if self.repeats == Repeats::First {
                self.repeated.add(table.places[row]);
            } else {
                let column = table.header.column_name(Role::Id);
                fail!(
                    Parse,
                    "{}: {} is somewhere else at the same time on {}: set `repeats` to first, or to split if it divides. If {column} has no ids, ignore it in `columns`, with id=- or a - in its place",
                    table.places[row],
                    table.shown(id),
                    table.places[first]
                );
            }
        }
        if self.repeats == Repeats::Split { self.follow_branches(id, start, sink) } else { Ok(()) }
    }

    /// Each point goes on from the nearest branch of its track in the last frame. Where several do,
    /// the nearest keeps the vertex, and the others begin new branches.
    fn follow_branches(&mut self, id: u32, start: usize, sink: &mut dyn Sink) -> Result<()> {
        let first = self.before.partition_point(|branch| branch.id < id);
        let before = &self.before[first..self.before.partition_point(|branch| branch.id <= id)];
        let mut claims = Buf::new();
        for at in start..self.now.len() {
            sink.poll(before.len())?;
            let gap = |row: usize| {
                self.place(row)
                    .zip(self.place(self.now[at].row))
                    .map(|(a, b)| (a - b).powi(2))
                    .sum()
            };
            let nearest = before
                .iter()
                .map(|branch| (builders::ordered(gap(branch.row)), branch.vertex))
                .min();
            let (gap, vertex) = nearest.unwrap_or((0, id));
            claims.push((vertex, gap, at))?;
        }
        claims.sort_unstable();
        for rivals in claims.chunk_by(|a, b| a.0 == b.0) {
            let (vertex, _, nearest) = rivals[0];
            self.now[nearest].vertex = vertex;
            for &(.., at) in &rivals[1..] {
                self.branches.add(self.table.places[self.now[at].row]);
                self.now[at].vertex = self.extra.vertex(self.now[at].row)?;
            }
        }
        Ok(())
    }
}

fn check_degrees(table: &Table) -> Result<()> {
    for (role, name, most) in [(Role::X, "longitude", 360.0), (Role::Y, "latitude", 90.0)] {
        if let Some(row) = table.numbers(role).iter().position(|degrees| degrees.abs() > most) {
            fail!(
                Parse,
                "{}: {} is no {name} in degrees",
                table.places[row],
                table.numbers(role)[row]
            );
        }
    }
    if table.header.heading(Role::X).is_some_and(is_latitude) {
        fail!(InvalidArgument, "on the Earth, x is the longitude and y the latitude");
    }
    Ok(())
}

/// The columns of coordinates that count.
fn axes<'a>(table: &'a Table, is_on_earth: bool, context: &mut Context) -> Result<Vec<&'a [f64]>> {
    let [x, y, z] = [Role::X, Role::Y, Role::Z].map(|role| table.numbers(role));
    let has_degrees =
        [Role::X, Role::Y].iter().any(|&role| table.header.heading(role).is_some_and(is_degrees));
    if is_on_earth {
        check_degrees(table)?;
        let heights = if z.is_empty() { "" } else { ", and heights are not used" };
        context.notes.push(format!(
            "x and y are taken as positions on the Earth: distances are in metres{heights}"
        ));
    } else if has_degrees && context.options.on_earth().is_none() {
        fail!(
            InvalidArgument,
            "only one of x and y is headed as degrees: set `earth` to yes or no"
        );
    }
    // Trackers write a third coordinate even for a flat image.
    let is_flat =
        table.header.vocabulary == Vocabulary::Exports && z.iter().all(|&height| height == z[0]);
    let is_missing = z.iter().all(|height| height.is_nan());
    Ok(if is_on_earth || is_flat || is_missing { vec![x, y] } else { vec![x, y, z] })
}

/// Refuses tracks that are each recorded at times of their own, as no frame would have two points.
fn check_frames(table: &Table, keys: &[Key]) -> Result<()> {
    let frames = || keys.chunk_by(|a, b| a.frame == b.frame);
    let mut lonely =
        Buf::collect(frames().filter(|frame| frame.len() == 1).filter_map(|frame| frame[0].id))?;
    let count = lonely.len();
    // Tracks that follow one another have one run each. Those that interleave have more.
    let runs = lonely.chunk_by(|a, b| a == b).count();
    lonely.sort_dedup();
    if 2 * count > frames().count() && runs > lonely.len() {
        fail!(
            InvalidArgument,
            "{}: the points have times of their own, so {count} of {} frames have only one: set `bin` to gather near times, as in 1h",
            table.places[keys[0].row],
            frames().count()
        );
    }
    Ok(())
}

/// Vertices that it adds get names in the table, if that has names.
pub(crate) fn frames(table: &mut Table, context: &mut Context) -> Result<Points> {
    let options = context.options;
    let is_on_earth = table.header.is_on_earth(context.options);
    let times = table.numbers(Role::Time);
    let ids = table.vertices(Role::Id);
    let id =
        |row: usize| ids.get(row).copied().filter(|_| table.nameless.binary_search(&row).is_err());
    let time = |row: usize| {
        times
            .get(row)
            .map(|&time| options.bin.map_or(time, |bin| bin.bin(time + bin.length / 2.0, false)))
    };
    let mut keys = Buf::collect((0..table.places.len()).map(|row| {
        Key {
            frame: time(row).map(builders::ordered),
            id: id(row),
            time: times
                .get(row)
                .zip(time(row))
                .map(|(own, frame)| [(own - frame).abs(), *own].map(builders::ordered)),
            row,
        }
    }))?;
    builders::sort(context.sink, &mut keys, |&key| key)?;

    if options.bin.is_none() {
        check_frames(table, &keys)?;
    }

    let repeats = options.repeats.unwrap_or(match table.header.heading(Role::Id) {
        Some(heading) if is_track(heading) => Repeats::Split,
        _ if is_on_earth || options.bin.is_some() => Repeats::First,
        _ => Repeats::Refuse,
    });
    let after_last = keys.iter().filter_map(|key| key.id).max().map_or(0, |id| u64::from(id) + 1);
    let extra = NewVertices { first: after_last, rows: Buf::new() };
    let (mut absent, mut nameless) = (NotedRows::default(), NotedRows::default());
    let axes = axes(table, is_on_earth, context)?;
    let mut sorter = Sorter {
        table,
        axes,
        repeats,
        extra,
        before: Buf::new(),
        now: Buf::new(),
        later: NotedRows::default(),
        repeated: NotedRows::default(),
        branches: NotedRows::default(),
    };
    let mut points = Points::new(sorter.axes.len(), is_on_earth);
    let mut rows = Buf::new();
    for frame in keys.chunk_by(|a, b| a.frame == b.frame) {
        for same in frame.chunk_by(|a, b| a.id.is_some() && a.id == b.id) {
            rows.clear();
            for &Key { row, .. } in same {
                match sorter.place(row).any(f64::is_nan) {
                    true => absent.add(table.places[row]),
                    false => rows.push(row)?,
                }
            }
            match (same[0].id, &rows[..]) {
                (_, []) => {}
                (Some(id), _) => sorter.add(id, &rows, context.sink)?,
                (None, &[row, ..]) if ids.is_empty() => {
                    points.push(row as u32, sorter.place(row))?
                }
                (None, &[row, ..]) => {
                    nameless.add(table.places[row]);
                    points.push(sorter.extra.vertex(row)?, sorter.place(row))?;
                }
            }
        }
        sorter
            .now
            .iter()
            .try_for_each(|&Point { vertex, row, .. }| points.push(vertex, sorter.place(row)))?;
        points.end_frame(time(frame[0].row))?;
        sorter.before = std::mem::take(&mut sorter.now);
    }

    let Sorter { extra, later, repeated, branches, .. } = sorter;
    absent.note(context.notes, "rows without a position, whose points are absent then");
    later.note(
        context.notes,
        "rows left out as their point has one nearer to the time of the same bin",
    );
    repeated.note(context.notes, "rows left out as their point has another position at that time");
    nameless.note(context.notes, "rows without an id, each taken as a point of its own");
    branches.note(context.notes, "branches of tracks that divide, each taken as a new point");
    match &mut table.labels {
        Some(labels) => extra
            .rows
            .iter()
            .try_for_each(|&row| labels.push(&format!("({})", table.places[row])))?,
        None if extra.rows.is_empty() => {}
        None => context
            .notes
            .push(format!("points without an id of their own are numbered from {}", extra.first)),
    }
    Ok(points)
}
