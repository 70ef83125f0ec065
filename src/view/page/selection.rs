//! Which bars a page shows, and at which times.

use crate::barcode::{Bar, Barcode, Module};
use crate::error::Result;
use crate::host::Buf;
use std::ops::Range;

const MOST_BARS: usize = 200;
/// Moments that are spread evenly. A bar that lives at none of them brings its own.
const MOMENTS: usize = 120;

#[derive(Clone, Copy)]
pub(super) struct NumberedBar {
    pub number: usize,
    pub bar: Bar,
}

impl Barcode {
    /// The bar that is asked for, then the longest of each dimension, then the second longest, and so on.
    pub(super) fn page_bars(&self, asked: Option<usize>) -> Result<Buf<NumberedBar>> {
        let length = |bar: &Bar| {
            let end = if bar.alive { self.last_time() } else { bar.death_time };
            (end - bar.birth_time).abs()
        };
        let all = self.bars().enumerate().map(|(number, bar)| NumberedBar { number, bar });
        let is_shown = |bar: &Bar| {
            bar.module == Module::Homology && self.0.legend.cycles.dims.contains(bar.dim)
        };
        let mut all = Buf::collect(all.filter(|one| is_shown(&one.bar)))?;
        all.sort_unstable_by(|a, b| {
            let longer_first = length(&b.bar).total_cmp(&length(&a.bar));
            a.bar.dim.cmp(&b.bar.dim).then(longer_first).then(a.number.cmp(&b.number))
        });
        let dimensions = all.chunk_by(|a, b| a.bar.dim == b.bar.dim);
        let ranked = dimensions.flat_map(|bars| bars.iter().take(MOST_BARS).enumerate());
        let mut ranked = Buf::collect(ranked.filter(|(_, one)| Some(one.number) != asked))?;
        // Within a rank, loops come first: the page starts by following its first bar.
        ranked.sort_unstable_by_key(|(rank, one)| (*rank, one.bar.dim != 1, one.bar.dim));

        let mut chosen = Buf::new();
        if let Some(number) = asked {
            chosen.push(NumberedBar { number, bar: self.bar(number)? })?;
        }
        let room = MOST_BARS - chosen.len();
        chosen.extend(ranked.iter().take(room).map(|&(_, one)| *one))?;
        Ok(chosen)
    }

    /// Times in order, at least one of them in the life of each bar.
    pub(super) fn page_times(&self, bars: &[NumberedBar]) -> Result<Buf<f64>> {
        let start = self.0.timeline.stamped_times().next().filter(|_| self.has_times());
        let mut times = self.spread(start.unwrap_or(0.0), None, MOMENTS)?;
        for NumberedBar { number, bar } in bars {
            let life = self.life_among(bar, &times);
            if life.is_empty() {
                times.insert_all(life.start, &self.moments(*number, 1)?)?;
            }
        }
        Ok(times)
    }

    /// The positions of the times at which a bar lives.
    pub(super) fn life_among(&self, bar: &Bar, times: &[f64]) -> Range<usize> {
        let before = |end: f64| times.partition_point(|&time| !self.0.timeline.in_order(end, time));
        let end = if bar.alive { times.len() } else { before(bar.death_time) };
        before(bar.birth_time)..end
    }
}
