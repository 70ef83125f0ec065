//! The statuses.

use crate::error::ErrorKind;

/// The outcome of a call. Values never change, and later releases may add more.
#[repr(i32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum zz_status {
    /// Success.
    ZZ_OK = 0,
    /// An iterator has no more items. This is no failure.
    ZZ_DONE = 1,
    /// A pointer that is needed is NULL.
    ZZ_ERR_NULL = 2,
    /// An option or argument has a value that makes no sense.
    ZZ_ERR_INVALID_ARGUMENT = 3,
    /// A simplex has no vertices.
    ZZ_ERR_EMPTY_SIMPLEX = 4,
    /// A simplex lists a vertex twice.
    ZZ_ERR_REPEATED_VERTEX = 5,
    /// A face of the inserted cell is absent.
    ZZ_ERR_MISSING_FACE = 6,
    /// The inserted cell is already there.
    ZZ_ERR_ALREADY_PRESENT = 7,
    /// The deleted cell is not there.
    ZZ_ERR_NOT_PRESENT = 8,
    /// The deleted cell is a face of another.
    ZZ_ERR_HAS_COFACE = 9,
    /// The engine has been finished.
    ZZ_ERR_FINISHED = 10,
    /// A bar, index or time lies outside the result or the bar.
    ZZ_ERR_OUT_OF_RANGE = 11,
    /// The options rule this out.
    ZZ_ERR_UNAVAILABLE = 12,
    /// A time is not finite, or is out of order.
    ZZ_ERR_INVALID_TIME = 13,
    /// The boundary of a cell is not a cycle.
    ZZ_ERR_NOT_A_CYCLE = 14,
    /// Neither of two neighbouring complexes contains the other.
    ZZ_ERR_NOT_NESTED = 15,
    /// Kinds of input that exclude each other were given to one engine.
    ZZ_ERR_MIXED_INPUT = 16,
    /// Input is past one of the limits in docs/limits.md.
    ZZ_ERR_LIMIT = 17,
    /// An allocation failed.
    ZZ_ERR_OUT_OF_MEMORY = 18,
    /// The engine reached its memory cap.
    ZZ_ERR_MEMORY_CAP = 19,
    /// The progress callback asked to stop.
    ZZ_ERR_CANCELLED = 20,
    /// A file could not be read.
    ZZ_ERR_IO = 21,
    /// A file or a saved result is malformed or ambiguous.
    ZZ_ERR_PARSE = 22,
    /// The checker rejected a bar or its representative.
    ZZ_ERR_CHECK_FAILED = 23,
    /// The engine is in a call already, from a callback or from another thread.
    ZZ_ERR_BUSY = 24,
    /// A fault in the library. Please report it.
    ZZ_ERR_INTERNAL = 25,
}

impl From<ErrorKind> for zz_status {
    fn from(kind: ErrorKind) -> Self {
        match kind {
            ErrorKind::InvalidArgument => Self::ZZ_ERR_INVALID_ARGUMENT,
            ErrorKind::EmptySimplex => Self::ZZ_ERR_EMPTY_SIMPLEX,
            ErrorKind::RepeatedVertex => Self::ZZ_ERR_REPEATED_VERTEX,
            ErrorKind::MissingFace => Self::ZZ_ERR_MISSING_FACE,
            ErrorKind::AlreadyPresent => Self::ZZ_ERR_ALREADY_PRESENT,
            ErrorKind::NotPresent => Self::ZZ_ERR_NOT_PRESENT,
            ErrorKind::HasCoface => Self::ZZ_ERR_HAS_COFACE,
            ErrorKind::Finished => Self::ZZ_ERR_FINISHED,
            ErrorKind::OutOfRange => Self::ZZ_ERR_OUT_OF_RANGE,
            ErrorKind::Unavailable => Self::ZZ_ERR_UNAVAILABLE,
            ErrorKind::InvalidTime => Self::ZZ_ERR_INVALID_TIME,
            ErrorKind::NotACycle => Self::ZZ_ERR_NOT_A_CYCLE,
            ErrorKind::NotNested => Self::ZZ_ERR_NOT_NESTED,
            ErrorKind::MixedInput => Self::ZZ_ERR_MIXED_INPUT,
            ErrorKind::Limit => Self::ZZ_ERR_LIMIT,
            ErrorKind::OutOfMemory => Self::ZZ_ERR_OUT_OF_MEMORY,
            ErrorKind::MemoryCap => Self::ZZ_ERR_MEMORY_CAP,
            ErrorKind::Cancelled => Self::ZZ_ERR_CANCELLED,
            ErrorKind::Io => Self::ZZ_ERR_IO,
            ErrorKind::Parse => Self::ZZ_ERR_PARSE,
            ErrorKind::CheckFailed => Self::ZZ_ERR_CHECK_FAILED,
            ErrorKind::Internal => Self::ZZ_ERR_INTERNAL,
        }
    }
}
