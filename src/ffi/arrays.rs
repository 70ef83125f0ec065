//! The arrays and texts that a caller passes, checked against NULL and impossible lengths.

use super::guard::{Failure, Outcome, reference};
use crate::host::Buf;
use libc::c_char;
use std::ffi::CStr;

#[inline]
pub(super) unsafe fn array<'a, T>(pointer: *const T, len: usize, name: &str) -> Outcome<&'a [T]> {
    match len {
        0 => Ok(&[]),
        _ if pointer.is_null() => Err(Failure::null(name)),
        _ if !pointer.is_aligned() || len > isize::MAX as usize / size_of::<T>() => {
            Err(Failure::bad_array(name, len))
        }
        _ => Ok(unsafe { std::slice::from_raw_parts(pointer, len) }),
    }
}

/// An array with one entry for each combination of these counts.
pub(super) unsafe fn block<'a, T>(
    pointer: *const T,
    counts: &[usize],
    name: &str,
) -> Outcome<&'a [T]> {
    let len = counts.iter().fold(1, |product, &count| count.saturating_mul(product));
    unsafe { array(pointer, len, name) }
}

/// An array that may be NULL.
pub(super) unsafe fn optional<'a, T>(
    pointer: *const T,
    len: usize,
    name: &str,
) -> Outcome<Option<&'a [T]>> {
    (!pointer.is_null()).then(|| unsafe { array(pointer, len, name) }).transpose()
}

pub(super) unsafe fn text<'a>(pointer: *const c_char, name: &str) -> Outcome<&'a CStr> {
    unsafe { reference(pointer, name).map(|_| CStr::from_ptr(pointer)) }
}

pub(super) unsafe fn utf8<'a>(pointer: *const c_char, name: &str) -> Outcome<&'a str> {
    let text = unsafe { text(pointer, name) }?;
    text.to_str().map_err(|_| Failure::invalid(format!("{name} is not UTF-8: {text:?}")))
}

pub(super) unsafe fn texts<'a>(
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

/// The runs of `values` that have these `sizes`, which must use them all up.
pub(super) fn runs<'a, T>(
    mut values: &'a [T],
    sizes: &'a [u32],
    name: &str,
) -> Outcome<impl Iterator<Item = &'a [T]> + use<'a, T>> {
    let total: u128 = sizes.iter().map(|&size| u128::from(size)).sum();
    if total != values.len() as u128 {
        return Err(Failure::invalid(format!(
            "the sizes add up to {total}, but `{name}` has {}",
            values.len()
        )));
    }
    Ok(sizes.iter().map(move |&size| values.split_off(..size as usize).unwrap_or_default()))
}

/// [`runs`] of C arrays, listed.
pub(super) unsafe fn listed<'a, T>(
    (values, len): (*const T, usize),
    (sizes, count): (*const u32, usize),
    name: &str,
) -> Outcome<Buf<&'a [T]>> {
    Ok(Buf::collect(unsafe {
        runs(array(values, len, name)?, array(sizes, count, "sizes")?, name)
    }?)?)
}
