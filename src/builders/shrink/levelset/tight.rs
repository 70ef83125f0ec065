//! Tight cycles of level sets, from a smaller chain to cut them out of.
//!
//! A simplex of the chain gives a cell to each level that cuts it. So a bar's cells, summed over its levels, are a weighted
//! area of its chain, and moves across the simplices one dimension up lessen that without a look at any level.

use super::bars::LevelBar;
use crate::algebra::{Vector, Zp};
use crate::builders::levelset::triangulation::Triangulation;
use crate::homology::KeyedChain;
use crate::host::{Buf, CancelCheck, Work};
use crate::tight::{CELL, Moves, Stars};

/// The moves without a gain that are tried in a row.
const PATIENCE: usize = 12;

/// A simplex's key is its number.
struct MeshStars<'a, T>(&'a T);

impl<T: Triangulation> Stars for MeshStars<'_, T> {
    fn coface_width(&self, _: usize) -> usize {
        1
    }

    fn cofaces(&self, cell: &[u32], out: &mut Buf<u32>) -> Work {
        let (mesh, mut vertices) = (self.0, self.0.vertices(cell[0]));
        let size = vertices.len() + 1;
        let larger = vertices.next().into_iter().flat_map(|vertex| mesh.star(vertex));
        out.extend(larger.filter(|&other| {
            mesh.vertices(other).len() == size && mesh.faces(other).any(|face| face == cell[0])
        }))
    }

    fn faces(&self, coface: &[u32], out: &mut Buf<u32>) -> Work {
        out.extend(self.0.faces(coface[0]))
    }
}

/// `index` gives the caller's index of each rank, and `ranks` the rank of each vertex.
pub(super) fn smaller_chain(
    (mesh, field): (&impl Triangulation, Zp),
    (ranks, index): (&[u32], &[u32]),
    (bar, chain): (&LevelBar, &[(u32, u32)]),
    cancel: &mut CancelCheck,
) -> Work<Vector> {
    let levels = |simplex: u32| {
        let ranks =
            mesh.vertices(simplex).map(|vertex| ranks[vertex as usize].clamp(bar.low, bar.high));
        let [low, high] =
            ranks.fold([bar.high, bar.low], |[low, high], rank| [low.min(rank), high.max(rank)]);
        i64::from(index[high as usize] - index[low as usize])
    };
    let cut = Buf::collect(chain.iter().map(|term| levels(term.0)).filter(|&count| count > 0))?;
    let unit = (CELL * cut.len() as i64 / cut.iter().sum::<i64>().max(1)).max(1);
    let price = &|simplex: &[u32]| Ok(unit.saturating_mul(levels(simplex[0])).min(CELL << 20));
    let moves = Moves {
        stars: &MeshStars(mesh),
        field,
        dim: bar.dim + 1,
        price,
        is_weighted: true,
        patience: PATIENCE,
    };
    let keyed =
        KeyedChain::of(chain.iter().map(|(simplex, a)| (std::slice::from_ref(simplex), *a)))?;
    Buf::collect(moves.shorten(&keyed, cancel)?.terms().map(|(key, a)| (key[0], a)))
}
