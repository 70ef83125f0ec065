//! The size of a whole representative.

use crate::algebra::{Zp, scaled};
use crate::barcode::{Link, Span, Timeline};
use crate::complex::Cells;
use crate::homology::Sum;
use crate::host::{CancelCheck, Work};

/// The cells of a bar's cycles, summed over the caller's indices and over time.
#[derive(Clone, Copy, Default)]
pub(super) struct TotalSize {
    pub by_index: u128,
    by_time: f64,
    pub largest: usize,
    /// The size of the latest cycle, and the caller's index and the time at which it began.
    latest: (usize, u64, f64),
}

impl TotalSize {
    fn reach(&mut self, index: u64, time: f64) {
        let (size, since, start) = self.latest;
        if size > 0 {
            self.by_index += size as u128 * u128::from(index - since);
            self.by_time += size as f64 * (time - start).abs();
        }
        self.latest = (size, index, time);
    }

    /// The cycle has this size from a step index on.
    pub fn change(&mut self, timeline: &Timeline, index: u32, size: usize) {
        if size != self.latest.0 {
            self.reach(timeline.index(index), timeline.time(index));
            (self.latest.0, self.largest) = (size, self.largest.max(size));
        }
    }

    pub fn end(mut self, timeline: &Timeline, span: Span) -> Self {
        let bar = timeline.bar(span);
        self.reach(
            bar.death + 1,
            if bar.alive { timeline.time(span.death) } else { bar.death_time },
        );
        self
    }

    pub fn plus(self, other: &Self) -> Self {
        Self {
            by_index: self.by_index + other.by_index,
            by_time: self.by_time + other.by_time,
            ..self
        }
    }

    /// Whether it is larger by either measure, and not by rounding alone.
    pub fn exceeds(&self, other: &Self) -> bool {
        self.by_index > other.by_index || self.by_time > other.by_time * (1.0 + 1e-12)
    }

    /// The total of a representative as a route gives it.
    pub fn of(
        (cells, timeline, span): (&Cells, &Timeline, Span),
        first: impl Iterator<Item = (u32, u32)>,
        links: impl Iterator<Item = Link>,
        sum: &mut Sum,
        cancel: &mut CancelCheck,
    ) -> Work<Self> {
        let (field, mut total) = (Zp::new(cells.prime), Self::default());
        sum.add(field, first)?;
        total.change(timeline, span.birth, sum.len());
        for link in links {
            cancel.check(8)?;
            sum.add(
                field,
                scaled(field, link.coefficient, cells.wire(usize::from(span.dim) + 1, link.cell)),
            )?;
            total.change(timeline, link.index, sum.len());
        }
        sum.take_unsorted().map(|_| total.end(timeline, span))
    }
}
