//! Reduces one column after another. Of two columns with one pivot, the one whose cells last longer stays.
//!
//! So at any step e, the columns that outlast e span the boundaries of the cells that do. A column
//! that vanishes then gives the longest-lived cycle through its cell, among the cells so far.

use super::columns::Handle;
use super::global_columns::PartlyReduced;
use super::reduced::{Column, Reduced, Stored};
use super::steepest::Steepest;
use crate::algebra::{Accumulator, ChainRef, Field, Tally, sort_terms};
use crate::batch::input::Input;
use crate::host::{Buf, CancelCheck, NONE, Work};

#[derive(Clone, Copy)]
pub(crate) enum Outcome {
    /// The column has a new pivot. Its handles last until the next reduction.
    Pivot(u32, Stored),
    /// It has vanished. Its V is a cycle, whose highest rank this is.
    Cycle { expiry: u32 },
}

pub(crate) struct Reducer<'a, F: Field> {
    pub matrix: Reduced<'a, F>,
    /// Empty unless the caller offers it simplices. Its labels are their ranks.
    steepest: Steepest<F>,
    /// The work done on the last column.
    pub work: usize,
    keeps_chains: bool,
    /// After this many additions to one column, it leaves shortcuts for later ones.
    shortcuts_after: usize,
    /// The boundary that was last loaded.
    loaded: Buf<F::Term>,
    r: Accumulator<F>,
    /// The column of V is this, plus the multiples of stored chains that are only summed if it is read.
    v: Tally<F>,
    to_add: Buf<(u32, Handle)>,
}

impl<'a, F: Field> Reducer<'a, F> {
    /// Without `keeps_chains`, every column of V is empty.
    pub fn new(
        input: &Input<'a, F>,
        p: usize,
        matrix: Reduced<'a, F>,
        keeps_chains: bool,
    ) -> Work<Self> {
        Ok(Self {
            r: Accumulator::new(input.field, matrix.pivot_rows().end as usize)?,
            matrix,
            steepest: Steepest::new(p + 1),
            work: 0,
            keeps_chains,
            shortcuts_after: usize::MAX,
            loaded: Buf::new(),
            v: Tally::new(input.field, input.lifetimes[p].len())?,
            to_add: Buf::new(),
        })
    }

    /// Lets a long reduction replace the columns on its way by ones that lead further, as union-find
    /// compresses its paths. The cycles that it finds then need not be the longest-lived.
    pub fn with_shortcuts(self, input: &Input<F>) -> Self {
        Self { shortcuts_after: input.thresholds.additions_before_shortcuts, ..self }
    }

    /// Takes up the boundary of the cell with this number, and returns its pivot.
    #[inline(always)]
    pub fn load(&mut self, cell: u32) -> Work<Option<u32>> {
        sort_terms::<F>(self.matrix.boundary(cell), &mut self.loaded)?;
        Ok(self.loaded.last().map(|&term| F::unpack(term).0))
    }

    /// Lets later reductions use the loaded simplex, which has this rank, if it is the [`Steepest`].
    #[inline(always)]
    pub fn offer(&mut self, rank: u32) -> Work {
        self.steepest.offer(rank, &self.loaded)
    }

    /// Reduces the loaded cell, which has this rank. The caller puts a new pivot's column in its place.
    ///
    /// If a cycle through the cell is known, with the highest rank `known`, and none lasts longer,
    /// this stops as soon as that is clear. The outcome then has that expiry, and no cycle to read.
    #[inline]
    pub fn reduce_loaded(
        &mut self,
        rank: u32,
        known: u32,
        cancel: &mut CancelCheck,
    ) -> Work<Outcome> {
        self.begin(cancel)?;
        self.r.add(1, ChainRef::Sparse(&self.loaded));
        self.add_chain(1, Column::Cell(rank))?;
        self.reduce_in_hand(rank, known, cancel)
    }

    /// The same for a column that another reducer has begun.
    pub fn reduce_begun(
        &mut self,
        begun: PartlyReduced<F>,
        cancel: &mut CancelCheck,
    ) -> Work<Outcome> {
        let PartlyReduced { r, v, expiry } = begun;
        cancel.check(16 + r.cost() + v.cost())?;
        self.begin(cancel)?;
        self.r.add(1, r);
        self.v.add(1, v)?;
        self.work = r.cost();
        self.reduce_in_hand(expiry, NONE, cancel)
    }

