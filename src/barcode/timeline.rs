//! From step indices to the caller's indices and times.

use super::choice::CycleChoice;
use super::{Bar, Module, Span};
use crate::error::{Result, fail};
use crate::host::{Buf, Work};
use crate::limits::{MAX_DIM, MAX_STEPS};
use crate::times::lasts;

/// The steps from `step` on lead to complex number `complex`, at `time`.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Stamp {
    pub step: u32,
    pub complex: u32,
    pub time: f64,
}

/// A timeline as it was at some point.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Mark {
    steps: u32,
    stamps: usize,
    last: Stamp,
    sequence: bool,
    counts_times: bool,
    timed: bool,
    falling: Option<bool>,
    last_gap: f64,
}

#[derive(Default)]
pub(crate) struct Timeline {
    pub steps: u32,
    pub stamps: Buf<Stamp>,
    pub sequence: bool,
    /// Whether each new time begins a complex of the sequence.
    pub counts_times: bool,
    pub timed: bool,
    /// Known once there have been two different times.
    pub falling: Option<bool>,
    /// The last time less the one before, or 0. The stamps lack the times at which nothing changed.
    pub last_gap: f64,
}

impl Timeline {
    /// Step indices and no times.
    pub fn plain(steps: u32) -> Self {
        Self { steps, ..Self::default() }
    }

    pub fn copy(&self) -> Work<Self> {
        Ok(Self { stamps: Buf::copy_of(&self.stamps)?, ..*self })
    }

    /// One whose indices will count its times.
    pub fn counting_times() -> Self {
        Self { counts_times: true, ..Self::default() }
    }

    #[inline]
    pub fn steps(&self) -> u32 {
        self.steps
    }

    pub fn is_sequence(&self) -> bool {
        self.sequence
    }

    /// Whether it is a sequence of frames or snapshots, and not of times.
    pub fn has_frames(&self) -> bool {
        self.sequence && !self.counts_times
    }

    #[inline]
    pub fn has_stamps(&self) -> bool {
        !self.stamps.is_empty()
    }

    pub fn is_timed(&self) -> bool {
        self.timed
    }

    /// Refuses `more` steps if they would pass the limit.
    #[inline]
    pub fn check_room(&self, more: usize) -> Result<()> {
        if u64::from(self.steps) + more as u64 > MAX_STEPS {
            fail!(Limit, "a filtration has at most {MAX_STEPS} steps");
        }
        Ok(())
    }

    #[inline]
    pub fn count_step(&mut self) {
        self.steps += 1;
    }

    pub fn count_steps(&mut self, count: usize) -> Result<()> {
        self.check_room(count).map(|()| self.steps += count as u32)
    }

    pub fn uncount_step(&mut self) {
        self.steps -= 1;
    }

    /// Gives a shrunk filtration the number of steps of the true one. The steps that it lacks
    /// change nothing, and lead to its last station.
    pub fn stretch(&mut self, steps: u32, stations: &mut [u32]) {
        self.steps = self.steps.max(steps);
        if let Some(last) = stations.last_mut() {
            *last = self.steps;
        }
    }

    fn current(&self) -> Stamp {
        self.stamps.last().copied().unwrap_or_default()
    }

    fn restamp(&mut self, complex: u32, time: f64) -> Work {
        if self.stamps.last().is_some_and(|last| last.step == self.steps) {
            self.stamps.pop();
        }
        self.stamps.push(Stamp { step: self.steps, complex, time })
    }

    pub fn check_time(&self, time: f64) -> Result<()> {
        let now = self.current().time;
        if !time.is_finite() {
            fail!(InvalidTime, "time {time} is not a finite number");
        }
        if !self.timed && self.steps > 0 {
            fail!(MixedInput, "time {time} follows steps that had no time");
        }
        if self.counts_times && u64::from(self.current().complex) >= MAX_STEPS {
            fail!(Limit, "a sequence has at most {MAX_STEPS} complexes");
        }
        if self.falling.is_some_and(|falling| time != now && (time < now) != falling) {
            let way = if time < now { "rising" } else { "falling" };
            fail!(InvalidTime, "time {time} follows {now}, but times have been {way}");
        }
        Ok(())
    }

