//! Cycles as coordinates, components and pages.

use super::arrays::text;
use super::engine::zz_engine;
use super::guard::{Failure, Outcome, copied, fill, guard, guard_value, hand_out_bytes, reference};
use super::result::{property, zz_result};
use super::status::zz_status;
use super::tighten::with_any;
use crate::barcode::Barcode;
use crate::host::{Buf, Work};
use crate::view::{Array, At, Data};
use crate::zigzag::Zigzag;
use libc::c_char;

/// For zz_data: the coordinates of each point.
pub const ZZ_DATA_POINTS: u32 = 0;
/// For zz_data: the coordinates of both ends of each edge.
pub const ZZ_DATA_EDGES: u32 = 1;
/// For zz_data: the values of a field, or for an image 1 where it is lit and else 0.
pub const ZZ_DATA_GRID: u32 = 2;

/// Numbers with a shape, whose last axis runs fastest. Free what a call has written with zz_array_free.
#[repr(C)]
#[derive(Debug)]
pub struct zz_array {
    /// The number of axes, or 0 if there is no such array.
    pub rank: usize,
    /// The length of each axis.
    pub shape: *mut usize,
    /// All entries.
    pub values: *mut f64,
}

const EMPTY: zz_array =
    zz_array { rank: 0, shape: std::ptr::null_mut(), values: std::ptr::null_mut() };

/// Writes an array, or an empty one on failure.
unsafe fn hand_array(
    result: *const zz_result,
    out: *mut zz_array,
    make: impl FnOnce(&Barcode) -> Outcome<Array>,
) -> zz_status {
    guard(|| unsafe {
        fill(out, || Ok(EMPTY))?;
        let Array { shape, values } = make(&reference(result, "result")?.0)?;
        (*out).values = copied(&values)?;
        (*out).shape = copied(&shape).inspect_err(|_| zz_array_free(out))?;
        (*out).rank = shape.len();
        Ok(())
    })
}

/// Frees the numbers of an array, and leaves it empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_array_free(array: *mut zz_array) {
    guard_value((), || {
        if let Some(array) = unsafe { array.as_mut() } {
            let zz_array { shape, values, .. } = std::mem::replace(array, EMPTY);
            unsafe {
                libc::free(shape.cast());
                libc::free(values.cast());
            }
        }
    })
}

/// 1 if coordinates are positions in an image or a field, from 0 and in the order of its axes. Else, or for NULL, 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_result_is_grid(result: *const zz_result) -> i32 {
    unsafe { property(result, |barcode| barcode.grid().is_some()) }.into()
}

/// Writes a bar's cycle at an index, as an array of cells, their corners, and the coordinates of those.
/// A simplex has dim + 1 corners, and so has a piece of a level set. A cell of an image has 2^dim, which
/// go round a square, and the middle of a pixel has whole coordinates. Fails with ZZ_ERR_OUT_OF_RANGE, or
/// with ZZ_ERR_UNAVAILABLE if the result does not know where its cells are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_geometry_at(
    result: *const zz_result,
    bar: usize,
    index: u64,
    out: *mut zz_array,
) -> zz_status {
    unsafe { hand_array(result, out, |barcode| Ok(barcode.geometry(bar, At::Index(index))?)) }
}

/// zz_geometry_at, once all the steps up to `time` are made.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_geometry_at_time(
    result: *const zz_result,
    bar: usize,
    time: f64,
    out: *mut zz_array,
) -> zz_status {
    unsafe { hand_array(result, out, |barcode| Ok(barcode.geometry(bar, At::Time(time))?)) }
}

/// Writes the components that hold the cycle of a bar of dimension 0 at a time, or without times at an
/// index. Each row has the number of a component, from 0 and the smallest first, and one of its vertices,
/// or for images the position of one of its pixels. Fails with ZZ_ERR_UNAVAILABLE on the wired route.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_components(
    result: *const zz_result,
    bar: usize,
    time: f64,
    out: *mut zz_array,
) -> zz_status {
    let rows = |barcode: &Barcode| {
        let components = barcode.components(bar, time)?;
        let rows = (0u32..)
            .zip(&components)
            .flat_map(|(number, all)| all.iter().map(move |&vertex| [number, vertex]));
        Ok(pairs(rows)?)
    };
    unsafe { hand_array(result, out, rows) }
}

