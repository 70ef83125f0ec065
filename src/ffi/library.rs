//! The library's messages and version.

use super::guard::{guard_value, last_message};
use libc::c_char;

/// The first part of the version of this header.
pub const ZZ_VERSION_MAJOR: u32 = 0;

/// Its second part.
pub const ZZ_VERSION_MINOR: u32 = 2;

/// Its third part.
pub const ZZ_VERSION_PATCH: u32 = 0;

/// This thread's last failure, in words, as UTF-8. It is empty before the first, and never NULL.
/// The library owns the text, which lasts until the thread's next failure.
#[unsafe(no_mangle)]
pub extern "C" fn zz_last_error() -> *const c_char {
    guard_value(c"".as_ptr(), last_message)
}

/// The name of a status without its prefix and in lower case, such as "missing_face", or "unknown".
/// The text is static.
#[unsafe(no_mangle)]
pub extern "C" fn zz_status_name(status: i32) -> *const c_char {
    const NAMES: &str = "ok\0done\0null\0invalid_argument\0empty_simplex\0repeated_vertex\0\
        missing_face\0already_present\0not_present\0has_coface\0finished\0out_of_range\0\
        unavailable\0invalid_time\0not_a_cycle\0not_nested\0mixed_input\0limit\0out_of_memory\0\
        memory_cap\0cancelled\0io\0parse\0check_failed\0busy\0internal\0";
    let name = guard_value(None, || {
        usize::try_from(status).ok().and_then(|at| NAMES.split_inclusive('\0').nth(at))
    });
    name.unwrap_or("unknown\0").as_ptr().cast()
}

/// The version of the library that is loaded, such as "0.2.0". The text is static.
#[unsafe(no_mangle)]
pub extern "C" fn zz_version() -> *const c_char {
    guard_value(c"".as_ptr(), || concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast())
}
