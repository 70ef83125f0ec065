//! Steps, one at a time or in bulk.

use super::arrays::{array, optional, runs};
use super::engine::{with, zz_engine};
use super::guard::{Failure, Outcome};
use super::settings::{settings_of, zz_settings};
use super::status::zz_status;
use crate::zigzag::Zigzag;

/// In a bulk call: as zz_delete or zz_delete_cell.
pub const ZZ_OP_DELETE: u8 = 0;
/// In a bulk call: as zz_insert or zz_insert_cell.
pub const ZZ_OP_INSERT: u8 = 1;
/// In zz_apply: as zz_delete_with_cofaces.
pub const ZZ_OP_DELETE_WITH_COFACES: u8 = 2;
/// In zz_apply: as zz_insert_with_faces.
pub const ZZ_OP_INSERT_WITH_FACES: u8 = 3;

/// Of two neighbouring snapshots, one must contain the other.
pub const ZZ_JOIN_NESTED: u32 = 0;
/// Neighbours are joined through their union, which gets no index: snapshot k is complex k.
pub const ZZ_JOIN_UNION: u32 = 1;
/// Neighbours are joined through their intersection, which gets no index.
pub const ZZ_JOIN_INTERSECTION: u32 = 2;
/// The union gets an index, and the time halfway: snapshot k is complex 2k.
pub const ZZ_JOIN_COUNTED_UNION: u32 = 3;
/// The intersection gets an index, and the time halfway.
pub const ZZ_JOIN_COUNTED_INTERSECTION: u32 = 4;

/// Names the step whose arguments are at fault.
fn at_step(zigzag: &Zigzag) -> impl FnOnce(Failure) -> Failure {
    |fault| fault.at(format_args!("step {}", zigzag.steps()))
}

/// Runs a call on an engine, and names the step if its arguments are at fault.
#[inline]
unsafe fn stepping<A>(
    engine: *mut zz_engine,
    arguments: impl FnOnce() -> Outcome<A>,
    call: impl FnOnce(&mut Zigzag, A) -> Outcome,
) -> zz_status {
    let checked = move |zigzag: &mut Zigzag| {
        let arguments = arguments().map_err(at_step(zigzag))?;
        call(zigzag, arguments)
    };
    unsafe { with(engine, checked) }
}

#[inline]
fn step(zigzag: &mut Zigzag, op: u8, simplex: &[u32]) -> crate::error::Result<()> {
    match op {
        ZZ_OP_DELETE => zigzag.delete(simplex),
        ZZ_OP_INSERT => zigzag.insert(simplex),
        ZZ_OP_DELETE_WITH_COFACES => zigzag.delete_with_cofaces(simplex),
        _ => zigzag.insert_with_faces(simplex),
    }
}

#[inline]
unsafe fn single<const OP: u8>(
    engine: *mut zz_engine,
    vertices: *const u32,
    count: usize,
) -> zz_status {
    unsafe {
        stepping(
            engine,
            move || array(vertices, count, "vertices"),
            |zigzag, simplex| Ok(step(zigzag, OP, simplex)?),
        )
    }
}

/// Inserts the simplex with these `count` vertices, in any order. Refused with ZZ_ERR_EMPTY_SIMPLEX,
/// ZZ_ERR_REPEATED_VERTEX, ZZ_ERR_ALREADY_PRESENT or ZZ_ERR_MISSING_FACE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_insert(
    engine: *mut zz_engine,
    vertices: *const u32,
    count: usize,
) -> zz_status {
    unsafe { single::<ZZ_OP_INSERT>(engine, vertices, count) }
}

/// Deletes a simplex, which may be inserted again later. Refused with ZZ_ERR_EMPTY_SIMPLEX,
/// ZZ_ERR_REPEATED_VERTEX, ZZ_ERR_NOT_PRESENT or ZZ_ERR_HAS_COFACE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_delete(
    engine: *mut zz_engine,
    vertices: *const u32,
    count: usize,
) -> zz_status {
    unsafe { single::<ZZ_OP_DELETE>(engine, vertices, count) }
}

/// Inserts the missing faces of a simplex, by rising dimension, and then the simplex. Each is a
/// step. If the simplex is there already, nothing happens. Over 24 vertices are ZZ_ERR_LIMIT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_insert_with_faces(
    engine: *mut zz_engine,
    vertices: *const u32,
    count: usize,
) -> zz_status {
    unsafe { single::<ZZ_OP_INSERT_WITH_FACES>(engine, vertices, count) }
}

