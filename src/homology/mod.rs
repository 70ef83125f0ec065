//! The homology of one complex, as a label on each cell.
//!
//! Tightening asks of many cycles whether they are homologous, and shrinking asks for the map that
//! an inclusion makes. With these labels each answer is a sum over the cycle.

mod annotation;
mod slice;
mod sparse;
mod values;

pub(crate) use annotation::Annotation;
pub(crate) use slice::Slice;
pub(crate) use sparse::{Echelon, Sum};
