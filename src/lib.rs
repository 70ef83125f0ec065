//! Zigzag persistence with representatives: for each bar, a cycle at every index, compatible from
//! one index to the next.
//!
//! ```
//! use zz::{Form, Options, Zigzag};
//!
//! let mut zigzag = Zigzag::new(&Options::default())?;
//! for edge in [[0, 1], [1, 2], [0, 2]] {
//!     zigzag.insert_with_faces(&edge)?;
//! }
//! zigzag.delete(&[0, 1])?;
//! let barcode = zigzag.finish()?;
//!
//! let hole = barcode.bars().position(|bar| bar.dim == 1).unwrap();
//! let mut pieces = barcode.representative(hole, Form::Pieces)?;
//! let cycle = pieces.next_cycle()?.unwrap();
//! assert_eq!((cycle.first, cycle.last), (6, 6));
//! assert_eq!(cycle.vertices, [0, 1, 0, 2, 1, 2]);
//! # Ok::<(), zz::Error>(())
//! ```
//!
//! K_0 is empty, and step i leads from K_i to K_(i+1). A bar is the closed interval of the
//! complexes that it lives in. [`builders`] and `formats` make steps out of data and files, and
//! [`Checker`] certifies a result.

mod algebra;
mod barcode;
mod batch;
pub mod builders;
mod checker;
mod complex;
mod error;
#[doc(hidden)]
pub mod ffi;
mod filtration;
#[cfg(feature = "readers")]
pub mod formats;
mod homology;
mod host;
pub mod limits;
mod saved;
mod scene;
pub mod settings;
mod thresholds;
mod tight;
mod times;
mod view;
mod wired;
mod zigzag;

pub use barcode::{Bar, Barcode, Cycle, Cycles, Dimensions, Form, Module};
pub use checker::Checker;
pub use error::{Error, ErrorKind, Result};
pub use filtration::{Intake, Sink};
pub use host::{Progress, Stage};
pub use settings::{Algorithm, Join, Options, Settings};
#[doc(hidden)]
pub use thresholds::Thresholds;
pub use times::{TimeKind, check_integers};
#[cfg(feature = "page")]
pub use view::Page;
pub use view::{Array, At, Data};
pub use zigzag::Zigzag;
