//! Fields, chains and their addition. Nothing here knows of simplices.

mod accumulator;
mod chain;
mod field;
mod kernels;
mod lanes;
mod merge;
mod short;
mod sorting;
mod tally;
mod vector;

pub(crate) use accumulator::Accumulator;
pub(crate) use chain::{Chain, ChainRef, Density};
pub(crate) use field::{Field, Z2, Z3, Zp};
pub(crate) use kernels::{Kernels, PANEL, ROWS};
pub(crate) use lanes::Lanes;
pub(crate) use merge::Merger;
pub(crate) use sorting::{sort_few, sort_terms};
pub(crate) use tally::Tally;
pub(crate) use vector::{Vector, add_multiple, add_multiple_by, scaled, sum_terms};
