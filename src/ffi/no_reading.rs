//! What stands in for `reading.rs` in a build without the readers, so that every export is still there.

use super::columns::zz_column;
use super::engine::Inner;
use super::guard::{Failure, Outcome};
use libc::c_char;
use std::ffi::CStr;

pub(super) unsafe fn file(_: &mut Inner, _: &CStr, _: &[*const c_char]) -> Outcome {
    Err(Failure::left_out("readers"))
}

pub(super) unsafe fn table(
    _: &mut Inner,
    _: (&[zz_column], usize),
    _: &[*const c_char],
) -> Outcome {
    Err(Failure::left_out("readers"))
}
