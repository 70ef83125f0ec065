//! Results and their bars.

use super::arrays::array;
use super::guard::{Outcome, fill, free, guard, guard_value, hand_out, hand_out_bytes, reference};
use super::status::zz_status;
use crate::barcode::{Bar, Barcode, Module};
use libc::c_char;

/// A bar of the homology module.
pub const ZZ_MODULE_HOMOLOGY: u8 = 0;
/// A bar of the boundary module.
pub const ZZ_MODULE_BOUNDARY: u8 = 1;

/// In zz_result_flags: representatives were kept.
pub const ZZ_HAS_REPRESENTATIVES: u32 = 1;
/// In zz_result_flags: the steps had times.
pub const ZZ_HAS_TIMES: u32 = 2;
/// In zz_result_flags: cycles are made of general cells, not simplices.
pub const ZZ_HAS_CELLS: u32 = 4;
/// In zz_result_flags: indices count the complexes of a sequence, or the times of a builder, and not steps.
pub const ZZ_IS_SEQUENCE: u32 = 8;

/// Bars with their representatives, sorted by module, dimension, birth and death. It is immutable,
/// and any number of threads may read it at once.
pub struct zz_result(pub(super) Barcode);

/// An interval of the barcode.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct zz_bar {
    /// The index of the first complex that it lives in.
    pub birth: u64,
    /// The index of the last complex that it lives in.
    pub death: u64,
    /// The time at which it appears. Without times, `birth`.
    pub birth_time: f64,
    /// The time at which it is gone, or infinity if it is alive. Without times, `death` + 1.
    pub death_time: f64,
    /// The dimension of its cycles.
    pub dim: u32,
    /// A ZZ_MODULE_*.
    pub module: u8,
    /// 1 if it lives in the last complex.
    pub alive: u8,
    /// 1 if an insertion began it, 0 if a deletion did.
    pub born_by_insertion: u8,
    /// 1 if an insertion ended it, 0 if a deletion did or it is alive.
    pub died_by_insertion: u8,
}

impl From<Bar> for zz_bar {
    fn from(bar: Bar) -> Self {
        Self {
            birth: bar.birth,
            death: bar.death,
            birth_time: bar.birth_time,
            death_time: bar.death_time,
            dim: bar.dim as u32,
            module: if bar.module == Module::Homology {
                ZZ_MODULE_HOMOLOGY
            } else {
                ZZ_MODULE_BOUNDARY
            },
            alive: bar.alive.into(),
            born_by_insertion: bar.born_by_insertion.into(),
            died_by_insertion: bar.died_by_insertion.into(),
        }
    }
}

/// A property of a result, or zero for NULL.
pub(super) unsafe fn property<T: Default>(
    result: *const zz_result,
    read: impl FnOnce(&Barcode) -> T,
) -> T {
    guard_value(T::default(), || {
        unsafe { result.as_ref() }.map_or_else(T::default, |result| read(&result.0))
    })
}

/// Frees a result. Its iterators and clones stay valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_result_free(result: *mut zz_result) {
    unsafe { free(result) }
}

/// Makes another handle of the same result, copying nothing. Free it with zz_result_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_result_clone(
    result: *const zz_result,
    out: *mut *mut zz_result,
) -> zz_status {
    unsafe { hand_out(out, || Ok(zz_result(reference(result, "result")?.0.clone()))) }
}

/// Makes a result of one bar, with only the names and the points of its own cycles, to be saved by itself.
/// Free it with zz_result_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_result_of_bar(
    result: *const zz_result,
    bar: usize,
    out: *mut *mut zz_result,
) -> zz_status {
    unsafe { hand_out(out, || Ok(zz_result(reference(result, "result")?.0.of_bar(bar)?))) }
}

/// The number of bars, or 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_bar_count(result: *const zz_result) -> usize {
    unsafe { property(result, Barcode::len) }
}

/// Writes the bar with this number, from 0. Fails with ZZ_ERR_OUT_OF_RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_bar_get(
    result: *const zz_result,
    bar: usize,
    out: *mut zz_bar,
) -> zz_status {
    unsafe { zz_bars_get(result, bar, 1, out) }
}

/// Writes `count` bars, from number `first` on, to the caller's array. Fails with
/// ZZ_ERR_OUT_OF_RANGE, and then writes none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_bars_get(
    result: *const zz_result,
    first: usize,
    count: usize,
    out: *mut zz_bar,
) -> zz_status {
    unsafe {
        fill_for_bars(result, (first, count), out, |barcode, bar| Ok(barcode.bar(bar)?.into()))
    }
}

