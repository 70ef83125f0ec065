//! One HTML page that shows the bars beside the data, and needs nothing else.
//!
//! It holds the longest bars, and the data and their cycles at some hundred moments. `page.js` draws them.

mod stage;
mod text;

use crate::barcode::{Bar, Barcode, Module};
use crate::error::Result;
use crate::host::{Buf, Work};
use stage::{Backdrop, Detail, RESOLUTION, Stage};
use text::{Blobs, Text};

const MOST_BARS: usize = 200;
/// Moments that are spread evenly. A bar that lives at none of them brings its own.
const MOMENTS: usize = 120;
/// The most bytes for the data, and for the cycles.
const BUDGET: usize = 8 << 20;

/// What a page says and shows first. Start from the default.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Page<'a> {
    /// Its heading, as plain text.
    pub title: &'a str,
    /// The bar that is followed at first. By default it is the longest of dimension 1.
    pub bar: Option<usize>,
}

struct Shown {
    number: usize,
    bar: Bar,
    corners: usize,
    /// Its first moment, and its cycle at each from there on.
    first: usize,
    cycles: Buf<[u32; 2]>,
}

impl Barcode {
    /// The longest bars of each dimension in turn, after the one that is asked for.
    fn longest(&self, asked: Option<usize>) -> Result<Buf<(usize, Bar)>> {
        let length = |bar: &Bar| {
            (if bar.alive { self.end_time() } else { bar.death_time } - bar.birth_time).abs()
        };
        let mut bars = Buf::collect(
            self.bars().enumerate().filter(|(_, bar)| bar.module == Module::Homology),
        )?;
        bars.sort_unstable_by(|a, b| {
            a.1.dim.cmp(&b.1.dim).then(length(&b.1).total_cmp(&length(&a.1))).then(a.0.cmp(&b.0))
        });
        let ranked = bars
            .chunk_by(|a, b| a.1.dim == b.1.dim)
            .flat_map(|same| same.iter().take(MOST_BARS).enumerate());
        let mut ranked = Buf::collect(ranked.filter(|(_, entry)| Some(entry.0) != asked))?;
        ranked.sort_unstable_by_key(|(rank, entry)| (*rank, entry.1.dim != 1, entry.1.dim));
        let first = asked.map(|number| self.bar(number).map(|bar| (number, bar))).transpose()?;
        Ok(Buf::collect(
            first.into_iter().chain(ranked.iter().map(|entry| *entry.1)).take(MOST_BARS),
        )?)
    }

    /// The positions of the times at which a bar lives.
    fn life_among(&self, bar: &Bar, times: &[f64]) -> std::ops::Range<usize> {
        let before = |end: f64| times.partition_point(|&time| !self.0.timeline.in_order(end, time));
        before(bar.birth_time)..if bar.alive { times.len() } else { before(bar.death_time) }
    }

    fn page_times(&self, bars: &[(usize, Bar)]) -> Result<Buf<f64>> {
        let start = self.0.timeline.stamped_times().next().filter(|_| self.has_times());
        let mut times = self.spread(start.unwrap_or(0.0), None, MOMENTS)?;
        for (number, bar) in bars {
            let life = self.life_among(bar, &times);
            if life.is_empty() {
                times.insert_all(life.start, &self.moments(*number, 1)?)?;
            }
        }
        Ok(times)
    }

