//! A periodic box. Its vectors span a lattice, and points that differ by a vector of that are one point.
//! Each of them is an *image* of the others.

use crate::limits::MAX_AXES;
use std::ops::RangeInclusive;

/// Coordinates, padded with zeros.
pub(crate) type Place = [f64; MAX_AXES];

/// Allows for rounding, as a share of the box.
const SLACK: f64 = 1e-6;
/// A vector this many times as long as its height above the others is taken to lie in their span.
const FLATTEST: f64 = 100.0;

pub(crate) fn padded(coordinates: &[f64]) -> Place {
    std::array::from_fn(|axis| coordinates.get(axis).copied().unwrap_or(0.0))
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn plus(a: Place, multiple: f64, b: &Place) -> Place {
    std::array::from_fn(|axis| a[axis] + multiple * b[axis])
}

/// The vectors whose products with a place are its *fractional coordinates*: its multiples of `vectors`.
fn duals_of(vectors: &[Place]) -> [Place; MAX_AXES] {
    let mut duals = [[0.0; MAX_AXES]; MAX_AXES];
    for (k, vector) in vectors.iter().enumerate() {
        let above =
            (0..k).fold(*vector, |rest, j| plus(rest, -dot(vector, &duals[j]), &vectors[j]));
        let dual = above.map(|x| x / dot(&above, &above));
        (0..k).for_each(|j| duals[j] = plus(duals[j], -dot(vector, &duals[j]), &dual));
        duals[k] = dual;
    }
    duals
}

/// Replaces one vector by a shorter one that gives the same lattice. Returns whether it found any.
fn shorten_one(vectors: &mut [Place]) -> bool {
    let duals = duals_of(vectors);
    for k in 0..vectors.len() {
        let (own, others) = (vectors[k], (0..vectors.len()).filter(|&j| j != k));
        let share = |j: usize| dot(&own, &vectors[j]) / dot(&vectors[j], &vectors[j]);
        let by_one = others.clone().map(|j| plus(own, -share(j).round(), &vectors[j]));
        let joint_share = |j: usize| -dot(&duals[k], &duals[j]) / dot(&duals[k], &duals[k]);
        let by_all = others.fold(own, |rest, j| plus(rest, -joint_share(j).round(), &vectors[j]));
        let shorter =
            by_one.chain([by_all]).find(|new| dot(new, new) < (1.0 - SLACK) * dot(&own, &own));
        if let Some(shorter) = shorter {
            vectors[k] = shorter;
            return true;
        }
    }
    false
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Lattice {
    /// The number of periodic directions, which may be 0.
    count: usize,
    vectors: [Place; MAX_AXES],
    duals: [Place; MAX_AXES],
    /// By vector, one over the height of the box, and the most that a shortest way has of it.
    steepness: Place,
    widest: Place,
    /// The least distance between two images of a point.
    pub period: f64,
}

impl Lattice {
    /// Rows of zeros are left out. `None` unless the others are finite and independent.
    pub fn new<'a>(rows: impl Iterator<Item = &'a [f64]>) -> Option<Self> {
        let (mut vectors, mut count) = ([[0.0; MAX_AXES]; MAX_AXES], 0);
        for row in rows.filter(|row| row.iter().any(|&x| x != 0.0)) {
            *vectors.get_mut(count)? = padded(row);
            count += 1;
        }
        let longest = vectors.iter().map(|vector| dot(vector, vector)).fold(0.0, f64::max);
        // With short vectors that are nearly at right angles, few images need to be tried.
        (0..1000).find(|_| !shorten_one(&mut vectors[..count]))?;
        let duals = duals_of(&vectors[..count]);
        let squares = vectors.map(|vector| dot(&vector, &vector));
        let steepness = duals.map(|dual| dot(&dual, &dual).sqrt());
        let is_sound =
            |k: usize| squares[k].sqrt() * steepness[k] < FLATTEST && squares[k] > 1e-18 * longest;
        if !(0..count).all(is_sound) {
            return None;
        }
        // A shortest way v has |v·b| ≤ b·b / 2 for each vector b, or v ± b would be shorter.
        let widest = duals
            .map(|own| (0..count).map(|k| dot(&own, &duals[k]).abs() * squares[k] / 2.0).sum());
        let period =
            squares[..count].iter().fold(f64::INFINITY, |least, &own| least.min(own)).sqrt();
        let mut lattice = Self { count, vectors, duals, steepness, widest, period };
        let (mut least, most) = (period, steepness.map(|steep| (period * steep + SLACK) as i32));
        lattice.each_shift(
            [0.0; MAX_AXES],
            |k| -most[k]..=most[k],
            |shift, sign| {
                least = if sign > 0 { least.min(dot(shift, shift).sqrt()) } else { least };
            },
        );
        lattice.period = least;
        Some(lattice)
    }

    pub fn vectors(&self) -> &[Place] {
        &self.vectors[..self.count]
    }

    /// Whether a point is near enough to the origin for its images to be found in spite of rounding.
    pub fn can_wrap(&self, point: &[f64]) -> bool {
        self.duals[..self.count].iter().all(|dual| dot(point, dual).abs() < 1e8)
    }

    /// The image of a point that lies in the box.
    pub fn wrapped(&self, point: &[f64]) -> Place {
        let each = self.vectors().iter().zip(&self.duals);
        each.fold(padded(point), |rest, (vector, dual)| {
            plus(rest, -dot(point, dual).floor(), vector)
        })
    }

    /// Shows `start` plus each sum of multiples of the vectors in these ranges, and the sign of the first multiple that is not 0.
    fn each_shift(
        &self,
        start: Place,
        range: impl Fn(usize) -> RangeInclusive<i32>,
        mut show: impl FnMut(&Place, i32),
    ) {
        let ranges: [_; MAX_AXES] =
            std::array::from_fn(|k| if k < self.count { range(k) } else { 0..=0 });
        if ranges.iter().any(RangeInclusive::is_empty) {
            return;
        }
        let mut multiples = ranges.each_ref().map(|range| *range.start());
        loop {
            let terms = multiples.iter().zip(self.vectors());
            let place =
                terms.fold(start, |sum, (&multiple, vector)| plus(sum, multiple.into(), vector));
            show(
                &place,
                multiples.iter().find(|&&multiple| multiple != 0).map_or(0, |first| first.signum()),
            );
            let Some(k) = (0..self.count).find(|&k| multiples[k] < *ranges[k].end()) else {
                return;
            };
            multiples[k] += 1;
            (0..k).for_each(|j| multiples[j] = *ranges[j].start());
        }
    }

    /// Shows the images of a [wrapped](Self::wrapped) point that may be the nearest to some point of the box,
    /// and within `reach` of it. The point itself has the sign 0, and opposite shifts have opposite signs.
    pub fn images(&self, point: &[f64], reach: f64, show: impl FnMut(&Place, i32)) {
        let range = |k: usize| {
            let margin = (reach * self.steepness[k]).min(self.widest[k]) + SLACK;
            let fraction = dot(point, &self.duals[k]);
            (-margin - fraction).ceil() as i32..=(1.0 + margin - fraction).floor() as i32
        };
        self.each_shift(padded(point), range, show);
    }

    /// The image of `point` that is nearest to `centre`. It is `point` exactly if no other is nearer.
    pub fn nearest_image(&self, point: &[f64], centre: &[f64]) -> Place {
        let way = |image: &Place| plus(*image, -1.0, &padded(centre));
        let (mut best, apart) = (padded(point), way(&padded(point)));
        for (vector, dual) in self.vectors().iter().zip(&self.duals) {
            best = plus(best, -dot(&apart, dual).round(), vector);
        }
        let apart = way(&best);
        let mut least = dot(&apart, &apart);
        if 4.0 * least < self.period * self.period {
            return best;
        }
        let range = |k: usize| {
            let fraction = dot(&apart, &self.duals[k]);
            (-self.widest[k] - fraction).ceil() as i32..=(self.widest[k] - fraction).floor() as i32
        };
        self.each_shift(best, range, |image, _| {
            let square = dot(&way(image), &way(image));
            if square < least {
                (best, least) = (*image, square);
            }
        });
        best
    }
}