/// Writes a value for each of some bars, or none if one is out of range.
pub(super) unsafe fn fill_for_bars<T>(
    result: *const zz_result,
    (first, count): (usize, usize),
    out: *mut T,
    value: impl Fn(&Barcode, usize) -> Outcome<T>,
) -> zz_status {
    guard(|| unsafe {
        let barcode = &reference(result, "result")?.0;
        if count > 0 {
            barcode.bar(first.saturating_add(count - 1))?;
        }
        (0..count).try_for_each(|k| fill(out.wrapping_add(k), || value(barcode, first + k)))
    })
}

/// The characteristic of the field, or 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_result_field(result: *const zz_result) -> u32 {
    unsafe { property(result, Barcode::field) }
}

/// The number of steps of the filtration, or 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_result_steps(result: *const zz_result) -> u64 {
    unsafe { property(result, Barcode::steps) }
}

/// The index of the last complex, or 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_result_last_index(result: *const zz_result) -> u64 {
    unsafe { property(result, Barcode::last_index) }
}

/// Those of ZZ_HAS_REPRESENTATIVES, ZZ_HAS_TIMES, ZZ_HAS_CELLS and ZZ_IS_SEQUENCE that hold, or 0
/// for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_result_flags(result: *const zz_result) -> u32 {
    let flags = |barcode: &Barcode| {
        (u32::from(barcode.has_representatives()) * ZZ_HAS_REPRESENTATIVES)
            | (u32::from(barcode.has_times()) * ZZ_HAS_TIMES)
            | (u32::from(barcode.has_cells()) * ZZ_HAS_CELLS)
            | (u32::from(barcode.is_sequence()) * ZZ_IS_SEQUENCE)
    };
    unsafe { property(result, flags) }
}

/// 1 if times fall, so that a bar's birth time is greater than its death time. Else, or for NULL, 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_result_times_fall(result: *const zz_result) -> i32 {
    unsafe { property(result, Barcode::times_fall) }.into()
}

/// 1 if times are dates, as seconds since 1970. Else, or for NULL, 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_result_has_dates(result: *const zz_result) -> i32 {
    unsafe { property(result, Barcode::has_dates) }.into()
}

/// The highest dimension that was reported. It is -1 if all were, and for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_result_max_dim(result: *const zz_result) -> i32 {
    unsafe { property(result, Barcode::max_dim) }
        .map_or(-1, |dim| dim.min(i32::MAX as usize) as i32)
}

/// The number of dimensions, from 0 on, in which bars can have been reported: those up to zz_result_max_dim, or
/// else all that the input allows. 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_result_dimensions(result: *const zz_result) -> u32 {
    unsafe { property(result, Barcode::dimensions) as u32 }
}

/// What the times stand for, as a ZZ_TIMES_*. ZZ_TIMES_UNKNOWN for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_result_time_kind(result: *const zz_result) -> u32 {
    unsafe { property(result, Barcode::time_kind) as u32 }
}

/// What zz_is_positional would have written as the result was made. 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_result_is_positional(result: *const zz_result) -> i32 {
    unsafe { property(result, Barcode::is_positional) }.into()
}

/// A number that the same computation always gives, and that two results with different bars or
/// cycles all but never share. It takes one pass over the result. Saving may change it. 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_result_fingerprint(result: *const zz_result) -> u64 {
    unsafe { property(result, Barcode::fingerprint) }
}

/// The number of vertices, from 0 on, that a table gave a name, or 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_label_count(result: *const zz_result) -> usize {
    unsafe { property(result, Barcode::label_count) }
}

/// The name of a vertex as UTF-8, or NULL if it has none. The text lasts as long as the result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_label(result: *const zz_result, vertex: u32) -> *const c_char {
    unsafe {
        property(result, |barcode| {
            barcode.label(vertex).map_or(std::ptr::null(), |label| label.as_ptr().cast())
        })
    }
}

/// Saves a whole result as `*size` bytes, which zz_result_from_bytes reads on any machine and in
/// any later release. Free them with zz_bytes_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_result_to_bytes(
    result: *const zz_result,
    out: *mut *mut u8,
    size: *mut usize,
) -> zz_status {
    unsafe { hand_out_bytes(out, size, || Ok(reference(result, "result")?.0.to_bytes()?)) }
}

/// Frees what zz_result_to_bytes, zz_page or zz_settings_describe made.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_bytes_free(bytes: *mut u8) {
    guard_value((), || unsafe { libc::free(bytes.cast()) })
}

/// Makes a result of saved bytes, which are copied. Free it with zz_result_free. Fails with
/// ZZ_ERR_PARSE if they are damaged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_result_from_bytes(
    bytes: *const u8,
    size: usize,
    out: *mut *mut zz_result,
) -> zz_status {
    unsafe { hand_out(out, || Ok(zz_result(Barcode::from_bytes(array(bytes, size, "bytes")?)?))) }
}
