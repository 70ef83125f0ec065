//! The one guard of every export: against panics and NULL.

use super::status::zz_status;
use crate::error::{Error, ErrorKind};
use crate::host::{Halt, THREAD_NAME};
use libc::c_char;
use std::any::Any;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Once, OnceLock};

const MESSAGE_BYTES: usize = 1024;

// A fixed buffer needs no allocation when memory has run out, and no destructor.
thread_local! {
    static MESSAGE: Cell<[u8; MESSAGE_BYTES]> = const { Cell::new([0; MESSAGE_BYTES]) };
    /// Whether a panic would be the library's own.
    static IS_IN_CALL: Cell<bool> = const { Cell::new(false) };
}

pub(super) struct Failure(pub zz_status, pub Error);

pub(super) type Outcome<T = ()> = Result<T, Failure>;

impl Failure {
    #[cold]
    pub fn new(status: zz_status, message: String) -> Self {
        Self(status, Error::new(ErrorKind::InvalidArgument, message))
    }

    #[cold]
    pub fn invalid(message: String) -> Self {
        Self::new(zz_status::ZZ_ERR_INVALID_ARGUMENT, message)
    }

    #[cold]
    #[inline(never)]
    pub fn null(name: &str) -> Self {
        Self::new(zz_status::ZZ_ERR_NULL, format!("`{name}` is NULL"))
    }

    #[cold]
    #[inline(never)]
    pub fn bad_array(name: &str, len: usize) -> Self {
        Self::invalid(format!("`{name}` is misaligned, or cannot have {len} entries"))
    }

    /// For a call that needs a feature which this build lacks.
    #[cfg(not(all(feature = "readers", feature = "page")))]
    pub fn left_out(feature: &str) -> Self {
        Self::new(
            zz_status::ZZ_ERR_UNAVAILABLE,
            format!("this zz was built without the feature `{feature}`"),
        )
    }

    #[cold]
    pub fn at(self, place: impl std::fmt::Display) -> Self {
        Self(self.0, self.1.at(place))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self(error.kind().into(), error)
    }
}

impl From<Halt> for Failure {
    fn from(halt: Halt) -> Self {
        Error::from(halt).into()
    }
}

pub(super) fn last_message() -> *const c_char {
    MESSAGE.with(|message| message.as_ptr().cast())
}

#[cold]
fn remember(Failure(status, error): Failure) -> zz_status {
    let (text, mut bytes) = (error.message(), [0; MESSAGE_BYTES]);
    let len =
        (0..MESSAGE_BYTES.min(text.len() + 1)).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
    bytes[..len].copy_from_slice(&text.as_bytes()[..len]);
    MESSAGE.set(bytes);
    status
}

/// Rust's default hook would print. This one is silent for our panics, and leaves all others to the
/// hook that was there before.
fn silence_own_panics() {
    type Hook = Box<dyn Fn(&panic::PanicHookInfo) + Send + Sync>;
    // Kept here, the hooks need no allocation that a leak checker would find.
    static PREVIOUS: OnceLock<Hook> = OnceLock::new();
    PREVIOUS.get_or_init(panic::take_hook);
    panic::set_hook(Box::new(|info| {
        let is_ours = IS_IN_CALL.get() || std::thread::current().name() == Some(THREAD_NAME);
        if !is_ours && let Some(previous) = PREVIOUS.get() {
            previous(info);
        }
    }));
}

/// Marks this thread's panics as ours until it is dropped.
struct InCall {
    outer: bool,
}

impl InCall {
    #[inline]
    fn begin() -> Self {
        static HOOK: Once = Once::new();
        if !HOOK.is_completed() && !std::thread::panicking() {
            HOOK.call_once(silence_own_panics);
        }
        Self { outer: IS_IN_CALL.replace(true) }
    }
}

impl Drop for InCall {
    #[inline]
    fn drop(&mut self) {
        IS_IN_CALL.set(self.outer);
    }
}