    pub fn set_time(&mut self, time: f64) -> Result<()> {
        self.check_time(time)?;
        let now = self.current();
        if !self.timed || time != now.time {
            // Adding zero turns -0 into 0.
            self.restamp(now.complex + u32::from(self.counts_times && self.timed), time + 0.0)?;
            self.falling = self.timed.then_some(time < now.time);
            self.last_gap = if self.timed { time - now.time } else { 0.0 };
            self.sequence |= self.counts_times;
            self.timed = true;
        }
        Ok(())
    }

    pub fn mark(&self) -> Mark {
        let Self { steps, sequence, counts_times, timed, falling, last_gap, .. } = *self;
        let (stamps, last) = (self.stamps.len(), self.current());
        Mark { steps, stamps, last, sequence, counts_times, timed, falling, last_gap }
    }

    /// Takes back the times and complexes since a mark, unless a step has followed.
    pub fn restore(&mut self, mark: Mark) {
        if mark.steps == self.steps {
            self.stamps.truncate(mark.stamps);
            if let Some(last) = self.stamps.last_mut() {
                *last = mark.last;
            }
            (self.sequence, self.timed, self.falling) = (mark.sequence, mark.timed, mark.falling);
            (self.counts_times, self.last_gap) = (mark.counts_times, mark.last_gap);
        }
    }

    pub fn check_complexes(&self, more: u64) -> Result<()> {
        if !self.has_frames() && self.steps > 0 {
            fail!(MixedInput, "a sequence of complexes cannot begin after single steps");
        }
        if u64::from(self.current().complex) + more > MAX_STEPS {
            fail!(Limit, "a sequence has at most {MAX_STEPS} complexes");
        }
        Ok(())
    }

    pub fn next_complex(&mut self) -> Result<()> {
        self.check_complexes(1)?;
        let now = self.current();
        self.restamp(now.complex + u32::from(self.sequence), now.time)?;
        self.sequence = true;
        Ok(())
    }

    /// The time of the coming steps, if there are times.
    pub fn time_now(&self) -> Option<f64> {
        self.timed.then(|| self.current().time)
    }

    /// The position of the stamp of the step that leads to K_index.
    #[inline(never)]
    fn position(&self, index: u32) -> usize {
        self.stamps.partition_point(|stamp| stamp.step < index).saturating_sub(1)
    }

    /// The caller's index of the first complex at or after K_index.
    #[inline(always)]
    pub fn index(&self, index: u32) -> u64 {
        u64::from(if self.sequence { self.stamps[self.position(index)].complex } else { index })
    }

    /// The time at which K_index comes to be.
    #[inline(always)]
    pub fn time(&self, index: u32) -> f64 {
        if self.timed { self.stamps[self.position(index)].time } else { self.index(index) as f64 }
    }

    /// Whether a bar ends at the time or in the complex where it begins. Most do, and one search tells.
    #[inline]
    fn is_within_one_stamp(&self, span: Span) -> bool {
        let next = || self.stamps.get(self.position(span.birth) + 1);
        self.has_stamps()
            && span.died_by_insertion.is_some()
            && next().is_none_or(|next| next.step > span.death)
    }

    /// The first *moment* at or after an index: the end of a complex in a sequence, the end of a
    /// time if there are times, and else that index itself.
    pub fn next_moment(&self, index: u32) -> u32 {
        if !self.sequence && !self.timed {
            return index;
        }
        let mut next = self.stamps.partition_point(|stamp| stamp.step < index);
        if let (true, Some(own)) = (self.sequence, next.checked_sub(1)) {
            let complex = self.stamps[own].complex;
            next += self.stamps[next..].iter().take_while(|stamp| stamp.complex == complex).count();
        }
        self.stamps.get(next).map_or(self.steps, |stamp| stamp.step)
    }

    /// The last moment up to an index that is followed by a step.
    pub fn moment_up_to(&self, index: u32) -> u32 {
        let earlier = &self.stamps[..self.stamps.partition_point(|stamp| stamp.step <= index)];
        let Some(own) = earlier.last() else { return index };
        match self.sequence {
            true => earlier[earlier.partition_point(|stamp| stamp.complex < own.complex)].step,
            false => own.step,
        }
    }

