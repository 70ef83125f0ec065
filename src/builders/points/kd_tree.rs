//! A k-d tree, for finding the points that are near each other.

use super::periodic::wrapped;
use super::space::{self, Cloud, Interval, length};
use crate::host::{Buf, CancelCheck, Work};
use crate::scene::Lattice;

const LEAF: usize = 8;

/// A node's number and the run of points below it. The children of node k are 2k and 2k + 1.
#[derive(Clone, Copy)]
struct Node {
    number: usize,
    start: usize,
    end: usize,
}

impl Node {
    fn children(self) -> Option<[Self; 2]> {
        let (middle, number) = (self.start.midpoint(self.end), 2 * self.number);
        let halves = [
            Self { number, end: middle, ..self },
            Self { number: number + 1, start: middle, ..self },
        ];
        (self.end - self.start > LEAF).then_some(halves)
    }
}

pub(super) struct KdTree {
    axes: usize,
    /// With a periodic box, the tree has the points within it, and is searched from each image of a centre.
    lattice: Option<Lattice>,
    /// The caller's number of each point, and its coordinates, in the order of the leaves.
    numbers: Buf<u32>,
    points: Buf<f64>,
    /// The least and the greatest coordinate on each axis, for each node.
    boxes: Buf<Interval>,
    /// The lowest number below each node.
    lowest: Buf<u32>,
}

/// The nearest others found so far, as distances and numbers, the nearest first.
pub(super) struct NearestSoFar<'a>(pub &'a mut [(f64, u32)]);

impl NearestSoFar<'_> {
    /// The distance beyond which a point cannot be among them.
    #[inline]
    pub fn reach(&self) -> f64 {
        self.0[self.0.len() - 1].0
    }

    #[inline]
    pub fn offer(&mut self, distance: f64, number: u32) {
        let new = (distance, number);
        let at = self.0.partition_point(|&known| known < new);
        if at < self.0.len() {
            self.0[at..].rotate_right(1);
            self.0[at] = new;
        }
    }

    /// [`offer`](Self::offer) for a point that may be among them already.
    fn offer_again(&mut self, distance: f64, number: u32) {
        match self.0.iter().position(|known| known.1 == number) {
            None => self.offer(distance, number),
            Some(at) if distance < self.0[at].0 => {
                NearestSoFar(&mut self.0[..=at]).offer(distance, number)
            }
            Some(_) => (),
        }
    }
}

impl KdTree {
    pub fn new(cloud: Cloud, cancel: &mut CancelCheck) -> Work<Self> {
        let within = cloud.lattice.map(|lattice| wrapped(cloud, lattice)).transpose()?;
        let cloud = Cloud { coordinates: within.as_deref().unwrap_or(cloud.coordinates), ..cloud };
        let (count, axes, lattice) = (cloud.len(), cloud.axes, cloud.lattice.copied());
        let nodes = 2 * count.div_ceil(LEAF).next_power_of_two();
        let numbers = Buf::collect(0..count as u32)?;
        let lowest = Buf::filled(nodes, u32::MAX)?;
        let boxes = Buf::filled(nodes * axes, (f64::INFINITY, f64::NEG_INFINITY))?;
        let mut tree = Self { axes, lattice, numbers, points: Buf::new(), boxes, lowest };

        let mut pending = Buf::copy_of(&[tree.root()])?;
        while let Some(node) = pending.pop() {
            let run = &mut tree.numbers[node.start..node.end];
            let bounds = &mut tree.boxes[node.number * axes..][..axes];
            cancel.check(run.len())?;
            for &number in run.iter() {
                tree.lowest[node.number] = tree.lowest[node.number].min(number);
                for ((low, high), &x) in bounds.iter_mut().zip(cloud.point(number)) {
                    (*low, *high) =
                        (if x < *low { x } else { *low }, if x > *high { x } else { *high });
                }
            }
            let Some(children) = node.children() else { continue };
            let extent = |axis: usize| bounds[axis].1 - bounds[axis].0;
            let widest = (0..axes).max_by(|&a, &b| extent(a).total_cmp(&extent(b))).unwrap_or(0);
            let along = |&number: &u32| cloud.coordinates[number as usize * axes + widest];
            run.select_nth_unstable_by(children[0].end - node.start, |a, b| {
                along(a).total_cmp(&along(b)).then(a.cmp(b))
            });
            pending.extend(children)?;
        }
        tree.points = cloud.select(tree.numbers.iter().copied())?;
        Ok(tree)
    }

    fn root(&self) -> Node {
        Node { number: 1, start: 0, end: self.numbers.len() }
    }

    fn point(&self, at: usize) -> &[f64] {
        &self.points[at * self.axes..][..self.axes]
    }

    #[inline]
    fn bounds(&self, node: Node) -> &[Interval] {
        &self.boxes[node.number * self.axes..][..self.axes]
    }

    /// The points' numbers, in an order that keeps neighbours close together.
    pub fn into_order(self) -> Buf<u32> {
        self.numbers
    }

    /// The size of some large set of points that are all within `radius` of each other.
    pub fn large_clique_size(&self, radius: f64) -> usize {
        let (mut pending, mut largest) = (vec![self.root()], 0);
        while let Some(node) = pending.pop() {
            if length(self.bounds(node).iter().map(|(low, high)| high - low)) * (1.0 + 1e-9)
                <= radius
            {
                largest = largest.max(node.end - node.start);
            } else {
                pending.extend(node.children().into_iter().flatten());
            }
        }
        largest
    }

