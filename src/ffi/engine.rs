//! The life of an engine, its callbacks, and its live state.

use super::guard::{Failure, Outcome, fill, free, guard, hand_out, reference};
use super::options::zz_options;
use super::result::zz_result;
use super::status::zz_status;
use crate::host::Stage;
use crate::settings::Options;
use crate::zigzag::Zigzag;
use libc::c_void;
use std::cell::UnsafeCell;
use std::ffi::CString;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering};

/// Progress in reading, building or taking steps: `done` counts steps.
pub const ZZ_STAGE_STEPS: u32 = 0;
/// Progress in reducing or checking: `done` counts units of `total`.
pub const ZZ_STAGE_FINISH: u32 = 1;

/// A call is at work.
const BUSY: u8 = 1;
/// A callback has called zz_free, so the call at work frees the engine as it returns.
const FREED: u8 = 2;
/// A callback has called zz_stop.
const STOPPED: u8 = 4;

/// Takes the steps of one filtration. One thread at a time may use it.
pub struct zz_engine {
    /// `BUSY`, `FREED` and `STOPPED`. The callbacks look at it too.
    state: Arc<AtomicU8>,
    /// Only the call that has set `BUSY` may touch this.
    inner: UnsafeCell<Inner>,
}

pub(super) struct Inner {
    pub zigzag: Zigzag,
    pub notes: CString,
}

/// Receives one bar, as a result that lasts until it returns. zz_result_clone keeps it longer.
pub type zz_bar_callback = Option<unsafe extern "C" fn(user: *mut c_void, bar: *const zz_result)>;

/// Hears of progress, with a ZZ_STAGE_* and a `total` that is 0 if unknown. Non-zero cancels.
pub type zz_progress_callback =
    Option<unsafe extern "C" fn(user: *mut c_void, stage: u32, done: u64, total: u64) -> i32>;

/// The caller's pointer. Callbacks run on the calling thread, so it goes nowhere else.
#[derive(Clone, Copy)]
struct User(*mut c_void);

unsafe impl Send for User {}

impl User {
    fn get(self) -> *mut c_void {
        self.0
    }
}

fn flow(stops: bool) -> ControlFlow<()> {
    if stops { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}

/// Keeps an engine to one call until it is dropped, even in a panic.
struct Busy(*mut zz_engine);

impl Drop for Busy {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: while `BUSY` is set, nothing else touches the engine or frees it.
        let engine = unsafe { &*self.0 };
        let flags = engine.state.load(Ordering::Relaxed);
        if flags & FREED != 0 {
            return unsafe { free(self.0) };
        }
        if flags & STOPPED != 0 {
            unsafe { (*engine.inner.get()).zigzag.forget_stop() };
        }
        engine.state.store(0, Ordering::Release);
    }
}

/// Runs a call that has the engine to itself, within the guard.
#[inline]
pub(super) unsafe fn enter<T>(
    engine: *mut zz_engine,
    call: impl FnOnce(&mut Inner) -> Outcome<T>,
) -> Outcome<T> {
    let handle = unsafe { reference(engine, "engine") }?;
    // The other flags are only ever set beside `BUSY`.
    if handle.state.compare_exchange(0, BUSY, Ordering::Acquire, Ordering::Relaxed).is_err() {
        return Err(Failure::new(zz_status::ZZ_ERR_BUSY, "the engine is in another call".into()));
    }
    let _busy = Busy(engine);
    call(unsafe { &mut *handle.inner.get() })
}

#[inline]
pub(super) unsafe fn with(
    engine: *mut zz_engine,
    call: impl FnOnce(&mut Zigzag) -> Outcome,
) -> zz_status {
    guard(move || unsafe { enter(engine, move |inner| call(&mut inner.zigzag)) })
}

/// Makes an engine whose complex is empty. NULL options are the defaults. Free it with zz_free.
/// Fails with ZZ_ERR_UNAVAILABLE if the options contradict each other.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_new(options: *const zz_options, out: *mut *mut zz_engine) -> zz_status {
    unsafe {
        hand_out(out, || {
            let zigzag =
                Zigzag::new(options.as_ref().map_or(&Options::default(), |options| &options.0))?;
            let inner = UnsafeCell::new(Inner { zigzag, notes: CString::default() });
            Ok(zz_engine { state: Arc::default(), inner })
        })
    }
}

/// Frees an engine, finished or not. Its results live on. From one of the engine's own callbacks,
/// it ends the callbacks, and the engine is freed when the call at work returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_free(engine: *mut zz_engine) {
    let is_idle = |engine: &zz_engine| engine.state.fetch_or(FREED, Ordering::Acquire) & BUSY == 0;
    if unsafe { engine.as_ref() }.is_some_and(is_idle) {
        unsafe { free(engine) }
    }
}

