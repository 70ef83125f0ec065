//! Builders. Each takes its data as arrays, and all else as zz_settings.

use super::arrays::{array, block, listed, optional};
use super::engine::{with, zz_engine};
use super::guard::{Failure, Outcome};
use super::settings::{settings_of, zz_settings};
use super::status::zz_status;
use crate::builders::{self, Clouds, EdgeLists, Images, Layers, Matrices, Pixels, total, volume};
use crate::filtration::Intake;
use crate::settings::Settings;
use libc::c_void;

/// Pixels of uint8_t.
pub const ZZ_PIXELS_U8: u32 = 0;
/// Pixels of uint16_t.
pub const ZZ_PIXELS_U16: u32 = 1;
/// Pixels of float. A threshold is rounded to that too.
pub const ZZ_PIXELS_F32: u32 = 2;
/// Pixels of double.
pub const ZZ_PIXELS_F64: u32 = 3;

unsafe fn build(
    engine: *mut zz_engine,
    settings: *const zz_settings,
    builder: impl FnOnce(&mut dyn Intake, &Settings) -> Outcome,
) -> zz_status {
    unsafe {
        with(engine, |zigzag| {
            // The engine must see the kind of an error, and the caller its exact status.
            let mut status = None;
            let fed = zigzag.feed(|sink| {
                let built = builder(sink, &settings_of(settings));
                built.inspect_err(|fault| status = Some(fault.0)).map_err(|fault| fault.1)
            });
            fed.map_err(|error| Failure(status.unwrap_or(error.kind().into()), error))
        })
    }
}

unsafe fn pairs_of<'a>(pairs: *const u32, count: usize) -> Outcome<&'a [[u32; 2]]> {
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
    settings: *const zz_settings,
) -> zz_status {
    unsafe {
        build(engine, settings, |sink, settings| {
            let simplices = listed((vertices, vertex_count), (sizes, count), "vertices")?;
            Ok(builders::lifetimes(
                sink,
                &simplices,
                &listed((times, time_count), (time_sizes, count), "times")?,
                settings,
            )?)
        })
    }
}

/// Builds the Rips zigzag of `frames` point clouds. Frame k has the next `sizes[k]` points, each with `axes`
/// coordinates. `ids` has the vertex of each point. If it is NULL, the points are counted through all frames,
/// or with the setting "moving" within each. `times` has the time of each frame, or is NULL. It needs the
/// setting "radius" or "radii".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_build_rips(
    engine: *mut zz_engine,
    coordinates: *const f64,
    sizes: *const usize,
    frames: usize,
    axes: usize,
    ids: *const u32,
    times: *const f64,
    settings: *const zz_settings,
) -> zz_status {
    unsafe {
        build(engine, settings, |sink, settings| {
            let sizes = array(sizes, frames, "sizes")?;
            let points = total(sizes.iter().copied());
            let coordinates = block(coordinates, &[points, axes], "coordinates")?;
            let (ids, times) = (optional(ids, points, "ids")?, optional(times, frames, "times")?);
            Ok(builders::rips(sink, &Clouds { coordinates, axes, sizes, ids, times }, settings)?)
        })
    }
}

/// Builds the clique zigzag of the graphs that join each point to as many nearest others as the setting
/// "neighbours" says. Frame k has the next `sizes[k]` points, each with `axes[k]` coordinates. `ids` has the
/// vertex of each point, or is NULL if point k of each frame is vertex k. `times` is as in zz_build_rips.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_build_neighbours(
    engine: *mut zz_engine,
    coordinates: *const f64,
    sizes: *const usize,
    axes: *const usize,
    frames: usize,
    ids: *const u32,
    times: *const f64,
    settings: *const zz_settings,
) -> zz_status {
    unsafe {
        build(engine, settings, |sink, settings| {
            let (sizes, axes) = (array(sizes, frames, "sizes")?, array(axes, frames, "axes")?);
            let length =
                total(sizes.iter().zip(axes).map(|(size, &axes)| size.saturating_mul(axes)));
            let coordinates = array(coordinates, length, "coordinates")?;
            let ids = optional(ids, total(sizes.iter().copied()), "ids")?;
            let times = optional(times, frames, "times")?;
            Ok(builders::neighbours(
                sink,
                &Layers { coordinates, axes, sizes, ids, times },
                settings,
            )?)
        })
    }
}

/// Builds Oudot and Sheehy's oscillating Rips zigzag of `points` points, for the settings
/// 0 <= "eta" <= "rho". Vertex k is point k, and times are the falling scales.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_build_oscillating_rips(
    engine: *mut zz_engine,
    coordinates: *const f64,
    points: usize,
    axes: usize,
    settings: *const zz_settings,
) -> zz_status {
    unsafe {
        build(engine, settings, |sink, settings| {
            let coordinates = block(coordinates, &[points, axes], "coordinates")?;
            Ok(builders::oscillating_rips(
                sink,
                &Clouds::single(coordinates, axes, &points),
                settings,
            )?)
        })
    }
}

