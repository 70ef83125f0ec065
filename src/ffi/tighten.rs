//! Tightening the bars of a result.

use super::arrays::array;
use super::engine::{enter, zz_engine};
use super::guard::{Outcome, hand_out, reference};
use super::result::{fill_for_bars, zz_result};
use super::status::zz_status;
use crate::settings::Options;
use crate::zigzag::Zigzag;

/// Runs a call with an engine, or for NULL with one that has the default options.
pub(super) unsafe fn with_any<T>(
    engine: *mut zz_engine,
    call: impl FnOnce(&mut Zigzag) -> Outcome<T>,
) -> Outcome<T> {
    if engine.is_null() {
        return call(&mut Zigzag::new(&Options::default())?);
    }
    unsafe { enter(engine, |inner| call(&mut inner.zigzag)) }
}

/// Makes a result with the same bars in the same order, and tight cycles for the `count` bars with these numbers, or for
/// all if `bars` is NULL. Bars with the same ends as one of them are tightened too. Free it with zz_result_free.
///
/// `engine` is NULL, or one that is not finished. It lends its threads, memory cap, progress callback and `verify`, and
/// stays as it is. Fails with ZZ_ERR_UNAVAILABLE if the result has not kept its complexes: see docs/tight.md.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_tighten(
    engine: *mut zz_engine,
    result: *const zz_result,
    bars: *const usize,
    count: usize,
    out: *mut *mut zz_result,
) -> zz_status {
    unsafe {
        hand_out(out, || {
            let barcode = &reference(result, "result")?.0;
            let bars = (!bars.is_null()).then(|| array(bars, count, "bars")).transpose()?;
            with_any(engine, |zigzag| Ok(zz_result(zigzag.tighten(barcode, bars)?)))
        })
    }
}

/// zz_tighten for one bar that is to be drawn. If the result has not kept its complexes, the new one has the same cycles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_tighten_for_drawing(
    engine: *mut zz_engine,
    result: *const zz_result,
    bar: usize,
    out: *mut *mut zz_result,
) -> zz_status {
    unsafe {
        hand_out(out, || {
            let barcode = &reference(result, "result")?.0;
            with_any(engine, |zigzag| Ok(zz_result(zigzag.tighten_for_drawing(barcode, &[bar])?)))
        })
    }
}

/// Writes 1 for each of `count` bars, from number `first` on, whose cycles are known to be tight, and else 0. They are loose if
/// nobody asked, or if the search was cut short. Fails with ZZ_ERR_OUT_OF_RANGE, and then writes none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_bars_are_tight(
    result: *const zz_result,
    first: usize,
    count: usize,
    out: *mut u8,
) -> zz_status {
    unsafe {
        fill_for_bars(result, (first, count), out, |barcode, bar| Ok(barcode.is_tight(bar)?.into()))
    }
}
