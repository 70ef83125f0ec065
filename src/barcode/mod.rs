//! Bars, wires and bundles, and reading a representative out of a bundle.

mod archive;
mod bar;
mod bar_list;
mod bundle;
mod choice;
mod draft;
mod fingerprint;
mod labels;
mod legend;
mod order;
mod packed;
mod reader;
mod result;
mod short;
mod spelled;
mod store;
mod summaries;
mod timeline;

pub(crate) use archive::Archive;
pub use bar::{Bar, Module};
pub(crate) use bar_list::{BarList, Place, Record, Span};
pub(crate) use bundle::{Bundle, Link};
pub(crate) use choice::CycleChoice;
pub use choice::Dimensions;
pub(crate) use draft::{Draft, LazyCycles, Wanted};
pub(crate) use labels::Labels;
pub(crate) use legend::Legend;
pub use reader::{Cycle, Cycles, Form};
pub use result::Barcode;
pub(crate) use store::Store;
pub(crate) use timeline::{Ends, Filter, Mark, ShortBars, Stamp, Timeline};
