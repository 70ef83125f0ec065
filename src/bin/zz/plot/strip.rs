//! One bar's cycle at a few moments of its life.

use super::svg::{ACCENT, MARGIN, Svg, WIDTH, rounded};
use crate::invalid;
use std::collections::BTreeMap;
use zz::formats::Points;
use zz::{Bar, Barcode};

const GAP: f64 = 8.0;
/// The height below each frame.
const CAPTION: f64 = 26.0;
const MOST_COLUMNS: usize = 6;

pub struct Strip<'a> {
    pub barcode: &'a Barcode,
    pub bar: usize,
    pub points: &'a Points,
    /// The Rips radius. Discs of half of it touch where points are joined.
    pub radius: Option<f64>,
}

/// The points and the cycle at one moment.
struct Frame {
    moment: f64,
    places: BTreeMap<u32, [f64; 2]>,
    /// Those of each simplex of the cycle, in turn.
    corners: Vec<[f64; 2]>,
}

/// The square of the plane that every frame shows, and its size in the picture.
struct Window {
    centre: [f64; 2],
    scale: f64,
    side: f64,
}

impl Window {
    /// The square around the cycle's whole journey, with a margin.
    fn around(frames: &[Frame], margin: f64, side: f64) -> Self {
        let (mut low, mut high) = ([f64::INFINITY; 2], [f64::NEG_INFINITY; 2]);
        for frame in frames {
            for &[x, y] in &frame.corners {
                low = [low[0].min(x), low[1].min(y)];
                high = [high[0].max(x), high[1].max(y)];
            }
        }
        let width = (high[0] - low[0]).max(high[1] - low[1]).max(0.0) * 1.2 + margin;
        let centre = [0, 1].map(|axis| low[axis].midpoint(high[axis]));
        Self { centre, scale: side / if width > 0.0 { width } else { 1.0 }, side }
    }

    /// Where a point is within a frame. The picture's y runs downwards.
    fn shown(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let Self { centre, scale, side } = *self;
        [side / 2.0 + (x - centre[0]) * scale, side / 2.0 - (y - centre[1]) * scale]
    }
}