/// Deletes the cofaces of a simplex, by falling dimension, and then the simplex. Each is a step.
/// Refused with ZZ_ERR_NOT_PRESENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_delete_with_cofaces(
    engine: *mut zz_engine,
    vertices: *const u32,
    count: usize,
) -> zz_status {
    unsafe { single::<ZZ_OP_DELETE_WITH_COFACES>(engine, vertices, count) }
}

/// Faces with their coefficients, which are all 1 if NULL.
pub(super) unsafe fn boundary_of<'a>(
    faces: *const u64,
    coefficients: *const i64,
    count: usize,
) -> Outcome<impl Iterator<Item = (u64, i64)> + use<'a>> {
    let (faces, coefficients): (&'a [u64], Option<&'a [i64]>) =
        unsafe { (array(faces, count, "faces")?, optional(coefficients, count, "coefficients")?) };
    Ok(terms(faces, coefficients))
}

fn terms(faces: &[u64], coefficients: Option<&[i64]>) -> impl Iterator<Item = (u64, i64)> {
    faces.iter().enumerate().map(move |(k, &face)| (face, coefficients.map_or(1, |all| all[k])))
}

/// Inserts a general cell, whose boundary has the ids of `count` faces and as many coefficients,
/// or NULL for all 1. An id can be used again once its cell is deleted. Refused with
/// ZZ_ERR_ALREADY_PRESENT, ZZ_ERR_MISSING_FACE, ZZ_ERR_NOT_A_CYCLE, or ZZ_ERR_MIXED_INPUT if the
/// engine has had simplices. An edge has no ends, or two with opposite coefficients.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_insert_cell(
    engine: *mut zz_engine,
    id: u64,
    dim: u32,
    faces: *const u64,
    coefficients: *const i64,
    count: usize,
) -> zz_status {
    unsafe {
        stepping(
            engine,
            || boundary_of(faces, coefficients, count),
            |zigzag, boundary| Ok(zigzag.insert_cell_of(id, dim as usize, boundary)?),
        )
    }
}

/// Deletes a general cell. Refused with ZZ_ERR_NOT_PRESENT or ZZ_ERR_HAS_COFACE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_delete_cell(engine: *mut zz_engine, id: u64) -> zz_status {
    unsafe { with(engine, |zigzag| Ok(zigzag.delete_cell(id)?)) }
}

/// Sets the time of the steps that follow. Bars of zero duration are then dropped. Refused with
/// ZZ_ERR_INVALID_TIME unless times are finite and all rise or all fall, and with
/// ZZ_ERR_MIXED_INPUT after steps that had no time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_set_time(engine: *mut zz_engine, time: f64) -> zz_status {
    unsafe { with(engine, |zigzag| Ok(zigzag.set_time(time)?)) }
}

/// Begins the next complex of a sequence: the steps that follow lead to it. Bars and cycles then
/// count these complexes from 0, not steps. Refused with ZZ_ERR_MIXED_INPUT after steps that
/// belonged to no complex.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_next_complex(engine: *mut zz_engine) -> zz_status {
    unsafe { with(engine, |zigzag| Ok(zigzag.next_complex()?)) }
}

/// Makes the next complex of a sequence the one with these `count` simplices and all their faces.
/// Simplex k has the next `sizes[k]` of the `vertex_count` vertices. The settings are "join" and
/// "top_dim". `time` points to the snapshot's time or is NULL.
/// Refused, with nothing changed, as a bad simplex
/// or time is, or with ZZ_ERR_NOT_NESTED. If it is stopped on the way, the next snapshot completes it
/// first, and does nothing more if it is the same one again. With a highest reported dimension, faces
/// more than one above it are left out until a single step follows.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_snapshot(
    engine: *mut zz_engine,
    sizes: *const u32,
    count: usize,
    vertices: *const u32,
    vertex_count: usize,
    time: *const f64,
    settings: *const zz_settings,
) -> zz_status {
    unsafe {
        let simplices = || {
            runs(
                array(vertices, vertex_count, "vertices")?,
                array(sizes, count, "sizes")?,
                "vertices",
            )
        };
        stepping(engine, simplices, |zigzag, simplices| {
            Ok(zigzag.snapshot(simplices, time.as_ref().copied(), &settings_of(settings))?)
        })
    }
}

