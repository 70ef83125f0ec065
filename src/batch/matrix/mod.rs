//! The reduction R = DV that Up, Down and Across share.

pub(super) mod columns;
pub(super) mod global_columns;
pub(super) mod reduced;
pub(super) mod reducer;
pub(super) mod steepest;
