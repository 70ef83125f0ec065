//! The true clique complex at one station.

use super::graphs::GraphHistory;
use super::neighbours::Lists;
use crate::builders::order::position;
use crate::complex::{Boundaries, Names};
use crate::homology::Slice;
use crate::host::{Buf, CancelCheck, NONE, Work};
use crate::limits::MOST_VERTICES;

/// The simplices of one dimension, in the order of their vertices' numbers.
struct Level {
    /// The last vertex of each, and its faces in that order.
    tips: Buf<u32>,
    faces: Boundaries,
    /// For each simplex one dimension down, where those that extend it begin; and where the last end.
    starts: Buf<usize>,
}

impl Level {
    fn new(dim: usize) -> Self {
        Self { tips: Buf::new(), faces: Boundaries::new(dim, true, 2), starts: Buf::new() }
    }

    fn extending(&self, face: u32) -> (usize, &[u32]) {
        let start = self.starts[face as usize];
        (start, &self.tips[start..self.starts[face as usize + 1]])
    }

    /// The level above this one, whose dimension is `dim`.
    fn next(&self, dim: usize, cancel: &mut CancelCheck) -> Work<Self> {
        let (mut next, mut matches) = (Self::new(dim + 1), Buf::new());
        for simplex in 0..self.tips.len() {
            // A vertex extends a clique if it extends two of its facets, and then it extends all.
            let own = self.faces.faces(simplex as u32);
            let (start, without_first) = self.extending(own[0]);
            let end = self.starts[own[dim] as usize + 1];
            let mut at = 0;
            let mut sibling = simplex + 1;
            let mut count = 0;
            cancel.check(1 + (without_first.len() + end - sibling) / 2)?;
            matches.grow_with(without_first.len(), || (0, 0))?;
            while at < without_first.len() && sibling < end {
                let (a, b) = (without_first[at], self.tips[sibling]);
                (matches[count], count) = ((start + at, sibling), count + usize::from(a == b));
                (at, sibling) = (at + usize::from(a <= b), sibling + usize::from(b <= a));
            }
            next.starts.push(next.tips.len())?;
            for &(first, sibling) in &matches[..count] {
                let tip = self.tips[sibling];
                let face = |k: usize| match k {
                    0 => first,
                    _ if k < dim => {
                        let (start, tips) = self.extending(own[k]);
                        start + tips.partition_point(|&other| other < tip)
                    }
                    _ if k == dim => sibling,
                    _ => simplex,
                };
                next.faces.push((0..dim + 2).map(|k| (face(k) as u32, 0)))?;
                next.tips.push(tip)?;
            }
        }
        next.starts.push(next.tips.len()).map(|()| next)
    }
}

/// The vertices at a station, and the edges among their numbers. They are numbered by a search
/// from each to its neighbours, which keeps all later work close together in memory.
fn graph(graphs: &GraphHistory, station: u32, cancel: &mut CancelCheck) -> Work<(Buf<u32>, Level)> {
    let mut vertices = graphs.vertices.spans.meeting(station, station)?;
    vertices.iter_mut().for_each(|life| *life = graphs.vertices.ends[*life as usize][0]);
    vertices.sort_unstable();
    let lives = graphs.edges.spans.meeting(station, station)?;
    cancel.check(8 * lives.len())?;
    let ends = |&life: &u32| graphs.edges.ends[life as usize].map(|end| position(&vertices, end));
    let edges = Buf::collect(lives.iter().map(ends))?;
    let mut lists = Lists::default();
    lists.assign(vertices.len(), edges.iter().flat_map(|&[u, v]| [(u, v), (v, u)]))?;

    let mut numbers = Buf::filled(vertices.len(), NONE)?;
    let mut order = Buf::new();
    let mut level = Level::new(1);
    let mut roots = 0..vertices.len() as u32;
    for own in 0..vertices.len() {
        if own == order.len() {
            let root =
                roots.find(|&root| numbers[root as usize] == NONE).expect("a vertex is left");
            numbers[root as usize] = own as u32;
            order.push(root)?;
        }
        let start = level.tips.len();
        cancel.check(lists.of(order[own]).len())?;
        for &other in lists.of(order[own]) {
            if numbers[other as usize] == NONE {
                numbers[other as usize] = order.len() as u32;
                order.push(other)?;
            }
            level.tips.push(numbers[other as usize])?;
            level
                .tips
                .truncate(level.tips.len() - usize::from(numbers[other as usize] < own as u32));
        }
        level.starts.push(start)?;
        level.tips[start..].sort_unstable();
        level.tips[start..]
            .iter()
            .try_for_each(|&tip| level.faces.push([(tip, 0), (own as u32, 0)]))?;
    }
    level.starts.push(level.tips.len())?;
    order.iter_mut().for_each(|at| *at = vertices[*at as usize]);
    Ok((order, level))
}

pub(super) fn slice(
    graphs: &GraphHistory,
    names: &[u32],
    (station, top_dim, prime): (u32, usize, u32),
    cancel: &mut CancelCheck,
) -> Work<Slice> {
    let mut slice = Slice::new(prime, top_dim, true)?;
    let (vertices, mut level) = graph(graphs, station, cancel)?;
    slice.vertices = vertices.len();
    slice.keys.push(Names {
        width: 1,
        words: Buf::collect(vertices.iter().map(|&vertex| names[vertex as usize]))?,
    })?;
    for dim in 1..=top_dim {
        if dim == top_dim && dim > 1 && prime == 2 {
            // These need no keys, and no orientation.
            slice.boundaries[dim] = level.faces;
            break;
        }
        let mut keys = Names::new(dim, true);
        let mut boundaries = Boundaries::alternating(dim + 1, level.tips.len(), prime)?;
        let (names, below) = (&slice.keys[0].words, &slice.keys[dim - 1]);
        keys.words.reserve(if dim < top_dim { level.tips.len() * (dim + 1) } else { 0 })?;
        let mut faces = [0; MOST_VERTICES];
        for (simplex, &tip) in (0..).zip(level.tips.iter()) {
            cancel.check(2)?;
            // A simplex is oriented by the order of its names, so each face goes to the place of
            // the name that it lacks.
            let (own, tip) = (level.faces.faces(simplex), names[tip as usize]);
            let rest = below.of(own[dim]);
            // XOR of all names, and then of a face's, leaves the one that the face lacks.
            let all = rest.iter().fold(tip, |all, name| all ^ name);
            for &face in own {
                let kept = below.of(face);
                let lacks = kept.iter().fold(all, |rest, name| rest ^ name);
                faces[kept.iter().map(|&name| usize::from(name < lacks)).sum::<usize>()] = face;
            }
            boundaries.push(faces[..=dim].iter().map(|&face| (face, 0)))?;
            if dim < top_dim {
                keys.words.extend(below.of(faces[dim]).iter().copied())?;
                keys.words.push(below.of(faces[0])[dim - 1])?;
            }
        }
        slice.boundaries[dim] = boundaries;
        if dim < top_dim {
            slice.keys.push(keys)?;
            level = level.next(dim, cancel)?;
        }
    }
    slice.is_in_scan_order = true;
    slice.index_keys(cancel).map(|()| slice)
}
