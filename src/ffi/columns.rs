//! The columns of a table in memory.

use libc::c_char;

/// A column of numbers.
pub const ZZ_COLUMN_NUMBERS: u32 = 0;
/// A column of dates without a zone, as seconds since 1970.
pub const ZZ_COLUMN_DATES: u32 = 1;
/// A column of positions, from 0, among its texts, which are read as those of a file are.
pub const ZZ_COLUMN_TEXTS: u32 = 2;
/// A column of another type, which its one text names. The table is refused if it needs the column.
pub const ZZ_COLUMN_OTHER: u32 = 3;
/// A column of durations, as seconds.
pub const ZZ_COLUMN_DURATIONS: u32 = 4;
/// A column of dates with a zone, as seconds since 1970 in UTC.
pub const ZZ_COLUMN_ZONED_DATES: u32 = 5;

/// A column of a table in memory. Its texts are UTF-8.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct zz_column {
    /// Its heading.
    pub heading: *const c_char,
    /// A value for each row, with NaN where one is missing. It may be NULL for ZZ_COLUMN_OTHER.
    pub values: *const f64,
    /// The texts that the values stand for.
    pub texts: *const *const c_char,
    /// The number of texts.
    pub text_count: usize,
    /// A ZZ_COLUMN_*.
    pub kind: u32,
}
