//! Euclidean distance, with which every search for near points measures. Lengths hold where their squares are too
//! large or too small for a double. The nearest images in a periodic box are found in `scene/lattice.rs`.

use crate::host::{Buf, Work};
use crate::scene::Lattice;
use std::ops::Range;

/// Squares in this range have all their digits.
const SAFE: Range<f64> = 1e-280..1e280;

#[cold]
fn scaled_length(sides: impl Iterator<Item = f64> + Clone) -> f64 {
    let longest = sides.clone().fold(0.0, |longest: f64, side| longest.max(side.abs()));
    // A power of two changes no digit.
    let scale = 2f64.powi(if longest > 1.0 { -600 } else { 600 });
    sides.map(|side| (side * scale).powi(2)).sum::<f64>().sqrt() / scale
}

/// The length of a vector.
#[inline]
pub(super) fn length(sides: impl Iterator<Item = f64> + Clone) -> f64 {
    let squared = sides.clone().map(|side| side * side).sum::<f64>();
    if SAFE.contains(&squared) { squared.sqrt() } else { scaled_length(sides) }
}

/// False only for a vector that is longer than `radius`. This is quicker than its length.
#[inline]
fn may_be_within(sides: impl Iterator<Item = f64> + Clone, radius: f64) -> bool {
    const SLACK: f64 = 1.0 + 1e-9;
    match radius * radius {
        bound if SAFE.contains(&bound) => {
            sides.map(|side| side * side).sum::<f64>() <= bound * SLACK
        }
        _ => length(sides) <= radius * SLACK,
    }
}

/// The least and the greatest coordinate along one axis.
pub(super) type Interval = (f64, f64);

#[inline]
fn sides(a: &[f64], b: &[f64]) -> impl Iterator<Item = f64> + Clone {
    a.iter().zip(b).map(|(a, b)| a - b)
}

/// The gap along each axis between two boxes.
#[inline]
pub(super) fn gaps(
    a: &[Interval],
    b: impl Iterator<Item = Interval> + Clone,
) -> impl Iterator<Item = f64> + Clone {
    a.iter().zip(b).map(|(a, b)| (a.0 - b.1).max(b.0 - a.1).max(0.0))
}

/// False only if no point of one box is within `radius` of the other.
#[inline]
pub(super) fn may_be_near(
    a: &[Interval],
    b: impl Iterator<Item = Interval> + Clone,
    radius: f64,
) -> bool {
    may_be_within(gaps(a, b), radius)
}

#[inline]
pub(super) fn distance(a: &[f64], b: &[f64]) -> f64 {
    length(sides(a, b))
}

/// The distance between two points, if it is at most `radius`.
#[inline]
pub(super) fn within(a: &[f64], b: &[f64], radius: f64) -> Option<f64> {
    let may_be = may_be_within(sides(a, b), radius);
    may_be.then(|| distance(a, b)).filter(|&distance| distance <= radius)
}

/// The square of the distance, for a comparison with [`greatest_square`].
#[inline]
pub(super) fn squared_distance(a: &[f64; 3], b: &[f64; 3]) -> f64 {
    let square = |axis: usize| (a[axis] - b[axis]).powi(2);
    square(0) + square(1) + square(2)
}

/// The greatest square whose root is within the radius, unless squares lose their digits at this size.
/// Comparing squares with it gives exactly the pairs that comparing distances would.
pub(super) fn greatest_square(radius: f64) -> Option<f64> {
    (1e-100..1e100).contains(&radius).then(|| {
        let mut square = (radius * radius).next_up().next_up().next_up();
        while square.sqrt() > radius {
            square = square.next_down();
        }
        square
    })
}

/// Points with their coordinates end to end.
#[derive(Clone, Copy)]
pub(super) struct Cloud<'a> {
    pub coordinates: &'a [f64],
    pub axes: usize,
    /// In a periodic box, points are as far apart as their nearest images.
    pub lattice: Option<&'a Lattice>,
}

impl<'a> Cloud<'a> {
    pub fn len(self) -> usize {
        self.coordinates.len() / self.axes
    }

    #[inline]
    pub fn point(self, number: u32) -> &'a [f64] {
        &self.coordinates[number as usize * self.axes..][..self.axes]
    }

    pub fn points(self) -> std::slice::ChunksExact<'a, f64> {
        self.coordinates.chunks_exact(self.axes)
    }

    /// The coordinates of some of the points, in that order.
    pub fn select(self, numbers: impl Iterator<Item = u32>) -> Work<Buf<f64>> {
        let mut coordinates = Buf::with_capacity(numbers.size_hint().0 * self.axes)?;
        for number in numbers {
            self.point(number).iter().try_for_each(|&x| coordinates.push(x))?;
        }
        Ok(coordinates)
    }
}