impl Strip<'_> {
    /// Times, or indices, from the birth to the last moment that the bar is seen.
    fn moments(&self, bar: &Bar, count: usize, range: [f64; 2]) -> Vec<f64> {
        let end = if bar.alive { range[1] } else { bar.death_time };
        let share = |k: usize, parts: usize| k as f64 / parts.max(1) as f64;
        let mut moments: Vec<f64> = match self.points.clouds().times {
            _ if !self.barcode.has_times() => (0..count)
                .map(|k| {
                    (bar.birth as f64 + share(k, count - 1) * (bar.death - bar.birth) as f64)
                        .round()
                })
                .collect(),
            Some(times) if self.barcode.has_frames() => {
                let mut within: Vec<_> = times
                    .iter()
                    .copied()
                    .filter(|&time| bar.birth_time < time && time < bar.death_time)
                    .collect();
                within.insert(0, bar.birth_time);
                (0..count)
                    .map(|k| {
                        within[(share(k, count - 1) * (within.len() - 1) as f64).round() as usize]
                    })
                    .collect()
            }
            _ => (0..count)
                .map(|k| bar.birth_time + share(k, count) * (end - bar.birth_time))
                .collect(),
        };
        moments.dedup();
        moments
    }

    /// The place of each vertex in the frame of this moment. Between two frames, in either.
    fn places(&self, moment: f64) -> BTreeMap<u32, [f64; 2]> {
        let clouds = self.points.clouds();
        let times = clouds.times.unwrap_or_default();
        let frame = times.partition_point(|&time| time <= moment).saturating_sub(1);
        let frames = if times.get(frame).is_some_and(|&time| time < moment) { 2 } else { 1 };
        let start = clouds.sizes.iter().take(frame).sum();
        let count = clouds.sizes.iter().skip(frame).take(frames).sum();
        let points = clouds
            .ids
            .unwrap_or_default()
            .iter()
            .copied()
            .zip(clouds.coordinates.as_chunks().0.iter().copied());
        points.skip(start).take(count).collect()
    }

    /// What a moment is called.
    fn unit(&self) -> &'static str {
        if self.barcode.has_times() { "time" } else { "index" }
    }

    fn frame(&self, moment: f64) -> zz::Result<Frame> {
        let places = self.places(moment);
        let mut reader = self.barcode.cycle_at_time(self.bar, moment)?;
        let vertices = reader.next_cycle()?.map_or(Vec::new(), |cycle| cycle.vertices.to_vec());
        if let Some(vertex) = vertices.iter().find(|vertex| !places.contains_key(vertex)) {
            let unit = self.unit();
            return Err(invalid(format!("vertex {vertex} has no coordinates at {unit} {moment}")));
        }
        let corners = if self.barcode.is_periodic() && self.barcode.axes() == Some(2) {
            self.barcode.geometry(self.bar, zz::At::Time(moment))?.values.as_chunks().0.to_vec()
        } else {
            vertices.iter().map(|vertex| places[vertex]).collect()
        };
        Ok(Frame { moment, places, corners })
    }

    /// Draws the points with their discs, and over them the cycle.
    fn draw_frame(&self, svg: &mut Svg, frame: &Frame, window: &Window, dim: usize) {
        let disc = self.radius.map_or(0.0, |radius| radius / 2.0 * window.scale);
        let is_in_view =
            |at: &[f64; 2]| at.iter().all(|along| (-disc..=window.side + disc).contains(along));
        let visible = frame.places.values().map(|&at| window.shown(at)).filter(is_in_view);
        let visible = Vec::from_iter(visible);
        circles(svg, &visible, disc, r##"fill="#56b4e9" fill-opacity="0.28""##);
        circles(svg, &visible, 1.6, r##"fill="#33475b""##);
        let dot = if dim == 0 { 4.0 } else { 2.4 };
        for simplex in frame.corners.chunks_exact(dim + 1) {
            let corners = Vec::from_iter(simplex.iter().map(|&corner| window.shown(corner)));
            for (at, &corner) in corners.iter().enumerate() {
                corners[..at].iter().for_each(|&other| svg.line(other, corner, ACCENT, 2.2));
            }
            circles(svg, &corners, dot, &format!(r#"fill="{ACCENT}""#));
        }
    }

    pub fn draw(&self, svg: &mut Svg, count: usize, range: [f64; 2]) -> zz::Result<()> {
        let bar = self.barcode.bar(self.bar)?;
        let moments = self.moments(&bar, count, range);
        let are_whole = moments.iter().all(|moment| moment.fract() == 0.0);
        let precision = if are_whole { 1.0 } else { (range[1] - range[0]) / 100.0 };
        let [birth, death] =
            crate::print::ends(self.barcode, &bar).map(|end| rounded(end, precision));
        let close = if self.barcode.has_times() { ')' } else { ']' };
        svg.heading(&format!("The cycle of the H{} bar [{birth}, {death}{close}", bar.dim));

        let frames =
            moments.iter().map(|&moment| self.frame(moment)).collect::<zz::Result<Vec<_>>>()?;
        let columns = frames.len().clamp(4, MOST_COLUMNS);
        let side = (WIDTH - 2.0 * MARGIN + GAP) / columns as f64 - GAP;
        let window = Window::around(&frames, self.radius.unwrap_or(0.0), side);
        for (k, frame) in frames.iter().enumerate() {
            let x = MARGIN + (k % columns) as f64 * (side + GAP);
            let y = svg.top + (k / columns) as f64 * (side + CAPTION);
            svg.element(format_args!(
                r#"<svg x="{x:.1}" y="{y:.1}" width="{side:.1}" height="{side:.1}">"#
            ));
            self.draw_frame(svg, frame, &window, bar.dim);
            svg.element(format_args!(
                r##"<rect width="100%" height="100%" fill="none" stroke="#999"/></svg>"##
            ));
            let caption = format!("{} {}", self.unit(), rounded(frame.moment, precision));
            svg.text([x + side / 2.0, y + side + 16.0], r#"text-anchor="middle""#, &caption);
        }
        svg.top += frames.len().div_ceil(columns) as f64 * (side + CAPTION);
        Ok(())
    }
}

fn circles(svg: &mut Svg, centres: &[[f64; 2]], radius: f64, attributes: &str) {
    if radius > 0.0 {
        let circle =
            |[x, y]: &[f64; 2]| format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}"/>"#);
        svg.element(format_args!(
            "<g {attributes}>{}</g>",
            centres.iter().map(circle).collect::<String>()
        ));
    }
}
