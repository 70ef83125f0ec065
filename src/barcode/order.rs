//! The bars of several lists in one order: by module, dimension and the step of birth.

use super::{BarList, Record};
use crate::host::{Buf, CancelCheck, Work, Workers};

/// A long bar makes every thread read its run, so more would gain little.
const MOST_THREADS: usize = 4;

const RUN: usize = if cfg!(debug_assertions) { 8 } else { 1024 };

/// Fewer runs than this are not worth a thread.
const LEAST_RUNS: usize = 16;

/// The births of one module and dimension among 32 indices, and the number of bars before them.
#[derive(Clone, Copy, Default)]
struct Births {
    bits: u32,
    before: u32,
}

type Groups = [Buf<Births>; Record::GROUPS];

/// Records that follow each other in a list, with the least and the greatest of their keys.
struct Run<'a> {
    list: usize,
    records: &'a [Record],
    keys: [u64; 2],
}

/// A step begins at most one bar, so a bar's place is the number of births before its own.
struct Places<'a> {
    groups: Groups,
    runs: Buf<Run<'a>>,
}

fn key(record: &Record) -> u64 {
    (record.group() as u64) << 32 | u64::from(record.span().birth)
}

impl<'a> Places<'a> {
    /// Notes the births and keys of some runs.
    fn survey(runs: &mut [Run], steps: u32, cancel: &mut CancelCheck) -> Work<Groups> {
        let mut groups: Groups = std::array::from_fn(|_| Buf::new());
        for run in runs {
            cancel.check(run.records.len())?;
            let mut keys = [u64::MAX, 0];
            for record in run.records {
                let (births, birth) = (&mut groups[record.group()], record.span().birth);
                if births.is_empty() {
                    *births = cancel.filled(steps as usize / 32 + 1, Births::default())?;
                }
                births[birth as usize / 32].bits |= 1 << (birth % 32);
                keys = [keys[0].min(key(record)), keys[1].max(key(record))];
            }
            run.keys = keys;
        }
        Ok(groups)
    }

    fn of(bar_lists: &'a [BarList], steps: u32, workers: &mut Workers) -> Work<Self> {
        let mut runs = Buf::new();
        for (list, bar_list) in bar_lists.iter().enumerate() {
            let run = |records| Run { list, records, keys: [0; 2] };
            runs.extend(bar_list.records.chunks(RUN).map(run))?;
        }
        let share = runs.len().div_ceil(workers.threads.min(MOST_THREADS)).max(LEAST_RUNS);
        let mut shares = Buf::collect(runs.chunks_mut(share).map(|runs| (runs, None)))?;
        workers.each(&mut shares, &mut workers.scratch::<()>()?, |(runs, found), (), cancel| {
            Self::survey(runs, steps, cancel).map(|groups| *found = Some(groups))
        })?;

        let mut groups: Groups = std::array::from_fn(|_| Buf::new());
        for found in shares.iter_mut().filter_map(|share| share.1.take()) {
            for (all, more) in groups.iter_mut().zip(found) {
                match all.is_empty() {
                    true => *all = more,
                    false => all.iter_mut().zip(more.iter()).for_each(|(a, b)| a.bits |= b.bits),
                }
            }
        }
        drop(shares);
        let mut before = 0;
        for births in groups.iter_mut().flat_map(|births| births.iter_mut()) {
            births.before = before;
            before += births.bits.count_ones();
        }
        Ok(Self { groups, runs })
    }

    #[inline]
    fn place(&self, key: u64) -> usize {
        let (group, birth) = ((key >> 32) as usize, key as u32);
        let Births { bits, before } = self.groups[group][birth as usize / 32];
        (before + (bits & ((1 << (birth % 32)) - 1)).count_ones()) as usize
    }

    /// Writes the records whose places are in a part of the result that begins at `start`.
    fn write(&self, start: usize, part: &mut [Record], cancel: &mut CancelCheck) -> Work {
        for run in self.runs.iter() {
            let [lowest, highest] = run.keys.map(|key| self.place(key));
            if highest < start || lowest >= start + part.len() {
                continue;
            }
            cancel.check(run.records.len())?;
            for record in run.records {
                if let Some(place) = part.get_mut(self.place(key(record)).wrapping_sub(start)) {
                    *place = record.in_list(run.list);
                }
            }
        }
        Ok(())
    }
}

/// Each record learns the number of its list.
pub(super) fn sorted(
    bar_lists: &[BarList],
    steps: u32,
    workers: &mut Workers,
) -> Work<Buf<Record>> {
    let count = bar_lists.iter().map(|bar_list| bar_list.records.len()).sum();
    if count < 64.max(steps as usize / 256) {
        let mut records = Buf::with_capacity(count)?;
        for (number, bar_list) in bar_lists.iter().enumerate() {
            records.extend(bar_list.records.iter().map(|record| record.in_list(number)))?;
        }
        records.sort_unstable_by_key(key);
        return Ok(records);
    }
    let places = Places::of(bar_lists, steps, workers)?;
    workers.fill((count, MOST_THREADS), |start, part, cancel| places.write(start, part, cancel))
}
