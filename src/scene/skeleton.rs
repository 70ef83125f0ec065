//! The simplices of a filtration: its graph, for drawing it and for finding components, and what fills that, for tightening.

use crate::complex::{Cells, Changes, Log, Names};
use crate::host::{Buf, NONE, Work};
use std::sync::OnceLock;

/// An edge, or a vertex twice, and the first and last step index at which it is there.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Life {
    pub ends: [u32; 2],
    pub first: u32,
    pub last: u32,
}

/// The lives of the simplices of one dimension.
pub(crate) struct Simplices {
    pub names: Names,
    /// The first and last step index of each.
    pub spans: Buf<[u32; 2]>,
}

/// What the complexes have above their graphs.
pub(crate) enum Filling {
    Unknown,
    /// The cliques up to this dimension.
    Cliques(usize),
    /// By dimension from 2 on. See [`Skeleton::listed`].
    Listed(OnceLock<Buf<Simplices>>),
}

/// The simplices of all complexes. They are taken from the steps when first asked for.
pub(crate) struct Skeleton {
    log: Log,
    lives: OnceLock<Buf<Life>>,
    pub filling: Filling,
}

fn spans(changes: &Changes) -> Work<Buf<[u32; 2]>> {
    let mut spans = Buf::collect(changes.inserted_at.iter().map(|&step| [step + 1, NONE]))?;
    for (&cell, &step) in changes.deleted.iter().zip(changes.deleted_at.iter()) {
        spans[cell as usize][1] = step;
    }
    Ok(spans)
}

impl Life {
    pub fn of(name: &[u32], [first, last]: [u32; 2]) -> Self {
        Self { ends: [name[0], name[name.len() - 1]], first, last }
    }
}

impl Skeleton {
    /// It keeps the simplices up to `top_dim`, or without that the graph alone.
    pub fn of_log(mut log: Log, top_dim: Option<usize>) -> Self {
        log.dims.truncate(top_dim.unwrap_or(1).max(1) + 1);
        let filling = top_dim.map_or(Filling::Unknown, |_| Filling::Listed(OnceLock::new()));
        Self { log, lives: OnceLock::new(), filling }
    }

    pub fn of_lives(lives: Buf<Life>, filling: Filling) -> Self {
        Self { log: Log::default(), lives: lives.into(), filling }
    }

    /// The vertices and edges. `cells` are those of the steps.
    pub fn lives(&self, cells: &Cells) -> Work<&[Life]> {
        if let Some(lives) = self.lives.get() {
            return Ok(lives);
        }
        let mut lives = Buf::new();
        for (changes, layer) in self.log.dims.iter().zip(cells.layers.iter()).take(2) {
            lives.extend(
                layer
                    .names
                    .iter()
                    .zip(spans(changes)?.iter())
                    .map(|(name, &span)| Life::of(name, span)),
            )?;
        }
        lives.sort_unstable_by_key(|life| life.first);
        Ok(self.lives.get_or_init(|| lives))
    }

    /// The higher simplices, if they are listed.
    pub fn listed(&self, cells: &Cells) -> Work<&[Simplices]> {
        let Filling::Listed(listed) = &self.filling else { return Ok(&[]) };
        if let Some(all) = listed.get() {
            return Ok(all);
        }
        let mut all = Buf::new();
        for (changes, layer) in self.log.dims.iter().zip(cells.layers.iter()).skip(2) {
            let (spans, Names { width, words }) = (spans(changes)?, &layer.names);
            let names =
                Names { width: *width, words: Buf::copy_of(&words[..width * spans.len()])? };
            all.push(Simplices { names, spans })?;
        }
        Ok(listed.get_or_init(|| all))
    }
}
