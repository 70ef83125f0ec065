//! Enough triangles of a graph to bound every loop that all of them bound.
//!
//! A triangle is left out if its three vertices have a common neighbour that is lower than all of them. The other
//! faces of that tetrahedron then have the same boundary. About one triangle is left for each edge.

use crate::complex::Boundaries;
use crate::host::{Buf, CancelCheck, Groups, NONE, Work};

/// A hub with more lower neighbours keeps all its triangles, as the bits would grow with the square.
const MOST_NEIGHBOURS: usize = 1 << 12;

/// The highest vertex and the faces of each triangle. An edge's faces are its higher end and its lower,
/// and edges come by rising lower end.
pub(super) fn needed_triangles(
    edges: &Boundaries,
    vertices: usize,
    cancel: &mut CancelCheck,
) -> Work<(Buf<u32>, Boundaries)> {
    let downwards = |edge: u32| (edges.faces(edge)[0], (edges.faces(edge)[1], edge));
    let lower = Groups::new(vertices, || (0..edges.len() as u32).map(downwards), cancel)?;
    let (mut tips, mut triangles) = (Buf::new(), Boundaries::new(2, true, 2));
    // For the vertex in hand: each lower neighbour's place in its list, and a bit for each lower neighbour of both.
    let (mut places, mut bits) = (Buf::filled(vertices, NONE)?, Buf::<u64>::new());
    let mut common = Buf::new();
    for vertex in 0..vertices as u32 {
        let link = lower.of(vertex);
        let words = if link.len() <= MOST_NEIGHBOURS { link.len().div_ceil(64) } else { 0 };
        bits.clear();
        bits.resize(words * link.len(), 0)?;
        for (place, &(middle, top_edge)) in link.iter().enumerate() {
            let below = lower.of(middle);
            cancel.check(1 + below.len() / 2)?;
            places[middle as usize] = place as u32;
            common.grow_with(below.len(), || (0, 0))?;
            // Each is written in any case, as a test would often be mispredicted.
            let mut count = 0;
            for &(lowest, edge) in below {
                common[count] = (places[lowest as usize], edge);
                count += usize::from(places[lowest as usize] != NONE);
            }
            let (earlier, own) = bits.split_at_mut(words * place);
            for &(lowest, edge) in &common[..count] {
                let (lowest, own) = (lowest as usize, &mut own[..words]);
                if own.iter().zip(&earlier[words * lowest..]).all(|(a, b)| a & b == 0) {
                    tips.push(vertex)?;
                    triangles.push_faces(&[top_edge, link[lowest].1, edge])?;
                }
                if let Some(word) = own.get_mut(lowest / 64) {
                    *word |= 1 << (lowest % 64);
                }
            }
        }
        link.iter().for_each(|&(other, _)| places[other as usize] = NONE);
    }
    Ok((tips, triangles))
}
