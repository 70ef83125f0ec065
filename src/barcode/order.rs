//! The bars of several lists in one order: by module, dimension and the step of birth.

use super::bar_list::{BarList, Record};
use crate::host::{Buf, CancelCheck, Work};

/// The births of one module and dimension among 32 indices, and the number of bars before them.
#[derive(Clone, Copy, Default)]
struct Births {
    bits: u32,
    before: u32,
}

/// Each record learns the number of its list.
///
/// A step begins at most one bar, so a bar's place is the number of births before its own.
pub(super) fn sorted(
    bar_lists: &[BarList],
    steps: u32,
    cancel: &mut CancelCheck,
) -> Work<Buf<Record>> {
    let count: usize = bar_lists.iter().map(|bar_list| bar_list.records.len()).sum();
    let records = || {
        let lists = bar_lists.iter().enumerate();
        lists.flat_map(|(number, list)| list.records.iter().map(move |own| own.in_list(number)))
    };
    if count < 64.max(steps as usize / 256) {
        let mut few = Buf::collect(records())?;
        few.sort_unstable_by_key(|record| (record.group(), record.span().birth));
        return Ok(few);
    }
    let mut groups: [Buf<Births>; Record::GROUPS] = std::array::from_fn(|_| Buf::new());
    records().try_for_each(|record| {
        let (births, birth) = (&mut groups[record.group()], record.span().birth);
        if births.is_empty() {
            *births = cancel.filled(steps as usize / 32 + 1, Births::default())?;
        }
        births[birth as usize / 32].bits |= 1 << (birth % 32);
        cancel.check(1)
    })?;
    let mut before = 0;
    for births in groups.iter_mut().flat_map(|births| births.iter_mut()) {
        births.before = before;
        before += births.bits.count_ones();
    }
    let mut all = cancel.filled(count, Record::default())?;
    records().try_for_each(|record| {
        let birth = record.span().birth;
        let Births { bits, before } = groups[record.group()][birth as usize / 32];
        all[(before + (bits & ((1 << (birth % 32)) - 1)).count_ones()) as usize] = record;
        cancel.check(1)
    })?;
    Ok(all)
}
