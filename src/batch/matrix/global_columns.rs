//! The columns that a block of [Up](crate::batch::up) or [Down](crate::batch::down) cannot finish.
//!
//! Each block keeps the pivots in the rows that no column of the blocks before it has. A column whose
//! pivot falls below those is postponed, and goes on in the block before once that is done. Every row
//! then sees its columns in the same order as without blocks, so they all come out the same.

use super::columns::Arena;
use super::reduced::Stored;
use crate::algebra::{ChainRef, Field};
use crate::host::{Buf, Work};

#[derive(Clone, Copy)]
struct Waiting {
    cell: u32,
    pivot: u32,
    is_begun: bool,
}

/// A column that is more than the boundary of its cell.
#[derive(Clone, Copy)]
pub(crate) struct PartlyReduced<'a, F: Field> {
    pub r: ChainRef<'a, F>,
    pub v: ChainRef<'a, F>,
    pub expiry: u32,
}

impl<'a, F: Field> PartlyReduced<'a, F> {
    #[inline]
    pub fn of(column: Stored, arena: &'a Arena<F>) -> Self {
        Self { r: arena.get(column.r), v: arena.get(column.v), expiry: column.expiry }
    }
}

/// Columns in the order of their reduction. Up names their cells by number, and Down by rank.
pub(crate) struct GlobalColumns<F: Field> {
    columns: Buf<Waiting>,
    begun: Buf<Stored>,
    arena: Arena<F>,
}

impl<F: Field> GlobalColumns<F> {
    pub fn new() -> Self {
        Self { columns: Buf::new(), begun: Buf::new(), arena: Arena::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.columns.is_empty()
    }

    #[inline]
    pub fn push(&mut self, cell: u32, pivot: u32, begun: Option<PartlyReduced<F>>) -> Work {
        if let Some(PartlyReduced { r, v, expiry }) = begun {
            self.begun.push(Stored { r: self.arena.push(r)?, v: self.arena.push(v)?, expiry })?;
        }
        self.columns.push(Waiting { cell, pivot, is_begun: begun.is_some() })
    }

    /// What has been [pushed](Self::push).
    pub fn columns(&self) -> impl Iterator<Item = (u32, u32, Option<PartlyReduced<'_, F>>)> {
        let mut begun = self.begun.iter().map(|&column| PartlyReduced::of(column, &self.arena));
        self.columns
            .iter()
            .map(move |own| (own.cell, own.pivot, own.is_begun.then(|| begun.next()).flatten()))
    }
}