    /// The same for a chain, in rising ranks, whose boundary is given in numbers.
    pub fn reduce_chain(
        &mut self,
        chain: &[(u32, u32)],
        boundary: &[(u32, u32)],
        cancel: &mut CancelCheck,
    ) -> Work<Outcome> {
        self.begin(cancel)?;
        self.r.add_terms(1, self.matrix.in_rows(boundary.iter().copied()));
        if self.keeps_chains {
            self.v.add_terms(1, chain.iter().copied())?;
        }
        self.work = chain.len();
        self.reduce_in_hand(chain.last().map_or(0, |&(rank, _)| rank), NONE, cancel)
    }

    #[inline(always)]
    fn begin(&mut self, cancel: &mut CancelCheck) -> Work {
        self.v.clear();
        self.to_add.clear();
        self.work = 0;
        self.matrix.collect_garbage(cancel)
    }

    /// Until some work has been done, the column in hand is the boundary of the cell with the rank `expiry`.
    #[inline(always)]
    fn reduce_in_hand(
        &mut self,
        mut expiry: u32,
        known: u32,
        cancel: &mut CancelCheck,
    ) -> Work<Outcome> {
        let mut additions = 0;
        while let Some(pivot) = self.r.pivot() {
            // A simplex that is deleted sooner than the column in hand would shorten its life.
            if let Some((simplex, terms)) =
                self.steepest.of(pivot.0).filter(|&(rank, _)| rank < expiry)
            {
                let a = self.r.cancel_pivot(pivot.1, ChainRef::Sparse(terms));
                self.add_chain(a, Column::Cell(simplex))?;
                self.work += 4;
                cancel.check(4)?;
                continue;
            }
            let Some(column) = self.matrix.column(pivot.0) else {
                let r = self.matrix.arena.push(self.r.take()?)?;
                return Ok(Outcome::Pivot(pivot.0, Stored { r, v: self.store_chain()?, expiry }));
            };
            if expiry < column.expiry() {
                // The column in hand lasts longer, so it takes the place, and their sum goes on.
                match self.work {
                    0 => self.matrix.put_cell(pivot.0, expiry),
                    _ => self.put_copy(pivot.0, expiry)?,
                }
                expiry = column.expiry();
                if expiry == known {
                    self.r.clear()?;
                    break;
                }
            } else if additions >= self.shortcuts_after && self.leads_further(column) {
                self.put_copy(pivot.0, expiry)?;
            }
            additions += 1;
            let (a, work) = self.matrix.eliminate(column, pivot, &mut self.r);
            self.add_chain(a, column)?;
            self.work += work;
            cancel.check(work)?;
        }
        Ok(Outcome::Cycle { expiry })
    }

    /// Whether the column in hand is no longer than one with the same pivot, and has the lower row where they first differ.
    #[inline]
    fn leads_further(&self, column: Column) -> bool {
        let (Some(own), Column::Stored(stored)) = (self.r.if_short(), column) else { return false };
        let ChainRef::Sparse(other) = self.matrix.arena.get(stored.r) else { return false };
        let row = |&term: &F::Term| F::unpack(term).0;
        own.len() <= other.len() && own.iter().rev().map(row).lt(other.iter().rev().map(row))
    }

    /// Makes a copy of the column in hand the one of its pivot.
    fn put_copy(&mut self, pivot: u32, expiry: u32) -> Work {
        let r = self.matrix.arena.push(self.r.view()?)?;
        let v = self.store_chain()?;
        self.matrix.put(pivot, Stored { r, v, expiry })?;
        self.to_add.push((1, v))
    }

    #[inline(always)]
    fn add_chain(&mut self, a: u32, column: Column) -> Work {
        match column {
            _ if !self.keeps_chains => Ok(()),
            Column::Cell(rank) => self.v.add_term(rank, a),
            Column::Stored(stored) => self.to_add.push((a, stored.v)),
        }
    }

    #[inline]
    fn sum_chain(&mut self) -> Work {
        for &(a, chain) in self.to_add.iter() {
            self.v.add(a, self.matrix.arena.get(chain))?;
        }
        self.to_add.clear();
        Ok(())
    }

    #[inline(always)]
    fn store_chain(&mut self) -> Work<Handle> {
        self.sum_chain()?;
        self.matrix.arena.push(self.v.take()?)
    }

    /// The cycle of the column that has just vanished, in ranks and in no particular order.
    #[inline]
    pub fn take_cycle(&mut self) -> Work<ChainRef<'_, F>> {
        self.sum_chain()?;
        self.v.take()
    }
}
