//! Builders for points.

mod boxes;
mod clouds;
mod kd_tree;
mod nearest;
mod neighbours;
mod oscillating;
mod periodic;
mod rips;
mod space;
mod thinning;

pub use clouds::Clouds;
pub use neighbours::{Layers, neighbours};
pub use oscillating::oscillating_rips;
pub use rips::rips;
#[cfg(feature = "readers")]
pub(crate) use rips::rips_counting_edges;
