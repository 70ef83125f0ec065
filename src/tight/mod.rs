//! Tight cycles: the same bars, with representatives of as few cells as can be found.

mod geometry;
mod graph;
mod mixing;
mod moves;
mod tube;