    /// The last moment at which a bar lives, or its birth if it lives at none.
    pub fn last_moment(&self, span: Span) -> u32 {
        span.died_by_insertion.map_or(span.death, |_| self.moment_up_to(span.death).max(span.birth))
    }

    /// All the moments from index 0 on.
    pub fn moments(&self) -> impl Iterator<Item = u32> {
        let after = |&last: &u32| (last < self.steps).then(|| self.next_moment(last + 1));
        std::iter::successors(Some(self.next_moment(0)), after)
    }

    /// For each stamp that is needed from an index on, an index that has it.
    pub fn stamped_since(&self, index: u32) -> impl Iterator<Item = u32> {
        self.stamps.iter().skip(self.position(index)).map(|stamp| stamp.step + 1)
    }

    /// The step index of the complex once all steps up to a time are made. Without times, that is an index.
    pub fn step_at(&self, time: f64) -> u32 {
        let is_past = |stamp: &Stamp| match self.timed {
            true => self.in_order(stamp.time, time),
            false => f64::from(stamp.complex) <= time,
        };
        match self.has_stamps() {
            true => self
                .stamps
                .get(self.stamps.partition_point(is_past))
                .map_or(self.steps, |stamp| stamp.step),
            false => (time as u32).min(self.steps),
        }
    }

    /// The step index of the complex with one of the caller's indices.
    pub fn moment_of(&self, index: u64) -> u32 {
        let later = self.stamps.partition_point(|stamp| u64::from(stamp.complex) <= index);
        match self.sequence {
            true => self.stamps.get(later).map_or(self.steps, |stamp| stamp.step),
            false => index.min(self.steps.into()) as u32,
        }
    }

    pub fn ends(&self, span: Span) -> Ends {
        let Span { dim, born_by_insertion, died_by_insertion, .. } = span;
        Ends {
            dim,
            birth: self.index(span.birth),
            end: self.end(span),
            born_by_insertion,
            died_by_insertion,
        }
    }

    /// The time of the complex with one of the caller's indices, or without times that index.
    pub fn time_of(&self, index: u64) -> f64 {
        match (self.timed, self.sequence) {
            (false, _) => index as f64,
            (_, false) => self.time(index as u32),
            _ => {
                self.stamps[self
                    .stamps
                    .partition_point(|stamp| u64::from(stamp.complex) <= index)
                    .saturating_sub(1)]
                .time
            }
        }
    }

    /// The times at which there are steps, with repeats.
    pub fn stamped_times(&self) -> impl Iterator<Item = f64> {
        self.stamps.iter().map(|stamp| stamp.time)
    }

    pub fn last_index(&self) -> u64 {
        u64::from(if self.sequence { self.current().complex } else { self.steps })
    }

    /// Whether `a` is not later than `b`.
    pub fn in_order(&self, a: f64, b: f64) -> bool {
        if self.falling == Some(true) { a >= b } else { a <= b }
    }

    /// The caller's index of the first complex without the bar.
    #[inline(always)]
    pub fn end(&self, span: Span) -> u64 {
        span.died_by_insertion.map_or(self.last_index() + 1, |_| self.index(span.death + 1))
    }

    #[inline(always)]
    pub fn bar(&self, span: Span) -> Bar {
        match self.plain_bar(span) {
            Some(bar) => bar,
            None => self.stamped_bar(span),
        }
    }

    /// [`bar`](Self::bar) if there are neither times nor complexes, which one test tells. It cannot panic.
    #[inline(always)]
    pub fn plain_bar(&self, span: Span) -> Option<Bar> {
        if self.sequence | self.timed {
            None
        } else {
            Some(Self::plain(self.steps).stamped_bar(span))
        }
    }

    #[inline(always)]
    fn stamped_bar(&self, span: Span) -> Bar {
        Bar {
            module: if span.boundary { Module::Boundary } else { Module::Homology },
            dim: usize::from(span.dim),
            birth: self.index(span.birth),
            death: self.end(span) - 1,
            birth_time: self.time(span.birth),
            death_time: span.died_by_insertion.map_or(f64::INFINITY, |_| self.time(span.death + 1)),
            alive: span.died_by_insertion.is_none(),
            born_by_insertion: span.born_by_insertion,
            died_by_insertion: span.died_by_insertion == Some(true),
        }
    }

