//! Users' data turned into steps.
//!
//! A builder is a function of data and [`Settings`](crate::Settings). It gives a whole filtration to an
//! [`Intake`](crate::Intake) that has had nothing else. `docs/inputs.md` defines what each one builds.
//!
//! ```
//! use zz::settings::Duration;
//! use zz::{Options, Settings, Zigzag, builders};
//!
//! // Four people meet in a ring, and each contact counts for ten minutes.
//! let (pairs, minutes) = ([[0, 1], [1, 2], [2, 3], [3, 0]], [0.0, 1.0, 2.0, 3.0]);
//! let settings = Settings::default().window(Duration::plain(10.0));
//! let mut zigzag = Zigzag::new(&Options::default())?;
//! zigzag.feed(|sink| builders::contacts(sink, &pairs, &minutes, &settings))?;
//! let ring = zigzag.finish()?.bars().find(|bar| bar.dim == 1).unwrap();
//! assert_eq!((ring.birth_time, ring.death_time), (3.0, 10.0));
//! # Ok::<(), zz::Error>(())
//! ```

mod checks;
mod cliques;
mod frames;
mod images;
mod levelset;
mod networks;
mod order;
mod points;
mod replay;
mod shrink;
mod threshold;

pub(crate) use checks::{total, volume};
pub use images::{Images, Pixels, images};
pub use levelset::{grid_levelset, mesh_levelset};
pub use networks::{
    EdgeLists, Matrices, contacts, edge_intervals, graphs, hyperedges, lifetimes, matrices,
};
pub(crate) use order::strides;
#[cfg(feature = "readers")]
pub(crate) use order::{ordered, sort};
#[cfg(feature = "readers")]
pub(crate) use points::rips_counting_edges;
pub use points::{Clouds, Layers, neighbours, oscillating_rips, rips};
pub(crate) use replay::Replay;
