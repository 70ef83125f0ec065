//! The homology of one complex, as a label on each cell, and the bars of a sequence of such homologies.
//!
//! Tightening asks of many cycles whether they are homologous, and shrinking asks for the map that
//! an inclusion makes. With these labels each answer is a sum over the cycle.

mod annotation;
mod decomposition;
mod echelon;
mod keyed;
mod slice;
mod sparse;
mod spheres;
mod values;

pub(crate) use annotation::Annotation;
pub(crate) use decomposition::{Intervals, Transition};
pub(crate) use echelon::Echelon;
pub(crate) use keyed::KeyedChain;
pub(crate) use slice::{Core, Slice};
pub(crate) use sparse::Sum;
