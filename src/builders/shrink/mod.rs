//! Filtrations with the same bars as a builder's, and far fewer steps. `docs/algorithm.md` says
//! why each is right.

pub(super) mod cliques;
pub(super) mod images;
pub(super) mod levelset;

use crate::limits::MAX_STEPS;

/// A count of true steps as an engine reports it. More than the limit could never be made.
fn reported_steps(steps: u64) -> u32 {
    steps.min(MAX_STEPS) as u32
}
