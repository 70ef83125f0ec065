//! The settings of builders, and the tables of all settings.

use super::arrays::{array, utf8};
use super::guard::{free, guard, guard_value, hand_out, hand_out_bytes, mutable};
use super::status::zz_status;
use crate::settings::{Kind, Options, Setting, Settings, Use, Value};
use libc::c_char;
use std::borrow::Cow;

/// The settings of a builder or a snapshot, which docs/inputs.md lists. Each is set by its name, and one
/// that the builder has no use for is refused. Wherever they are taken, NULL stands for the defaults.
/// One thread at a time may change them, and a call that fails changes nothing.
pub struct zz_settings(Settings);

pub(super) unsafe fn settings_of<'a>(settings: *const zz_settings) -> Cow<'a, Settings> {
    unsafe { settings.as_ref() }.map_or_else(Cow::default, |settings| Cow::Borrowed(&settings.0))
}

/// Makes the default settings. Free them with zz_settings_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_settings_new(out: *mut *mut zz_settings) -> zz_status {
    unsafe { hand_out(out, || Ok(zz_settings(Settings::default()))) }
}

/// Frees settings.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_settings_free(settings: *mut zz_settings) {
    unsafe { free(settings) }
}

/// Sets one from a text as the command line takes it, such as "join" to "intersection".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_settings_set(
    settings: *mut zz_settings,
    name: *const c_char,
    text: *const c_char,
) -> zz_status {
    guard(|| unsafe {
        Ok(mutable(settings, "settings")?.0.set(utf8(name, "name")?, utf8(text, "text")?)?)
    })
}

/// Sets one from a number, such as "radius" to 0.3. A flag takes 0 or 1, and "join" a ZZ_JOIN_*.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_settings_set_number(
    settings: *mut zz_settings,
    name: *const c_char,
    number: f64,
) -> zz_status {
    unsafe { zz_settings_set_numbers(settings, name, &number, 1) }
}

/// Sets one from `count` numbers, which are copied, such as "radii".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_settings_set_numbers(
    settings: *mut zz_settings,
    name: *const c_char,
    numbers: *const f64,
    count: usize,
) -> zz_status {
    guard(|| unsafe {
        let value = Value::Numbers(array(numbers, count, "numbers")?);
        Ok(mutable(settings, "settings")?.0.set_value(utf8(name, "name")?, value)?)
    })
}

fn all_rows() -> impl Iterator<Item = &'static Setting> {
    Options::TABLE.iter().chain(Settings::TABLE)
}

/// The default of an option or a setting as a number: 0 or 1 for a flag, and the position of a choice.
/// It is NaN if there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_setting_default(name: *const c_char) -> f64 {
    let default = || {
        let name = unsafe { utf8(name, "name") }.ok()?;
        all_rows().find(|row| row.name == name)?.default_number()
    };
    guard_value(None, default).unwrap_or(f64::NAN)
}

fn line_of(row: &Setting) -> String {
    let kind = match row.kind {
        Kind::Flag => "flag",
        Kind::Whole => "whole",
        Kind::Number => "number",
        Kind::Numbers => "numbers",
        Kind::Choice => "choice",
        Kind::Text => "text",
    };
    let default = row.default_text().unwrap_or_default();
    format!("{}\t{kind}\t{default}\t{}\t{}\n", row.name, row.choices.join(","), row.help)
}

/// Describes the options of the "engine", the settings of a builder such as "rips" or "edge_intervals", or
/// with NULL all of them, in `*size` bytes. Each has a line, whose tabs part its name; its type, which is
/// flag, whole, number, numbers, choice or text; its default, if any; its choices, parted by commas; and
/// its help. Free the bytes with zz_bytes_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_settings_describe(
    user: *const c_char,
    out: *mut *mut u8,
    size: *mut usize,
) -> zz_status {
    unsafe {
        hand_out_bytes(out, size, || {
            let wanted = match user.is_null() {
                true => None,
                false => Some(Use::named(utf8(user, "user")?)?),
            };
            let takes = |one: Use, row: &Setting| {
                row.uses.contains(&one) || one == Use::Rips && row.uses.contains(&Use::RipsArrays)
            };
            let rows = all_rows().filter(|row| wanted.is_none_or(|one| takes(one, row)));
            Ok(String::from_iter(rows.map(line_of)).into_bytes())
        })
    }
}
