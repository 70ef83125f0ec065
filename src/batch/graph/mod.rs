//! Dimensions 0 and 1, where union-find and spanning forests do the work of the matrices.

pub(super) mod cycles;
pub(super) mod merges;
pub(super) mod paths;
