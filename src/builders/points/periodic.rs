//! Points in a periodic box: the setting `box`, and the images through which points meet across its walls.

use super::space::Cloud;
use crate::error::{Result, fail};
use crate::host::{Buf, Work};
use crate::limits::MAX_AXES;
use crate::scene::{Lattice, Lattices};

/// The box with these sides along the axes. One that is 0 or infinite is not periodic.
fn of_sides(sides: &[f64], axes: usize) -> Option<Lattice> {
    let mut rows = [[0.0; MAX_AXES]; MAX_AXES];
    for (axis, &side) in sides.iter().cycle().take(axes).enumerate() {
        rows[axis][axis] = Some(side)
            .filter(|&side| side >= 0.0)
            .map(|side| if side.is_finite() { side } else { 0.0 })?;
    }
    Lattice::new(rows.iter().map(|row| &row[..]))
}

fn of_matrix(entries: &[f64], axes: usize) -> Option<Lattice> {
    Lattice::new(entries.chunks_exact(axes))
}

/// Whether these could be the sides of each frame's box, with the same axes periodic in all.
fn may_be_sides(numbers: &[f64], axes: usize) -> bool {
    let is_periodic = |side: f64| side > 0.0 && side.is_finite();
    let like_first =
        |(&side, &first): (&f64, &f64)| side >= 0.0 && is_periodic(side) == is_periodic(first);
    numbers.iter().zip(numbers[..axes].iter().cycle()).all(like_first)
}

/// Reads the setting `box` for frames whose points have this many coordinates.
pub(super) fn lattices(numbers: Option<&[f64]>, axes: usize, frames: usize) -> Result<Lattices> {
    let Some(numbers) = numbers.filter(|&numbers| numbers != [0.0]) else {
        return Ok(Lattices::default());
    };
    if axes > MAX_AXES {
        fail!(Limit, "a `box` is for points of at most {MAX_AXES} coordinates, not {axes}");
    }
    let (count, square) = (numbers.len(), axes * axes);
    let (each, are_sides) = if count == 1 || count == axes {
        (count, true)
    } else if count == square {
        let are_sides = frames == axes && may_be_sides(numbers, axes);
        if are_sides && of_matrix(numbers, axes).is_some() {
            fail!(
                InvalidArgument,
                "`box` may be one matrix, or the sides in each of the {frames} frames: give a matrix for each frame"
            );
        }
        (if are_sides { axes } else { square }, are_sides)
    } else if count > 0 && [axes, square].map(|each| each.saturating_mul(frames)).contains(&count) {
        (count / frames, count / frames == axes)
    } else {
        fail!(
            InvalidArgument,
            "`box` has {count} numbers, but needs {axes} sides or a matrix of {square}, once or for each of the {frames} frames"
        );
    };
    let mut lattices = Buf::new();
    for (frame, own) in numbers.chunks_exact(each).enumerate() {
        let Some(lattice) = (if are_sides { of_sides(own, axes) } else { of_matrix(own, axes) })
        else {
            let place = if each < count { format!("frame {frame}: ") } else { String::new() };
            let need = if are_sides {
                "sides that are 0 or more, and of like size"
            } else {
                "finite rows, none of which is a sum of multiples of the others"
            };
            fail!(InvalidArgument, "{place}`box` needs {need}, not {own:?}");
        };
        lattices.push(lattice)?;
    }
    Ok(Lattices(lattices))
}

/// Refuses a radius at which two points could be joined in two ways, or a point with itself.
pub(super) fn check_radius(lattice: &Lattice, frame: usize, radius: f64) -> Result<()> {
    let half = lattice.period / 2.0;
    if radius >= half {
        fail!(
            InvalidArgument,
            "frame {frame}: the radius {radius} is too large for the `box`: it must be below {half}, half the distance from a point to its own image. Lower it, or repeat the points in a larger box"
        );
    }
    Ok(())
}

pub(super) fn check_points(cloud: Cloud, frame: usize) -> Result<()> {
    let check = |(number, point)| check_point(cloud.lattice, frame, number, point);
    cloud.points().enumerate().try_for_each(check)
}

#[inline]
pub(super) fn check_point(
    lattice: Option<&Lattice>,
    frame: usize,
    number: usize,
    point: &[f64],
) -> Result<()> {
    if lattice.is_some_and(|lattice| !lattice.can_wrap(point)) {
        fail!(
            InvalidArgument,
            "frame {frame}, point {number}: it is too far outside the `box` to be moved into it"
        );
    }
    Ok(())
}

/// The coordinates of the points, each moved into the box.
pub(super) fn wrapped(cloud: Cloud, lattice: &Lattice) -> Work<Buf<f64>> {
    let mut all = Buf::with_capacity(cloud.coordinates.len())?;
    cloud
        .points()
        .try_for_each(|point| all.append(&lattice.wrapped(point)[..point.len()]))
        .map(|()| all)
}

/// The points in their box, followed by those images that are near it. A search that knows nothing of the
/// box then finds each near pair once, as only one of two opposite shifts is made.
pub(super) struct Surrounded {
    pub coordinates: Buf<f64>,
    /// The number of true points, and the point that each image after those is of.
    count: u32,
    originals: Buf<u32>,
}

impl Surrounded {
    pub fn new(cloud: Cloud, lattice: &Lattice, radius: f64) -> Work<Self> {
        let (mut coordinates, mut originals) = (wrapped(cloud, lattice)?, Buf::new());
        let (mut images, mut outcome) = (Buf::new(), Ok(()));
        for (point, number) in coordinates.chunks_exact(cloud.axes).zip(0..) {
            lattice.images(point, radius, |image, sign| {
                if sign > 0 && outcome.is_ok() {
                    outcome =
                        images.append(&image[..point.len()]).and_then(|()| originals.push(number));
                }
            });
        }
        outcome.and_then(|()| coordinates.append(&images))?;
        Ok(Self { coordinates, count: cloud.len() as u32, originals })
    }

    /// Turns pairs among these points into pairs of the true ones.
    pub fn fold(&self, pairs: &mut Buf<[u32; 2]>) {
        pairs.retain(|&mut [u, v]| u.min(v) < self.count);
        for end in pairs.as_flattened_mut().iter_mut().filter(|end| **end >= self.count) {
            *end = self.originals[(*end - self.count) as usize];
        }
    }
}
