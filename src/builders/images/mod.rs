//! The cubical zigzag of a sequence of images.

pub(super) mod cubes;
mod pixels;

pub use pixels::Pixels;

use super::checks::{begin, require_length, volume};
use super::frames::Frames;
use super::shrink;
use super::threshold::Threshold;
use crate::error::{Result, fail};
use crate::filtration::{Fact, Intake};
use crate::scene::{Domain, Film};
use crate::settings::{Settings, Use};
use cubes::{Construction, Cubes};

/// Images that all have one shape.
#[derive(Clone, Copy, Debug)]
pub struct Images<'a> {
    /// The values of all pixels, frame by frame.
    pub pixels: Pixels<'a>,
    /// The sides of one image. The last axis runs fastest.
    pub shape: &'a [usize],
    /// The time of each frame, if there are times.
    pub times: Option<&'a [f64]>,
}

/// Builds the zigzag of the cubical complexes of the lit pixels.
///
/// A lit pixel is a closed square, or cube, so pixels that share a corner are connected. A cell's id is its
/// position in the array with `2 * side + 1` entries along each axis, with pixel (i, j) at (2i + 1, 2j + 1).
///
/// With a `connectivity` of 4, or 6 in space, a pixel is a vertex, and a cell is there if all its vertices
/// are. The array then has `2 * side - 1` entries along each axis, with pixel (i, j) at (2i, 2j).
pub fn images(sink: &mut dyn Intake, images: &Images, settings: &Settings) -> Result<()> {
    let Images { pixels, shape, times } = *images;
    begin(sink, settings, &[Use::Images])?;
    let size = volume(shape)?;
    let of_vertices = pixels_are_vertices(settings.connectivity, shape.len())?;
    let thresholded;
    let pixels = match (pixels, Threshold::new(settings.threshold, settings.below)?) {
        (Pixels::U8(pixels), Threshold::NotZero) => pixels,
        (_, threshold) => {
            thresholded = pixels.lit(sink, threshold, size)?;
            &thresholded
        }
    };
    require_length("pixels", pixels.len(), pixels.len().next_multiple_of(size))?;
    let frames = Frames::new(pixels.len() / size, times, settings)?;
    let construction = Construction { of_vertices, join: frames.join };
    volume(&Vec::from_iter(construction.cubes(shape).iter().map(|side| 2 * side + 1)))?;
    sink.describe(Fact::Positional);
    sink.describe(Fact::Dimensions(shape.len()));
    if sink.options().needs_data() {
        let bits = sink.cancellable(|cancel| Film::pack(pixels, &mut |work| cancel.check(work)))?;
        let (shape, schedule) = (shape.into(), frames.schedule()?);
        sink.describe(Fact::Domain(Domain::Images(Film {
            shape,
            of_vertices,
            join: Some(frames.join as u32),
            schedule,
            frames: frames.count,
            bits,
        })));
    }
    if shrink::images::offer(sink, (pixels, shape), times, construction)? {
        return Ok(());
    }
    let mut cubes = Cubes::new(shape, frames, construction)?;
    let mut before = None;
    for (number, image) in pixels.chunks_exact(size).enumerate() {
        cubes.advance(sink, number, (before.replace(image), image), &|| Ok(()))?;
    }
    Ok(())
}

/// Whether pixels with this `connectivity` are connected only across their sides.
fn pixels_are_vertices(connectivity: Option<usize>, axes: usize) -> Result<bool> {
    let (few, many) = (2 * axes, 3usize.saturating_pow(axes as u32) - 1);
    match connectivity.unwrap_or(many) {
        count if count == many || count == few => Ok(count != many),
        count => fail!(
            InvalidArgument,
            "the connectivity of an image with {axes} axes is {few} or {many}, not {count}"
        ),
    }
}
