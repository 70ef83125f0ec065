//! Files and tables.

use super::arrays::{array, text};
use super::columns::zz_column;
use super::engine::{enter, zz_engine};
use super::guard::{fill, guard};
use super::reading;
use super::status::zz_status;
use libc::c_char;

/// Gives the engine the steps of a file in any format of docs/formats.md, gzipped or not. On
/// Windows the path is UTF-8. Each of the `count` settings is a text such as "radius=0.3", with the
/// keys and values of the command line. Fails with ZZ_ERR_IO, ZZ_ERR_PARSE or the status of a
/// refused step, and names the line. In a file of steps, those before that line stay, and reading
/// the same path again goes on after them. A table is taken as a builder is. In a library built
/// without the readers, this and zz_read_table fail with ZZ_ERR_UNAVAILABLE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_read_file(
    engine: *mut zz_engine,
    path: *const c_char,
    settings: *const *const c_char,
    count: usize,
) -> zz_status {
    guard(|| unsafe {
        enter(engine, |inner| {
            reading::file(inner, text(path, "path")?, array(settings, count, "settings")?)
        })
    })
}

/// zz_read_file for a table in memory, such as a data frame, with `rows` rows in each of
/// `column_count` columns. Errors and notes count rows from 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_read_table(
    engine: *mut zz_engine,
    columns: *const zz_column,
    column_count: usize,
    rows: usize,
    settings: *const *const c_char,
    count: usize,
) -> zz_status {
    guard(|| unsafe {
        enter(engine, |inner| {
            let columns = array(columns, column_count, "columns")?;
            reading::table(inner, (columns, rows), array(settings, count, "settings")?)
        })
    })
}

/// Writes what the last zz_read_file or zz_read_table assumed or passed over, one note a line, for the user to see.
/// The engine owns the text, which may be empty and lasts until the next of those, or zz_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_read_notes(
    engine: *mut zz_engine,
    out: *mut *const c_char,
) -> zz_status {
    guard(|| unsafe { enter(engine, |inner| fill(out, || Ok(inner.notes.as_ptr()))) })
}
