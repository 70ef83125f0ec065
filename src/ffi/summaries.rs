//! Results as arrays for learning.

use super::arrays::array;
use super::guard::{Failure, Outcome, fill, guard, reference};
use super::result::zz_result;
use super::status::zz_status;

/// Writes as many items as there is room for, and the number of all.
pub(super) unsafe fn fill_some<T: Copy>(
    items: &[T],
    (out, capacity): (*mut T, usize),
    count: *mut usize,
) -> Outcome {
    unsafe {
        fill(count, || Ok(items.len())).map_err(|_| Failure::null("count"))?;
        (0..capacity).zip(items).try_for_each(|(k, &item)| fill(out.wrapping_add(k), || Ok(item)))
    }
}

/// Writes, for each of `count` times, the number of reported homology bars of a dimension that live
/// then. For a result without times they are indices. Fails with ZZ_ERR_UNAVAILABLE above zz_result_max_dim.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_betti_curve(
    result: *const zz_result,
    dim: u32,
    times: *const f64,
    count: usize,
    out: *mut u64,
) -> zz_status {
    guard(|| unsafe {
        let curve = reference(result, "result")?
            .0
            .betti_curve(dim as usize, array(times, count, "times")?)?;
        fill_some(&curve, (out, count), &mut 0)
    })
}

/// Writes the number of homology bars of a dimension to `count`, and the birth and death times of the first
/// `capacity` to `out`, which has room for twice as many doubles. A bar that is alive dies at `*end`, or
/// if that is NULL once the last time has lasted as long as the one before. Falling times are negated, so that no death is the lesser.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_finite_diagram(
    result: *const zz_result,
    dim: u32,
    end: *const f64,
    out: *mut f64,
    capacity: usize,
    count: *mut usize,
) -> zz_status {
    guard(|| unsafe {
        let rows =
            reference(result, "result")?.0.finite_diagram(dim as usize, end.as_ref().copied())?;
        fill_some(&rows, (out.cast(), capacity), count)
    })
}
