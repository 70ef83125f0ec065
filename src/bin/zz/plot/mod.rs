//! `zz plot`: the barcode, and below it one bar's cycle over time. Or else a page.

mod bars;
mod strip;
mod svg;

use crate::args::Picture;
use crate::output::Output;
use crate::run::{Run, in_file, open};
use crate::{Outcome, invalid, print};
use std::path::Path;
use svg::Svg;
use zz::formats::{Format, Points};
use zz::{Bar, Barcode, Module, Page};

/// Where a bar starts and ends on the axis. One that is alive has no end.
fn extent(bar: &Bar) -> (f64, Option<f64>) {
    (bar.birth_time, (!bar.alive).then_some(bar.death_time))
}

/// The stretch of the axis that the bars and the frames cover, in the order of the filtration.
fn range(barcode: &Barcode, frame_times: &[f64]) -> [f64; 2] {
    let mut ends: Vec<_> = barcode
        .bars()
        .flat_map(|bar| [(bar.birth, bar.birth_time), (bar.death + 1, bar.death_time)])
        .collect();
    match (barcode.has_times(), frame_times.last()) {
        (false, _) => ends.push((u64::MAX, barcode.last_index() as f64 + 1.0)),
        (true, last) => {
            ends.extend(last.filter(|_| barcode.has_frames()).map(|&time| (u64::MAX, time)))
        }
    }
    ends.retain(|end| end.1.is_finite());
    let first = ends.iter().min_by_key(|end| end.0);
    let last = ends.iter().max_by_key(|end| end.0);
    match (first.map_or(0.0, |end| end.1), last.map_or(0.0, |end| end.1)) {
        (first, last) if first == last => [first, first + first.abs().max(1.0)],
        (first, last) => [first, last],
    }
}

fn length(bar: &Bar, range: [f64; 2]) -> f64 {
    (extent(bar).1.unwrap_or(range[1]) - bar.birth_time).abs()
}

fn title(file: &Path) -> String {
    let name = file.file_name().filter(|&name| name != "-");
    name.map_or("Barcode".into(), |name| format!("Barcode of {}", name.display()))
}

fn read_points(path: &Path) -> zz::Result<Points> {
    open(path, &zz::Settings::default())?.read_points().map_err(in_file(path))
}

fn page(Picture { job, bar, points, loose, .. }: &Picture) -> Outcome {
    let (mut run, mut page) = (Run::new(job)?, Page::default());
    let mut engine = run.for_drawing(!loose)?;
    run.positions = points.as_deref().map(read_points).transpose()?;
    let (barcode, title) = (run.collect()?.0, title(&job.file));
    page.title = &title;
    page.bar = bar.map(|line| print::bar_on_line(&barcode, line)).transpose()?;
    page.loose = *loose;
    let html = barcode.page_with(&page, &mut engine)?;
    Output::write(job.output.as_deref(), |out| Ok(out.write_all(html.as_bytes())?))
}

pub fn plot(picture: &Picture) -> Outcome {
    let Picture { job, bar, frames, points, loose } = picture;
    let suffix = job.output.as_deref().and_then(Path::extension).unwrap_or_default();
    if suffix.eq_ignore_ascii_case("html") || suffix.eq_ignore_ascii_case("htm") {
        return page(picture);
    }
    let mut run = Run::new(job)?;
    // Without coordinates, no cycle is drawn.
    let draws_cycle = points.is_some() || matches!(run.format(), Format::Tracks | Format::Points);
    let mut engine = run.for_drawing(!loose && draws_cycle)?;
    let (barcode, reading) = run.collect()?;
    let table = points.as_deref().map(read_points);
    let points = table.transpose()?.or(reading.points).filter(|points| points.clouds().axes == 2);
    let range = range(
        &barcode,
        points.as_ref().and_then(|points| points.clouds().times).unwrap_or_default(),
    );

    let can_follow = points.is_some() && !barcode.has_cells();
    let followed = match *bar {
        Some(_) if !can_follow => {
            return Err(invalid(
                "a cycle can be drawn only on points with two coordinates: give --points",
            )
            .into());
        }
        Some(line) => Some(print::bar_on_line(&barcode, line)?),
        None => {
            let holes = barcode
                .bars()
                .enumerate()
                .filter(|(_, bar)| can_follow && (bar.module, bar.dim) == (Module::Homology, 1));
            holes
                .max_by(|a, b| length(&a.1, range).total_cmp(&length(&b.1, range)))
                .map(|hole| hole.0)
        }
    };

    let barcode = engine.tighten_for_drawing(&barcode, followed.filter(|_| !loose).as_slice())?;
    let mut svg = Svg::default();
    bars::draw(&mut svg, &barcode, &title(&job.file), range, followed);
    if let (Some(points), Some(bar)) = (&points, followed) {
        strip::Strip { barcode: &barcode, bar, points, radius: job.radius() }.draw(
            &mut svg,
            usize::from(*frames),
            range,
        )?;
    }
    Output::write(job.output.as_deref(), |out| Ok(svg.write(out)?))
}
