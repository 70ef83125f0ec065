//! Near pairs among points of up to three coordinates that fill their space: each lies in a box as
//! wide as the radius, and is compared with those of the boxes next to it.

use super::space::{self, Cloud, greatest_square};
use crate::host::{Buf, CancelCheck, Groups, Work};

/// With more boxes than this for each point, a k-d tree does better.
const BOXES_PER_POINT: f64 = 16.0;

pub(super) struct Boxes {
    /// The greatest square whose root is within the radius.
    reach: f64,
    /// The number of boxes along each axis, with an empty one at each end of those in use.
    sides: [usize; 3],
    /// The points with their numbers, box by box.
    points: Groups<([f64; 3], u32)>,
}

impl Boxes {
    /// `None` if these points do not suit.
    pub fn new(cloud: Cloud, radius: f64, cancel: &mut CancelCheck) -> Work<Option<Self>> {
        let Cloud { coordinates, axes, .. } = cloud;
        let Some(reach) = greatest_square(radius).filter(|_| axes <= 3 && !coordinates.is_empty())
        else {
            return Ok(None);
        };
        // A little wider than the radius, so that rounding cannot put a pair two boxes apart.
        let scale = 1.0 / (radius * 1.0001);

        let (mut lowest, mut extents) = ([0.0; 3], [1.0; 3]);
        for axis in 0..axes {
            let along = coordinates[axis..].iter().step_by(axes);
            let (low, high) =
                along.fold((f64::MAX, f64::MIN), |(low, high), &x| (low.min(x), high.max(x)));
            (lowest[axis], extents[axis]) = (low, ((high - low) * scale).floor() + 3.0);
        }
        if extents.iter().product::<f64>()
            > (BOXES_PER_POINT * cloud.len() as f64).min(f64::from(u32::MAX))
        {
            return Ok(None);
        }
        let sides = extents.map(|extent| extent as usize);
        let box_of = |point: &[f64]| {
            (0..axes).rev().fold(0, |number, axis| {
                number * sides[axis] + 1 + ((point[axis] - lowest[axis]) * scale) as usize
            })
        };
        let boxed = |(point, number): (&[f64], u32)| {
            let padded = std::array::from_fn(|axis| point.get(axis).copied().unwrap_or(0.0));
            (box_of(point) as u32, (padded, number))
        };
        let points =
            Groups::new(sides.iter().product(), || cloud.points().zip(0..).map(boxed), cancel)?;
        Ok(Some(Self { reach, sides, points }))
    }

    fn count(&self) -> usize {
        self.sides.iter().product()
    }

    /// A bound on the number of points that are all within the radius of each other.
    pub fn most_together(&self) -> usize {
        // Such points span at most two boxes along each of three axes.
        8 * (0..self.count() as u32).map(|number| self.points.of(number).len()).max().unwrap_or(0)
    }

    /// Each pair of points within the radius of each other, once.
    pub fn pairs(&self, cancel: &mut CancelCheck) -> Work<Buf<[u32; 2]>> {
        // The boxes after a box: the next in its row, and three each in some later rows.
        let (row, plane) = (self.sides[0], self.sides[0] * self.sides[1]);
        let rows = &[row, plane - row, plane, plane + row]
            [..[0, 1, 4][self.sides[1..].iter().filter(|&&side| side > 1).count()]];
        let (mut pairs, mut count) = (Buf::new(), 0);
        let start = |number: usize| self.points.start(number);
        let points = self.points.items();
        for number in (0..self.count()).filter(|&number| start(number) < start(number + 1)) {
            for at in start(number)..start(number + 1) {
                let (point, own) = points[at];
                let later = rows.iter().map(|row| start(number + row - 1)..start(number + row + 2));
                for others in later.chain(std::iter::once(at + 1..start(number + 2))) {
                    if pairs.len() < count + others.len() {
                        cancel.check(4096 + others.len())?;
                        pairs.resize(count + others.len() + 4096, [0; 2])?;
                    }
                    // Each is written in any case, and kept if it is near. A test would often be mispredicted.
                    for &(near, other) in &points[others] {
                        pairs[count] = [own, other];
                        count += usize::from(space::squared_distance(&point, &near) <= self.reach);
                    }
                }
            }
        }
        pairs.truncate(count);
        Ok(pairs)
    }
}
