//! Leaving points out of their frames: those that are absent, and all but some landmarks.

use super::clouds::{Clouds, require_finite_point};
use super::kd_tree::KdTree;
use super::periodic::check_point;
use super::space::Cloud;
use crate::error::Result;
use crate::host::{Buf, CancelCheck, Heap, Work};
use crate::scene::Lattices;
use crate::settings::Settings;
use std::cmp::Reverse;

/// At most `most` of the distinct points, farthest first from point 0, each with its distance from
/// those before it.
pub(super) fn farthest_first(
    cloud: Cloud,
    most: usize,
    cancel: &mut CancelCheck,
) -> Work<Buf<(u32, f64)>> {
    let tree = KdTree::new(cloud, cancel)?;
    let mut gaps = Buf::filled(cloud.len(), f64::INFINITY)?;
    // One entry for each point. It is renewed when it comes up with a gap that has since shrunk.
    // Distances go in as their bits, which sort alike.
    let mut queue = Heap::new();
    (0..gaps.len() as u32).try_for_each(|k| queue.push((f64::INFINITY.to_bits(), Reverse(k))))?;
    let mut order = Buf::new();
    while let Some((bits, Reverse(point))) = queue.pop_if(|top| top.0 > 0 && order.len() < most) {
        let (gap, mut work) = (gaps[point as usize], 16);
        if gap.to_bits() < bits {
            queue.push((gap.to_bits(), Reverse(point)))?;
        } else {
            order.push((point, gap))?;
            tree.around(cloud.point(point), gap, u32::MAX, &mut |near, distance| {
                (gaps[near as usize], work) = (gaps[near as usize].min(distance), work + 1);
                Ok(())
            })?;
        }
        cancel.check(work)?;
    }
    Ok(order)
}

/// The points that stay, frame by frame.
#[derive(Default)]
pub(super) struct Thinned {
    /// Empty unless some points may go.
    coordinates: Buf<f64>,
    sizes: Buf<usize>,
    pub ids: Buf<u32>,
}

impl Thinned {
    /// What is left of the clouds that it came from.
    pub fn of<'a>(&'a self, clouds: &Clouds<'a>) -> Clouds<'a> {
        let has_all = self.ids.len() * clouds.axes == clouds.coordinates.len();
        let coordinates = if has_all { clouds.coordinates } else { &self.coordinates };
        Clouds { coordinates, sizes: &self.sizes, ids: Some(&self.ids), ..*clouds }
    }
}

/// Checks every point, and finds those that stay.
pub(super) fn thin(
    clouds: &Clouds,
    settings: &Settings,
    lattices: &Lattices,
    cancel: &mut CancelCheck,
) -> Result<Thinned> {
    let Clouds { coordinates, axes, sizes, ids, .. } = *clouds;
    let (mut thinned, copies) =
        (Thinned::default(), settings.landmarks.is_some() || settings.nan_is_absent);
    let mut points = coordinates.chunks_exact(axes).enumerate();
    for (frame, &size) in sizes.iter().enumerate() {
        cancel.check(size)?;
        let start = thinned.ids.len();
        for (number, (overall, point)) in points.by_ref().take(size).enumerate() {
            if settings.nan_is_absent && point.iter().any(|x| x.is_nan()) {
                continue;
            }
            require_finite_point(frame, number, point)?;
            check_point(lattices.of(frame), frame, number, point)?;
            let own = if settings.moving { number } else { overall };
            thinned.ids.push(ids.map_or(own as u32, |ids| ids[overall]))?;
            thinned.coordinates.append(if copies { point } else { &[] })?;
        }
        if let Some(most) = settings.landmarks.filter(|&most| most < thinned.ids.len() - start) {
            let cloud = Cloud {
                coordinates: &thinned.coordinates[start * axes..],
                lattice: lattices.of(frame),
                ..clouds.all()
            };
            let mut chosen = farthest_first(cloud, most, cancel)?;
            chosen.sort_unstable_by_key(|landmark| landmark.0);
            for (to, from) in
                (start..).zip(chosen.iter().map(|landmark| start + landmark.0 as usize))
            {
                thinned.ids[to] = thinned.ids[from];
                thinned.coordinates.copy_within(from * axes..(from + 1) * axes, to * axes);
            }
            thinned.ids.truncate(start + chosen.len());
            thinned.coordinates.truncate((start + chosen.len()) * axes);
        }
        thinned.sizes.push(thinned.ids.len() - start)?;
    }
    Ok(thinned)
}
