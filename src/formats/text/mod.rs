//! From bytes to lines, fields, numbers and dates.

pub(super) mod dates;
pub(super) mod fields;
pub(super) mod lines;
pub(super) mod numbers;
pub(super) mod stream;
