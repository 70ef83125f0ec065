//! From a changing graph to the zigzag of its clique complexes.

mod build;
pub(super) mod complex;
pub(super) mod frame_graph;
pub(super) mod sequence;

pub(super) use build::build;
