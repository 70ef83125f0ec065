//! The indices at which the whole complex is looked at.

use super::Input;
use crate::barcode::{Span, Timeline};
use crate::host::{Buf, CancelCheck, Work};
use crate::limits::MAX_DIM;
use std::ops::Range;

/// Finding a small cycle for a bar takes about as long as this many cells.
const CELLS_PER_BAR: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    pub index: u32,
    /// A bit for each dimension in which a bar that is to be tightened lives.
    pub dims: u64,
    /// The number of the caller's indices that it stands for.
    pub weight: u64,
    /// About the work that it takes, in cells.
    pub size: usize,
}

impl Checkpoint {
    pub fn has(self, dim: u8) -> bool {
        self.dims >> dim & 1 == 1
    }
}

pub(super) struct Checkpoints {
    pub all: Buf<Checkpoint>,
}

/// The index at which a bar is first there or first gone, its dimension, whether it is then there,
/// and whether it is to be tightened.
type End = (u32, u8, bool, bool);

/// The number of the caller's indices that a moment stands for.
pub(super) fn weight(timeline: &Timeline, moment: u32) -> u64 {
    let after = match moment < timeline.steps() {
        true => timeline.index(timeline.next_moment(moment + 1)),
        false => timeline.last_index() + 1,
    };
    after - timeline.index(moment)
}

/// The cells that all checkpoints together may have.
pub(super) fn budget(input: &Input) -> usize {
    input.timeline.steps() as usize / 2 + input.thresholds.checkpoint_cells
}

/// Shows each moment at which a bar lives that is to be tightened, as a checkpoint.
fn each_moment(
    input: &Input,
    ends: &[End],
    cancel: &mut CancelCheck,
    mut show: impl FnMut(Checkpoint) -> Work,
) -> Work {
    let (timeline, mut ends) = (input.timeline, ends.iter().peekable());
    let mut living = [0usize; MAX_DIM + 1];
    let mut dims = 0u64;
    let mut index = 0;
    let mut all_living = 0;
    while index < timeline.steps()
        && let Some(&&(next_end, ..)) = ends.peek()
    {
        cancel.check(8)?;
        index = timeline.next_moment(if dims == 0 { next_end } else { index + 1 });
        while let Some(&(_, dim, is_birth, is_wanted)) = ends.next_if(|end| end.0 <= index) {
            let count = &mut living[usize::from(dim)];
            let change = |count: usize, by: bool| {
                if is_birth { count + usize::from(by) } else { count - usize::from(by) }
            };
            (*count, all_living) = (change(*count, is_wanted), change(all_living, dim > 0));
            dims = dims & !(1 << dim) | u64::from(*count > 0) << dim;
        }
        if dims != 0 {
            let weight = weight(timeline, index);
            let size = input.complexes().size(index) + CELLS_PER_BAR * all_living;
            show(Checkpoint { index, dims, weight, size })?;
        }
    }
    Ok(())
}

impl Checkpoints {
    /// Checkpoints for those of the bars that are to be tightened, spread evenly over the steps.
    pub fn new(
        input: &Input,
        bars: impl Iterator<Item = (Span, bool)>,
        cancel: &mut CancelCheck,
    ) -> Work<Self> {
        let ends = bars.flat_map(|(bar, is_wanted)| {
            [(bar.birth, bar.dim, true, is_wanted), (bar.death + 1, bar.dim, false, is_wanted)]
        });
        let mut ends = Buf::collect(ends)?;
        ends.sort_unstable_by_key(|end| end.0);
        let steps = input.timeline.steps() as usize;
        let (budget, mut cells) = (budget(input), 0usize);
        each_moment(input, &ends, cancel, |moment| {
            cells = cells.saturating_add(moment.size);
            Ok(())
        })?;
        let takes_all = cells <= budget;
        let (mut all, mut passed) = (Buf::<Checkpoint>::new(), None);
        each_moment(input, &ends, cancel, |moment| {
            // A checkpoint may use the share of the budget that the steps since the last one have earned.
            let is_due = |last: &Checkpoint| {
                f64::from(moment.index - last.index) / steps as f64
                    >= moment.size as f64 / budget as f64
            };
            passed = Some(moment);
            match all.last_mut().filter(|last| !takes_all && !is_due(last)) {
                Some(last) => last.weight += moment.weight,
                None => all.extend(passed.take())?,
            }
            Ok(())
        })?;
        // The last complex is the one that is most often looked at.
        all.extend(passed)?;
        Ok(Self { all })
    }

    /// The positions of those in which a bar lives.
    pub fn within(&self, bar: Span) -> Range<usize> {
        let before = |index: u32| self.all.partition_point(|checkpoint| checkpoint.index < index);
        before(bar.birth)..before(bar.death + 1)
    }

    /// Runs of positions, each with a multiple of `count` checkpoints and enough work to start threads
    /// for. Longer runs would not fit in the cache.
    pub fn batches(&self, count: usize) -> impl Iterator<Item = Range<usize>> {
        let mut end = 0;
        std::iter::from_fn(move || {
            let (start, mut cells) = (end, 0);
            while end < self.all.len() && (!(end - start).is_multiple_of(count) || cells < 1 << 19)
            {
                (cells, end) = (cells + 64 + self.all[end].size, end + 1);
            }
            (start < end).then_some(start..end)
        })
    }
}

/// Things that each last for some checkpoints, as a sweep over batches meets them.
pub(super) struct Sweep<T> {
    /// The first and the end checkpoint of each, and its number. The latest come first.
    waiting: Buf<(usize, usize, usize)>,
    ends: Buf<usize>,
    pub living: Buf<T>,
}

impl<T> Sweep<T> {
    pub fn new(ranges: impl Iterator<Item = (usize, Range<usize>)>) -> Work<Self> {
        let mut waiting =
            Buf::collect(ranges.map(|(number, range)| (range.start, range.end, number)))?;
        waiting.sort_unstable_by_key(|&entry| std::cmp::Reverse(entry));
        Ok(Self { waiting, ends: Buf::new(), living: Buf::new() })
    }

    /// Drops those that have ended before a batch, and makes those that begin in it.
    pub fn enter(&mut self, batch: &Range<usize>, mut make: impl FnMut(usize) -> T) -> Work {
        let mut ends = self.ends.iter();
        self.living.retain(|_| ends.next().is_some_and(|&end| end > batch.start));
        self.ends.retain(|end| *end > batch.start);
        while let Some(&(_, end, number)) = self.waiting.last().filter(|next| next.0 < batch.end) {
            self.waiting.pop();
            self.ends.push(end)?;
            self.living.push(make(number))?;
        }
        Ok(())
    }
}
