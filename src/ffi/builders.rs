//! Builders.

use super::engine::with;
use super::guard::{Failure, Outcome, array, guard, listed, optional};
use super::steps::join_of;
use super::{zz_engine, zz_status};
use crate::builders::{self, Clouds};
use crate::sink::Sink;
use crate::times::check_integers;

/// As the `top_dim` of a clique builder: one more than the highest dimension that is reported. An
/// engine that has no such dimension then gets 1, as bars of the top dimension only show where the
/// complex was cut off.
pub const ZZ_TOP_DIM_AUTO: u32 = 4294967295;

pub(super) fn top_of(top_dim: u32) -> usize {
    if top_dim == ZZ_TOP_DIM_AUTO { builders::TOP_DIM_AUTO } else { top_dim as usize }
}

pub(super) unsafe fn build(
    engine: *mut zz_engine,
    builder: impl FnOnce(&mut dyn Sink) -> Outcome,
) -> zz_status {
    unsafe {
        with(engine, |zigzag| {
            // The engine must see the kind of an error, and the caller its exact status.
            let mut status = None;
            let fed = zigzag.feed(|sink| {
                builder(sink).inspect_err(|fault| status = Some(fault.0)).map_err(|fault| fault.1)
            });
            fed.map_err(|error| Failure(status.unwrap_or(error.kind().into()), error))
        })
    }
}

/// An array with one entry for each combination of these counts.
pub(super) unsafe fn block<'a, T>(
    pointer: *const T,
    counts: &[usize],
    name: &str,
) -> Outcome<&'a [T]> {
    unsafe {
        array(pointer, counts.iter().fold(1, |product, &count| count.saturating_mul(product)), name)
    }
}

pub(super) unsafe fn pairs_of<'a>(pairs: *const u32, count: usize) -> Outcome<&'a [[u32; 2]]> {
    unsafe { array(pairs.cast(), count, "pairs") }
}

/// Builds the zigzag in which each of `count` simplices enters at its first time, leaves at its
/// second, enters at its third, and so on, as Dionysus takes it. Simplex k has the next `sizes[k]`
/// vertices and the next `time_sizes[k]` times. At equal times insertions come first, by rising
/// dimension, then deletions, by falling dimension.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_build_lifetimes(
    engine: *mut zz_engine,
    sizes: *const u32,
    time_sizes: *const u32,
    count: usize,
    vertices: *const u32,
    vertex_count: usize,
    times: *const f64,
    time_count: usize,
) -> zz_status {
    unsafe {
        build(engine, |sink| {
            let simplices = listed((vertices, vertex_count), (sizes, count), "vertices")?;
            Ok(builders::lifetimes(
                sink,
                &simplices,
                &listed((times, time_count), (time_sizes, count), "times")?,
            )?)
        })
    }
}

/// Builds the Rips zigzag of `frames` point clouds, with simplices up to `top_dim`. Frame k has the
/// next `sizes[k]` points, each with `axes` coordinates. Points at most `radius` apart are joined.
/// `ids` has the vertex of each point, or is NULL to count the points through all frames. `times`
/// has the time of each frame, or is NULL. `join` is a ZZ_JOIN_* other than ZZ_JOIN_NESTED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_build_rips(
    engine: *mut zz_engine,
    coordinates: *const f64,
    sizes: *const usize,
    frames: usize,
    axes: usize,
    ids: *const u32,
    times: *const f64,
    radius: f64,
    top_dim: u32,
    join: u32,
) -> zz_status {
    unsafe {
        build(engine, |sink| {
            let sizes = array(sizes, frames, "sizes")?;
            let points = sizes.iter().fold(0, |sum, &size| size.saturating_add(sum));
            let coordinates = block(coordinates, &[points, axes], "coordinates")?;
            let ids = optional(ids, points, "ids")?;
            let times = optional(times, frames, "times")?;
            let clouds = Clouds { coordinates, axes, sizes, ids, times };
            Ok(builders::rips(sink, &clouds, radius, top_of(top_dim), join_of(join)?)?)
        })
    }
}

/// zz_build_rips for `points` points that are in every frame: point k of each frame is vertex k.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_build_moving_rips(
    engine: *mut zz_engine,
    coordinates: *const f64,
    frames: usize,
    points: usize,
    axes: usize,
    times: *const f64,
    radius: f64,
    top_dim: u32,
    join: u32,
) -> zz_status {
    unsafe {
        build(engine, |sink| {
            let coordinates = block(coordinates, &[frames, points, axes], "coordinates")?;
            let (times, join) = (optional(times, frames, "times")?, join_of(join)?);
            Ok(builders::moving_rips(
                sink,
                coordinates,
                [points, axes],
                times,
                radius,
                top_of(top_dim),
                join,
            )?)
        })
    }
}

/// Builds Oudot and Sheehy's oscillating Rips zigzag of `points` points, for multipliers
/// 0 <= `eta` <= `rho`. Vertex k is point k, and times are the falling scales.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_build_oscillating_rips(
    engine: *mut zz_engine,
    coordinates: *const f64,
    points: usize,
    axes: usize,
    eta: f64,
    rho: f64,
    top_dim: u32,
) -> zz_status {
    unsafe {
        build(engine, |sink| {
            let coordinates = block(coordinates, &[points, axes], "coordinates")?;
            Ok(builders::oscillating_rips(sink, coordinates, axes, [eta, rho], top_of(top_dim))?)
        })
    }
}