#[cold]
fn fault(panic: Box<dyn Any + Send>) -> Failure {
    let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
    Error::new(ErrorKind::Internal, format!("a fault in zz: {}", text.unwrap_or("?"))).into()
}

/// Runs the body of an export. A failure or a panic in it becomes a status and this thread's message.
#[inline]
pub(super) fn guard_status(call: impl FnOnce() -> Outcome<zz_status>) -> zz_status {
    let marked = move || {
        let _in_call = InCall::begin();
        call()
    };
    let outcome = panic::catch_unwind(AssertUnwindSafe(marked));
    outcome.unwrap_or_else(|panic| Err(fault(panic))).unwrap_or_else(remember)
}

/// [`guard_status`] for a body whose success is `ZZ_OK`.
#[inline]
pub(super) fn guard(call: impl FnOnce() -> Outcome) -> zz_status {
    guard_status(move || call().map(|()| zz_status::ZZ_OK))
}

/// [`guard_status`] for an export that returns a value, which is `fallback` after a panic.
pub(super) fn guard_value<T>(mut fallback: T, read: impl FnOnce() -> T) -> T {
    guard(|| {
        fallback = read();
        Ok(())
    });
    fallback
}

#[inline]
pub(super) unsafe fn reference<'a, T>(pointer: *const T, name: &str) -> Outcome<&'a T> {
    unsafe { pointer.as_ref() }.ok_or_else(|| Failure::null(name))
}

#[inline]
pub(super) unsafe fn mutable<'a, T>(pointer: *mut T, name: &str) -> Outcome<&'a mut T> {
    unsafe { pointer.as_mut() }.ok_or_else(|| Failure::null(name))
}

/// Writes what `make` returns to `out`, which need not be initialised and is checked first.
#[inline]
pub(super) unsafe fn fill<T>(out: *mut T, make: impl FnOnce() -> Outcome<T>) -> Outcome {
    if out.is_null() {
        return Err(Failure::null("out"));
    }
    make().map(|value| unsafe { out.write(value) })
}

/// Hands out a new handle, or NULL on failure.
pub(super) unsafe fn hand_out<T>(out: *mut *mut T, make: impl FnOnce() -> Outcome<T>) -> zz_status {
    guard(|| unsafe {
        fill(out, || Ok(std::ptr::null_mut()))?;
        fill(out, || Ok(Box::into_raw(Box::new(make()?))))
    })
}

/// Hands out a copy of some bytes with its size, or NULL and 0 on failure.
pub(super) unsafe fn hand_out_bytes(
    out: *mut *mut u8,
    size: *mut usize,
    make: impl FnOnce() -> Outcome<Vec<u8>>,
) -> zz_status {
    guard(|| unsafe {
        fill(out, || Ok(std::ptr::null_mut()))?;
        fill(size, || Ok(0)).map_err(|_| Failure::null("size"))?;
        let bytes = make()?;
        (*out, *size) = (copied(&bytes)?, bytes.len());
        Ok(())
    })
}

/// A copy from malloc, so that freeing it needs no size.
pub(super) fn copied<T: Copy>(items: &[T]) -> Outcome<*mut T> {
    let copy = unsafe { libc::malloc(size_of_val(items).max(1)) }.cast::<T>();
    if copy.is_null() {
        return Err(Halt::OutOfMemory.into());
    }
    unsafe { copy.copy_from_nonoverlapping(items.as_ptr(), items.len()) };
    Ok(copy)
}

pub(super) unsafe fn free<T>(handle: *mut T) {
    if !handle.is_null() {
        guard(|| {
            drop(unsafe { Box::from_raw(handle) });
            Ok(())
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::ffi::CStr;

    #[test]
    fn a_panic_becomes_a_status_and_a_long_message_is_cut_between_characters() {
        let status = guard(|| panic!("{}", "é".repeat(MESSAGE_BYTES)));
        assert_eq!(status, zz_status::ZZ_ERR_INTERNAL);
        let message = unsafe { CStr::from_ptr(last_message()) }.to_str().unwrap();
        assert!(message.starts_with("a fault in zz: éé") && message.ends_with('é'));
    }
}
