//! The bars of several lists in one order: by module, dimension and the step of birth.

use super::{BarList, Record, Span};
use crate::host::{Buf, CancelCheck, Work};

/// The births of one module and dimension among 32 indices, and the number of bars before them.
#[derive(Clone, Copy, Default)]
struct Births {
    bits: u32,
    before: u32,
}

/// Each record learns the number of its list.
pub(super) fn sorted(
    bar_lists: &[BarList],
    steps: u32,
    cancel: &mut CancelCheck,
) -> Work<Buf<Record>> {
    let count = bar_lists.iter().map(|bar_list| bar_list.records.len()).sum();
    if count < 64.max(steps as usize / 256) {
        let mut records = Buf::with_capacity(count)?;
        for (number, bar_list) in bar_lists.iter().enumerate() {
            records.extend(bar_list.records.iter().map(|record| record.in_list(number)))?;
        }
        records.sort_unstable_by_key(|record| (record.span().group(), record.span().birth));
        return Ok(records);
    }

    // A step begins at most one bar, so a bar's place is the number of births before its own.
    let parts = || {
        let lists = bar_lists.iter().enumerate();
        lists.flat_map(|(number, list)| list.records.chunks(4096).map(move |part| (number, part)))
    };
    let mut groups: [Buf<Births>; Span::GROUPS] = std::array::from_fn(|_| Buf::new());
    for (_, part) in parts() {
        cancel.check(part.len())?;
        for span in part.iter().map(Record::span) {
            let births = &mut groups[span.group()];
            if births.is_empty() {
                *births = cancel.filled(steps as usize / 32 + 1, Births::default())?;
            }
            births[span.birth as usize / 32].bits |= 1 << (span.birth % 32);
        }
    }
    let mut before = 0;
    for births in groups.iter_mut().flat_map(|births| births.iter_mut()) {
        births.before = before;
        before += births.bits.count_ones();
    }
    let mut records = cancel.filled(count, Record::default())?;
    for (number, part) in parts() {
        cancel.check(part.len())?;
        for record in part {
            let span = record.span();
            let Births { bits, before } = groups[span.group()][span.birth as usize / 32];
            let earlier = bits & ((1 << (span.birth % 32)) - 1);
            records[(before + earlier.count_ones()) as usize] = record.in_list(number);
        }
    }
    Ok(records)
}
