//! The graph of a filtration, for drawing it and for finding components.

use crate::complex::{Cells, Log};
use crate::host::{Buf, NONE, Work};
use std::sync::OnceLock;

/// An edge, or a vertex twice, and the first and last step index at which it is there.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Life {
    pub ends: [u32; 2],
    pub first: u32,
    pub last: u32,
}

/// The vertices and edges of all complexes. They are taken from the steps when first asked for.
pub(crate) struct Skeleton {
    log: Log,
    lives: OnceLock<Buf<Life>>,
}

impl Skeleton {
    pub fn of_log(mut log: Log) -> Self {
        log.dims.truncate(2);
        Self { log, lives: OnceLock::new() }
    }

    pub fn of_lives(lives: Buf<Life>) -> Self {
        Self { log: Log::default(), lives: lives.into() }
    }

    /// `cells` are those of the steps.
    pub fn lives(&self, cells: &Cells) -> Work<&[Life]> {
        if let Some(lives) = self.lives.get() {
            return Ok(lives);
        }
        let mut lives = Buf::new();
        for (dim, (changes, layer)) in self.log.dims.iter().zip(cells.layers.iter()).enumerate() {
            let start = lives.len();
            lives.extend(changes.inserted_at.iter().zip(0..).map(|(&step, cell)| {
                let name = layer.names.of(cell);
                Life { ends: [name[0], name[dim]], first: step + 1, last: NONE }
            }))?;
            for (&cell, &step) in changes.deleted.iter().zip(changes.deleted_at.iter()) {
                lives[start + cell as usize].last = step;
            }
        }
        lives.sort_unstable_by_key(|life| life.first);
        Ok(self.lives.get_or_init(|| lives))
    }
}
