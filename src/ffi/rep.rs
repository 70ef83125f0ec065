//! Reading representatives.

use super::guard::{fill, free, guard, guard_status, hand_out, mutable, reference};
use super::result::zz_result;
use super::status::zz_status;
use crate::barcode::{Barcode, Cycle, Cycles, Form};
use crate::host::{Buf, Work};
use std::mem::MaybeUninit;

/// An iterator over one representative. One thread at a time may use it. It stays valid after its
/// result is freed.
pub struct zz_rep {
    cycles: Cycles,
    bar: usize,
    drained: Drained,
}

/// A cycle or a wire, and the range of indices that it holds for. Its arrays belong to the iterator,
/// and last until the next call on it.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct zz_cycle {
    /// The first index of the range.
    pub first: u64,
    /// The last index of the range.
    pub last: u64,
    /// The time at which the range begins.
    pub start_time: f64,
    /// The time at which the next range begins, or the bar's `death_time`.
    pub end_time: f64,
    /// The number of simplices or cells.
    pub size: usize,
    /// `dim` + 1 increasing vertices for each simplex, or NULL for general cells.
    pub vertices: *const u32,
    /// The id of each general cell, or NULL for simplices.
    pub cells: *const u64,
    /// The coefficient of each simplex or cell, from 1 to p - 1.
    pub coefficients: *const u32,
    /// The dimension of the simplices or cells.
    pub dim: u32,
}

/// Many cycles or wires end to end. The arrays belong to the iterator, last until the next call on
/// it, and are NULL when empty.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct zz_cycles {
    /// The number of cycles: the length of `bar`, `first`, `last`, `start_time`, `end_time` and `size`.
    pub count: usize,
    /// The sum of their sizes: the length of `coefficients`, and of `cells` if there are any.
    pub terms: usize,
    /// The length of `vertices`.
    pub vertex_count: usize,
    /// The number of each cycle's bar.
    pub bar: *const u64,
    /// As in zz_cycle, for each cycle.
    pub first: *const u64,
    /// As in zz_cycle, for each cycle.
    pub last: *const u64,
    /// As in zz_cycle, for each cycle.
    pub start_time: *const f64,
    /// As in zz_cycle, for each cycle.
    pub end_time: *const f64,
    /// As in zz_cycle, for each cycle.
    pub size: *const u64,
    /// Those of all the cycles, in turn.
    pub vertices: *const u32,
    /// Those of all the cycles, in turn.
    pub cells: *const u64,
    /// Those of all the cycles, in turn.
    pub coefficients: *const u32,
}

#[derive(Default)]
struct Drained {
    /// Bar, first, last and size.
    counts: [Buf<u64>; 4],
    times: [Buf<f64>; 2],
    vertices: Buf<u32>,
    cells: Buf<u64>,
    coefficients: Buf<u32>,
}

fn pointer<T>(array: &[T]) -> *const T {
    if array.is_empty() { std::ptr::null() } else { array.as_ptr() }
}

impl Drained {
    fn push(&mut self, bar: usize, cycle: Cycle) -> Work {
        let counts = [bar as u64, cycle.first, cycle.last, cycle.coefficients.len() as u64];
        self.counts.iter_mut().zip(counts).try_for_each(|(column, value)| column.push(value))?;
        self.times[0].push(cycle.start_time)?;
        self.times[1].push(cycle.end_time)?;
        self.vertices.append(cycle.vertices)?;
        self.cells.append(cycle.cells)?;
        self.coefficients.append(cycle.coefficients)
    }

    fn view(&self) -> zz_cycles {
        let [bar, first, last, size] = self.counts.each_ref().map(|column| pointer(column));
        let [start_time, end_time] = self.times.each_ref().map(|column| pointer(column));
        let count = self.counts[0].len();
        let terms = self.coefficients.len();
        let vertex_count = self.vertices.len();
        let vertices = pointer(&self.vertices);
        let cells = pointer(&self.cells);
        let coefficients = pointer(&self.coefficients);
        zz_cycles {
            count,
            terms,
            vertex_count,
            bar,
            first,
            last,
            start_time,
            end_time,
            size,
            vertices,
            cells,
            coefficients,
        }
    }
}

