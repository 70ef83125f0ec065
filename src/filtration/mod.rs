//! How a filtration gets from a builder or a reader to an engine.
//!
//! Its steps go to a [`Sink`]. An [`Intake`] is a sink that also takes what the cells and the times stand
//! for, and perhaps a [`Shrunk`] filtration in place of the steps.

mod intake;
mod sequence;
mod shrunk;
mod sink;

pub use intake::Intake;
pub(crate) use intake::{Fact, Origin, StepsIgnored};
pub(crate) use sequence::Half;
pub(crate) use shrunk::{Reduced, Shrunk};
pub use sink::Sink;