/// Builds the clique zigzag of `count` edges, each two vertices in `pairs`. Edge k is there from
/// `starts[k]` until `ends[k]`, which may be infinite, and never if the two are equal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_build_edge_intervals(
    engine: *mut zz_engine,
    pairs: *const u32,
    starts: *const f64,
    ends: *const f64,
    count: usize,
    settings: *const zz_settings,
) -> zz_status {
    unsafe {
        build(engine, settings, |sink, settings| {
            let (starts, ends) = (array(starts, count, "starts")?, array(ends, count, "ends")?);
            Ok(builders::edge_intervals(sink, pairs_of(pairs, count)?, starts, ends, settings)?)
        })
    }
}

/// zz_build_edge_intervals for contacts, in any order: each counts from its time until the setting "window"
/// later. An end that misses the time of a contact by rounding alone is taken to be that time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_build_contacts(
    engine: *mut zz_engine,
    pairs: *const u32,
    times: *const f64,
    count: usize,
    settings: *const zz_settings,
) -> zz_status {
    unsafe {
        build(engine, settings, |sink, settings| {
            let (pairs, times) = (pairs_of(pairs, count)?, array(times, count, "times")?);
            Ok(builders::contacts(sink, pairs, times, settings)?)
        })
    }
}

/// Builds the clique zigzag of `frames` graphs. Frame k has the next `sizes[k]` pairs of vertices, and as
/// many `weights` unless that is NULL. By default its edges are the pairs whose weight is not 0. `times` is
/// as in zz_build_rips.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_build_graphs(
    engine: *mut zz_engine,
    pairs: *const u32,
    weights: *const f64,
    sizes: *const usize,
    frames: usize,
    times: *const f64,
    settings: *const zz_settings,
) -> zz_status {
    unsafe {
        build(engine, settings, |sink, settings| {
            let (sizes, times) =
                (array(sizes, frames, "sizes")?, optional(times, frames, "times")?);
            let pairs = pairs_of(pairs, total(sizes.iter().copied()))?;
            let weights = optional(weights, pairs.len(), "weights")?;
            Ok(builders::graphs(sink, &EdgeLists { pairs, weights, sizes, times }, settings)?)
        })
    }
}

/// zz_build_graphs for `frames` matrices of `side` rows and columns. Vertex k is row k. The diagonal
/// is ignored, and one triangle is enough.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_build_matrices(
    engine: *mut zz_engine,
    entries: *const f64,
    frames: usize,
    side: usize,
    times: *const f64,
    settings: *const zz_settings,
) -> zz_status {
    unsafe {
        build(engine, settings, |sink, settings| {
            let entries = block(entries, &[frames, side, side], "entries")?;
            let times = optional(times, frames, "times")?;
            Ok(builders::matrices(sink, &Matrices { entries, side, times }, settings)?)
        })
    }
}

/// Builds the cubical zigzag of `frames` images, each of a `shape` with `axes` sides, the last running
/// fastest. `kind` is a ZZ_PIXELS_*. By default a pixel that is not 0 is a closed square or cube, and a cell's
/// id is its position in the array of 2 * side + 1 entries along each axis. `times` is as in zz_build_rips.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_build_images(
    engine: *mut zz_engine,
    pixels: *const c_void,
    kind: u32,
    frames: usize,
    shape: *const usize,
    axes: usize,
    times: *const f64,
    settings: *const zz_settings,
) -> zz_status {
    unsafe {
        build(engine, settings, |sink, settings| {
            let (shape, times) = (array(shape, axes, "shape")?, optional(times, frames, "times")?);
            let counts = [frames, volume(shape)?];
            let pixels = match kind {
                ZZ_PIXELS_U8 => Pixels::U8(block(pixels.cast(), &counts, "pixels")?),
                ZZ_PIXELS_U16 => Pixels::U16(block(pixels.cast(), &counts, "pixels")?),
                ZZ_PIXELS_F32 => Pixels::F32(block(pixels.cast(), &counts, "pixels")?),
                ZZ_PIXELS_F64 => Pixels::F64(block(pixels.cast(), &counts, "pixels")?),
                _ => return Err(Failure::invalid(format!("{kind} is not a ZZ_PIXELS_*"))),
            };
            Ok(builders::images(sink, &Images { pixels, shape, times }, settings)?)
        })
    }
}

/// Builds the levelset zigzag of the function that has `values[v]` on vertex v of a mesh, whose `count`
/// maximal simplices are given as in zz_snapshot. With a "width" above 0, the complex at time t has the
/// simplices whose values all lie in (t - width, t]. By default it is the exact level set, made of general
/// cells whose ids docs/inputs.md explains.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zz_build_mesh_levelset(
    engine: *mut zz_engine,
    sizes: *const u32,
    count: usize,
    vertices: *const u32,
    vertex_count: usize,
    values: *const f64,
    value_count: usize,
    settings: *const zz_settings,
) -> zz_status {
    unsafe {
        build(engine, settings, |sink, settings| {
            let simplices = listed((vertices, vertex_count), (sizes, count), "vertices")?;
            Ok(builders::mesh_levelset(
                sink,
                &simplices,
                array(values, value_count, "values")?,
                settings,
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
    settings: *const zz_settings,
) -> zz_status {
    unsafe {
        build(engine, settings, |sink, settings| {
            let shape = array(shape, axes, "shape")?;
            Ok(builders::grid_levelset(
                sink,
                array(values, volume(shape)?, "values")?,
                shape,
                settings,
            )?)
        })
    }
}