/// Writes a row of a bar's number and a vertex, for each vertex of each bar's cycle at its birth. The rows are
/// sorted. Fails with ZZ_ERR_UNAVAILABLE for general cells or without representatives.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_vertices_at_birth(
    result: *const zz_result,
    out: *mut zz_array,
) -> zz_status {
    let rows = |barcode: &Barcode| Ok(pairs(barcode.vertices_at_birth()?.into_iter())?);
    unsafe { hand_array(result, out, rows) }
}

fn pairs(rows: impl Iterator<Item = [u32; 2]>) -> Work<Array> {
    let values = Buf::collect(rows.flatten().map(f64::from))?.into_vec();
    Ok(Array { shape: vec![values.len() / 2, 2], values })
}

/// Writes a `part` of the data, which is a ZZ_DATA_*, at a time or without times at an index. Its rank is
/// 0 if the result has no such part.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_data(
    result: *const zz_result,
    part: u32,
    time: f64,
    out: *mut zz_array,
) -> zz_status {
    let data = |barcode: &Barcode| match [Data::Points, Data::Edges, Data::Grid].get(part as usize)
    {
        Some(&part) => Ok(barcode.data(part, time)?),
        None => Err(Failure::invalid(format!("{part} is not a ZZ_DATA_*"))),
    };
    unsafe { hand_array(result, out, data) }
}

/// Writes at most `count` times, or without times indices, that show a bar's life evenly.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_moments(
    result: *const zz_result,
    bar: usize,
    count: usize,
    out: *mut zz_array,
) -> zz_status {
    let moments = |barcode: &Barcode| {
        Ok(barcode.moments(bar, count).map(|values| Array { shape: vec![values.len()], values })?)
    };
    unsafe { hand_array(result, out, moments) }
}

/// Makes one HTML page of `*size` bytes that shows the bars beside the data, and needs nothing else.
/// `title` is plain text in UTF-8. `bar` points to the number of the bar that is followed at first, or is
/// NULL. The bars that it shows are tightened first, where that can be done. Free the page with zz_bytes_free.
/// Fails with ZZ_ERR_UNAVAILABLE in a library built without the page.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_page(
    result: *const zz_result,
    title: *const c_char,
    bar: *const usize,
    out: *mut *mut u8,
    size: *mut usize,
) -> zz_status {
    unsafe { zz_page_with(std::ptr::null_mut(), result, title, bar, 1, out, size) }
}

/// zz_page, which tightens as zz_tighten does with this `engine`, and only if `tight` is non-zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_page_with(
    engine: *mut zz_engine,
    result: *const zz_result,
    title: *const c_char,
    bar: *const usize,
    tight: i32,
    out: *mut *mut u8,
    size: *mut usize,
) -> zz_status {
    unsafe {
        hand_out_bytes(out, size, || {
            let (barcode, title) =
                (&reference(result, "result")?.0, text(title, "title")?.to_string_lossy());
            with_any(engine, |zigzag| {
                page(zigzag, barcode, (&title, bar.as_ref().copied(), tight == 0))
            })
        })
    }
}

#[cfg(feature = "page")]
fn page(
    zigzag: &mut Zigzag,
    barcode: &Barcode,
    (title, bar, loose): (&str, Option<usize>, bool),
) -> Outcome<Vec<u8>> {
    Ok(barcode.page_with(&crate::view::Page { title, bar, loose }, zigzag)?.into_bytes())
}

#[cfg(not(feature = "page"))]
fn page(_: &mut Zigzag, _: &Barcode, _: (&str, Option<usize>, bool)) -> Outcome<Vec<u8>> {
    Err(Failure::left_out("page"))
}
