//! A barcode as the arrays that learning methods take.

use super::{Bar, Barcode, Module};
use crate::error::{Result, fail};
use crate::host::Buf;

impl Barcode {
    fn homology_in(&self, dim: usize) -> impl Iterator<Item = Bar> {
        self.bars().filter(move |bar| (bar.module, bar.dim) == (Module::Homology, dim))
    }

    /// A time, negated if times fall.
    fn rising(&self, time: f64) -> f64 {
        if self.times_fall() { 0.0 - time } else { time }
    }

    /// The last time, or without times the index after the last.
    pub(crate) fn last_time(&self) -> f64 {
        self.0.timeline.time_now().unwrap_or(self.last_index() as f64 + 1.0)
    }

    /// When the last complex is over: it lasts as long as the one before, or if it is the only one for 1.
    /// Without times, that is the index after the last.
    pub fn end_time(&self) -> f64 {
        let gap = self.0.timeline.last_gap;
        let length = if gap == 0.0 && self.has_times() { 1.0 } else { gap };
        (self.last_time() + length).clamp(f64::MIN, f64::MAX)
    }

    /// The number of reported bars of a dimension that live at each of some times, or without times
    /// at each of some indices.
    pub fn betti_curve(&self, dim: usize, times: &[f64]) -> Result<Vec<u64>> {
        self.check_reported(dim)?;
        if let Some(at) = times.iter().position(|time| time.is_nan()) {
            fail!(InvalidTime, "time {at} is NaN");
        }
        let mut births =
            Buf::collect(self.homology_in(dim).map(|bar| self.rising(bar.birth_time)))?;
        let mut deaths = Buf::collect(
            self.homology_in(dim).filter(|bar| !bar.alive).map(|bar| self.rising(bar.death_time)),
        )?;
        births.sort_unstable_by(f64::total_cmp);
        deaths.sort_unstable_by(f64::total_cmp);
        let until =
            |ends: &[f64], time: f64| ends.partition_point(|&end| end <= self.rising(time)) as u64;
        Ok(Buf::collect(
            times.iter().map(|&time| until(&births, time).saturating_sub(until(&deaths, time))),
        )?
        .into_vec())
    }

    /// The birth and death times of the bars of a dimension. One that is alive dies at `end`, by
    /// default the [`end_time`](Self::end_time). Falling times are negated, so no death is the lesser.
    pub fn finite_diagram(&self, dim: usize, end: Option<f64>) -> Result<Vec<[f64; 2]>> {
        self.check_reported(dim)?;
        let end = end.unwrap_or(self.end_time());
        if !end.is_finite() {
            fail!(InvalidTime, "the end must be a finite number, not {end}");
        }
        let mut rows = Buf::new();
        for bar in self.homology_in(dim) {
            let row = [bar.birth_time, if bar.alive { end } else { bar.death_time }]
                .map(|time| self.rising(time));
            if row[1] < row[0] {
                fail!(
                    InvalidTime,
                    "the end {end} comes before the birth of a bar, at {}",
                    bar.birth_time
                );
            }
            rows.push(row)?;
        }
        Ok(rows.into_vec())
    }
}
