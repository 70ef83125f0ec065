//! The components that a bar of dimension 0 tells apart.

use super::{At, unravel};
use crate::barcode::Barcode;
use crate::builders::strides;
use crate::error::{Result, fail};
use crate::host::{Buf, Sets, Work};
use crate::limits::MAX_AXES;
use crate::scene::{Domain, Film};

/// The vertices of a graph, rising, each with the position of one that stands for its component.
pub(super) fn label(graph: impl Iterator<Item = [u32; 2]> + Clone) -> Work<Buf<(u32, u32)>> {
    let mut vertices =
        Buf::collect(graph.clone().filter(|ends| ends[0] == ends[1]).map(|ends| ends[0]))?;
    vertices.sort_dedup();
    let mut sets = Sets::new(vertices.len())?;
    for ends in graph {
        if let [Ok(u), Ok(v)] = ends.map(|end| vertices.binary_search(&end)) {
            sets.join(u as u32, v as u32);
        }
    }
    Buf::collect(vertices.iter().zip(0..).map(|(&vertex, at)| (vertex, sets.root(at))))
}

/// Shows each pixel whose position along each axis is within these bounds.
fn each_within(
    shape: &[usize],
    bounds: impl Fn(usize) -> [usize; 2],
    mut show: impl FnMut(usize, &[usize]) -> Work,
) -> Work {
    let bounds = Vec::from_iter(
        shape
            .iter()
            .enumerate()
            .map(|(axis, side)| [bounds(axis)[0], bounds(axis)[1].min(side - 1)]),
    );
    let sides = Vec::from_iter(bounds.iter().map(|[low, high]| (high + 1).saturating_sub(*low)));
    let strides = strides(shape);
    let mut along = [0; MAX_AXES];
    (0..sides.iter().product()).try_for_each(|number| {
        unravel(number, &sides, &mut along);
        along.iter_mut().zip(&bounds).for_each(|(at, [low, _])| *at += low);
        show(
            along.iter().zip(&strides).map(|(at, stride)| at * stride).sum(),
            &along[..shape.len()],
        )
    })
}

/// The lit pixels that are connected to each of some corners. A component comes once.
fn flood(film: &Film, frame: usize, corners: &[u64]) -> Work<Vec<Vec<u32>>> {
    let is_lit = film.frame(frame);
    let mut is_seen = Buf::filled(film.size(), false)?;
    let mut add = |pixel: usize, component: &mut Buf<u32>| {
        let is_new = is_lit(pixel) && !std::mem::replace(&mut is_seen[pixel], true);
        if is_new { component.push(pixel as u32) } else { Ok(()) }
    };
    let mut components = Buf::new();
    let mut centre = [0; MAX_AXES];
    for &corner in corners {
        let mut component = Buf::new();
        // Where pixels are vertices the corner is one. Otherwise it touches two along each axis.
        unravel(corner as usize, &film.sides(), &mut centre);
        let before = usize::from(!film.of_vertices);
        let touching = |axis: usize| [(centre[axis] / 2).saturating_sub(before), centre[axis] / 2];
        each_within(&film.shape, touching, |pixel, _| add(pixel, &mut component))?;

        let mut done = 0;
        while let Some(&pixel) = component.get(done) {
            unravel(pixel as usize, &film.shape, &mut centre);
            let around = |axis: usize| [centre[axis].saturating_sub(1), centre[axis] + 1];
            each_within(&film.shape, around, |other, along| {
                // Closed squares that meet at a corner are connected, but vertices only along an axis.
                let moves = along.iter().zip(&centre).filter(|(a, b)| a != b).count();
                if moves == 1 || !film.of_vertices { add(other, &mut component) } else { Ok(()) }
            })?;
            done += 1;
        }
        if !component.is_empty() {
            component.sort_unstable();
            components.push(component.into_vec())?;
        }
    }
    Ok(components.into_vec())
}

/// The components of a graph that have any of these vertices.
fn holding(graph: impl Iterator<Item = [u32; 2]> + Clone, vertices: &[u32]) -> Work<Vec<Vec<u32>>> {
    let labelled = label(graph)?;
    let find = |vertex: &u32| labelled.binary_search_by_key(vertex, |entry| entry.0).ok();
    let mut wanted = Buf::collect(vertices.iter().filter_map(find).map(|at| labelled[at].1))?;
    wanted.sort_dedup();
    let members = labelled.iter().filter(|entry| wanted.binary_search(&entry.1).is_ok());
    let mut members = Buf::collect(members.map(|&(vertex, root)| (root, vertex)))?;
    members.sort_unstable();
    let mut components = Buf::new();
    for component in members.chunk_by(|a, b| a.0 == b.0) {
        components.push(Buf::collect(component.iter().map(|entry| entry.1))?.into_vec())?;
    }
    Ok(components.into_vec())
}

impl Barcode {
    /// The components that hold the cycle of a bar of dimension 0 at a time, or without times at an
    /// index. Each is its vertices, rising, or for images the positions of its pixels. The smallest comes first.
    ///
    /// A bar that ends as two components merge has both. Graphs are known only on the batch route.
    pub fn components(&self, bar: usize, time: f64) -> Result<Vec<Vec<u32>>> {
        let mut reader = self.cycle_at_time(bar, time)?;
        let cycle = reader.next_cycle()?.expect("a bar has a cycle at each moment");
        if cycle.dim > 0 {
            fail!(
                InvalidArgument,
                "only a bar of dimension 0 has components, and this has dimension {}",
                cycle.dim
            );
        }
        let mut components = match (self.scene().domain.as_deref(), self.graph_at(time)?) {
            (Some(Domain::Images(film)), _) => {
                match self.frame_at(&film.schedule, film.frames, At::Time(time)) {
                    Some((frame, false)) => flood(film, frame, cycle.cells)?,
                    Some(_) => fail!(OutOfRange, "time {time} is between two images"),
                    None => fail!(Unavailable, "this result has no image for time {time}"),
                }
            }
            (_, Some(graph)) => holding(graph, cycle.vertices)?,
            _ => fail!(
                Unavailable,
                "this result has not kept its graph: that needs simplices, the batch route and `keep_data`"
            ),
        };
        components.sort_unstable_by_key(|component| (component.len(), component[0]));
        Ok(components)
    }
}