/// zz_build_oscillating_rips that goes on to the end, as GUDHI's does: all edges leave at the scale
/// of the last point, and the vertices at time 0. No bar is then alive.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_build_oscillating_rips_to_zero(
    engine: *mut zz_engine,
    coordinates: *const f64,
    points: usize,
    axes: usize,
    eta: f64,
    rho: f64,
    top_dim: u32,
) -> zz_status {
    unsafe {
        build(engine, |sink| {
            let coordinates = block(coordinates, &[points, axes], "coordinates")?;
            Ok(builders::oscillating_rips_to_zero(
                sink,
                coordinates,
                axes,
                [eta, rho],
                top_of(top_dim),
            )?)
        })
    }
}

/// Builds the clique zigzag, up to `top_dim`, of `count` edges, each two vertices in `pairs`. Edge k
/// is there from `starts[k]` until `ends[k]`, which may be infinite, and never if the two are equal.
/// If `isolated` is non-zero, every vertex is there throughout; if not, only while it has an edge.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_build_edge_intervals(
    engine: *mut zz_engine,
    pairs: *const u32,
    starts: *const f64,
    ends: *const f64,
    count: usize,
    top_dim: u32,
    isolated: i32,
) -> zz_status {
    unsafe {
        build(engine, |sink| {
            let starts = array(starts, count, "starts")?;
            let ends = array(ends, count, "ends")?;
            Ok(builders::edge_intervals(
                sink,
                pairs_of(pairs, count)?,
                starts,
                ends,
                top_of(top_dim),
                isolated != 0,
            )?)
        })
    }
}

/// zz_build_edge_intervals for contacts, in any order: each counts from its time until `window` later.
/// An end that misses the time of a contact by rounding alone is taken to be that time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_build_contacts(
    engine: *mut zz_engine,
    pairs: *const u32,
    times: *const f64,
    count: usize,
    window: f64,
    top_dim: u32,
    isolated: i32,
) -> zz_status {
    unsafe {
        build(engine, |sink| {
            let pairs = pairs_of(pairs, count)?;
            let times = array(times, count, "times")?;
            Ok(builders::contacts(sink, pairs, times, window, top_of(top_dim), isolated != 0)?)
        })
    }
}

/// Builds the cubical zigzag of `frames` binary images, each of a `shape` with `axes` sides, the last
/// running fastest. A pixel that is not 0 is a closed square or cube. A cell's id is its position
/// in the array of 2 * side + 1 entries along each axis. `times` and `join` are as in zz_build_rips.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_build_images(
    engine: *mut zz_engine,
    pixels: *const u8,
    frames: usize,
    shape: *const usize,
    axes: usize,
    times: *const f64,
    join: u32,
) -> zz_status {
    unsafe {
        build(engine, |sink| {
            let shape = array(shape, axes, "shape")?;
            let pixels = block(pixels, &[frames, builders::volume(shape)?], "pixels")?;
            Ok(builders::images(
                sink,
                pixels,
                shape,
                optional(times, frames, "times")?,
                join_of(join)?,
            )?)
        })
    }
}

/// Builds the levelset zigzag of the function that has `values[v]` on vertex v of a mesh, whose
/// `count` maximal simplices are given as in zz_snapshot. With a `width` above 0, the complex at
/// time t has the simplices whose values all lie in (t - width, t]. With 0 it is the exact level
/// set, made of general cells whose ids docs/inputs.md explains.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_build_mesh_levelset(
    engine: *mut zz_engine,
    sizes: *const u32,
    count: usize,
    vertices: *const u32,
    vertex_count: usize,
    values: *const f64,
    value_count: usize,
    width: f64,
) -> zz_status {
    unsafe {
        build(engine, |sink| {
            let simplices = listed((vertices, vertex_count), (sizes, count), "vertices")?;
            Ok(builders::mesh_levelset(
                sink,
                &simplices,
                array(values, value_count, "values")?,
                width,
            )?)
        })
    }
}

/// zz_build_mesh_levelset on Freudenthal's triangulation of a grid of a `shape` with `axes` sides,
/// the last running fastest. Vertex k has `values[k]`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_build_grid_levelset(
    engine: *mut zz_engine,
    values: *const f64,
    shape: *const usize,
    axes: usize,
    width: f64,
) -> zz_status {
    unsafe {
        build(engine, |sink| {
            let shape = array(shape, axes, "shape")?;
            Ok(builders::grid_levelset(
                sink,
                array(values, builders::volume(shape)?, "values")?,
                shape,
                width,
            )?)
        })
    }
}

/// Fails with ZZ_ERR_INVALID_ARGUMENT if any of `count` integers, such as times in nanoseconds, would
/// be rounded together as doubles. If `window` is not 0, their sums with it must stay apart too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_check_integers(
    integers: *const i64,
    count: usize,
    window: f64,
) -> zz_status {
    guard(|| Ok(check_integers(unsafe { array(integers, count, "integers") }?, window)?))
}
