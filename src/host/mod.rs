//! Being a good guest: memory that can be refused, work that can be cancelled, threads that end.

mod fill;
mod gate;
mod heap;
mod huge;
mod long;
pub(crate) mod memory;
mod pages;
mod placing;
mod progress;
mod sets;
mod small;
mod sort;
mod table;
pub(crate) mod tasks;
mod this_thread;
mod threads;
mod warm;
mod workers;

pub(crate) use heap::Heap;
pub(crate) use memory::Buf;
pub(crate) use progress::{CancelCheck, Reporter};
pub use progress::{Progress, Stage};
pub(crate) use sets::Sets;
pub(crate) use small::SmallBuf;
pub(crate) use sort::sort_polling;
pub(crate) use table::{Map, Table, hash_of, hash_words};
pub(crate) use this_thread::this_thread;
pub(crate) use threads::THREAD_NAME;
pub(crate) use warm::{AHEAD, prefetch, prefetch_address, prefetch_all, warm};
pub(crate) use workers::Workers;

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
