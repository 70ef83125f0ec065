//! Being a good guest: memory that can be refused, work that can be cancelled, threads that end.

mod collections;
mod free_memory;
pub(crate) mod memory;
mod prefetch;
mod progress;
mod recent;
mod threads;

pub(crate) use collections::{
    Buf, Groups, Heap, Map, Sets, SmallBuf, Table, hash_of, hash_words, sort_polling,
};
pub(crate) use free_memory::default_cap;
pub(crate) use progress::{CancelCheck, Reporter};
pub use progress::{Progress, Stage};
pub(crate) use recent::processors;
pub(crate) use threads::{THREAD_NAME, Tasks, Workers};

/// Why work stopped early. It allocates nothing, so it can be made when memory has run out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    OutOfMemory,
    MemoryCap,
    Cancelled,
}

/// The result of work that only the host can stop.
pub(crate) type Work<T = ()> = Result<T, Halt>;

/// "No such cell, row, column or step."
pub(crate) const NONE: u32 = u32::MAX;
pub(crate) use prefetch::prefetch;
