//! The checker.

use super::arrays::array;
use super::guard::{Failure, Outcome, free, guard, hand_out, mutable, reference};
use super::rep::zz_cycle;
use super::result::{ZZ_MODULE_BOUNDARY, ZZ_MODULE_HOMOLOGY, zz_result};
use super::status::zz_status;
use super::steps::boundary_of;
use crate::barcode::Module;
use crate::checker::Checker;
use crate::host::Buf;

/// Certifies bars and representatives, from any source, against their definition. It shares no
/// algebra with the engine. Give it all the steps, then the bars, then call zz_checker_run. Indices
/// count steps. Once it has rejected a bar, with ZZ_ERR_CHECK_FAILED, it keeps failing. One thread
/// at a time may use it.
pub struct zz_checker(Checker);

unsafe fn with(checker: *mut zz_checker, call: impl FnOnce(&mut Checker) -> Outcome) -> zz_status {
    guard(|| call(&mut unsafe { mutable(checker, "checker") }?.0))
}

/// Makes a checker over the field Z_p. Free it with zz_checker_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_checker_new(prime: u32, out: *mut *mut zz_checker) -> zz_status {
    unsafe { hand_out(out, || Ok(zz_checker(Checker::new(prime)?))) }
}

/// Frees a checker.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_checker_free(checker: *mut zz_checker) {
    unsafe { free(checker) }
}

/// Gives the checker the next step, as zz_insert does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_checker_insert(
    checker: *mut zz_checker,
    vertices: *const u32,
    count: usize,
) -> zz_status {
    unsafe { with(checker, |checker| Ok(checker.insert(array(vertices, count, "vertices")?)?)) }
}

/// Gives the checker the next step, as zz_delete does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_checker_delete(
    checker: *mut zz_checker,
    vertices: *const u32,
    count: usize,
) -> zz_status {
    unsafe { with(checker, |checker| Ok(checker.delete(array(vertices, count, "vertices")?)?)) }
}

/// Gives the checker the next step, as zz_insert_cell does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_checker_insert_cell(
    checker: *mut zz_checker,
    id: u64,
    dim: u32,
    faces: *const u64,
    coefficients: *const i64,
    count: usize,
) -> zz_status {
    unsafe {
        with(checker, |checker| {
            let boundary = Buf::collect(boundary_of(faces, coefficients, count)?)?;
            Ok(checker.insert_cell(id, dim as usize, &boundary)?)
        })
    }
}

/// Gives the checker the next step, as zz_delete_cell does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_checker_delete_cell(checker: *mut zz_checker, id: u64) -> zz_status {
    unsafe { with(checker, |checker| Ok(checker.delete_cell(id)?)) }
}

/// Adds every bar of a result. Fails with ZZ_ERR_UNAVAILABLE if its indices count complexes:
/// zz_options_set_verify certifies those.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_checker_add_result(
    checker: *mut zz_checker,
    result: *const zz_result,
) -> zz_status {
    unsafe { with(checker, |checker| Ok(checker.add_barcode(&reference(result, "result")?.0)?)) }
}

/// Begins a bar of a ZZ_MODULE_*. Its pieces must follow, in order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_checker_add_bar(
    checker: *mut zz_checker,
    module: u8,
    dim: u32,
    birth: u64,
    death: u64,
) -> zz_status {
    let add = |checker: &mut Checker| {
        let module = match module {
            ZZ_MODULE_HOMOLOGY => Module::Homology,
            ZZ_MODULE_BOUNDARY => Module::Boundary,
            _ => return Err(Failure::invalid(format!("{module} is not a module"))),
        };
        Ok(checker.add_bar(module, dim as usize, birth, death)?)
    };
    unsafe { with(checker, add) }
}

/// Adds the next piece of the bar. Its times are ignored. It is made of cells unless `cells` is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_checker_add_piece(
    checker: *mut zz_checker,
    piece: *const zz_cycle,
) -> zz_status {
    unsafe {
        with(checker, |checker| {
            let piece = reference(piece, "piece")?;
            let coefficients = array(piece.coefficients, piece.size, "coefficients")?;
            if !piece.cells.is_null() {
                let cells = array(piece.cells, piece.size, "cells")?;
                return Ok(checker.add_cell_piece(piece.first, piece.last, cells, coefficients)?);
            }
            let vertices = array(
                piece.vertices,
                piece.size.saturating_mul(piece.dim as usize + 1),
                "vertices",
            )?;
            Ok(checker.add_piece(piece.first, piece.last, vertices, coefficients)?)
        })
    }
}

/// Gives the verdict: ZZ_OK or ZZ_ERR_CHECK_FAILED. Unless `partial` is non-zero, the bars must be
/// the whole homology barcode and, if any boundary bar was given, the whole of that too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_checker_run(checker: *mut zz_checker, partial: i32) -> zz_status {
    unsafe { with(checker, |checker| Ok(checker.run(partial != 0)?)) }
}
