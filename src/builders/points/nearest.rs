//! The exact nearest neighbours of every point of a cloud.
//!
//! With few axes a k-d tree finds them. With many, no tree helps, and all pairs are compared. Dot
//! products in single precision rule most of them out, with a bound on their error. Only the rest
//! are measured, so the outcome does not depend on the processor.

use super::kd_tree::{KdTree, NearestSoFar};
use super::space::{self, Cloud};
use crate::algebra::{Kernels, PANEL, ROWS};
use crate::host::{Buf, CancelCheck, NONE, Work, Workers};

const MOST_AXES_FOR_A_TREE: usize = 8;
/// The points whose neighbours are sought together. Their coordinates stay in the cache.
const BLOCK: usize = 16 * ROWS;

/// The points in single precision, about their mean and scaled to at most 1.
struct SinglePrecision {
    /// In panels of `PANEL` points, each axis by axis.
    panels: Buf<f32>,
    /// The square of each point's length, less the most that rounding can take from a product.
    squares: Buf<f32>,
    scale: f64,
}

impl SinglePrecision {
    fn new(points: &[f64], axes: usize) -> Work<Self> {
        let (count, mut mean) = (points.len() / axes, Buf::filled(axes, 0.0)?);
        for point in points.chunks_exact(axes) {
            mean.iter_mut().zip(point).for_each(|(mean, x)| *mean += x / count as f64);
        }
        // Halves cannot overflow.
        let halves =
            || points.iter().zip(mean.iter().cycle()).map(|(x, mean)| x / 2.0 - mean / 2.0);
        let largest = halves().fold(1e-300, |largest: f64, half| largest.max(half.abs()));
        let (mut halves, padded) = (halves(), count.next_multiple_of(PANEL));
        let mut panels = Buf::filled(padded * axes, 0.0)?;
        let mut squares = Buf::filled(padded, f32::NAN)?;
        let error = f64::from(f32::EPSILON) * (axes + 16) as f64;
        for number in 0..count {
            let panel = &mut panels[number / PANEL * PANEL * axes..];
            let mut square = 0.0;
            for (axis, half) in halves.by_ref().take(axes).enumerate() {
                panel[axis * PANEL + number % PANEL] = (half / largest) as f32;
                square += (half / largest).powi(2);
            }
            squares[number] = (square * (1.0 - error) - 1e-30) as f32;
        }
        Ok(Self { panels, squares, scale: 0.5 / largest })
    }
}

enum Search {
    Tree(Box<KdTree>),
    AllPairs(SinglePrecision),
}

struct Job<'a> {
    cloud: Cloud<'a>,
    count: usize,
    search: Search,
}

impl Job<'_> {
    fn point(&self, number: usize) -> &[f64] {
        self.cloud.point(number as u32)
    }

    /// Compares the points from `first` on with all others.
    fn compare(
        &self,
        single: &SinglePrecision,
        first: usize,
        best: &mut [NearestSoFar],
        cancel: &mut CancelCheck,
    ) -> Work {
        let (axes, kernels) = (self.cloud.axes, Kernels::best());
        let mut groups = Buf::filled(best.len().div_ceil(ROWS) * axes, [0.0; ROWS])?;
        for (row, number) in (first..first + best.len()).enumerate() {
            let own = single.panels[number / PANEL * PANEL * axes + number % PANEL..]
                .iter()
                .step_by(PANEL);
            groups[row / ROWS * axes..][..axes]
                .iter_mut()
                .zip(own)
                .for_each(|(to, &x)| to[row % ROWS] = x);
        }
        // By row, the squared reach in single precision, less the point's own square.
        let mut bounds = Buf::filled(best.len(), f32::INFINITY)?;
        let squares = single.squares.as_chunks::<PANEL>().0;
        for (at, (panel, squares)) in
            single.panels.as_chunks().0.chunks_exact(axes).zip(squares).enumerate()
        {
            cancel.check(1 + best.len() * axes / 8)?;
            for (group, rows) in groups.chunks_exact(axes).enumerate() {
                let mut dots = [[0.0; PANEL]; ROWS];
                kernels.dot_products(&mut dots, rows, panel);
                for (row, dots) in (group * ROWS..best.len()).zip(&dots) {
                    let is_near =
                        |lane: usize, bound: f32| squares[lane] - 2.0 * dots[lane] <= bound;
                    if !(0..PANEL).fold(false, |any, lane| any | is_near(lane, bounds[row])) {
                        continue;
                    }
                    for (lane, other) in (at * PANEL..).take(PANEL).enumerate() {
                        if other != first + row && is_near(lane, bounds[row]) {
                            cancel.check(axes / 4)?;
                            let distance =
                                space::distance(self.point(first + row), self.point(other));
                            best[row].offer(distance, other as u32);
                            let reach = (best[row].reach() * single.scale).powi(2) * (1.0 + 1e-6);
                            bounds[row] = (reach - f64::from(single.squares[first + row])) as f32;
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// Fills in the neighbours of the points from `first` on.
    fn block(&self, first: usize, choices: &mut [u32], cancel: &mut CancelCheck) -> Work {
        let mut found = Buf::filled(choices.len(), (f64::INFINITY, NONE))?;
        let mut best = Buf::collect(found.chunks_exact_mut(self.count).map(NearestSoFar))?;
        match &self.search {
            Search::AllPairs(single) => self.compare(single, first, &mut best, cancel)?,
            Search::Tree(tree) => {
                (first..).zip(best.iter_mut()).try_for_each(|(number, best)| {
                    cancel.check(tree.nearest(self.point(number), number as u32, best))
                })?
            }
        }
        drop(best);
        choices.iter_mut().zip(found.iter()).for_each(|(choice, found)| *choice = found.1);

        Ok(())
    }

    fn run(&self, workers: &mut Workers) -> Work<Buf<u32>> {
        let mut choices = Buf::filled(self.cloud.len() * self.count, NONE)?;
        let mut blocks = Buf::collect(choices.chunks_mut(BLOCK * self.count).enumerate())?;
        workers.each(&mut blocks, &mut workers.scratch::<()>()?, |(at, choices), (), cancel| {
            self.block(*at * BLOCK, choices, cancel)
        })?;
        drop(blocks);
        Ok(choices)
    }
}

/// For each point in turn, the numbers of its `count` nearest others, the nearest first. The cloud must have more than `count` points.
pub(super) fn nearest(cloud: Cloud, count: usize, workers: &mut Workers) -> Work<Buf<u32>> {
    if count == 0 {
        return Ok(Buf::new());
    }
    let search = match cloud.axes {
        ..=MOST_AXES_FOR_A_TREE => {
            Search::Tree(Box::new(workers.alone(|cancel| KdTree::new(cloud, cancel))?))
        }
        axes => Search::AllPairs(SinglePrecision::new(cloud.coordinates, axes)?),
    };
    Job { cloud, count, search }.run(workers)
}
