//! The cells and steps of a clique filtration, where it is known when each cell will leave.
//!
//! A cell leaves with the first of its edges, so nothing is ever looked up to be deleted.

use crate::complex::{Cells, Log, Step, next_cell};
use crate::error::Result;
use crate::host::{Buf, CancelCheck, Work};

pub(super) struct Made {
    cells: Cells,
    /// Room is left in it for the deleted cells above dimension 0, which are written at the end.
    log: Log,
    steps: usize,
    now: u32,
    /// By dimension from 1 on, each cell's exit.
    exits: Buf<Buf<u32>>,
    /// By exit and dimension, the number of cells that leave. Once they have, where they end in the log.
    leaving: Buf<u32>,
}

impl Made {
    /// For this number of `edges`, and cliques up to `top_dim`.
    pub fn new(edges: usize, top_dim: usize, prime: u32) -> Work<Self> {
        Ok(Self {
            cells: Cells::new(prime),
            log: Log::default(),
            steps: 0,
            now: 0,
            exits: Buf::collect((0..top_dim).map(|_| Buf::new()))?,
            leaving: Buf::filled(edges.saturating_mul(top_dim), 0)?,
        })
    }

    /// The number of steps. The caller refuses it if it has passed the limit.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// The number of exits that have passed.
    pub fn now(&self) -> u32 {
        self.now
    }

    /// A step that changes nothing.
    pub fn idle(&mut self) {
        self.steps += 1;
    }

    #[inline]
    pub fn step(&mut self, step: Step) -> Work {
        self.steps += 1;
        self.log.push(step, (self.steps - 1) as u32)
    }

    /// Inserts a simplex, and returns its cell.
    #[inline]
    pub fn insert(&mut self, simplex: &[u32], faces: &[u32]) -> Result<u32> {
        let dim = simplex.len() - 1;
        self.cells.reach(dim)?;
        let layer = &mut self.cells.layers[dim];
        let cell = next_cell(dim, layer.names.words.len() / simplex.len())?;
        layer.names.words.append(simplex)?;
        layer.boundaries.push_faces(faces)?;
        self.step(Step { cell, dim: dim as u8, inserts: true })?;
        Ok(cell)
    }

    /// [`insert`](Self::insert) above dimension 0.
    #[inline]
    pub fn insert_until(&mut self, exit: u32, simplex: &[u32], faces: &[u32]) -> Result<u32> {
        self.leaving[exit as usize * self.exits.len() + simplex.len() - 2] += 1;
        self.exits[simplex.len() - 2].push(exit)?;
        self.insert(simplex, faces)
    }

    /// Deletes the edge whose exit is next, after its cliques.
    pub fn leave(&mut self) -> Work {
        let top_dim = self.exits.len();
        let leaving = &mut self.leaving[self.now as usize * top_dim..][..top_dim];
        self.now += 1;
        for (count, changes) in leaving.iter_mut().zip(&mut self.log.dims[1..]).rev() {
            let first = self.steps;
            self.steps += *count as usize;
            changes.deleted_at.extend((first..self.steps).map(|step| step as u32))?;
            *count = changes.deleted_at.len() as u32;
        }
        Ok(())
    }

    pub fn finish(self, cancel: &mut CancelCheck) -> Work<(Cells, Log)> {
        let Self { cells, mut log, exits, mut leaving, now, .. } = self;
        let top_dim = exits.len();
        for (at, (exits, changes)) in exits.iter().zip(log.dims.iter_mut().skip(1)).enumerate() {
            changes.deleted = cancel.filled(changes.deleted_at.len(), 0)?;
            // Of the cells of one exit, the youngest goes first.
            for (&exit, cell) in exits.iter().zip(0..).filter(|(exit, _)| **exit < now) {
                cancel.check(4)?;
                let end = &mut leaving[exit as usize * top_dim + at];
                *end -= 1;
                changes.deleted[*end as usize] = cell;
            }
        }
        Ok((cells, log))
    }
}
