//! What vertices and times stand for.

use super::arrays::{array, block, optional, texts};
use super::engine::{with, zz_engine};
use super::guard::{Failure, guard};
use super::status::zz_status;
use crate::builders::Clouds;
use crate::times::{TimeKind, check_integers};
use libc::c_char;

/// Times of which nothing is said. They suit any others.
pub const ZZ_TIMES_UNKNOWN: u32 = 0;
/// Plain numbers.
pub const ZZ_TIMES_NUMBERS: u32 = 1;
/// Dates without a zone, as seconds since 1970.
pub const ZZ_TIMES_DATES: u32 = 2;
/// Dates with a zone, as seconds since 1970 in UTC.
pub const ZZ_TIMES_ZONED_DATES: u32 = 3;
/// Dates, as days since 1970.
pub const ZZ_TIMES_DAYS: u32 = 4;
/// Durations.
pub const ZZ_TIMES_DURATIONS: u32 = 5;

/// Says what the times of the next input stand for, as a ZZ_TIMES_*. Dates in seconds make
/// zz_result_has_dates true, and for all but numbers a "window" must have a unit. Fails with
/// ZZ_ERR_INVALID_ARGUMENT if the times so far are of another kind, or if only one of these and "min_length"
/// has a unit. Where the times are integers that doubles may not hold, `exact` has `count` of them. They
/// are refused as zz_check_integers does, together with the last of the call before.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_declare_times(
    engine: *mut zz_engine,
    kind: u32,
    exact: *const i64,
    count: usize,
    window: f64,
) -> zz_status {
    unsafe {
        with(engine, |zigzag| {
            let Some(&kind) = TimeKind::ALL.get(kind as usize) else {
                return Err(Failure::invalid(format!("{kind} is not a ZZ_TIMES_*")));
            };
            Ok(zigzag.declare_times(kind, array(exact, count, "exact")?, window)?)
        })
    }
}

/// Says how many seconds 1 stands for in the durations that have been declared, so that a "min_length" with
/// a unit can be compared with them. By default they are seconds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_set_time_unit(engine: *mut zz_engine, seconds: f64) -> zz_status {
    unsafe { with(engine, |zigzag| Ok(zigzag.set_time_unit(seconds)?)) }
}

/// Fails with ZZ_ERR_INVALID_ARGUMENT if any of `count` integers, such as times in nanoseconds, would
/// be rounded together as doubles. If `window` is not 0, their sums with it must stay apart too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_check_integers(
    integers: *const i64,
    count: usize,
    window: f64,
) -> zz_status {
    guard(|| Ok(check_integers(unsafe { array(integers, count, "integers") }?, window)?))
}

/// Names the vertices 0 to `count` - 1 of the builder that is called next, with texts in UTF-8 that
/// are copied. If that builder is refused, the names go with it, and if it is cancelled they stay.
/// A `count` of 0 takes them back.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_set_labels(
    engine: *mut zz_engine,
    names: *const *const c_char,
    count: usize,
) -> zz_status {
    unsafe {
        with(
            engine,
            |zigzag| Ok(zigzag.set_labels(texts(names, count, "a name")?.iter().copied())?),
        )
    }
}

/// Says where `count` vertices are, each with `axes` coordinates, for input that has none of its own,
/// such as a mesh or a network. `ids` has the vertex of each point, or is NULL if point k is vertex k.
/// It makes no step and changes no cycle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_set_positions(
    engine: *mut zz_engine,
    coordinates: *const f64,
    count: usize,
    axes: usize,
    ids: *const u32,
) -> zz_status {
    unsafe {
        with(engine, |zigzag| {
            let coordinates = block(coordinates, &[count, axes], "coordinates")?;
            let ids = optional(ids, count, "ids")?;
            Ok(zigzag
                .set_positions(&Clouds { ids, ..Clouds::single(coordinates, axes, &count) })?)
        })
    }
}
