//! Files, tables, and what vertices and times stand for.

use super::engine::{enter, with};
use super::guard::{Failure, Outcome, array, fill, guard, text};
use super::{zz_engine, zz_status};
use crate::formats::{Column, ReadOptions, Source, read_columns};
use crate::host::Buf;
use libc::c_char;
use std::ffi::{CStr, CString};
use std::path::Path;

#[cfg(unix)]
fn path_of(path: &CStr) -> Outcome<&Path> {
    Ok(Path::new(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(path.to_bytes())))
}

#[cfg(not(unix))]
fn path_of(path: &CStr) -> Outcome<&Path> {
    path.to_str().map(Path::new).map_err(|_| Failure::invalid("the path is not UTF-8".into()))
}

unsafe fn options_of(settings: *const *const c_char, count: usize) -> Outcome<ReadOptions> {
    let mut options = ReadOptions::default();
    for &setting in unsafe { array(settings, count, "settings") }? {
        let setting = unsafe { text(setting, "a setting") }?.to_string_lossy();
        let (key, value) = setting.split_once('=').unwrap_or((&setting, ""));
        options.set(key, value)?;
    }
    Ok(options)
}

unsafe fn utf8<'a>(pointer: *const c_char, name: &str) -> Outcome<&'a str> {
    let text = unsafe { text(pointer, name) }?;
    text.to_str().map_err(|_| Failure::invalid(format!("{name} is not UTF-8: {text:?}")))
}

unsafe fn texts<'a>(
    pointers: *const *const c_char,
    count: usize,
    name: &str,
) -> Outcome<Buf<&'a str>> {
    let mut texts = Buf::new();
    for &pointer in unsafe { array(pointers, count, name) }? {
        texts.push(unsafe { utf8(pointer, name) }?)?;
    }
    Ok(texts)
}

/// Gives the engine the steps of a file in any format of docs/formats.md, gzipped or not. On
/// Windows the path is UTF-8. Each of the `count` settings is a text such as "radius=0.3", with the
/// keys and values of the command line. Fails with ZZ_ERR_IO, ZZ_ERR_PARSE or the status of a
/// refused step, and names the line. In a file of steps, those before that line stay, and reading
/// the same path again goes on after them. A table is taken as a builder is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_read_file(
    engine: *mut zz_engine,
    path: *const c_char,
    settings: *const *const c_char,
    count: usize,
) -> zz_status {
    guard(|| unsafe {
        enter(engine, |inner| {
            let path = path_of(text(path, "path")?)?;
            let options = options_of(settings, count)?;
            inner.notes = CString::default();
            let reading = inner.zigzag.feed(|sink| Source::open(path, &options)?.read(sink));
            let notes = reading.map_err(|error| error.at(path.display()))?.notes;
            inner.notes = CString::new(notes.join("\n")).unwrap_or_default();
            Ok(())
        })
    })
}

/// A column of numbers.
pub const ZZ_COLUMN_NUMBERS: u32 = 0;
/// A column of dates, as seconds since 1970.
pub const ZZ_COLUMN_DATES: u32 = 1;
/// A column of positions, from 0, among its texts, which are read as those of a file are.
pub const ZZ_COLUMN_TEXTS: u32 = 2;
/// A column of another type, which its one text names. The table is refused if it needs the column.
pub const ZZ_COLUMN_OTHER: u32 = 3;

/// A column of a table in memory. Its texts are UTF-8.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct zz_column {
    /// Its heading.
    pub heading: *const c_char,
    /// A value for each row, with NaN where one is missing. It may be NULL for ZZ_COLUMN_OTHER.
    pub values: *const f64,
    /// The texts that the values stand for.
    pub texts: *const *const c_char,
    /// The number of texts.
    pub text_count: usize,
    /// A ZZ_COLUMN_*.
    pub kind: u32,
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
            let given = array(columns, column_count, "columns")?;
            let options = options_of(settings, count)?;
            let (mut lists, mut columns) = (Buf::new(), Buf::new());
            for column in given {
                lists.push(texts(column.texts, column.text_count, "a text")?)?;
            }
            for (column, texts) in given.iter().zip(lists.iter()) {
                let values = || array(column.values, rows, "values");
                let cells = match column.kind {
                    ZZ_COLUMN_NUMBERS => Column::Numbers(values()?),
                    ZZ_COLUMN_DATES => Column::Dates(values()?),
                    ZZ_COLUMN_TEXTS => Column::Texts(values()?, texts),
                    ZZ_COLUMN_OTHER => Column::Other(texts.first().unwrap_or(&"other values")),
                    kind => return Err(Failure::invalid(format!("{kind} is not a ZZ_COLUMN_*"))),
                };
                columns.push((utf8(column.heading, "a heading")?, cells))?;
            }
            inner.notes = CString::default();
            let notes =
                inner.zigzag.feed(|sink| read_columns(sink, &columns, rows, &options))?.notes;
            inner.notes = CString::new(notes.join("\n")).unwrap_or_default();
            Ok(())
        })
    })
}

/// Names the vertices 0 to `count` - 1 of the builder that is called next, with texts in UTF-8 that
/// are copied. If that builder is refused, the names go with it. A `count` of 0 takes them back.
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

/// Marks the times as dates, in seconds since 1970. Only zz_result_has_dates depends on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_set_dates(engine: *mut zz_engine) -> zz_status {
    unsafe { with(engine, |zigzag| Ok(zigzag.set_dates()?)) }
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
