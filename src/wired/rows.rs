//! Finds the columns that may contain a cell, so that a deletion does not scan them all.

use crate::algebra::{Chain, Field};
use crate::host::{Buf, Halt, NONE, Work};

/// Some of a row's columns, in half a cache line, and the full block that holds earlier ones.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Block {
    len: u32,
    earlier: u32,
    columns: [u32; 6],
}

const EMPTY: Block = Block { len: 0, earlier: NONE, columns: [0; 6] };

/// For each row, the sparse columns that have gained it. Entries go stale, so the reader verifies
/// them. Dense columns are listed apart and are candidates for every row.
pub(super) struct RowIndex {
    latest: Buf<Block>,
    full: Buf<Block>,
    /// The first of the blocks in `full` that can be used again.
    unused: u32,
    dense: Buf<u32>,
    is_listed_dense: Buf<bool>,
    /// With more full blocks than this, most entries are stale, and the index is rebuilt.
    budget: usize,
    least_stale_blocks: usize,
}

impl RowIndex {
    pub fn new(least_stale_blocks: usize) -> Self {
        Self {
            latest: Buf::new(),
            full: Buf::new(),
            unused: NONE,
            dense: Buf::new(),
            is_listed_dense: Buf::new(),
            budget: least_stale_blocks,
            least_stale_blocks,
        }
    }

    /// Lists a column in some rows, which rise.
    #[inline]
    pub fn note(
        &mut self,
        rows: impl DoubleEndedIterator<Item = u32> + Clone,
        column: u32,
    ) -> Work {
        let Some(last) = rows.clone().next_back() else { return Ok(()) };
        self.latest.reach(last as usize, || EMPTY)?;
        for row in rows {
            let block = &mut self.latest[row as usize];
            match block.columns.get_mut(block.len as usize) {
                Some(place) => (*place, block.len) = (column, block.len + 1),
                None => self.begin_block(row, column)?,
            }
        }
        Ok(())
    }

    /// Moves a row's full block away, and begins the next with a column.
    #[inline]
    fn begin_block(&mut self, row: u32, column: u32) -> Work {
        let block = &mut self.latest[row as usize];
        let mut earlier = self.unused;
        if let Some(slot) = self.full.get_mut(earlier as usize) {
            self.unused = std::mem::replace(slot, *block).earlier;
        } else {
            earlier = u32::try_from(self.full.len() + 1).map_err(|_| Halt::OutOfMemory)? - 1;
            self.full.push(*block)?;
        }
        (block.len, block.earlier, block.columns[0]) = (1, earlier, column);
        Ok(())
    }

    #[inline]
    pub fn note_dense(&mut self, column: u32) -> Work {
        self.is_listed_dense.grow_with(column as usize + 1, || false)?;
        if !std::mem::replace(&mut self.is_listed_dense[column as usize], true) {
            self.dense.push(column)?;
        }
        Ok(())
    }

    #[inline]
    pub fn note_chain<F: Field>(&mut self, chain: &Chain<F>, column: u32) -> Work {
        match chain {
            Chain::Sparse(terms) => self.note(terms.iter().map(|&term| F::unpack(term).0), column),
            Chain::Dense(..) => self.note_dense(column),
        }
    }

    /// Forgets a row, and adds to `found` each sparse column that may contain it, perhaps more than once.
    #[inline]
    pub fn take(&mut self, row: u32, found: &mut Buf<u32>) -> Work {
        let mut block =
            self.latest.get_mut(row as usize).map_or(EMPTY, |b| std::mem::replace(b, EMPTY));
        loop {
            // Copying the whole block is quicker than a loop of unknown length.
            let len = found.len() + block.len as usize;
            found.append(&block.columns)?;
            found.truncate(len);
            let at = block.earlier;
            let Some(earlier) = self.full.get_mut(at as usize) else { return Ok(()) };
            (block, earlier.earlier, self.unused) = (*earlier, self.unused, at);
        }
    }

    /// The columns that may contain any row.
    #[inline]
    pub fn dense(&self) -> &[u32] {
        &self.dense
    }

    #[inline]
    pub fn is_stale(&self) -> bool {
        self.full.len() > self.budget
    }

    /// Lists these chains, and nothing else.
    pub fn rebuild<'a, F: Field>(
        &mut self,
        chains: impl ExactSizeIterator<Item = Option<&'a Chain<F>>>,
    ) -> Work {
        let columns = chains.len();
        self.latest.clear();
        self.full.clear();
        self.dense.clear();
        self.is_listed_dense.clear();
        self.unused = NONE;
        for (column, chain) in chains.enumerate() {
            chain.map_or(Ok(()), |chain| self.note_chain(chain, column as u32))?;
        }
        // A rebuild costs about this much, so waiting for as many entries spreads its cost.
        self.budget =
            3 * self.full.len() + (self.latest.len() + columns) / 2 + self.least_stale_blocks;
        Ok(())
    }
}
