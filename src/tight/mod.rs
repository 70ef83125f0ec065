//! Tight cycles: the same bars, with representatives of as few cells as can be found.

mod follower;
mod geometry;
mod graph;
mod history;
mod mixing;
mod moves;
mod streamed;
mod total;
mod tube;

use crate::homology::Slice;
use crate::host::{Pulse, Work};

/// The true complexes of a filtration.
pub(crate) trait Complexes: Sync {
    /// About the number of cells at an index.
    fn size(&self, index: u32) -> usize;
    /// The complex at an index, up to a dimension, with keys for all cells below that.
    fn slice(&self, index: u32, top_dim: usize, pulse: &mut Pulse) -> Work<Slice>;
}
