//! The clique complex of the graph at one station.

use super::graphs::Lives;
use super::triangles::needed_triangles;
use crate::builders::order::position;
use crate::complex::{Boundaries, Names};
use crate::homology::Slice;
use crate::host::{Buf, CancelCheck, Groups, NONE, Work};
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

/// The graph at a station. Its vertices are numbered by a search from each to its neighbours, which
/// keeps all later work close together in memory.
struct Numbered {
    /// The position of each vertex in the history.
    vertices: Buf<u32>,
    edges: Level,
    /// The last station of each edge.
    lasts: Buf<u32>,
}

impl Numbered {
    fn new([vertices, edges]: [&Lives; 2], station: u32, cancel: &mut CancelCheck) -> Work<Self> {
        let mut roots = vertices.spans.meeting(station, station)?;
        roots.iter_mut().for_each(|life| *life = vertices.ends[*life as usize][0]);
        roots.sort_unstable();
        // Where most vertices are there, their positions need no search.
        let bound = roots.last().map_or(0, |&last| last as usize + 1);
        let is_dense = bound <= 4 * roots.len();
        let slot = |vertex: u32| if is_dense { vertex } else { position(&roots, vertex) };
        let mut numbers = Buf::filled(if is_dense { bound } else { roots.len() }, NONE)?;
        let lives = edges.spans.meeting(station, station)?;
        let own =
            |&life: &u32| (edges.ends[life as usize].map(slot), edges.spans.ends[life as usize]);
        let lives = Buf::collect(lives.iter().map(own))?;
        let both_ways = |&([u, v], last): &([u32; 2], u32)| [(u, (v, last)), (v, (u, last))];
        let lists = Groups::new(numbers.len(), || lives.iter().flat_map(both_ways), cancel)?;
        let (mut order, mut level, mut lasts, mut later) =
            (Buf::new(), Level::new(1), Buf::new(), Buf::new());
        let mut left = roots.iter().map(|&root| slot(root));
        for own in 0..roots.len() as u32 {
            if own as usize == order.len() {
                let root =
                    left.find(|&root| numbers[root as usize] == NONE).expect("a vertex is left");
                numbers[root as usize] = own;
                order.push(root)?;
            }
            cancel.check(4 * lists.of(order[own as usize]).len())?;
            later.clear();
            for &(other, last) in lists.of(order[own as usize]) {
                if numbers[other as usize] == NONE {
                    numbers[other as usize] = order.len() as u32;
                    order.push(other)?;
                }
                later.push(u64::from(numbers[other as usize]) << 32 | u64::from(last))?;
                later.truncate(later.len() - usize::from(numbers[other as usize] < own));
            }
            later.sort_unstable();
            level.starts.push(level.tips.len())?;
            for &entry in later.iter() {
                level.tips.push((entry >> 32) as u32)?;
                level.faces.push_faces(&[(entry >> 32) as u32, own])?;
                lasts.push(entry as u32)?;
            }
        }
        level.starts.push(level.tips.len())?;
        if !is_dense {
            order.iter_mut().for_each(|at| *at = roots[*at as usize]);
        }
        Ok(Self { vertices: order, edges: level, lasts })
    }
}

/// The cliques of these vertices and edges. If triangles are the highest, only enough are there to bound what all do.
pub(super) fn slice(
    lives: [&Lives; 2],
    names: &[u32],
    (station, top_dim, prime): (u32, usize, u32),
    cancel: &mut CancelCheck,
) -> Work<Slice> {
    let mut slice = Slice::new(prime, top_dim, true)?;
    let Numbered { vertices, edges: mut level, lasts } = Numbered::new(lives, station, cancel)?;
    slice.lasts = lasts;
    slice.vertices = vertices.len();
    slice.keys.push(Names {
        width: 1,
        words: Buf::collect(vertices.iter().map(|&vertex| names[vertex as usize]))?,
    })?;
    let (mut keys, mut boundaries) =
        (Names::new(1, true), Boundaries::alternating(2, level.tips.len(), prime)?);
    keys.words.reserve(2 * level.tips.len())?;
    for &[high, low] in level.faces.all_faces().as_chunks().0 {
        // An edge leads to its higher name.
        let [a, b] = [low, high].map(|end| slice.keys[0].words[end as usize]);
        keys.words.append(&[a.min(b), a.max(b)])?;
        boundaries.push_faces(&if a < b { [high, low] } else { [low, high] })?;
    }
    slice.keys.push(keys)?;
    slice.boundaries[1] = boundaries;
    for dim in 2..=top_dim {
        let next = match top_dim {
            2 => {
                let (tips, faces) = needed_triangles(&level.faces, vertices.len(), cancel)?;
                Level { tips, faces, starts: Buf::new() }
            }
            _ => level.next(dim - 1, cancel)?,
        };
        let below = std::mem::replace(&mut level, next);
        if dim == 2 {
            slice.sorted_edges = Some((below.starts, below.tips));
        }
        if dim == top_dim && prime == 2 {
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
        }
    }
    slice.keys.truncate(top_dim);
    slice.is_in_scan_order = true;
    slice.index_keys(cancel).map(|()| slice)
}
