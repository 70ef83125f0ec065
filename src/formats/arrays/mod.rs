//! From an array to the builder that the settings call for.

pub(super) mod npy;
#[cfg(feature = "tiff")]
pub(super) mod tiff;

use super::notes::Context;
use super::options::ReadOptions;
use super::points::Points;
use super::uses::Medium;
use crate::builders::{self, Images, Matrices};
use crate::error::{Result, fail};
use crate::filtration::{Fact, Origin};
use crate::host::Buf;
use crate::settings::{Format, Use};
use npy::{Kind, Npy};

/// What an array holds, where its shape, its type and the settings leave no doubt.
pub(crate) fn format_of(array: &Npy, options: &ReadOptions) -> Result<Format> {
    let is_square =
        matches!(array.shape[..], [.., rows, columns] if rows == columns && array.shape.len() < 4);
    let is_mask = array.dtype.kind == Kind::Boolean;
    let fits = |&format: &Format| {
        options.check_use(format, Medium::Array).is_ok()
            && match format {
                Format::Tracks => options.has_radius() || options.neighbours.is_some(),
                Format::Points => options.eta.or(options.rho).is_some(),
                Format::Field => options.given.contains(&"width"),
                Format::Matrices => {
                    is_square && (is_mask || options.threshold.or(options.share).is_some())
                }
                _ => {
                    is_mask
                        || options.threshold.is_some()
                        || options.connectivity.is_some()
                        || options.join.is_pixelwise()
                }
            }
    };
    let all = [Format::Tracks, Format::Points, Format::Matrices, Format::Images, Format::Field];
    match (options.given_format(), &Vec::from_iter(all.into_iter().filter(fits))[..]) {
        (Some(format), _) if all.contains(&format) => Ok(format),
        (None, &[format]) => Ok(format),
        _ => fail!(
            InvalidArgument,
            "say what this array of shape {:?} holds: set `format` to tracks, points, matrices, images or field",
            array.shape
        ),
    }
}

/// Point k of each frame is vertex k. One with a NaN is absent.
fn points(values: &[f64], [size, axes]: [usize; 2], context: &mut Context) -> Result<Points> {
    let mut points = Points::new(axes, false);
    let mut absent = 0;
    for (frame, values) in values.chunks_exact(size * axes).enumerate() {
        context.sink.poll(values.len())?;
        for (number, point) in values.chunks_exact(axes).enumerate() {
            if point.iter().any(|x| x.is_nan()) {
                absent += 1;
            } else if point.iter().any(|x| x.is_infinite()) {
                fail!(InvalidArgument, "frame {frame}, point {number}: a coordinate is infinite");
            } else {
                points.push(number as u32, point.iter().copied())?;
            }
        }
        points.end_frame(Some(frame as f64))?;
    }
    if absent > 0 {
        context.notes.push(format!("points with a NaN, which are absent then: {absent}"));
    }
    Ok(points)
}

/// The first axis counts the frames, unless there are only two axes. A frame's time is its number.
pub(crate) fn read(
    mut array: Npy,
    format: Format,
    context: &mut Context,
) -> Result<Option<Points>> {
    let options = context.options;
    let values = array.read(context.sink)?;
    let (frames, shape) = match &array.shape[..] {
        [frames, shape @ ..] if shape.len() > 1 => (*frames, shape),
        shape => (1, shape),
    };
    let times = Buf::collect((0..frames).map(|frame| frame as f64))?;
    context.sink.begin(Origin::Builder)?;
    match (format, shape) {
        (Format::Field, _) => builders::grid_levelset(
            context.sink,
            &values.doubles()?,
            &array.shape,
            &options.only_for(Use::Levelset),
        )?,
        (Format::Images, _) => {
            let images = Images { pixels: values.pixels(), shape, times: Some(&times) };
            builders::images(context.sink, &images, &options.only_for(Use::Images))?
        }
        (Format::Matrices, &[side, columns]) if side == columns => {
            let matrices = Matrices { entries: &values.doubles()?, side, times: Some(&times) };
            builders::matrices(context.sink, &matrices, &options.only_for(Use::Graphs))?
        }
        (Format::Tracks | Format::Points, &[size, axes]) => {
            let points = points(&values.doubles()?, [size, axes], context)?;
            context.sink.describe(Fact::Positional);
            points.build(format, context)?;
            return Ok(Some(points));
        }
        _ => {
            let wanted = if format == Format::Matrices { "n, n" } else { "points, coordinates" };
            fail!(
                InvalidArgument,
                "the array has the shape {:?}, and not [frames, {wanted}] or [{wanted}]",
                array.shape
            )
        }
    }
    Ok(None)
}