    /// The page's HTML. Its cycles are this result's, so they show most if they are tight.
    pub fn page(&self, page: &Page) -> Result<String> {
        let (bars, stage) = (self.longest(page.bar)?, Stage::new(self)?);
        let (times, mut notes) = (self.page_times(&bars)?, Vec::new());
        let (backdrops, mut blobs, detail) = match &stage {
            Some(stage) => backdrops(stage, &times, &mut notes)?,
            None => (Buf::new(), Blobs::default(), Detail { has_edges: false, stride: 1 }),
        };
        let (mut shown, most) = (Buf::new(), blobs.bytes + BUDGET);
        for &(number, bar) in bars.iter() {
            if blobs.bytes > most {
                break;
            }
            let life = self.life_among(&bar, &times);
            let mut one = Shown { number, bar, corners: 0, first: life.start, cycles: Buf::new() };
            for &time in &times[life] {
                let cycle = stage
                    .as_ref()
                    .map(|stage| stage.cycle(number, time, &mut blobs))
                    .transpose()?;
                let (corners, cycle) = cycle.unwrap_or_default();
                one.corners = corners;
                one.cycles.push(cycle)?;
            }
            shown.push(one)?;
        }

        let (head, tail) = include_str!("page.html")
            .split_once("/* data */")
            .expect("the page has a place for its data");
        let mut out = Text::default();
        out.push(head.replace("/* style */", include_str!("page.css")))?;
        let total = self.bars().filter(|bar| bar.module == Module::Homology).count();
        out.push(format_args!(
            r#"{{"total":{total},"timed":{},"dates":{},"end":{:e},"title":"#,
            self.has_times(),
            self.has_dates(),
            self.end_time()
        ))?;
        out.string(page.title)?;
        stage.iter().try_for_each(|stage| self.write_stage(stage, detail, &mut out))?;
        out.list("notes", &notes, |out, note| out.string(note))?;
        out.list(
            "labels",
            self.0.legend.labels.iter().flat_map(|labels| labels.iter()),
            Text::string,
        )?;
        out.list("times", times.iter(), |out, time| out.push(format_args!("{time:e}")))?;
        out.list("backdrops", backdrops.iter(), |out, backdrop| {
            out.push(format_args!("{backdrop:?}"))
        })?;
        out.list("bars", shown.iter(), write_bar)?;
        blobs.write(&mut out)?;
        out.push(format_args!("}}{}", tail.replace("/* script */", include_str!("page.js"))))?;
        Ok(String::from_utf8(out.0.into_vec()).expect("the page is made of texts"))
    }

    fn write_stage(&self, stage: &Stage, detail: Detail, out: &mut Text) -> Work {
        let Stage { shown, origin, extent, .. } = stage;
        let (stride, is_layout) = (detail.stride, stage.is_layout());
        out.push(format_args!(r#","axes":{shown},"resolution":{RESOLUTION},"origin":{origin:?},"extent":{extent:?},"stride":{stride},"isLayout":{is_layout}"#))?;
        self.grid().iter().try_for_each(|shape| out.list("grid", shape.iter(), Text::push))
    }
}

fn write_bar(out: &mut Text, Shown { number, bar, corners, first, cycles }: &Shown) -> Work {
    let death = if bar.alive { "null".into() } else { format!("{:e}", bar.death_time) };
    out.push(format_args!(r#"{{"number":{number},"dim":{},"birth":{:e},"death":{death},"corners":{corners},"first":{first}"#, bar.dim, bar.birth_time))?;
    out.list("cycles", cycles.iter(), |out, cycle| out.push(format_args!("{cycle:?}")))?;
    out.push('}')
}

/// The data at each time, in as much detail as fits.
fn backdrops(
    stage: &Stage,
    times: &[f64],
    notes: &mut Vec<String>,
) -> Result<(Buf<Backdrop>, Blobs, Detail)> {
    let mut detail = stage.first_detail();
    loop {
        let (mut all, mut blobs) = (Buf::new(), Blobs::default());
        while all.len() < times.len() && blobs.bytes <= BUDGET {
            all.push(stage.backdrop(times[all.len()], detail, &mut blobs)?)?;
        }
        if all.len() == times.len() {
            let omissions = [
                (stage.axes > 3, format!("Only 3 of the {} coordinates are shown.", stage.axes)),
                (!detail.has_edges, "There are too many edges to show.".into()),
                (
                    detail.stride > 1,
                    format!("The data is thinned by {}. The cycles are whole.", detail.stride),
                ),
            ];
            notes.extend(omissions.into_iter().filter(|note| note.0).map(|note| note.1));
            return Ok((all, blobs, detail));
        }
        // The first blob is the empty one.
        let drew_edges = detail.has_edges && all.iter().any(|backdrop| backdrop[3] != 0);
        if drew_edges { detail.has_edges = false } else { detail.stride *= 2 }
    }
}
