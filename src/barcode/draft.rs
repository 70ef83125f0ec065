//! A representative that is being written, and representatives that are written only when read.

use super::{BarList, Link, Span, Timeline};
use crate::complex::{Boundaries, CHAIN, Cells, Names};
use crate::host::{Buf, Halt, Work};

/// A first cycle and its later changes. A change may be any boundary, not only that of one cell.
pub(crate) struct Draft {
    /// The names of its terms. If there are none, the terms are cells of the result.
    pub names: Names,
    pub first: Buf<(u32, u32)>,
    pub links: Buf<Link>,
    /// The changes that links point to with [`CHAIN`].
    pub chains: Boundaries,
    /// The terms of the cycle or the change that is being written.
    terms: Buf<(u32, u32)>,
}

impl Draft {
    pub fn new(dim: usize, simplicial: bool) -> Self {
        Self {
            names: Names::new(dim, simplicial),
            first: Buf::new(),
            links: Buf::new(),
            chains: Boundaries::general(),
            terms: Buf::new(),
        }
    }

    /// Leaves an empty one behind.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::new(0, true))
    }

    /// Adds a cell of the result to the cycle or the change in hand.
    #[inline]
    pub fn add_cell(&mut self, cell: u32, coefficient: u32) -> Work {
        self.terms.push((cell, coefficient))
    }

    /// Adds a cell that the result need not have. One draft takes cells or names, not both.
    #[inline]
    pub fn add_name(&mut self, name: &[u32], coefficient: u32) -> Work {
        let cell = self.names.push(name)?;
        self.terms.push((cell, coefficient))
    }

    /// Makes the terms in hand the first cycle, or else the change at `index`.
    pub fn close(&mut self, index: u32) -> Work {
        if self.first.is_empty() {
            std::mem::swap(&mut self.first, &mut self.terms);
            return Ok(());
        }
        let cell = CHAIN | self.chains.len() as u32;
        self.chains.push(self.terms.iter().copied())?;
        self.terms.clear();
        self.links.push(Link { index, cell, coefficient: 1 })
    }

    /// Adds the bar to a list of the result that has these cells.
    pub fn add_to(&self, span: Span, cells: &mut Cells, bar_list: &mut BarList) -> Work {
        let dim = usize::from(span.dim);
        cells.reach(dim + 1)?;
        let names = cells.count(dim);
        let chains = cells.layers[dim + 1].chains.len();
        if (names + self.names.len()).max(chains + self.chains.len()) >= CHAIN as usize {
            return Err(Halt::OutOfMemory);
        }
        let offset = if self.names.len() == 0 { 0 } else { names as u32 };
        let moved = |(cell, coefficient): (u32, u32)| (cell + offset, coefficient);
        cells.layers[dim].names.words.append(&self.names.words)?;
        for chain in 0..self.chains.len() as u32 {
            cells.layers[dim + 1].chains.push(self.chains.terms(chain).map(moved))?;
        }
        let links = self.links.iter().map(|&link| match link.cell & CHAIN {
            0 => link,
            _ => Link { cell: link.cell + chains as u32, ..link },
        });
        bar_list.push(span, self.first.iter().copied().map(moved), links)
    }
}

/// How much of a representative is needed.
#[derive(Clone, Copy)]
pub(crate) enum Wanted {
    All,
    /// The cycle at this index as the first, and empty changes where its piece begins and ends.
    Piece(u32),
    /// The cycle at this index as the first.
    Cycle(u32),
}

/// Representatives that are far smaller as a recipe than written out.
pub(crate) trait LazyCycles: Send + Sync {
    /// Writes the representative with this number. It may pass over the indices that `timeline`
    /// does not show.
    fn draft(&self, number: usize, span: Span, timeline: &Timeline, wanted: Wanted) -> Work<Draft>;

    /// A hash of all that the representatives depend on.
    fn hash(&self) -> u64;
}
