//! Tables, in files or in memory.

pub(super) mod build;
pub(super) mod cells;
pub(super) mod columns;
pub(super) mod header;
pub(super) mod names;
mod network;
pub(super) mod rows;
pub(super) mod tracks;
