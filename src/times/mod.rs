//! Times: what they stand for, and what keeps their rounding from changing a bar.

mod clock;
mod rounding;

pub(crate) use clock::Clock;
pub use clock::TimeKind;
#[cfg(feature = "readers")]
pub(crate) use rounding::check_distinct;
pub use rounding::check_integers;
pub(crate) use rounding::{Offset, lasts};
