//! Every setting, with its name, type and default. The command, the readers, C, C++ and the packages
//! all take them from the two tables here: [`Options`] for an engine, and [`Settings`] for its input.

mod choices;
mod duration;
mod input;
mod options;
mod table;
mod value;

pub use choices::{Algorithm, Axis, DateOrder, Decimal, Format, Join, Names, Repeats, Times};
pub use duration::Duration;
#[cfg(feature = "readers")]
pub(crate) use duration::is_unit;
pub use input::Settings;
pub(crate) use input::required;
pub use options::Options;
pub use table::{Setting, Use};
pub use value::Kind;
pub(crate) use value::Value;
#[cfg(feature = "readers")]
pub(crate) use value::choose;