/// The rows of a bulk call.
struct BulkRows<'a> {
    ops: &'a [u8],
    times: Option<&'a [f64]>,
    done: *mut usize,
}

impl BulkRows<'_> {
    unsafe fn new(
        ops: *const u8,
        times: *const f64,
        count: usize,
        highest_op: u8,
        done: *mut usize,
    ) -> Outcome<Self> {
        let (ops, times) = unsafe { (array(ops, count, "ops")?, optional(times, count, "times")?) };
        match ops.iter().position(|&op| op > highest_op) {
            Some(row) => {
                Err(Failure::invalid(format!("row {row} has the unknown op {}", ops[row])))
            }
            None => Ok(Self { ops, times, done }),
        }
    }

    #[inline]
    unsafe fn apply<T>(
        &self,
        zigzag: &mut Zigzag,
        items: impl Iterator<Item = T>,
        step: impl Fn(&mut Zigzag, usize, u8, T) -> crate::error::Result<()>,
    ) -> Outcome {
        let mut done = 0;
        let outcome = self.ops.iter().zip(items).try_for_each(|(&op, item)| {
            zigzag.at_time(self.times.map(|times| times[done]), |zigzag| {
                step(zigzag, done, op, item)
            })?;
            done += 1;
            Ok(())
        });
        unsafe { report(self.done, done) };
        outcome
    }
}

unsafe fn report(done: *mut usize, rows: usize) {
    if !done.is_null() {
        unsafe { done.write(rows) };
    }
}

/// Makes `count` changes in one call. Row k does `ops[k]`, a ZZ_OP_*, to the simplex that has the
/// next `sizes[k]` of the `vertex_count` vertices, at `times[k]` unless `times` is NULL. It stops at
/// the first row that is refused. The rows before it stay, and `done`, unless NULL, gets their number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_apply(
    engine: *mut zz_engine,
    ops: *const u8,
    sizes: *const u32,
    count: usize,
    vertices: *const u32,
    vertex_count: usize,
    times: *const f64,
    done: *mut usize,
) -> zz_status {
    unsafe {
        report(done, 0);
        let arguments = || {
            let simplices = runs(
                array(vertices, vertex_count, "vertices")?,
                array(sizes, count, "sizes")?,
                "vertices",
            )?;
            Ok((BulkRows::new(ops, times, count, ZZ_OP_INSERT_WITH_FACES, done)?, simplices))
        };
        stepping(engine, arguments, |zigzag, (rows, simplices)| {
            rows.apply(zigzag, simplices, |zigzag, _, op, simplex| step(zigzag, op, simplex))
        })
    }
}

/// zz_apply for general cells. Row k inserts or deletes the cell `ids[k]`, which has dimension
/// `dims[k]` and the next `sizes[k]` of the `face_count` faces and coefficients. A deletion ignores
/// them. `coefficients` may be NULL for all 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_apply_cells(
    engine: *mut zz_engine,
    ops: *const u8,
    ids: *const u64,
    dims: *const u32,
    sizes: *const u32,
    count: usize,
    faces: *const u64,
    coefficients: *const i64,
    face_count: usize,
    times: *const f64,
    done: *mut usize,
) -> zz_status {
    unsafe {
        report(done, 0);
        let arguments = || {
            let sizes = array(sizes, count, "sizes")?;
            let faces = runs(array(faces, face_count, "faces")?, sizes, "faces")?;
            let mut signs = optional(coefficients, face_count, "coefficients")?;
            let boundaries = faces.map(move |faces| {
                terms(faces, signs.as_mut().and_then(|signs| signs.split_off(..faces.len())))
            });
            let cells = (array(ids, count, "ids")?, array(dims, count, "dims")?);
            Ok((BulkRows::new(ops, times, count, ZZ_OP_INSERT, done)?, cells, boundaries))
        };
        stepping(engine, arguments, |zigzag, (rows, (ids, dims), boundaries)| {
            rows.apply(zigzag, boundaries, |zigzag, row, op, boundary| match op {
                ZZ_OP_DELETE => zigzag.delete_cell(ids[row]),
                _ => zigzag.insert_cell_of(ids[row], dims[row] as usize, boundary),
            })
        })
    }
}