/// Ends the filtration, whose last complex need not be empty, and makes its result. Free that with
/// zz_result_free; it outlives the engine. Later calls on the engine fail with ZZ_ERR_FINISHED.
/// If it is cancelled, it can be called again. If the batch route is cancelled or runs out of memory,
/// the engine is as it was before.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_finish(engine: *mut zz_engine, out: *mut *mut zz_result) -> zz_status {
    unsafe { hand_out(out, || enter(engine, |inner| Ok(zz_result(inner.zigzag.finish()?)))) }
}

/// Writes the number of steps made, which is the index of the current complex.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_step_count(engine: *mut zz_engine, out: *mut u64) -> zz_status {
    unsafe { with(engine, |zigzag| fill(out, || Ok(zigzag.steps()))) }
}

/// Has `callback` called with each bar as it closes, and in zz_finish with each that is still
/// alive. Unless `keep` is non-zero, the engine then forgets the bar, and the result of zz_finish
/// has none. This chooses the wired route, and fails with ZZ_ERR_UNAVAILABLE if the route is batch
/// or has already taken a step. The callback can stop the work with zz_stop.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_on_bar(
    engine: *mut zz_engine,
    callback: zz_bar_callback,
    user: *mut c_void,
    keep: i32,
) -> zz_status {
    unsafe {
        with(engine, |zigzag| {
            let callback = callback.ok_or_else(|| Failure::null("callback"))?;
            let (user, state) = (User(user), (*engine).state.clone());
            Ok(zigzag.on_bar(keep != 0, move |bar| {
                if state.load(Ordering::Relaxed) & FREED == 0 {
                    callback(user.get(), &zz_result(bar));
                }
                flow(state.load(Ordering::Relaxed) & STOPPED != 0)
            })?)
        })
    }
}

/// From one of the engine's own callbacks, stops the call at work once the current step is made.
/// No callback follows. The call returns ZZ_ERR_CANCELLED, unless it was making steps that it was
/// given and that was the last. It can be resumed, and each bar is then delivered once. Outside a
/// callback this does nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_stop(engine: *mut zz_engine) -> zz_status {
    guard(|| {
        let state = &unsafe { reference(engine, "engine") }?.state;
        let stopped = |state: u8| (state & BUSY != 0).then_some(state | STOPPED);
        let _idle = state.fetch_update(Ordering::Relaxed, Ordering::Relaxed, stopped);
        Ok(())
    })
}

/// Writes 1 if a builder or a reader has numbered the vertices or cells, from 0, by their positions
/// in its data or among its names, and else 0. Languages that count from 1 need to know.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_is_positional(engine: *mut zz_engine, out: *mut i32) -> zz_status {
    unsafe { with(engine, |zigzag| fill(out, || Ok(zigzag.is_positional().into()))) }
}

/// Has `callback` called about 50 times a second during long work; NULL ends that. If it cancels,
/// the call at work returns ZZ_ERR_CANCELLED. The steps made until then stay, and the call can
/// be resumed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_on_progress(
    engine: *mut zz_engine,
    callback: zz_progress_callback,
    user: *mut c_void,
) -> zz_status {
    unsafe {
        with(engine, |zigzag| {
            let (user, state) = (User(user), (*engine).state.clone());
            Ok(zigzag.on_progress(move |progress| {
                let stage =
                    if progress.stage == Stage::Steps { ZZ_STAGE_STEPS } else { ZZ_STAGE_FINISH };
                let has = |flags| state.load(Ordering::Relaxed) & flags != 0;
                let stops = has(FREED | STOPPED)
                    || callback.is_some_and(|ask| {
                        ask(user.get(), stage, progress.done, progress.total) != 0
                    });
                flow(stops || has(STOPPED))
            })?)
        })
    }
}

/// Writes a Betti number of the current complex. This chooses the wired route, and fails with
/// ZZ_ERR_UNAVAILABLE if the route is batch or `dim` is above the highest that is reported.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_betti(engine: *mut zz_engine, dim: u32, out: *mut usize) -> zz_status {
    unsafe { with(engine, |zigzag| fill(out, || Ok(zigzag.betti(dim as usize)?))) }
}

/// Makes a result of the bars that are alive now, with their representatives so far. The last
/// piece of each is its current cycle; later steps may add one representative to another. Free it
/// with zz_result_free. This chooses the wired route, as zz_betti does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_living(engine: *mut zz_engine, out: *mut *mut zz_result) -> zz_status {
    unsafe { hand_out(out, || enter(engine, |inner| Ok(zz_result(inner.zigzag.living()?)))) }
}
