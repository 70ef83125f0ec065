//! From an array to the builder that the settings call for.

use super::notes::Context;
use super::npy::{Kind, Npy};
use super::points::Points;
use super::{Format, ReadOptions};
use crate::builders::{self, ImageOptions, Lit};
use crate::error::{Result, fail};
use crate::host::Buf;
use crate::zigzag::EngineAccess;

/// What an array holds, where its shape, its type and the settings leave no doubt.
pub(super) fn format_of(array: &Npy, options: &ReadOptions) -> Result<Format> {
    let is_square =
        matches!(array.shape[..], [.., rows, columns] if rows == columns && array.shape.len() < 4);
    let is_mask = array.dtype.kind == Kind::Boolean;
    let fits = |&format: &Format| {
        options.check_use(format, None).is_ok()
            && match format {
                Format::Tracks => options.radii.is_some() || options.neighbours.is_some(),
                Format::Points => options.eta.or(options.rho).is_some(),
                Format::Field => options.width.is_some(),
                Format::Matrices => {
                    is_square && (is_mask || options.threshold.or(options.share).is_some())
                }
                _ => {
                    is_mask
                        || options.threshold.is_some()
                        || options.connectivity.is_some()
                        || options.pixelwise
                }
            }
    };
    let all = [Format::Tracks, Format::Points, Format::Matrices, Format::Images, Format::Field];
    match (options.format, &Vec::from_iter(all.into_iter().filter(fits))[..]) {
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
pub(super) fn read(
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
    builders::require_fresh(context.sink)?;
    match (format, shape) {
        (Format::Field, _) => builders::grid_levelset(
            context.sink,
            &values.doubles()?,
            &array.shape,
            options.width.unwrap_or(0.0),
        )?,
        (Format::Images, _) => {
            let mut rule = ImageOptions::connected(options.connectivity, shape.len())?;
            rule.lit = Lit::new(options.threshold, options.is_on("below"));
            rule.pixelwise = options.pixelwise;
            builders::images_with(
                context.sink,
                values.pixels(),
                shape,
                Some(&times),
                rule,
                options.join(),
            )?
        }
        (Format::Matrices, &[rows, columns]) if rows == columns => {
            let matrices = (&values.doubles()?[..], rows);
            let isolated = options.isolated.unwrap_or(true);
            builders::matrices(
                context.sink,
                matrices,
                Some(&times),
                options.edges()?,
                isolated,
                options.builder_top_dim(),
                options.join(),
            )?
        }
        (Format::Tracks | Format::Points, &[size, axes]) => {
            let points = points(&values.doubles()?, [size, axes], context)?;
            EngineAccess::set_positional(context.sink);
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
