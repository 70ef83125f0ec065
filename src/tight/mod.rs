//! Tight cycles: the same bars, with representatives of as few cells as can be found.
//!
//! Each *checkpoint* gets a `basis` of small cycles. Bars are written in those bases, and are added to one another
//! where that pays (`mixing`). A sequence of `frames` has a checkpoint at each, and other input is followed along its
//! `steps`. At last, loops are `rerouted` along edges that last. `docs/tight.md` says what is guaranteed.

mod annotated;
mod basis;
mod bridge;
mod catalogue;
mod checkpoints;
mod cliques;
mod composites;
mod follower;
mod frames;
mod graph;
mod history;
mod improvement;
mod incidences;
mod input;
mod lasting;
mod loops;
mod loose;
mod mixing;
mod mixture;
mod moves;
mod patch;
mod paths;
mod prices;
mod rerouted;
mod sizes;
mod steps;
mod streamed;
mod survey;
mod total;
mod tube;
mod voids;

pub(crate) use cliques::Cliques;
pub(crate) use history::{Complexes, History};
pub(crate) use input::{Input, Rewrite, Source, Tightened};
pub(crate) use moves::CELL;
pub(crate) use patch::{Moves, Stars};
pub(crate) use streamed::StreamTightener;

use crate::error::Result;
use crate::host::Workers;

/// New representatives for the reported bars that can be made smaller, in the order of the result.
pub(crate) fn run(input: &Input, workers: &mut Workers) -> Result<Tightened> {
    let mut tightened = match frames::can_afford(input) {
        true => frames::run(input, workers)?,
        false => steps::run(input, workers)?,
    };
    tightened.rewrites.sort_unstable_by_key(|rewrite| rewrite.record);
    rerouted::run(input, &mut tightened.rewrites, workers)?;
    tightened.rewrites.sort_unstable_by_key(|rewrite| rewrite.record);
    Ok(tightened)
}
