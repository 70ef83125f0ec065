//! Which frame a moment is in, and which moments are worth showing.

use super::At;
use crate::barcode::Barcode;
use crate::error::Result;
use crate::host::{Buf, Work};
use crate::scene::{Domain, Schedule};

/// At most `count` of some items, evenly, from the first to the last. A single one is the middle.
fn evenly(items: usize, count: usize) -> impl Iterator<Item = usize> {
    let count = count.min(items);
    let at = move |k: usize| ((items - 1) as u128 * k as u128 / (count - 1) as u128) as usize;
    (0..count).map(move |k| if count == 1 { (items - 1) / 2 } else { at(k) })
}

impl Barcode {
    pub(super) fn time_of(&self, at: At) -> f64 {
        match at {
            At::Index(index) => self.0.timeline.time_of(index),
            At::Time(time) => time,
        }
    }

    /// Whether complexes follow the last of some frames, as snapshots may follow a builder.
    pub(super) fn outlasts(&self, schedule: &Schedule, frames: usize) -> bool {
        let per_frame = schedule.complexes_per_frame;
        frames == 0
            || self.has_frames()
                && per_frame > 0
                && self.last_index() > (frames as u64 - 1) * per_frame
    }

    /// The last frame at or before a moment, and whether the complex then joins it to the next.
    /// `None` for a moment that the frames say nothing of.
    pub(super) fn frame_at(
        &self,
        schedule: &Schedule,
        frames: usize,
        at: At,
    ) -> Option<(usize, bool)> {
        let Schedule { complexes_per_frame, times } = schedule;
        let timeline = &self.0.timeline;
        let (per_frame, time) = (*complexes_per_frame, self.time_of(at));
        let (frame, is_between) = match at {
            At::Index(index) if per_frame > 0 => (index / per_frame, index % per_frame > 0),
            _ if times.is_empty() => {
                (time as u64 / per_frame.max(1), !(time as u64).is_multiple_of(per_frame.max(1)))
            }
            _ => {
                let frame =
                    times.partition_point(|&own| timeline.in_order(own, time)).saturating_sub(1);
                let is_past_middle =
                    |&next: &f64| timeline.in_order(times[frame].midpoint(next), time);
                (frame as u64, per_frame == 2 && times.get(frame + 1).is_some_and(is_past_middle))
            }
        };
        let last = (frames as u64).checked_sub(1)?;
        let is_after_last = match (at, times.last()) {
            (At::Time(time), Some(&end)) => {
                !timeline.in_order(time, end)
                    || timeline.index(timeline.step_at(time)) > last * per_frame
            }
            _ => frame > last || frame == last && is_between,
        };
        let is_known = !(is_after_last && self.outlasts(schedule, frames));
        is_known.then_some((frame.min(last) as usize, is_between && frame < last))
    }

    /// The times of a sequence's frames, and of its complexes with steps, in order.
    fn frame_times(&self) -> Work<Buf<f64>> {
        let schedule = match self.scene().domain.as_deref() {
            Some(Domain::Images(film)) => Some(&film.schedule),
            _ => self.scene().points.as_ref().map(|points| &points.schedule),
        };
        let own =
            schedule.filter(|own| own.complexes_per_frame > 0).map_or(&[][..], |own| &own.times);
        let mut times = Buf::collect(own.iter().copied().chain(self.0.timeline.stamped_times()))?;
        times.sort_unstable_by(
            |a, b| if self.times_fall() { b.total_cmp(a) } else { a.total_cmp(b) },
        );
        let mut last = None;
        times.retain(|time| last.replace(*time) != Some(*time));
        Ok(times)
    }

    /// At most `count` times from `start` until `end`, or to the last if there is none.
    pub(super) fn spread(&self, start: f64, end: Option<f64>, count: usize) -> Work<Buf<f64>> {
        let timeline = &self.0.timeline;
        let stop = end.unwrap_or(self.last_time());
        let is_within = |time: f64| {
            timeline.in_order(start, time) && end.is_none_or(|end| !timeline.in_order(end, time))
        };
        let mut times = if !self.has_times() {
            Buf::collect(evenly((stop - start) as usize, count).map(|k| start + k as f64))?
        } else if self.has_frames() {
            let frames =
                Buf::collect(self.frame_times()?.iter().copied().filter(|&time| is_within(time)))?;
            Buf::collect(evenly(frames.len(), count).map(|k| frames[k]))?
        } else {
            // At its very ends, a level set's cycle may be a point.
            let shares = (0..count).map(|k| (k as f64 + 0.5) / count as f64);
            Buf::collect(shares.map(|share| start + (stop - start) * share))?
        };
        let mut last = None;
        times.retain(|time| is_within(*time) && last.replace(*time) != Some(*time));
        if times.is_empty() && count > 0 {
            times.push(start)?;
        }
        Ok(times)
    }

    /// At most `count` times, or without times indices, that show a bar's life evenly. Where there are
    /// frames, they are those of frames.
    pub fn moments(&self, bar: usize, count: usize) -> Result<Vec<f64>> {
        let bar = self.bar(bar)?;
        Ok(self.spread(bar.birth_time, (!bar.alive).then_some(bar.death_time), count)?.into_vec())
    }
}
