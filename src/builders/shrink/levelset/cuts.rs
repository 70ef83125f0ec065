//! The representatives of level sets, which are cut out of their chains when they are read.
//!
//! *Level* r lies just above the vertex of rank r, and has the index 2r + 2. The slab around that
//! vertex has the index 2r + 1. It contains both its levels, so the cycle of either will do there.

use super::bars::{LevelBar, Sweeps};
use crate::algebra::{Field, Vector, Zp};
use crate::barcode::{Draft, LazyCycles, Span, Timeline, Wanted};
use crate::builders::levelset::function::cut;
use crate::builders::levelset::triangulation::Triangulation;
use crate::complex::name_of_id;
use crate::host::{Buf, Work, hash_of, hash_words};
use std::sync::Arc;

pub(super) struct Cuts<T> {
    pub mesh: Arc<T>,
    pub field: Zp,
    pub sweeps: Sweeps,
    pub bars: Buf<LevelBar>,
    /// By bar, its chain if that has been tightened.
    pub chains: Buf<Option<Vector>>,
}

impl<T: Triangulation> Cuts<T> {
    fn ranks(&self, simplex: u32) -> impl ExactSizeIterator<Item = u32> {
        self.mesh.vertices(simplex).map(|vertex| self.sweeps.up.gradient.heights[vertex as usize])
    }

    /// Adds a multiple of the cell where a level cuts a simplex, if it does.
    #[inline]
    fn add_cut(&self, draft: &mut Draft, (simplex, a): (u32, u32), level: u32) -> Work {
        let Some((id, sign)) =
            cut(&*self.mesh, &self.sweeps.up.gradient.heights, simplex, level + 1)
        else {
            return Ok(());
        };
        draft.add_name(&name_of_id(id), if sign < 0 { self.field.neg(a) } else { a })
    }
}

impl<T: Triangulation> LazyCycles for Cuts<T> {
    fn hash(&self) -> u64 {
        hash_of(&(
            self.mesh.hash(),
            hash_words(&self.sweeps.up.gradient.heights),
            self.chains.len(),
        ))
    }

    fn draft(&self, number: usize, span: Span, _: &Timeline, wanted: Wanted) -> Work<Draft> {
        let bar = &self.bars[number];
        let chain = match self.chains.get(number) {
            Some(Some(tight)) => Buf::copy_of(tight)?,
            _ => self.sweeps.chain((&*self.mesh, self.field), bar)?,
        };
        let mut draft = Draft::new(bar.dim, false);
        let level = match wanted {
            Wanted::All => bar.low,
            Wanted::Piece(index) | Wanted::Cycle(index) => {
                (index / 2).clamp(bar.low + 1, bar.high) - 1
            }
        };
        chain.iter().try_for_each(|&term| self.add_cut(&mut draft, term, level))?;
        draft.close(span.birth)?;

        // The cycle changes wherever the level passes a vertex of the chain.
        let changes =
            chain.iter().flat_map(|&term| self.ranks(term.0).map(move |rank| (rank, term)));
        let changes = changes.filter(|change| bar.low < change.0 && change.0 < bar.high);
        if let Wanted::All = wanted {
            let mut changes = Buf::collect(changes)?;
            changes.sort_unstable();
            for passed in changes.chunk_by(|a, b| a.0 == b.0) {
                for &(rank, (simplex, a)) in passed {
                    self.add_cut(&mut draft, (simplex, a), rank)?;
                    self.add_cut(&mut draft, (simplex, self.field.neg(a)), rank - 1)?;
                }
                draft.close(2 * passed[0].0 + 2)?;
            }
        } else {
            let (start, next) = changes.fold((bar.low, bar.high), |(start, next), (rank, _)| {
                if rank <= level { (start.max(rank), next) } else { (start, next.min(rank)) }
            });
            let mut ends =
                [start, next].into_iter().filter(|&rank| bar.low < rank && rank < bar.high);
            ends.try_for_each(|rank| draft.close(2 * rank + 2))?;
        }
        Ok(draft)
    }
}
