//! The one error type of the library.

use crate::host::Halt;
use std::borrow::Cow;
use std::fmt::Display;

/// What went wrong. Each kind is one status of the C API.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An option or argument has a value that makes no sense.
    InvalidArgument,
    /// A simplex has no vertices.
    EmptySimplex,
    /// A simplex lists a vertex twice.
    RepeatedVertex,
    /// A face of the inserted cell is absent.
    MissingFace,
    /// The inserted cell is already there.
    AlreadyPresent,
    /// The deleted cell is not there.
    NotPresent,
    /// The deleted cell is a face of another.
    HasCoface,
    /// The engine has been finished.
    Finished,
    /// A bar, index or time lies outside the result or the bar.
    OutOfRange,
    /// The options rule this out.
    Unavailable,
    /// A time is not finite, or is out of order.
    InvalidTime,
    /// The boundary of a cell is not a cycle.
    NotACycle,
    /// Neither of two neighbouring complexes contains the other.
    NotNested,
    /// Kinds of input that exclude each other were given to one engine.
    MixedInput,
    /// Input is past one of the [limits](crate::limits).
    Limit,
    /// An allocation failed.
    OutOfMemory,
    /// The engine reached its memory cap.
    MemoryCap,
    /// The progress callback asked to stop.
    Cancelled,
    /// A file could not be read.
    Io,
    /// A file or a saved result is malformed or ambiguous.
    Parse,
    /// The checker rejected a bar or its representative.
    CheckFailed,
    /// A fault in the library.
    Internal,
}

/// A failure, with a message that names its cause and its place.
// It is one word, so that each step's `Result` travels in registers. Copying a larger one stalls
// the processor. `None` says that there was no memory even for the details.
#[derive(Clone, thiserror::Error)]
#[error("{}", self.message())]
pub struct Error(Option<Box<[Details; 1]>>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    message: Cow<'static, str>,
}

/// The result of a call that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// An error of this kind, for implementors of [`Sink`](crate::Sink).
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<Cow<'static, str>>) -> Self {
        // A vector is the only box whose allocation may fail.
        let mut details = Vec::new();
        if details.try_reserve_exact(1).is_ok() {
            details.push(Details { kind, message: message.into() });
        }
        Self(details.try_into().ok())
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.as_ref().map_or(ErrorKind::OutOfMemory, |details| details[0].kind)
    }

    /// The cause and the place, in words.
    pub fn message(&self) -> &str {
        self.0.as_ref().map_or("out of memory", |details| &details[0].message)
    }

    /// The same error, its message led by a place such as a line. When memory has run out,
    /// there may be none for that, so such an error stays as it is.
    #[cold]
    pub fn at(self, place: impl Display) -> Self {
        if self.kind() == ErrorKind::OutOfMemory {
            return self;
        }
        Self::new(self.kind(), format!("{place}: {}", self.message()))
    }
}

impl std::fmt::Debug for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Error")
            .field("kind", &self.kind())
            .field("message", &self.message())
            .finish()
    }
}

impl From<Halt> for Error {
    #[cold]
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::OutOfMemory => Self(None),
            Halt::MemoryCap => Self::new(ErrorKind::MemoryCap, "the memory cap was reached"),
            Halt::Cancelled => Self::new(ErrorKind::Cancelled, "cancelled by the caller"),
        }
    }
}

/// Returns an error of the given kind with a formatted message.
macro_rules! fail {
    ($kind:ident, $($message:tt)+) => {
        return Err($crate::error::Error::new($crate::error::ErrorKind::$kind, format!($($message)+)))
    };
}
pub(crate) use fail;

/// A user's text, quoted, escaped and cut short for a message.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