    /// Shows the number and the distance of each point within `radius` that is numbered below `end`.
    pub fn around(
        &self,
        centre: &[f64],
        radius: f64,
        end: u32,
        show: &mut impl FnMut(u32, f64) -> Work,
    ) -> Work {
        let Some(lattice) = &self.lattice else {
            return self.around_below(self.root(), centre, radius, end, show);
        };
        let (mut found, mut outcome) = (Buf::new(), Ok(()));
        lattice.images(&lattice.wrapped(centre), radius, |image, _| {
            let keep = &mut |number, distance: f64| found.push((number, distance.to_bits()));
            outcome = outcome.and_then(|()| {
                self.around_below(self.root(), &image[..centre.len()], radius, end, keep)
            });
        });
        outcome?;
        // A point that is near several images counts at the least distance.
        found.sort_unstable();
        found
            .chunk_by(|a, b| a.0 == b.0)
            .try_for_each(|own| show(own[0].0, f64::from_bits(own[0].1)))
    }

    // The searches recurse only as deep as the tree, which is balanced.
    fn around_below(
        &self,
        node: Node,
        centre: &[f64],
        radius: f64,
        end: u32,
        show: &mut impl FnMut(u32, f64) -> Work,
    ) -> Work {
        if self.lowest[node.number] >= end
            || !space::may_be_near(self.bounds(node), centre.iter().map(|&x| (x, x)), radius)
        {
            return Ok(());
        }
        if let Some(children) = node.children() {
            return children
                .into_iter()
                .try_for_each(|child| self.around_below(child, centre, radius, end, show));
        }
        for at in (node.start..node.end).filter(|&at| self.numbers[at] < end) {
            if let Some(distance) = space::within(self.point(at), centre, radius) {
                show(self.numbers[at], distance)?;
            }
        }
        Ok(())
    }

    /// Finds the points nearest to the one with this number, and returns the work done.
    pub fn nearest(&self, centre: &[f64], own: u32, best: &mut NearestSoFar) -> usize {
        let Some(lattice) = &self.lattice else {
            return self.nearest_below(self.root(), centre, own, best, false);
        };
        let within = &lattice.wrapped(centre)[..centre.len()];
        let mut work = self.nearest_below(self.root(), within, own, best, false);
        lattice.images(within, best.reach(), |image, sign| {
            if sign != 0 {
                work += self.nearest_below(self.root(), &image[..centre.len()], own, best, true)
            }
        });
        work
    }

    fn nearest_below(
        &self,
        node: Node,
        centre: &[f64],
        own: u32,
        best: &mut NearestSoFar,
        is_image: bool,
    ) -> usize {
        let at = || centre.iter().map(|&x| (x, x));
        // Among points that coincide, only the lowest numbers can win a tie.
        let (reach, last) = best.0[best.0.len() - 1];
        let loses_ties = || {
            self.lowest[node.number] > last && length(space::gaps(self.bounds(node), at())) >= reach
        };
        if !space::may_be_near(self.bounds(node), at(), reach) || loses_ties() {
            return 1;
        }
        let Some(mut children) = node.children() else {
            for at in (node.start..node.end).filter(|&at| self.numbers[at] != own) {
                let (distance, number) =
                    (space::distance(self.point(at), centre), self.numbers[at]);
                if is_image {
                    best.offer_again(distance, number)
                } else {
                    best.offer(distance, number)
                }
            }
            return LEAF;
        };
        // The nearer half first, so that the other can often be passed over.
        let gap = |node: Node| {
            (space::gaps(self.bounds(node), at()).sum::<f64>(), self.lowest[node.number])
        };
        if gap(children[1]) < gap(children[0]) {
            children.reverse();
        }
        children
            .into_iter()
            .map(|child| self.nearest_below(child, centre, own, best, is_image))
            .sum()
    }

    /// Collects each pair of points within `radius` of each other, once. It knows of no periodic box.
    pub fn pairs(&self, radius: f64, found: &mut Buf<[u32; 2]>, cancel: &mut CancelCheck) -> Work {
        self.pairs_below(self.root(), self.root(), radius, found, cancel)
    }

    fn pairs_below(
        &self,
        a: Node,
        b: Node,
        radius: f64,
        found: &mut Buf<[u32; 2]>,
        cancel: &mut CancelCheck,
    ) -> Work {
        if a.start >= b.end
            || !space::may_be_near(self.bounds(a), self.bounds(b).iter().copied(), radius)
        {
            return Ok(());
        }
        let halves = match (a.children(), b.children()) {
            (Some(halves), _) if a.end - a.start >= b.end - b.start => halves.map(|half| (half, b)),
            (_, Some(halves)) => halves.map(|half| (a, half)),
            _ => {
                for i in a.start..a.end {
                    for j in b.start.max(i + 1)..b.end {
                        if space::within(self.point(i), self.point(j), radius).is_some() {
                            found.push([self.numbers[i], self.numbers[j]])?;
                        }
                    }
                }
                return cancel.check(LEAF * self.axes);
            }
        };
        halves.into_iter().try_for_each(|(a, b)| self.pairs_below(a, b, radius, found, cancel))
    }
}
