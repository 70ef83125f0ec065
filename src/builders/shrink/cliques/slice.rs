//! The true clique complex at one station.

use super::graphs::Graphs;
use crate::builders::cliques::position;
use crate::complex::Names;
use crate::homology::Slice;
use crate::host::{Buf, Pulse, Work};

/// The simplices of one dimension, in the order of their vertices.
#[derive(Default)]
struct Level {
    /// The last vertex of each.
    tips: Buf<u32>,
    /// For each simplex one dimension down, where those that extend it begin; and where the last end.
    starts: Buf<usize>,
}

impl Level {
    fn extending(&self, face: u32) -> (usize, &[u32]) {
        let start = self.starts[face as usize];
        (start, &self.tips[start..self.starts[face as usize + 1]])
    }
}

/// `names` must rise.
pub(super) fn slice(
    graphs: &Graphs,
    names: &[u32],
    (station, top_dim, prime): (u32, usize, u32),
    pulse: &mut Pulse,
) -> Work<Slice> {
    let mut slice = Slice::new(prime, top_dim, true)?;
    let mut vertices = graphs.vertices.spans.meeting(station, station)?;
    vertices.iter_mut().for_each(|life| *life = graphs.vertices.ends[*life as usize][0]);
    vertices.sort_unstable();
    let number = |vertex: u32| position(&vertices, vertex);
    let lives = graphs.edges.spans.meeting(station, station)?;
    pulse.tick(8 * lives.len())?;
    let edges =
        Buf::collect(lives.iter().map(|&life| graphs.edges.ends[life as usize].map(number)))?;

    let mut level =
        Level { tips: Buf::filled(edges.len(), 0)?, starts: Buf::filled(vertices.len() + 1, 0)? };
    edges.iter().for_each(|edge| level.starts[edge[0] as usize] += 1);
    (0..vertices.len()).for_each(|vertex| level.starts[vertex + 1] += level.starts[vertex]);
    for &[low, high] in edges.iter() {
        level.starts[low as usize] -= 1;
        level.tips[level.starts[low as usize]] = high;
    }
    for low in 0..vertices.len() {
        let tips = &mut level.tips[level.starts[low]..level.starts[low + 1]];
        pulse.tick(tips.len())?;
        tips.sort_unstable();
        tips.iter().try_for_each(|&high| slice.boundaries[1].push([(high, 0), (low as u32, 0)]))?;
    }
    slice.vertices = vertices.len();
    slice.keys.push(Names {
        width: 1,
        words: Buf::collect(vertices.iter().map(|&vertex| names[vertex as usize]))?,
    })?;

    let mut faces = Buf::new();
    for dim in 1..top_dim {
        let (mut next, mut keys) = (Level::default(), Names::new(dim, true));
        let (below, above) = slice.boundaries.split_at_mut(dim + 1);
        for (simplex, &tip) in (0..).zip(level.tips.iter()) {
            let own = below[dim].faces(simplex);
            keys.words.append(slice.keys[dim - 1].of(own[dim]))?;
            keys.words.push(slice.keys[0].words[tip as usize])?;
            next.starts.push(next.tips.len())?;
            // A vertex extends a clique if it extends two of its facets, and then it extends all.
            let (start, without_first) = level.extending(own[0]);
            let (mut at, mut sibling) = (0, simplex as usize + 1);
            let end = level.starts[own[dim] as usize + 1];
            pulse.tick(1 + (without_first.len() + end - sibling) / 2)?;
            while at < without_first.len() && sibling < end {
                let (a, b) = (without_first[at], level.tips[sibling]);
                if a == b {
                    let extended = |&face: &u32| {
                        let (start, tips) = level.extending(face);
                        start + tips.partition_point(|&tip| tip < a)
                    };
                    faces.assign(&[start + at])?;
                    faces.extend(own[1..dim].iter().map(extended))?;
                    faces.append(&[sibling, simplex as usize])?;
                    above[0].push(faces.iter().map(|&face| (face as u32, 0)))?;
                    next.tips.push(a)?;
                }
                (at, sibling) = (at + usize::from(a <= b), sibling + usize::from(b <= a));
            }
        }
        next.starts.push(next.tips.len())?;
        slice.keys.push(keys)?;
        level = next;
    }
    Ok(slice)
}
