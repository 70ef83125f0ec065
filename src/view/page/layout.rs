//! Places in the plane for the vertices of a network.
//!
//! Edges pull in proportion to how long they are there, and all vertices push each other away
//! (Fruchterman and Reingold). It starts from distances in the graph, which keeps rings untwisted.

use crate::host::{Buf, Work, hash_of};
use crate::scene::{Geometry, Life, Schedule};

const ROUNDS: usize = 200;
/// In each round, about this many pairs push, and stand for all.
const PUSHES: usize = 1 << 18;
/// Of more edges, only the heaviest pull.
const MOST_EDGES: usize = 1 << 18;

/// Two positions among the vertices, and a weight of at most 1.
type Spring = ([usize; 2], f64);

fn springs(lives: &[Life], vertices: &[u32], length: impl Fn(&Life) -> f64) -> Work<Buf<Spring>> {
    let mut edges = Buf::collect(
        lives
            .iter()
            .filter(|life| life.ends[0] != life.ends[1])
            .map(|life| (life.ends, length(life))),
    )?;
    edges.sort_unstable_by_key(|edge| (edge.0, edge.1.to_bits()));
    let spring = |same: &[([u32; 2], f64)]| {
        let [u, v] = same[0].0.map(|end| vertices.binary_search(&end).ok());
        Some(([u?, v?], same.iter().map(|edge| edge.1).sum::<f64>()))
    };
    let mut springs = Buf::collect(edges.chunk_by(|a, b| a.0 == b.0).filter_map(spring))?;
    springs.sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
    springs.truncate(MOST_EDGES);
    // A few constant companions must not make all other edges slack.
    let heavy = springs.get(springs.len().min(vertices.len()) / 2).map_or(1.0, |spring| spring.1);
    springs
        .iter_mut()
        .for_each(|spring| spring.1 = if spring.1 < heavy { spring.1 / heavy } else { 1.0 });
    Ok(springs)
}

/// The number of edges from a vertex to each other, as far as a bounded search gets.
fn hops(springs: &[Spring], count: usize, from: usize) -> Work<Buf<f64>> {
    let mut hops = Buf::filled(count, 64.0)?;
    hops[from] = 0.0;
    for &([u, v], _) in (0..64).flat_map(|_| springs) {
        (hops[u], hops[v]) = (f64::min(hops[u], hops[v] + 1.0), f64::min(hops[v], hops[u] + 1.0));
    }
    Ok(hops)
}

/// A fixed number from -0.5 to 0.5.
fn jitter(key: (usize, usize)) -> f64 {
    (hash_of(&(key.0 as u64, key.1 as u64)) >> 11) as f64 / (1u64 << 53) as f64 - 0.5
}

/// Each axis runs from one vertex to another, and all four are far apart.
fn start(springs: &[Spring], count: usize) -> Work<Buf<[f64; 2]>> {
    let mut places = Buf::filled(count, [0.0; 2])?;
    let mut nearest = Buf::filled(count, f64::INFINITY)?;
    for (axis, sign) in [(0, 1.0), (0, -1.0), (1, 1.0), (1, -1.0)] {
        let farthest = (0..count).max_by(|&a, &b| nearest[a].total_cmp(&nearest[b])).unwrap_or(0);
        for (vertex, &hops) in hops(springs, count, farthest)?.iter().enumerate() {
            places[vertex][axis] +=
                sign * hops.min((count as f64).sqrt() * 2.0) / 2.0 + jitter((vertex, axis));
            nearest[vertex] = nearest[vertex].min(hops);
        }
    }
    Ok(places)
}

fn settle(places: &mut [[f64; 2]], springs: &[Spring]) -> Work {
    let count = places.len();
    let mut forces = Buf::filled(places.len(), [0.0; 2])?;
    let others = count.min((PUSHES / count).max(16));
    for round in 0..ROUNDS {
        for (vertex, (force, &[x, y])) in forces.iter_mut().zip(places.iter()).enumerate() {
            // A pull to the middle keeps the parts of the graph together.
            *force = [-0.5 * x, -0.5 * y];
            let first = ((jitter((vertex, round)) + 0.5) * count as f64) as usize;
            for other in (0..others).map(|k| places[(first + k * count / others) % count]) {
                let away = [x - other[0], y - other[1]];
                let push =
                    count as f64 / others as f64 / (away[0] * away[0] + away[1] * away[1] + 0.01);
                *force = [force[0] + push * away[0], force[1] + push * away[1]];
            }
        }
        for &([u, v], weight) in springs {
            let along = [places[v][0] - places[u][0], places[v][1] - places[u][1]];
            let pull = along.map(|part| part * weight * along[0].hypot(along[1]));
            forces[u] = [forces[u][0] + pull[0], forces[u][1] + pull[1]];
            forces[v] = [forces[v][0] - pull[0], forces[v][1] - pull[1]];
        }
        let reach = (count as f64).sqrt() / 4.0 * (1.0 - round as f64 / ROUNDS as f64).powi(3);
        for (place, force) in places.iter_mut().zip(forces.iter()) {
            let share = (reach / force[0].hypot(force[1])).min(1.0);
            *place = [place[0] + share * force[0], place[1] + share * force[1]];
        }
    }
    Ok(())
}

/// `length` tells how long a life lasts.
pub(super) fn layout(lives: &[Life], length: impl Fn(&Life) -> f64) -> Work<Geometry> {
    let mut vertices = Buf::collect(lives.iter().flat_map(|life| life.ends))?;
    vertices.sort_dedup();
    let mut geometry = Geometry::new(2, Schedule::default());
    if !vertices.is_empty() {
        let springs = springs(lives, &vertices, length)?;
        let mut places = start(&springs, vertices.len())?;
        settle(&mut places, &springs)?;
        geometry.push_frame(vertices.iter().copied(), places.as_flattened())?;
    }
    Ok(geometry)
}
