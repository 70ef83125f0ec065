//! Options.

use super::arrays::utf8;
use super::guard::{Outcome, free, guard, hand_out, mutable};
use super::status::zz_status;
use crate::settings::{Options, Value};
use libc::c_char;

/// Batch, unless boundary bars, a bar callback or the live state are asked for. Then the wired
/// route catches up and goes on.
pub const ZZ_ALGORITHM_AUTO: u32 = 0;
/// The paper's WiredZigzag, which works step by step.
pub const ZZ_ALGORITHM_WIRED: u32 = 1;
/// Three ordinary reductions in zz_finish. The fastest.
pub const ZZ_ALGORITHM_BATCH: u32 = 2;

/// The settings of an engine. One thread at a time may change them. A setter that fails, with
/// ZZ_ERR_INVALID_ARGUMENT, changes nothing.
pub struct zz_options(pub(super) Options);

/// Makes a change, unless it leaves a value that is wrong.
unsafe fn change(
    options: *mut zz_options,
    change: impl FnOnce(&mut Options) -> Outcome,
) -> zz_status {
    guard(|| {
        let options = unsafe { mutable(options, "options") }?;
        let mut changed = options.0.clone();
        change(&mut changed)?;
        changed.check_each()?;
        options.0 = changed;
        Ok(())
    })
}

unsafe fn set(options: *mut zz_options, assign: impl FnOnce(&mut Options)) -> zz_status {
    let assign = |options: &mut Options| {
        assign(options);
        Ok(())
    };
    unsafe { change(options, assign) }
}

/// Makes the default options: Z2, all dimensions, homology bars, representatives kept. Free them
/// with zz_options_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_options_new(out: *mut *mut zz_options) -> zz_status {
    unsafe { hand_out(out, || Ok(zz_options(Options::default()))) }
}

/// Frees options. Engines made from them are not affected.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_options_free(options: *mut zz_options) {
    unsafe { free(options) }
}

/// Sets any option by its name, from a text as the command line takes it, such as "algorithm" to "wired".
/// So "min_length" can have a unit, as in "2h", which needs times that zz_declare_times calls dates or durations.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_options_set(
    options: *mut zz_options,
    name: *const c_char,
    text: *const c_char,
) -> zz_status {
    unsafe { change(options, |options| Ok(options.set(utf8(name, "name")?, utf8(text, "text")?)?)) }
}

/// Sets the field to Z_p, for a prime up to 65521.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_options_set_field(options: *mut zz_options, prime: u32) -> zz_status {
    unsafe { set(options, |options| options.field = prime) }
}

/// Sets the highest dimension that is reported. A negative one means all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_options_set_max_dim(options: *mut zz_options, dim: i32) -> zz_status {
    unsafe { set(options, |options| options.max_dim = usize::try_from(dim).ok()) }
}

/// Sets the length of the shortest bar that is reported: death - birth + 1, or, if there are
/// times, the time from its birth to its death.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_options_set_min_length(
    options: *mut zz_options,
    length: f64,
) -> zz_status {
    unsafe {
        set(options, |options| (options.min_length, options.min_length_has_unit) = (length, false))
    }
}

/// Sets whether the bars of the boundary module are reported too, after the others.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_options_set_boundary(options: *mut zz_options, on: i32) -> zz_status {
    unsafe { set(options, |options| options.boundary = on != 0) }
}

/// Sets whether representatives are computed. With 0 there is only the barcode.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_options_set_representatives(
    options: *mut zz_options,
    on: i32,
) -> zz_status {
    unsafe { set(options, |options| options.representatives = on != 0) }
}

/// Sets the route to one of ZZ_ALGORITHM_*. All give the same barcode.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_options_set_algorithm(
    options: *mut zz_options,
    algorithm: u32,
) -> zz_status {
    unsafe {
        change(options, |options| {
            Ok(options.set_value("algorithm", Value::Numbers(&[algorithm.into()]))?)
        })
    }
}

/// Sets the most threads that work at once: 1 starts none, and 0, the
/// default, is one for each processor. They live only inside zz_finish and the builders, so a host may fork.
/// Results do not depend on their number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_options_set_threads(
    options: *mut zz_options,
    threads: u32,
) -> zz_status {
    unsafe { set(options, |options| options.threads = threads as usize) }
}

/// Caps the bytes that an engine holds, its builders and readers included. With 0, the default, the cap is
/// most of what the system has free. UINT64_MAX is no cap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_options_set_memory_cap(
    options: *mut zz_options,
    bytes: u64,
) -> zz_status {
    unsafe { set(options, |options| options.memory_cap = Some(bytes)) }
}

/// Sets whether zz_finish has the checker certify every bar first, whatever the input was. This is
/// far slower than computing them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_options_set_verify(options: *mut zz_options, on: i32) -> zz_status {
    unsafe { set(options, |options| options.verify = on != 0) }
}

/// Sets whether the representatives of the reported bars are made as small as can be found, so that
/// each shows where its feature is. They stay valid and compatible. docs/tight.md says what is
/// guaranteed, and what it costs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_options_set_tight(options: *mut zz_options, on: i32) -> zz_status {
    unsafe { set(options, |options| options.tight = on != 0) }
}

/// Sets whether builders may leave out the cells that cannot change a reported bar, as they do by
/// default. Only the step indices of bars in time, and the choice of cycles, depend on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_options_set_shrink(options: *mut zz_options, on: i32) -> zz_status {
    unsafe { set(options, |options| options.shrink = on != 0) }
}

/// Sets whether a result with representatives keeps its points, pixels and graph, as it does by
/// default. Without them it is smaller, but its cycles cannot be read as coordinates or drawn.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_options_set_keep_data(options: *mut zz_options, on: i32) -> zz_status {
    unsafe { set(options, |options| options.keep_data = on != 0) }
}