    /// A timeline that is right for these indices and for the present, and forgets the rest.
    pub fn excerpt(&self, indices: impl IntoIterator<Item = u32>) -> Work<Self> {
        let mut positions = Buf::new();
        if let Some(last) = self.stamps.len().checked_sub(1) {
            positions.extend(indices.into_iter().map(|index| self.position(index)))?;
            positions.push(last)?;
            positions.sort_dedup();
        }
        Ok(Self { stamps: Buf::collect(positions.iter().map(|&at| self.stamps[at]))?, ..*self })
    }
}

/// All that tells bars apart in the caller's indices. Bars with the same are *twins*.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Ends {
    pub dim: u8,
    pub birth: u64,
    /// The first index without it.
    pub end: u64,
    born_by_insertion: bool,
    died_by_insertion: Option<bool>,
}

/// Which bars are reported, and whether with representatives.
#[derive(Clone, Copy)]
pub(crate) struct Filter<'a> {
    pub timeline: &'a Timeline,
    pub max_dim: usize,
    pub min_length: f64,
    pub representatives: bool,
    pub cycles: CycleChoice,
    pub short: ShortBars,
    /// If only some bars are reported, their ends in order. The steps must then have times or be a sequence.
    pub chosen: Option<&'a [Ends]>,
}

/// Which bars below the minimum length are kept all the same.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ShortBars {
    None,
    /// Those that live at some moment, for tightening to add to others.
    Seen,
    /// All, for the checker.
    All,
}

impl<'a> Filter<'a> {
    /// Keeps every bar that has a length.
    pub fn any(timeline: &'a Timeline, representatives: bool) -> Self {
        Self {
            timeline,
            max_dim: MAX_DIM,
            min_length: 0.0,
            representatives,
            cycles: CycleChoice::default(),
            short: ShortBars::None,
            chosen: None,
        }
    }

    #[inline(always)]
    pub fn wants_cycles(&self, span: Span) -> bool {
        self.representatives && self.cycles.dims.contains(span.dim.into())
    }

    #[inline(always)]
    pub fn keeps(&self, span: Span) -> bool {
        // In step indices every bar has a length of 1 or more.
        let is_any_long_enough = !self.timeline.has_stamps() && self.min_length <= 1.0;
        usize::from(span.dim) <= self.max_dim && (is_any_long_enough || self.is_long_enough(span))
    }

    fn is_long_enough(&self, span: Span) -> bool {
        let timeline = self.timeline;
        if self.short == ShortBars::None && timeline.is_within_one_stamp(span) {
            return false;
        }
        let complexes = timeline.end(span).saturating_sub(timeline.index(span.birth));
        let ends = match (timeline.timed, span.died_by_insertion) {
            (false, _) => [0.0, complexes as f64],
            (true, None) => [0.0, f64::INFINITY],
            (true, _) => [span.birth, span.death + 1].map(|index| timeline.time(index)),
        };
        let has_length = complexes > 0 && ends[0] != ends[1];
        match self.short {
            ShortBars::None => {
                has_length
                    && lasts(ends, self.min_length)
                    && self
                        .chosen
                        .is_none_or(|chosen| chosen.binary_search(&timeline.ends(span)).is_ok())
            }
            ShortBars::Seen => has_length || complexes > 0 && timeline.sequence,
            ShortBars::All => true,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::ErrorKind;

    #[test]
    fn counters_stop_at_their_limit() {
        let mut timeline = Timeline::default();
        timeline.next_complex().unwrap();
        timeline.steps = MAX_STEPS as u32 - 1;
        timeline.stamps[0].complex = MAX_STEPS as u32 - 1;
        timeline.check_room(1).unwrap();
        timeline.count_step();
        timeline.next_complex().unwrap();
        assert_eq!(timeline.check_room(1).unwrap_err().kind(), ErrorKind::Limit);
        assert_eq!(timeline.next_complex().unwrap_err().kind(), ErrorKind::Limit);
    }
}
