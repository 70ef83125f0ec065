//! Users' files turned into steps. `docs/formats.md` describes each format.
//!
//! ```
//! use zz::{Settings, formats::Source};
//!
//! let text = "i 0\ni 1\ni 0 1\n";
//! let mut zigzag = zz::Zigzag::new(&Default::default())?;
//! zigzag.feed(|sink| Source::new(text.as_bytes(), &Settings::default())?.read(sink))?;
//! assert_eq!(zigzag.finish()?.len(), 2);
//! # Ok::<(), zz::Error>(())
//! ```

mod arrays;
mod notes;
mod options;
mod place;
mod points;
mod reading;
mod roles;
mod source;
mod steps;
mod table;
mod text;
mod uses;

pub use crate::settings::Format;
pub use points::Points;
pub use reading::Reading;
pub use source::Source;
pub use table::columns::{Column, read_columns};
