//! The way from C to the readers.

use super::arrays::{array, text, texts, utf8};
use super::columns::{
    ZZ_COLUMN_DATES, ZZ_COLUMN_DURATIONS, ZZ_COLUMN_NUMBERS, ZZ_COLUMN_OTHER, ZZ_COLUMN_TEXTS,
    ZZ_COLUMN_ZONED_DATES, zz_column,
};
use super::engine::Inner;
use super::guard::{Failure, Outcome};
use crate::error::Result;
use crate::filtration::Intake;
use crate::formats::{Column, Reading, Source, read_columns};
use crate::host::Buf;
use crate::settings::Settings;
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

unsafe fn settings_of(given: &[*const c_char]) -> Outcome<Settings> {
    let mut settings = Settings::default();
    for &setting in given {
        let setting = unsafe { text(setting, "a setting") }?.to_string_lossy();
        let (name, value) = setting.split_once('=').unwrap_or((&setting, ""));
        settings.set(name, value)?;
    }
    Ok(settings)
}

/// Runs a reader, and keeps its notes.
fn read(inner: &mut Inner, reader: impl FnOnce(&mut dyn Intake) -> Result<Reading>) -> Result<()> {
    inner.notes = CString::default();
    let notes = inner.zigzag.feed(reader)?.notes;
    inner.notes = CString::new(notes.join("\n")).unwrap_or_default();
    Ok(())
}

pub(super) unsafe fn file(inner: &mut Inner, path: &CStr, settings: &[*const c_char]) -> Outcome {
    let (path, settings) = (path_of(path)?, unsafe { settings_of(settings) }?);
    let outcome = read(inner, |sink| Source::open(path, &settings)?.read(sink));
    Ok(outcome.map_err(|error| error.at(path.display()))?)
}

pub(super) unsafe fn table(
    inner: &mut Inner,
    (given, rows): (&[zz_column], usize),
    settings: &[*const c_char],
) -> Outcome {
    let settings = unsafe { settings_of(settings) }?;
    let (mut lists, mut columns) = (Buf::new(), Buf::new());
    for column in given {
        lists.push(unsafe { texts(column.texts, column.text_count, "a text") }?)?;
    }
    for (column, texts) in given.iter().zip(lists.iter()) {
        let values = || unsafe { array(column.values, rows, "values") };
        let cells = match column.kind {
            ZZ_COLUMN_NUMBERS => Column::Numbers(values()?),
            ZZ_COLUMN_DATES => Column::Dates(values()?),
            ZZ_COLUMN_ZONED_DATES => Column::ZonedDates(values()?),
            ZZ_COLUMN_DURATIONS => Column::Durations(values()?),
            ZZ_COLUMN_TEXTS => Column::Texts(values()?, texts),
            ZZ_COLUMN_OTHER => Column::Other(texts.first().unwrap_or(&"other values")),
            kind => return Err(Failure::invalid(format!("{kind} is not a ZZ_COLUMN_*"))),
        };
        columns.push((unsafe { utf8(column.heading, "a heading") }?, cells))?;
    }
    Ok(read(inner, |sink| read_columns(sink, &columns, rows, &settings))?)
}