unsafe fn open(
    result: *const zz_result,
    bar: usize,
    out: *mut *mut zz_rep,
    reader: impl FnOnce(&Barcode) -> crate::error::Result<Cycles>,
) -> zz_status {
    unsafe {
        hand_out(out, || {
            Ok(zz_rep {
                cycles: reader(&reference(result, "result")?.0)?,
                bar,
                drained: Drained::default(),
            })
        })
    }
}

/// Makes an iterator over the pieces of a bar's representative, which tile [birth, death]. Each is
/// a whole cycle, with its simplices or cells sorted. Free it with zz_rep_free. Fails with
/// ZZ_ERR_OUT_OF_RANGE, or ZZ_ERR_UNAVAILABLE if representatives were turned off.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_rep_iter(
    result: *const zz_result,
    bar: usize,
    out: *mut *mut zz_rep,
) -> zz_status {
    unsafe { open(result, bar, out, |barcode| barcode.representative(bar, Form::Pieces)) }
}

/// As zz_rep_iter, in compact form: the first cycle, and then each wire, to be added to the cycle
/// at the wire's index `first`. Simplices and cells come in no particular order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_rep_compact(
    result: *const zz_result,
    bar: usize,
    out: *mut *mut zz_rep,
) -> zz_status {
    unsafe { open(result, bar, out, |barcode| barcode.representative(bar, Form::Compact)) }
}

/// As zz_rep_iter, for only the piece that covers `index`, which must be in the bar.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_rep_at(
    result: *const zz_result,
    bar: usize,
    index: u64,
    out: *mut *mut zz_rep,
) -> zz_status {
    unsafe { open(result, bar, out, |barcode| barcode.cycle_at(bar, index)) }
}

/// As zz_rep_iter, for only the cycle once all steps up to `time` are made. The time must be in
/// [birth_time, death_time).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_rep_at_time(
    result: *const zz_result,
    bar: usize,
    time: f64,
    out: *mut *mut zz_rep,
) -> zz_status {
    unsafe { open(result, bar, out, |barcode| barcode.cycle_at_time(bar, time)) }
}

/// Writes the next cycle or wire, or returns ZZ_DONE after the last.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_rep_next(rep: *mut zz_rep, out: *mut zz_cycle) -> zz_status {
    guard_status(|| unsafe {
        let rep = mutable(rep, "rep")?;
        let out = mutable(out.cast::<MaybeUninit<zz_cycle>>(), "out")?;
        let Some(cycle) = rep.cycles.next_cycle()? else { return Ok(zz_status::ZZ_DONE) };
        out.write(view(cycle));
        Ok(zz_status::ZZ_OK)
    })
}

#[inline]
fn view(cycle: Cycle) -> zz_cycle {
    zz_cycle {
        first: cycle.first,
        last: cycle.last,
        start_time: cycle.start_time,
        end_time: cycle.end_time,
        size: cycle.coefficients.len(),
        vertices: pointer(cycle.vertices),
        cells: pointer(cycle.cells),
        coefficients: pointer(cycle.coefficients),
        dim: cycle.dim as u32,
    }
}

/// Starts an iterator again, on all of another bar of the same result, in the same form. This is
/// cheaper than a new one. Fails with ZZ_ERR_OUT_OF_RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_rep_seek(rep: *mut zz_rep, bar: usize) -> zz_status {
    guard(|| {
        let rep = unsafe { mutable(rep, "rep") }?;
        rep.cycles.seek(bar)?;
        rep.bar = bar;
        Ok(())
    })
}

/// Reads, in one call, all that an iterator has left and then all of the `more` bars after its own.
/// After a failure, call zz_rep_seek before reading on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_rep_drain(
    rep: *mut zz_rep,
    more: usize,
    out: *mut zz_cycles,
) -> zz_status {
    guard(|| unsafe {
        let rep = mutable(rep, "rep")?;
        fill(out, || {
            let mut drained = Drained::default();
            let last = rep.bar.saturating_add(more);
            loop {
                while let Some(cycle) = rep.cycles.next_cycle()? {
                    drained.push(rep.bar, cycle)?;
                }
                if rep.bar == last {
                    rep.drained = drained;
                    return Ok(rep.drained.view());
                }
                rep.cycles.seek(rep.bar + 1)?;
                rep.bar += 1;
            }
        })
    })
}

/// Frees an iterator and the arrays that it handed out.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_rep_free(rep: *mut zz_rep) {
    unsafe { free(rep) }
}
